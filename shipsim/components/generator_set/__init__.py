"""Generator sets."""
