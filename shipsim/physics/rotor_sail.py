"""A Flettner rotor, after Tillig and Ringsberg (2020), Ocean Engineering 211, 107603."""

from typing import NamedTuple

import numpy as np
from numpy.polynomial.polynomial import polyval

from shipsim.physics.law import Array, Values

MOST_SPIN_RATIO = 4.0
ASPECT_RATIO = 6.0
"""Height over diameter of the rotor that the coefficients are for. Its end disc is 2·D wide."""

_LIFT = (0.0, -0.1039, 3.1309, -0.9817, 0.1145, -0.0046)
_DRAG = (0.6375, -1.641, 1.7243, -0.4424, 0.0464, -0.0017)
_POWER = (0.0, 0.0234, -0.0168, 0.0143, -0.0004, 0.0001)
_STRIPS = 10
_WIND_HEIGHT, _PROFILE = 10.0, 1 / 9


class RotorLoads(NamedTuple):
    thrust: Values
    side_force: Values
    """To leeward."""
    power: Values
    """To spin it, in W."""


def coefficients(spin_ratio: Values) -> tuple[Values, Values, Values]:
    """C_L, C_D and C_P at ω·R/U, from 0 to 4 (equations 7 to 9)."""
    return polyval(spin_ratio, _LIFT), polyval(spin_ratio, _DRAG), polyval(spin_ratio, _POWER)


def wind_profile(foot: float, height: float) -> Array:
    """The true wind on each strip of a rotor whose foot is so high, over that at 10 m."""
    middles = foot + height * (np.arange(_STRIPS) + 0.5) / _STRIPS
    return np.asarray((middles / _WIND_HEIGHT) ** _PROFILE)


def rotor_loads(
    from_ahead: Values, from_abeam: Values, rim_speed: Values, area: float, density: float
) -> RotorLoads:
    """In an apparent wind with these components [m/s], whose last axis is the strips.

    With q = ρ·A·U²/2 and the wind ε off the bow, thrust is q·(C_L·sin ε − C_D·cos ε), side force
    q·(C_L·cos ε + C_D·sin ε), and power q·U·C_P. A is height times diameter [m²]. It spins the
    way that drives the ship.
    """
    abeam = np.abs(from_abeam)
    wind = np.hypot(from_ahead, abeam)
    lift, drag, power = coefficients(rim_speed / np.maximum(wind, 1e-9))
    scale = density * area * wind / 2
    return RotorLoads(
        np.mean(scale * (lift * abeam - drag * from_ahead), axis=-1),
        np.mean(scale * (lift * from_ahead + drag * abeam), axis=-1),
        np.mean(scale * wind**2 * power, axis=-1),
    )
