"""Warnings for models that were used outside their range."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from shipsim.components.generator_set.unit import Genset
from shipsim.components.prime_mover.unit import PrimeMoverUnit
from shipsim.components.unit import UnitState
from shipsim.physics.law import Array, Values
from shipsim.system.vessel import Vessel
from shipsim.units import KNOT, KW, RPM

_ASTERN = 0.25  # m/s: less is drifting
_BEYOND = 0.1  # in P/D or J
_FAR = 0.15  # of an engine's rated speed and power
_OF_ALL_FUEL, _OF_ITS_FUEL = 0.05, 0.25  # less is burnt in passing


class ScrewPoint(NamedTuple):
    line: int
    ship_speed: float
    shaft_speed: float
    pitch: float


def screw_warnings(vessel: Vessel, points: Iterable[Sequence[ScrewPoint]]) -> list[str]:
    """One for each way in which the screws work where their data say nothing."""
    found: dict[str, str] = {}
    for point in (point for together in points for point in together):
        screw = vessel.lines[point.line].screw
        if screw is None or point.shaft_speed <= 0:  # astern it follows tests of the B4-70
            continue
        (lowest, highest), (first, last) = screw.measured_pitch, screw.measured_advance_ratio
        inflow = vessel.hull.advance_speed(point.ship_speed, screw.wake)
        advance_ratio = 2 * math.pi * inflow / (point.shaft_speed * screw.diameter)
        if point.pitch < min(screw.zero_thrust_pitch, lowest) - _BEYOND:
            found["astern"] = "Astern pitch rests on a model that has not been validated."
        elif lowest < highest and not lowest - _BEYOND <= point.pitch <= highest + _BEYOND:
            found["pitch"] = (
                f"The propeller's data cover P/D {lowest:.3g} to {highest:.3g}; "
                f"at {point.pitch:.3g} they are extrapolated."
            )
        elif point.ship_speed >= 0 and not first - _BEYOND <= advance_ratio <= last + _BEYOND:
            found["advance"] = (
                f"The propeller's data cover J {first:.3g} to {last:.3g}; "
                f"at {advance_ratio:.3g} they are extrapolated."
            )
    return list(found.values())


def range_warnings(vessel: Vessel, speeds: Sequence[float]) -> list[str]:
    """`speeds` are those that the ship held, not those that it passed through."""
    low, high = vessel.hull.widest_speed_range
    warnings = []
    if (fastest := max(speeds, default=0.0)) > high * 1.002:
        warnings.append(
            f"The resistance data reach {high / KNOT:.3g} knots; at {fastest / KNOT:.3g} knots "
            "they are extrapolated."
        )
    slowest = min((speed for speed in speeds if speed > 0.3 * low), default=low)
    if slowest < 0.998 * low:
        warnings.append(
            f"The resistance data begin at {low / KNOT:.3g} knots; at {slowest / KNOT:.3g} knots "
            "they are extrapolated."
        )
    if min(speeds, default=0.0) < -_ASTERN:
        warnings.append("Resistance astern is that ahead times astern_factor, and is not measured.")
    return warnings


def fuel_map_warnings(states: Iterable[UnitState]) -> list[str]:
    """One for each fuel table that steady points read far from its own."""
    asked: dict[PrimeMoverUnit, list[tuple[float, float]]] = {}
    for state in states:
        if isinstance(state.unit, PrimeMoverUnit) and state.unit.fuel_rate.points:
            asked.setdefault(state.unit, []).append((state.speed, state.power))
    found: dict[str, str] = {}
    for unit, pairs in asked.items():
        speed, power, distance = _off_the_points(unit, *np.array(pairs).T)
        if distance[at := distance.argmax()] > _FAR:
            found |= _extrapolated(unit, speed[at], power[at], "")
    return list(found.values())


def sailed_fuel_map_warnings(vessel: Vessel, series: pd.DataFrame) -> list[str]:
    """The same for a run's time series, where a notable share of an engine's fuel rests on it."""
    found: dict[str, str] = {}
    for unit in vessel.all(PrimeMoverUnit):
        if unit.fuel_rate.points is None or len(series) < 2:
            continue
        burnt = series[f"{unit.name}.fuel_kg_per_h"].to_numpy() * np.gradient(series["time_s"])
        all_fuel = series["fuel_kg_per_h"].to_numpy() @ np.gradient(series["time_s"])
        rpm = np.asarray(series.get(f"{unit.name}.engine_rpm", 0.0))
        output = series[f"{unit.name}.power_kw"].to_numpy() * KW
        speed, power, distance = _off_the_points(unit, rpm * RPM, output)
        far = np.where(distance > _FAR, burnt, 0.0)
        if far.sum() > min(_OF_ALL_FUEL * all_fuel, _OF_ITS_FUEL * burnt.sum()):
            share = f", for {far.sum() / burnt.sum():.0%} of what {unit.name} burns"
            found |= _extrapolated(unit, speed[far.argmax()], power[far.argmax()], share)
    return list(found.values())


def _off_the_points(
    unit: PrimeMoverUnit, speed: Values, power: Array
) -> tuple[Array, Array, Array]:
    """Engine speed, brake power, and their distance from the fuel table's points."""
    assert unit.fuel_rate.points
    if isinstance(unit, Genset):
        speed, power = np.full(len(power), unit.rated_speed), unit.brake_power(power)
    speed, power = np.abs(speed), np.maximum(power, 0.0)
    distance = unit.fuel_rate.points.distance(speed, power, unit.rated_speed, unit.rated_power)
    return speed, power, distance


def _extrapolated(unit: PrimeMoverUnit, speed: float, power: float, share: str) -> dict[str, str]:
    """By the table's key, so that equal sets share a warning."""
    points = unit.fuel_rate.points
    assert points
    at = f"{power / KW:,.0f} kW" + ("" if points.speed is None else f" and {speed / RPM:,.0f} rpm")
    return {
        points.key: f"{points.key}: the fuel table covers {points}. It is extrapolated far from "
        f"its points, as at {at}{share}."
    }
