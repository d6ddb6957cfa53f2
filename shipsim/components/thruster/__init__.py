"""Tunnel thrusters, as electrical loads."""
