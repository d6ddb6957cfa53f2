"""Losses in shafting, gears and electrical equipment."""

import numpy as np
from scipy.optimize import nnls

from shipsim.physics.law import Array, Values, law


@law
def transmission_loss(
    torque: Values, speed: Values, per_torque: float, per_speed: float, constant: float
) -> Values:
    """The torque lost in a shaft line or gearbox, from the torque and speed at its output."""
    return per_torque * abs(torque) + per_speed * abs(speed) + constant


def transmission_coefficients(
    efficiency: float, speed_share: float, constant_share: float, torque: float, speed: float
) -> tuple[float, float, float]:
    """The coefficients of `transmission_loss`, from the efficiency at rated input torque and speed.

    M_loss* = k_a·M_in* + k_b·N* + k_c with shares that sum to one (Godjevac et al. 2016, as in Sui
    et al. 2019, equation A10), here solved for the output torque M_in − M_loss.
    """
    lost = 1 - efficiency
    torque_share = 1 - speed_share - constant_share
    scale = lost / (1 - lost * torque_share)
    return (
        scale * torque_share,
        scale * speed_share * torque / speed,
        scale * constant_share * torque,
    )


def converter_loss(load: Values, no_load: float, linear: float, quadratic: float) -> Values:
    """Loss as a fraction of rating, at an output that is `load` times the rating.

    Iron and windage losses are constant and copper losses go with current squared (Doerry and
    Parsons 2023, equations 16 and 17b); for alternating current, load and rating are apparent
    power. The linear term serves gears (their equation 25) and constant efficiencies.
    """
    return no_load + linear * load + quadratic * load**2


def fit_converter_loss(
    load: Array, efficiency: Array, power_factor: float = 1.0
) -> tuple[float, float]:
    """The no-load and quadratic terms that best meet efficiency points, neither below zero.

    Doerry and Parsons 2023, equations 18 to 21.
    """
    loss = load * power_factor * (1 / efficiency - 1)
    (no_load, quadratic), _ = nnls(np.column_stack([np.ones_like(load), load**2]), loss)
    return float(no_load), float(quadratic)


def battery_loss(power: Values, capacity: float, efficiency_at_1c: float) -> Values:
    """Heat in the cells, in W, at a terminal power in W, for a capacity in J.

    It goes with current squared, with no loss at rest (Doerry and Parsons 2023, section 7.14).
    """
    one_c = capacity / 3600
    return (1 / efficiency_at_1c - 1) * power**2 / one_c
