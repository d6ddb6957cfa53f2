"""Fuels."""
