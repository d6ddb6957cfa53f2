"""The triangle of velocities of a ship that holds a track in a current.

Speeds are in any one unit, and negative astern. The current has a part `along` the track, positive
with the ship, and a part `across` it, positive to starboard.
"""

import math

import numpy as np

from shipsim.physics.law import Values, law


@law
def ground_speed(speed: float, along: float, across: float) -> float:
    """V_g = √(V² − c_across²) + c_along. A ship too slow to hold the track only stems the set."""
    if across == 0:
        return speed + along
    return math.copysign(math.sqrt(max(speed * speed - across * across, 0.0)), speed) + along


def water_speed(over_ground: float, along: float, across: float) -> float:
    """The speed through the water that makes this good along the track."""
    return math.copysign(math.hypot(over_ground - along, across), over_ground - along)


def holds_track(speed: float, across: float) -> bool:
    return abs(speed) >= abs(across) * (1 - 1e-3)


def crab_angle(speed: Values, across: float) -> Values:
    """Of the bow, clockwise from the track, in radians: −asin(c_across/V).

    Where the track cannot be held it falls evenly to nothing at rest, so that the forces of wind
    and waves have no jump there.
    """
    if across == 0:
        return 0.0
    ratio = speed / across
    holding = np.arcsin(np.sign(ratio) / np.maximum(np.abs(ratio), 1.0))
    return -holding * np.minimum(np.abs(ratio), 1.0)
