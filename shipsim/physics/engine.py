"""Diesels and gas turbines. Starred quantities are fractions of their rated values."""

import numpy as np

from shipsim.physics.law import Array, Values, law


def sui_torque(
    fuel: Values, speed: Values, a: float, b: float, c: float, d: float, e: float
) -> Values:
    """Brake torque M* from fuel per cycle m* and speed N* (Sui et al. 2019, equation A2).

    `a` and `b` belong to speed and `c` and `d` to fuel. The paper prints them the other way round,
    which with its table B2 would give 81 % torque on no fuel.
    """
    less_fuel, less_speed = 1 - fuel, 1 - speed
    return (
        1
        - a * less_speed
        + b * less_speed**2
        - c * less_fuel
        + d * less_fuel**2
        + 2 * e * less_fuel * less_speed
    )


def sui_fuel(
    torque: Values, speed: Values, a: float, b: float, c: float, d: float, e: float
) -> Values:
    """Fuel per cycle m* for a brake torque M*: `sui_torque`, a parabola in fuel, solved for it."""
    missing = sui_torque(1.0, speed, a, b, c, d, e) - torque
    slope = c - 2 * e * (1 - speed)
    return 1 - 2 * missing / (slope + np.sqrt(np.maximum(slope**2 - 4 * d * missing, 0.0)))


def free_turbine_torque(speed: Array) -> Array:
    """Torque M* of a free power turbine at full gas flow: 2 − N*, so power peaks at rated speed."""
    return 2 - speed


def nox_limit(rated_rpm: float, tier: int) -> float:
    """The NOx limit for a diesel in g/kWh (MARPOL Annex VI, regulation 13), for tiers 1 to 3."""
    slow, factor, exponent, fast = {
        1: (17.0, 45.0, -0.2, 9.8),
        2: (14.4, 44.0, -0.23, 7.7),
        3: (3.4, 9.0, -0.2, 2.0),
    }[tier]
    if rated_rpm < 130:
        return slow
    return float(factor * rated_rpm**exponent) if rated_rpm < 2000 else fast


@law
def torque_per_rack(speed: float, is_turbine: float) -> float:
    """How the torque of a given fuel setting goes with N*, until the governor answers.

    A diesel's rack sets its torque. A turbine's gas flow sets its power, so its torque rises as it
    slows; below a quarter of rated speed it is taken to rise no more.
    """
    return 1 / max(speed, 0.25) if is_turbine else 1.0
