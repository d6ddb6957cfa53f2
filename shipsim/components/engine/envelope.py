"""A main engine's load diagram. Its limits are torques over engine speed."""

from typing import NamedTuple

import numpy as np

from shipsim.components.engine.schema import Engine
from shipsim.core.description import column
from shipsim.core.notes import Notes
from shipsim.physics.engine import free_turbine_torque
from shipsim.physics.law import Array
from shipsim.physics.tables import Curve, knots_between
from shipsim.units import KW, RPM

_MOST_TURBINE_TORQUE = 1.6  # of rated: what its gear is taken to bear
_OVERLOAD = 1.1  # a four-stroke's fuel stop

# Fractions of rated speed and power: lines 5, 6 and 10 of WinGD's X72DF and X62DF-S2.0 manuals.
_TWO_STROKE = {
    "envelope": ((0.4, 0.6, 0.96, 1.0), (0.2, 0.36, 0.96, 1.0)),
    "transient_envelope": ((0.4, 0.6, 0.96, 1.032), (0.24, 0.4, 1.023, 1.1)),
    "pto_envelope": ((0.4, 0.6, 0.96, 1.0), (0.132, 0.288, 0.922, 1.0)),
}


class Envelopes(NamedTuple):
    continuous: Curve
    transient: Curve
    pto_line: Curve | None


def envelopes(spec: Engine, min_speed: float, key: str, notes: Notes) -> Envelopes:
    """Torque is held below the least speed, and power above the top."""
    rated_speed, rated_power = spec.rated_rpm * RPM, spec.rated_power_kw * KW
    top = 1.5 * max(spec.rated_rpm, spec.max_rpm or 0.0) * RPM
    speed = knots_between(min_speed, top, 301, [rated_speed])
    fraction = speed / rated_speed
    stated = bool(spec.given("envelope", "envelope_exponent"))

    def curve(speed: Array, power: Array) -> Curve:
        return Curve(speed, np.minimum(power, (spec.power_limit_kw or np.inf) * KW) / speed)

    def line(name: str) -> Curve | None:
        if rows := getattr(spec, name):
            given = column(rows, "engine_rpm") * RPM
            knots = knots_between(given[0], max(top, given[-1]), 301, given)
            return curve(knots, np.interp(knots, given, column(rows, "max_power_kw")) * KW)
        if stated or not spec.is_two_stroke(spec.rated_rpm):
            return None
        notes.default(None, f"{key}.{name}", "two-stroke", "a maker's load diagram")
        at, power = np.log(_TWO_STROKE[name])
        below = (power[1] - power[0]) / (at[1] - at[0]) * np.minimum(np.log(fraction) - at[0], 0.0)
        return curve(speed, rated_power * np.exp(np.interp(np.log(fraction), at, power) + below))

    def usual() -> Array:
        if spec.kind == "gas_turbine" and spec.envelope_exponent is None:
            notes.default(None, f"{key}.envelope", "free turbine", "torque rises as speed falls")
            power = fraction * np.minimum(free_turbine_torque(fraction), _MOST_TURBINE_TORQUE)
        else:
            power = fraction ** notes.defaults(spec, key)(
                "envelope_exponent", 2.0, "a turbocharged diesel"
            )
        return rated_power * np.where(fraction < 1, power, 1.0)

    continuous = line("envelope") or curve(speed, usual())
    transient = line("transient_envelope")
    if transient is not None:
        knots = np.union1d(continuous.x, transient.x)
        transient = Curve(knots, np.maximum(continuous(knots), transient(knots)))
    elif spec.kind == "diesel" and not stated:
        notes.default(None, f"{key}.transient_envelope", "10 % more", "the usual fuel stop")
        transient = curve(speed, _OVERLOAD * continuous.y * speed)
    return Envelopes(continuous, transient or continuous, line("pto_envelope"))
