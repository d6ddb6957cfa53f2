"""Emissions, and standing under the rules."""
