"""The hull: resistance, wake and surge."""
