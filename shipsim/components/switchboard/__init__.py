"""Buses and service loads, and what all units on a bus share."""
