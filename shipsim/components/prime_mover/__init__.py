"""What main engines and the engines of generator sets share."""
