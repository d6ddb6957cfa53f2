"""Working up main engines and generator sets. Defaults scale with the machine."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from shipsim.errors import refuse, suggest
from shipsim.model.base import column
from shipsim.model.engines import Engine, GeneratorSet, PrimeMover
from shipsim.physics.engine import free_turbine_torque, nox_limit
from shipsim.physics.tables import Curve, knots_between
from shipsim.plant.fuel_maps import Rating, fuel_map
from shipsim.plant.fuels import FuelProperties
from shipsim.plant.losses import input_curve, stages
from shipsim.plant.machinery import Genset, MainEngine
from shipsim.plant.notes import Notes
from shipsim.units import G_PER_KWH, KW, RPM

_FRICTION = {"diesel": 0.06, "gas_turbine": 0.02}  # of rated torque
_STORED_ENERGY_S = 0.5  # kinetic energy at rated speed over rated power
_MOST_TURBINE_TORQUE = 1.6  # of rated: what its gear is taken to bear
_TURBINE_NOX_G_PER_KWH = 4.0


def build_engine(
    spec: Engine,
    line: int,
    gear_ratio: float,
    alone: bool,
    fuels: Mapping[str, FuelProperties],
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
        **_shared(spec, rating, key, fuels, notes),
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


def build_gensets(
    spec: GeneratorSet, bus: int, fuels: Mapping[str, FuelProperties], notes: Notes
) -> list[Genset]:
    key, power = f"generator_sets.{spec.name}", spec.rated_power_kw * KW
    usual_rpm = 3600.0 if spec.kind == "gas_turbine" else 1800.0 if power < 2e6 else 720.0
    speed = notes.default(spec.rated_rpm, f"{key}.rated_rpm", usual_rpm, "by kind and size") * RPM
    rating = Rating(spec.kind, power, speed, speed, lambda _: power)
    brake_power = input_curve(stages(spec.losses, power, key, notes)[::-1], power)
    if brake_power.y[0] >= power:
        raise refuse(f"{key}.losses", "take all of the engine's power", "Check their ratings.")
    rated_outputs = [stage.rated_power_kw * KW for stage in spec.losses if stage.rated_power_kw]
    shared = _shared(spec, rating, key, fuels, notes)
    synchronise_time = notes.default(
        spec.synchronise_time_s, f"{key}.synchronise_time_s", 10.0, "typical"
    )
    genset = Genset(
        **shared,
        bus=bus,
        capacity=min([brake_power.backwards(power), *rated_outputs]),
        brake_power=brake_power,
        synchronise_time=synchronise_time,
    )
    return [replace(genset, name=name) for name in spec.unit_names]


def _shared(
    spec: PrimeMover,
    rating: Rating,
    key: str,
    fuels: Mapping[str, FuelProperties],
    notes: Notes,
) -> dict[str, Any]:
    """The fields of `FuelBurner`."""
    if spec.fuel not in fuels:
        raise refuse(f"{key}.fuel", f"there is no fuel '{spec.fuel}'", suggest(spec.fuel, fuels))
    fuel, diesel = fuels[spec.fuel], spec.kind == "diesel"

    def default(name: str, value: float, reason: str = "typical of its kind") -> float:
        return float(notes.default(getattr(spec, name), f"{key}.{name}", value, reason))

    air_lag = 2.5 * (rating.power / 1e6) ** 0.35 if diesel else 3.0
    return {
        "name": spec.name,
        "kind": spec.kind,
        "rated_power": rating.power,
        "rated_speed": rating.speed,
        "fuel": fuel,
        "fuel_rate": fuel_map(spec, rating, fuel, f"{key}.consumption", notes),
        "nox_rate": _nox_rate(spec, rating, key, notes),
        "air_lag": default("air_lag_s", air_lag, "by kind and size"),
        "load_step": default("load_step_fraction", 0.33 if diesel else 0.25),
        "start_time": default("start_time_s", 20.0 if diesel else 90.0),
        "ramp_time": default("ramp_time_s", 15.0),
        "cool_down": default("cool_down_s", 120.0 if diesel else 300.0),
    }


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


def _nox_rate(spec: PrimeMover, rating: Rating, key: str, notes: Notes) -> Curve:
    if spec.nox_table:
        load, first = np.unique(column(spec.nox_table, "load_fraction"), return_index=True)
        knots = knots_between(0.0, 1.5, 61, load)
        specific = np.interp(knots, load, column(spec.nox_table, "nox_g_per_kwh")[first])
        return Curve(knots * rating.power, specific * G_PER_KWH * knots * rating.power)
    if spec.nox_g_per_kwh is not None:
        constant = spec.nox_g_per_kwh
    elif spec.kind == "diesel" or spec.nox_tier:
        tier = notes.default(spec.nox_tier, f"{key}.nox_tier", 2, "emits at this tier's limit")
        constant = nox_limit(rating.speed / RPM, tier)
    else:
        constant = notes.default(None, f"{key}.nox_g_per_kwh", _TURBINE_NOX_G_PER_KWH, "typical")
    power = np.array([0.0, 1.5 * rating.power])
    return Curve(power, constant * G_PER_KWH * power)
