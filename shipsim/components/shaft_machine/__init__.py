"""Shaft generators (PTO), boost motors (PTI) and propulsion motors."""
