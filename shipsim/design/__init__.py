"""Optimisers and sizing methods, built on the steady solver."""
