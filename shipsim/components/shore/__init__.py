"""Shore connections."""
