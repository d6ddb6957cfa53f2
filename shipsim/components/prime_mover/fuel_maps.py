"""Every description of an engine's consumption becomes one map: fuel rate by speed and power."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache

import numpy as np
from scipy.interpolate import RBFInterpolator
from scipy.optimize import nnls

from shipsim.bundled import ENGINE_MAPS, read_rows
from shipsim.components.fuel.unit import FuelProperties
from shipsim.components.prime_mover.consumption import (
    FuelRow,
    NormalisedConsumption,
    PolynomialConsumption,
    ScaledConsumption,
    SuiConsumption,
    TableConsumption,
)
from shipsim.components.prime_mover.fuel_checks import check_efficiency, state_rescaling
from shipsim.components.prime_mover.fuel_points import FuelPoints, is_one_line, pooled
from shipsim.components.prime_mover.schema import PrimeMover
from shipsim.core.description import column
from shipsim.core.notes import Assumption, Notes
from shipsim.errors import refuse
from shipsim.physics.engine import sui_fuel
from shipsim.physics.law import Array, Values
from shipsim.physics.tables import Surface, knots_between
from shipsim.units import G_PER_KWH, KG_PER_H, KJ_PER_KG, KW, RPM

REACH = 1.3
"""Maps run this far past the rating, so that an overload can still be priced."""
_LEAST_IDLE = 0.01  # of the rated fuel rate, where the data would extrapolate to less
_MOST_EXACT_KNOTS = 500
_HIGH_SPEED = 1200 * RPM
_LEAST_MARGINAL = 0.6  # of the best sfc: no engine loses more to friction at its best point
_SCATTER = 0.03  # of a measured fuel rate


@dataclass(frozen=True)
class Rating:
    """What a fuel map must know of its engine."""

    kind: str
    power: float
    speed: float
    min_speed: float
    """Equal to `speed` for a generator set."""
    power_limit: Callable[[Values], Values]


@dataclass(frozen=True, eq=False)
class FuelMap(Surface):
    """In kg/s of an engine's own fuel, over engine speed and brake power."""

    points: FuelPoints | None
    """Those of the user's table. A formula has none, and a general map is itself an assumption."""


def fuel_map(
    spec: PrimeMover, rating: Rating, fuel: FuelProperties, key: str, notes: Notes
) -> FuelMap:
    """`key` is that of the engine's `consumption`."""
    consumption = spec.consumption or ScaledConsumption.model_validate(
        {"model": "scaled", "sfc_g_per_kwh": spec.sfc_g_per_kwh}
    )
    points = None
    match consumption:
        case SuiConsumption():
            surface = _from_sui(consumption, rating)
        case PolynomialConsumption():
            surface = _from_polynomial(consumption, rating, key, notes)
        case TableConsumption():
            surface = _from_rows(consumption.table, rating.power, consumption.interpolate)
            points = _points(consumption.table, rating, key)
            _check_reach(points, rating, notes)
        case ScaledConsumption():
            general = _general_map_name(rating, spec.is_two_stroke(rating.speed / RPM))
            surface, points = _from_other_engine(consumption, rating, general, key, notes)
        case NormalisedConsumption():
            surface, points = _from_normalised(consumption, rating, key)
    if points and points.on_one_line:
        _check_curve(surface, points, notes)

    reference = consumption.heating_value_kj_per_kg * KJ_PER_KG
    if spec.sfc_basis == "own_fuel":
        reference = fuel.heating_value
    speed, power = _judged_at(points, rating)
    efficiency = power / (surface(speed, power) * reference)
    check_efficiency(rating.kind, rating.speed, power, efficiency, key, notes)
    stated = bool(spec.sfc_basis) or consumption.states_heating_value
    state_rescaling(reference, stated, fuel, key, notes)
    return FuelMap(surface.x, surface.y, surface.z * reference / fuel.heating_value, points)


def _judged_at(points: FuelPoints | None, rating: Rating) -> tuple[Array, Array]:
    """The rating, and then the table's points, or else part loads at rated speed."""
    power = points.power if points else np.array([0.25, 0.5, 0.75]) * rating.power
    speed = points.speed if points else None
    speed = np.full(len(power), rating.speed) if speed is None else speed
    return np.append(rating.speed, speed), np.append(rating.power, power)


def _check_curve(surface: Surface, points: FuelPoints, notes: Notes) -> None:
    if points.speed is not None and np.ptp(points.speed) > 0:
        reason = f"its points, {points}, say nothing of other speeds, so its speeds are not used"
        notes.assumptions.append(Assumption(f"{points.key}.table", "a curve over power", reason))
    rate = surface.z[0]
    if (falls := rate < (1 - _SCATTER) * np.maximum.accumulate(rate)).any():
        notes.warn(
            f"{points.key}.table: the fuel rate falls as power rises to "
            f"{surface.y[falls][0] / KW:,.0f} kW. Check the points there."
        )


def _at_any_speed(power: Array, rate: Array) -> Surface:
    return Surface(np.array([0.0, 1.0]), power, np.vstack([rate, rate]))


def _from_sui(model: SuiConsumption, rating: Rating) -> Surface:
    speed = knots_between(0.05, REACH, 51)[:, None]
    power = knots_between(0.0, REACH, 131)
    per_cycle = sui_fuel(power / speed, speed, model.a, model.b, model.c, model.d, model.e)
    cycles_per_s = model.cylinders * rating.speed / (np.pi * model.strokes)
    rated_rate = model.fuel_per_cycle_g * 1e-3 * cycles_per_s
    rate = rated_rate * speed * np.maximum(per_cycle, _LEAST_IDLE)
    return Surface(speed[:, 0] * rating.speed, power * rating.power, rate)


def _from_polynomial(
    model: PolynomialConsumption, rating: Rating, key: str, notes: Notes
) -> Surface:
    power = knots_between(0.0, REACH * rating.power, 521)
    rate = np.polynomial.polynomial.polyval(power / KW, model.coefficients_kg_per_h) * KG_PER_H
    within = rate[power <= rating.power * 1.0001]
    if within.min() <= 0:
        cause = "gives no fuel, or less, at idle or part load"
        raise refuse(f"{key}.coefficients_kg_per_h", cause, "The first must be the idle rate.")
    if np.diff(within).min() < 0:
        notes.warn(f"{key}: the fuel rate falls as power rises in part of the range.")
    return _at_any_speed(power, np.maximum(rate, within.min()))


def _powers(rows: Sequence[FuelRow], rated_power: float) -> Array:
    power = column(rows, "power_kw") * KW
    return np.where(np.isnan(power), column(rows, "load_fraction") * rated_power, power)


def _points(rows: Sequence[FuelRow], rating: Rating, key: str) -> FuelPoints:
    speed = column(rows, "engine_rpm") * RPM if rows[0].engine_rpm else None
    return FuelPoints(key, _powers(rows, rating.power), speed)


@lru_cache(maxsize=64)
def _from_rows(rows: tuple[FuelRow, ...], rated_power: float, interpolate: str) -> Surface:
    power = _powers(rows, rated_power)
    rate = column(rows, "fuel_kg_per_h") * KG_PER_H
    rate = np.where(np.isnan(rate), column(rows, "sfc_g_per_kwh") * G_PER_KWH * power, rate)
    if len({row.engine_rpm for row in rows}) > 1:
        speed = column(rows, "engine_rpm") * RPM
        if not is_one_line(speed, power):
            return _through_points(speed, power, rate, rated_power)
        power, rate = pooled(power, rate)
    power, first = np.unique(power, return_index=True)
    top = REACH * max(rated_power, power[-1])
    if interpolate == "sfc":
        return _linear_in_sfc(power, rate[first], top)
    return _linear_in_rate(power, rate[first], top)


def _linear_in_sfc(power: Array, rate: Array, top: float) -> Surface:
    loaded = power > 0
    knots = knots_between(0.0, top, 1025, power)
    sfc = np.interp(knots, power[loaded], rate[loaded] / power[loaded])
    return _at_any_speed(
        knots, np.where(knots < power[loaded][0], np.interp(knots, power, rate), sfc * knots)
    )


def _linear_in_rate(power: Array, rate: Array, top: float) -> Surface:
    slope = np.diff(rate) / np.diff(power) if len(power) > 1 else rate / power
    at_top = rate[-1] + max(slope[-1], 0.0) * (top - power[-1])
    if power[0] > 0:
        idle = min(max(rate[0] - slope[0] * power[0], _LEAST_IDLE * rate[-1]), rate[0])
        power, rate = np.append(0.0, power), np.append(idle, rate)
    return _at_any_speed(np.append(power, top), np.append(rate, at_top))


def _through_points(speed: Array, power: Array, rate: Array, rated_power: float) -> Surface:
    """A map through scattered points.

    A Willans line whose friction grows with speed gives the trend, and keeps the map sound where
    there are no points. What it misses at the points is interpolated, so they are met exactly.
    """

    def terms(n: Array, p: Array) -> Array:
        return np.stack([n, n**2, n**3, p, p**2], axis=-1)

    def place(n: Array, p: Array) -> Array:
        return np.column_stack([n.ravel(), np.sqrt(p.ravel())])

    n, p, f = speed / speed.max(), power / rated_power, rate / rate.max()
    # Where speed and power rise together, a free fit could put all the fuel down to friction.
    least = np.array([0, 0, 0, _LEAST_MARGINAL / max((p / f).max(), 1e-9), 0])
    weights = least + nnls(terms(n, p) / f[:, None], 1 - terms(n, p) @ least / f)[0]
    weights[0] = max(weights[0], _LEAST_IDLE / 2)
    missed = RBFInterpolator(
        place(n, p), np.log(f / (terms(n, p) @ weights)), kernel="linear", smoothing=1e-9
    )
    few = len(f) <= _MOST_EXACT_KNOTS
    speeds = knots_between(0.05, REACH, 26, n if few else [])
    powers = knots_between(0.0, REACH, 53, [0.005, 0.0125], p if few else [])
    grid_n, grid_p = np.meshgrid(speeds, powers, indexing="ij")
    correction = np.exp(missed(place(grid_n, grid_p))).reshape(grid_n.shape)
    rates = terms(grid_n, grid_p) @ weights * correction * rate.max()
    return Surface(speeds * speed.max(), powers * rated_power, rates)


def _check_reach(points: FuelPoints, rating: Rating, notes: Notes) -> None:
    reach = points.power.max() / rating.power
    if not 0.7 <= reach <= REACH:
        notes.warn(
            f"{points.key}.table: its greatest power is {reach:.0%} of the rating. "
            'For another engine\'s table use model = "scaled".'
        )


@cache
def _general_rows(name: str) -> tuple[FuelRow, ...]:
    rows = read_rows(ENGINE_MAPS / f"{name}.csv")
    return tuple(FuelRow.model_validate({k: v for k, v in row.items() if v}) for row in rows)


def _general_map_name(rating: Rating, two_stroke: bool) -> str:
    if two_stroke:
        return "diesel-two-stroke"
    if rating.kind == "diesel":
        return "diesel-high-speed" if rating.speed > _HIGH_SPEED else "diesel-medium-speed"
    steady = rating.min_speed == rating.speed
    return "gas-turbine-constant-speed" if steady else "gas-turbine-propeller-law"


def _from_other_engine(
    model: ScaledConsumption, rating: Rating, general: str, key: str, notes: Notes
) -> tuple[Surface, FuelPoints | None]:
    rows = model.table or _general_rows(
        notes.default(None, f"{key}.table", general, "general part-load map")
    )
    their_power = float(_powers(rows, rating.power).max())
    their_speed = max(row.engine_rpm or 0.0 for row in rows) * RPM or rating.speed
    theirs = _from_rows(rows, their_power, "fuel_rate")
    known_rate = model.sfc_g_per_kwh * G_PER_KWH * model.load_fraction * rating.power
    surface = Surface(
        theirs.x * rating.speed / their_speed,
        theirs.y * rating.power / their_power,
        theirs.z * known_rate / theirs(their_speed, model.load_fraction * their_power),
    )
    if not model.table:
        return surface, None
    given = _points(rows, rating, key)
    speed = None if given.speed is None else given.speed * rating.speed / their_speed
    return surface, FuelPoints(key, given.power * rating.power / their_power, speed)


def _from_normalised(
    model: NormalisedConsumption, rating: Rating, key: str
) -> tuple[Surface, FuelPoints]:
    fixed_speed = rating.min_speed == rating.speed
    top_speed = max(row.speed for row in model.table)
    rows = [r for r in model.table if r.power > 0 and (r.speed == top_speed or not fixed_speed)]
    if len(rows) < 2:
        raise refuse(f"{key}.table", "has too few points above zero power", "Give at least two.")
    speed = rating.min_speed + column(rows, "speed") * (rating.speed - rating.min_speed)
    power = column(rows, "power") * rating.power_limit(speed)
    span = model.max_sfc_g_per_kwh - model.min_sfc_g_per_kwh
    rate = (model.min_sfc_g_per_kwh + column(rows, "sfc") * span) * G_PER_KWH * power
    points = FuelPoints(key, power, speed)
    if not points.on_one_line:
        return _through_points(speed, power, rate, rating.power), points
    if not fixed_speed:
        power, rate = pooled(power, rate)
    power, first = np.unique(power, return_index=True)
    return _linear_in_rate(power, rate[first], REACH * rating.power), points
