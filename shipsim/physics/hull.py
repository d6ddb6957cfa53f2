"""Friction, and the fitted curves of resistance and propulsion factors of Sui et al. (2019)."""

import numpy as np

from shipsim.physics.law import Values
from shipsim.units import GRAVITY

SEA_WATER_DENSITY = 1025.0
SEA_WATER_VISCOSITY = 1.1883e-6
"""Kinematic, at 15 °C, in m²/s."""
FRESH_WATER_VISCOSITY = 1.1386e-6

_LEAST_REYNOLDS_NUMBER = 1e5


def usual_midship_coefficient(block: float) -> float:
    """A regression on Jensen's (1994) graph."""
    return float(1 / (1 + (1 - block) ** 3.5))


def usual_waterplane_coefficient(block: float) -> float:
    """An early-design rule of thumb."""
    return (1 + 2 * block) / 3


def usual_wetted_area(length: float, draught: float, volume: float) -> float:
    """By the formula of Denny and Mumford."""
    return volume / draught + 1.7 * length * draught


def froude_number(speed: Values, length: float) -> Values:
    return speed / np.sqrt(GRAVITY * length)


def friction_coefficient(speed: Values, length: float, viscosity: float) -> Values:
    """C_F by the ITTC 1957 line. It is held below Rn = 10⁵, for the line has a pole at 100."""
    reynolds = np.maximum(speed * length / viscosity, _LEAST_REYNOLDS_NUMBER)
    return 0.075 / (np.log10(reynolds) - 2) ** 2


def sui_specific_resistance(
    relative_speed: Values, a: float, b: float, c: float, d: float, k: float
) -> tuple[Values, Values]:
    """The viscous and wave-making parts of C_E = R/(ρ·∇^⅔·V²), by equation A4.

    Both C_E and the speed are relative to their nominal values.
    """
    viscous = 1 - a + k * (relative_speed - 1) + c * (np.exp(d * relative_speed) - np.exp(d))
    return viscous, a * np.exp(b * (relative_speed - 1))


def sui_factor(relative_speed: Values, c: float, d: float) -> Values:
    """w, t or η_R over its nominal value (equations A7 to A9)."""
    return 1 - c * (1 - relative_speed) + d * (1 - relative_speed) ** 2


def taylor_wake(block_coefficient: float, single_screw: bool) -> float:
    """Taylor's first estimate of the wake fraction."""
    wake = 0.5 * block_coefficient - 0.05 if single_screw else 0.55 * block_coefficient - 0.2
    return max(wake, 0.0)


def usual_thrust_deduction(wake: float, single_screw: bool) -> float:
    """A rule of thumb: for one screw before a streamlined rudder, or for more on struts."""
    return 0.7 * wake + (0.0 if single_screw else 0.06)
