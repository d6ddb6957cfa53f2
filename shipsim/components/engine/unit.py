"""A main engine, worked up. Defaults scale with the machine."""

import math
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from shipsim.components.engine.envelope import envelopes
from shipsim.components.engine.schema import Engine
from shipsim.components.fuel.unit import Fuels
from shipsim.components.prime_mover.fuel_maps import Rating
from shipsim.components.prime_mover.unit import PrimeMoverUnit, prime_mover_fields
from shipsim.components.unit import UnitState
from shipsim.core.description import column
from shipsim.core.notes import Notes
from shipsim.errors import refuse
from shipsim.physics.law import Values
from shipsim.physics.tables import Curve
from shipsim.units import KW, RPM

_FRICTION = {"diesel": 0.06, "gas_turbine": 0.02}  # of rated torque
# Kinetic energy over rated power. The first is that of a MAN 6L32/40 with its flywheel.
_FOUR_STROKE_ENERGY_S, _OTHER_ENERGY_S = 1.15, 0.5


@dataclass(frozen=True, eq=False)
class MainEngine(PrimeMoverUnit):
    account: ClassVar[str] = "main_engines"

    line: int
    gear_ratio: float
    gear_efficiency: Curve
    """Over brake power."""
    min_speed: float
    max_speed: float
    torque_limit: Curve
    """The continuous envelope, over engine speed."""
    transient_limit: Curve
    pto_line: Curve | None
    most_power: float
    """Its rating, or its power limit."""
    programme: Curve | None
    """The time at which each fraction of its load may be reached."""
    barred: tuple[float, float] | None
    max_astern_speed: float
    astern_torque: float
    """As a fraction of its limit ahead."""
    trip_speed: float
    friction: float
    """The torque that it takes to turn it without fuel."""
    inertia: float
    rack_lag: float
    clutch: bool
    reversible: bool
    reversing_speed: float

    @property
    def rated_torque(self) -> float:
        return self.rated_power / self.rated_speed

    def power_limit(self, speed: Values) -> Values:
        return self.torque_limit(speed) * speed

    def giving(self, power: Values, limit: Values, speed: Values) -> UnitState:
        return UnitState(self, power, limit, power, speed, self.fuel_rate(speed, power))

    def idling(self, derating: float) -> UnitState:
        return self.giving(0.0, derating * self.power_limit(self.min_speed), self.min_speed)


def build_engine(
    spec: Engine,
    line: int,
    gear_ratio: float,
    alone: bool,
    fuels: Fuels,
    notes: Notes,
    *,
    fixed_pitch: bool = False,
) -> MainEngine:
    """`alone` says that nothing else drives its shaft. Only a `fixed_pitch` screw reverses it."""
    key, diesel = f"engines.{spec.name}", spec.kind == "diesel"
    power, speed = spec.rated_power_kw * KW, spec.rated_rpm * RPM
    max_speed = (spec.max_rpm or spec.rated_rpm) * RPM
    least_rpm = (0.35 if diesel else 0.2) * max_speed / RPM
    if spec.envelope and spec.envelope[0].engine_rpm < 0.9 * max_speed / RPM:
        least_rpm = spec.envelope[0].engine_rpm
    min_speed = notes.default(spec.min_rpm, f"{key}.min_rpm", least_rpm, "typical") * RPM
    torque_limit, transient_limit, pto_line = envelopes(spec, min_speed, key, notes)
    rating = Rating(spec.kind, power, speed, min_speed, lambda at: torque_limit(at) * at)
    clutch = not (alone and gear_ratio == 1) if spec.clutch is None else spec.clutch
    four_stroke = diesel and not spec.is_two_stroke(spec.rated_rpm)
    stored = _FOUR_STROKE_ENERGY_S if four_stroke else _OTHER_ENERGY_S
    default, rows = notes.defaults(spec, key), spec.load_programme
    if diesel and rows is None:
        notes.default(
            None, f"{key}.load_programme", "none", "it is loaded as fast as its air allows"
        )
    if spec.max_astern_rpm and spec.max_astern_rpm * RPM <= min_speed:
        cause = f"is not above the engine's least speed, {min_speed / RPM:.4g} rpm"
        raise refuse(f"{key}.max_astern_rpm", cause, "Raise it, or lower min_rpm.")
    for name in () if fixed_pitch else spec.given("max_astern_rpm", "astern_torque_fraction"):
        notes.warn(f"{key}.{name} is not used: only a fixed-pitch screw turns astern.")
    rack_lag = 0.1 + 30 / spec.rated_rpm if diesel else 1.2
    reversing_rpm = (notes if fixed_pitch and spec.reversible else Notes()).default(
        spec.reversing_rpm,
        f"{key}.reversing_rpm",
        (0.5 if clutch else 0.25) * spec.rated_rpm,
        "typical of a reversing gear" if clutch else "typical of braking on air",
    )
    return MainEngine(
        **prime_mover_fields(spec, rating, key, fuels, notes),
        line=line,
        gear_ratio=gear_ratio,
        gear_efficiency=_gear_efficiency(spec),
        min_speed=min_speed,
        max_speed=max_speed,
        torque_limit=torque_limit,
        friction=_FRICTION[spec.kind] * power / speed,
        transient_limit=transient_limit,
        pto_line=pto_line,
        most_power=(spec.power_limit_kw or spec.rated_power_kw) * KW,
        programme=Curve(column(rows, "load_fraction"), column(rows, "time_s")) if rows else None,
        barred=spec.barred_rpm and (spec.barred_rpm[0] * RPM, spec.barred_rpm[1] * RPM),
        max_astern_speed=(spec.max_astern_rpm or math.inf) * RPM,
        astern_torque=spec.astern_torque_fraction or 1.0,
        trip_speed=max(speed, max_speed)
        * default("overspeed_trip_fraction", 1.15 if diesel else 1.1),
        inertia=default(
            "inertia_kg_m2", 2 * stored * power / speed**2, f"stores {stored} s of rated power"
        ),
        rack_lag=notes.default(spec.rack_lag_s, f"{key}.rack_lag_s", rack_lag, "by kind and speed"),
        clutch=clutch,
        reversible=spec.reversible,
        reversing_speed=reversing_rpm * RPM,
    )


def _gear_efficiency(spec: Engine) -> Curve:
    if spec.gear_efficiency_table is None:
        return Curve.constant(spec.gear_efficiency)
    load, first = np.unique(column(spec.gear_efficiency_table, "load_fraction"), return_index=True)
    efficiency = column(spec.gear_efficiency_table, "efficiency")[first]
    return Curve.through(load * spec.rated_power_kw * KW, efficiency)
