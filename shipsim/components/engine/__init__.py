"""Main engines."""
