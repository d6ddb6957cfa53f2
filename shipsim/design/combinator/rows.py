"""Settings as the rows of a table, in the units of the files."""

from typing import Any

import numpy as np

from shipsim.design.combinator.drive import LIMITS, Points
from shipsim.design.combinator.indicators import angle_of_attack
from shipsim.design.combinator.problem import DesignProblem
from shipsim.physics.law import Array, Values
from shipsim.units import HOUR, KNOT, KW, RPM, TONNE

_TOUCHING = 2e-4  # a setting this near to a limit is held by it


def columns(problem: DesignProblem, points: Points) -> dict[str, Array]:
    """NaN stands for a figure that does not exist. Power and fuel are for one engine."""
    judge, ratio, plan = problem.judge, problem.gear_ratio, problem.plan

    def where(exists: Values, values: Values) -> Array:
        return np.where(np.broadcast_to(exists, points.speed.shape), values, np.nan)

    moving, ahead = points.speed != 0, points.speed > 0
    boosted = any(duty.engines and duty.motors for duty in plan.duties)
    figures = {
        "speed_knots": np.round(points.speed / KNOT, 9),
        "engine_rpm": where(
            ratio is not None, np.round(points.shaft_speed * (ratio or 1) / RPM, 9)
        ),
        "shaft_rpm": points.shaft_speed / RPM,
        "pitch_ratio": points.pitch,
        "brake_power_kw": points.drive_power / KW,
        "open_water_efficiency": points.open_water_efficiency,
        "engine_efficiency": where(points.engine_efficiency > 0, points.engine_efficiency),
        "fuel_t_per_h": where(ratio is not None, points.engine_fuel_rate * HOUR / TONNE),
        "total_fuel_t_per_h": judge.cost("fuel", points),
        "co2e_t_per_h": judge.cost("co2e", points),
        "envelope_margin_fraction": 1 - points.load,
        "delivered_power_kw": points.delivered_power / KW,
        "pto_power_kw": where(bool(plan.generators), points.take_off / KW),
        "pti_power_kw": where(boosted, points.take_in / KW),
        "advance_ratio": judge.advance_ratios(points)[0],
        "angle_of_attack_deg": np.degrees(angle_of_attack(problem.drivetrain, points)),
        "angle_of_attack_error_deg": where(moving, judge.cost("angle_of_attack", points)),
        "cavitation_number": judge.cavitation_number(points),
    }
    if judge.inception:
        suction, pressure = judge.cavitation_margins(points)
        figures["suction_side_margin"] = where(ahead, suction)
        figures["pressure_side_margin"] = where(ahead, pressure)
        figures["inception_distance"] = where(ahead, judge.cost("cavitation", points))
    return figures


def listed(values: Array) -> Any:
    """In nested lists, with None for a figure that does not exist."""
    return np.where(np.isnan(values), None, values).tolist()  # type: ignore[call-overload]


def broken_limits(excess: Array) -> str:
    """Of one setting that is beyond its limits."""
    return " and ".join(name for name, by in zip(LIMITS, excess, strict=True) if by > 0)


def binding_limits(problem: DesignProblem, shaft_speed: float, excess: Array) -> str:
    """Of one setting that is within its limits."""
    low, high = problem.drivetrain.speed_range
    touched = [name for name, by in zip(LIMITS, excess, strict=True) if by > -_TOUCHING]
    ends = {"the least rpm": shaft_speed / low - 1, "the top rpm": 1 - shaft_speed / high}
    return " and ".join([*touched, *(name for name, gap in ends.items() if gap < _TOUCHING)])
