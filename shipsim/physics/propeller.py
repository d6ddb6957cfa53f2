"""A screw's thrust and torque in all four quadrants, from coefficients over the advance angle."""

import numpy as np

from shipsim.physics.elementwise import arctan2
from shipsim.physics.law import Values, law

REFERENCE_RADIUS = 0.7
BLADE_PATH = REFERENCE_RADIUS * np.pi
"""The distance that the blade at 0.7 R covers in one turn, in diameters."""


@law
def blade_inflow(
    advance_speed: Values, shaft_speed: Values, diameter: float, density: float
) -> tuple[Values, Values]:
    """The advance angle β at 0.7 R, in (−π, π], and the force q that makes loads dimensionless.

    With U = 0.7·π·n·D: β = atan2(Va, U) and q = ρ·π·D²·(Va² + U²)/8. Thrust is CT(β)·q and
    torque CQ(β)·q·D (van Lammeren, van Manen and Oosterveld 1969). Unlike KT and KQ, these stay
    finite at zero shaft speed. Speeds in m/s and rad/s.
    """
    blade_speed = REFERENCE_RADIUS * shaft_speed * diameter / 2
    force = density * np.pi * diameter**2 * (advance_speed**2 + blade_speed**2) / 8
    return arctan2(advance_speed, blade_speed), force


def helix_angle(ratio: Values) -> Values:
    """The angle at 0.7 R, in rad, of a pitch ratio P/D (giving θ) or an advance ratio J (β)."""
    return np.arctan(ratio / BLADE_PATH)


def helix_ratio(angle: Values) -> Values:
    """The inverse of `helix_angle`."""
    return BLADE_PATH * np.tan(angle)


def four_quadrant_scale(advance_ratio: Values) -> Values:
    """CT/KT, which is also CQ/KQ."""
    return 8 / (np.pi * (advance_ratio**2 + BLADE_PATH**2))


def open_water_efficiency(advance_ratio: Values, kt: Values, kq: Values) -> Values:
    """η₀ = J·KT/(2π·KQ)."""
    return advance_ratio * kt / (2 * np.pi * kq)


def dissipation(angle: Values, ct: Values, cq: Values) -> Values:
    """The power left in the water, Q·ω − T·Va, over q·√(Va² + U²). No screw makes it negative."""
    return cq * np.cos(angle) / (REFERENCE_RADIUS / 2) - ct * np.sin(angle)


def sui_coefficient(
    advance_ratio: Values, nominal_ratio: float, nominal: float, slope: float, curvature: float
) -> Values:
    """KT or KQ as a parabola about a nominal point (Sui et al. 2019, equations A5 and A6)."""
    offset = advance_ratio / nominal_ratio - 1
    return nominal * (1 + slope * offset + curvature * offset**2)


def keller_area_ratio(
    thrust: Values, diameter: Values, blades: int, pressure: float, constant: float
) -> Values:
    """The least expanded area ratio that avoids harmful cavitation (Keller 1966).

    Thrust in N; `pressure` is the static pressure at the shaft less the vapour pressure, in Pa.
    The constant is 0 for fast twin screws, 0.1 for other twins and 0.2 for single screws.
    """
    return (1.3 + 0.3 * blades) * thrust / (pressure * diameter**2) + constant
