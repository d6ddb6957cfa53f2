"""Shafts and gearboxes."""
