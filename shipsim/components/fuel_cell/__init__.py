"""Fuel cells."""
