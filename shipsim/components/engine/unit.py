"""A main engine, worked up. Defaults scale with the machine."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from shipsim.components.engine.schema import Engine
from shipsim.components.fuel.unit import Fuels
from shipsim.components.prime_mover.fuel_maps import Rating
from shipsim.components.prime_mover.unit import PrimeMoverUnit, prime_mover_fields
from shipsim.components.unit import UnitState
from shipsim.core.description import column
from shipsim.core.notes import Notes
from shipsim.physics.engine import free_turbine_torque
from shipsim.physics.law import Values
from shipsim.physics.tables import Curve, knots_between
from shipsim.units import KW, RPM

_FRICTION = {"diesel": 0.06, "gas_turbine": 0.02}  # of rated torque
_STORED_ENERGY_S = 0.5  # kinetic energy at rated speed over rated power
_MOST_TURBINE_TORQUE = 1.6  # of rated: what its gear is taken to bear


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
    """The envelope, over engine speed."""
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
    torque_limit = _envelope(spec, min_speed, key, notes)
    rating = Rating(spec.kind, power, speed, min_speed, lambda at: torque_limit(at) * at)
    clutch = not (alone and gear_ratio == 1) if spec.clutch is None else spec.clutch
    inertia = 2 * _STORED_ENERGY_S * power / speed**2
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
        inertia=notes.default(
            spec.inertia_kg_m2, f"{key}.inertia_kg_m2", inertia, "stores 0.5 s of rated power"
        ),
        rack_lag=notes.default(spec.rack_lag_s, f"{key}.rack_lag_s", rack_lag, "by kind and speed"),
        clutch=clutch,
        reversible=spec.reversible,
        reversing_speed=reversing_rpm * RPM,
    )


def _envelope(spec: Engine, min_speed: float, key: str, notes: Notes) -> Curve:
    """Torque over speed. It is held below the least speed, and power is held above the top."""
    rated_speed, rated_power = spec.rated_rpm * RPM, spec.rated_power_kw * KW
    top = 1.5 * max(spec.rated_rpm, spec.max_rpm or 0.0) * RPM
    if spec.envelope:
        given = column(spec.envelope, "engine_rpm") * RPM
        speed = knots_between(given[0], max(top, given[-1]), 301, given)
        return Curve(
            speed, np.interp(speed, given, column(spec.envelope, "max_power_kw")) * KW / speed
        )
    speed = knots_between(min_speed, top, 301, [rated_speed])
    fraction = speed / rated_speed
    if spec.kind == "gas_turbine" and spec.envelope_exponent is None:
        notes.default(None, f"{key}.envelope", "free turbine", "torque rises as speed falls")
        below_rated = np.minimum(free_turbine_torque(fraction), _MOST_TURBINE_TORQUE)
    else:
        exponent = notes.default(
            spec.envelope_exponent, f"{key}.envelope_exponent", 2.0, "a turbocharged diesel"
        )
        below_rated = fraction ** (exponent - 1)
    return Curve(
        speed, np.where(fraction < 1, below_rated, 1 / fraction) * rated_power / rated_speed
    )


def _gear_efficiency(spec: Engine) -> Curve:
    if spec.gear_efficiency_table is None:
        return Curve.constant(spec.gear_efficiency)
    load, first = np.unique(column(spec.gear_efficiency_table, "load_fraction"), return_index=True)
    efficiency = column(spec.gear_efficiency_table, "efficiency")[first]
    return Curve.through(load * spec.rated_power_kw * KW, efficiency)
