"""Reads a route's waypoints from RTZ, RTZP, GPX or a table, told apart by their content."""

from shipsim.files.routes.reading import read_route

__all__ = ["read_route"]
