"""Rotor sails (Flettner rotors): a force on the hull and a load on a bus."""
