"""Wind, waves, current, depth and loading, as a ship feels them."""
