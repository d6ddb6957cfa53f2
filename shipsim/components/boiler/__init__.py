"""Fired boilers, and the ship's demand for heat."""
