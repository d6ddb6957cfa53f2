"""The figures of a leg or a voyage, from its accounts."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from shipsim.dynamics.accounts import Accounts, balance_error
from shipsim.dynamics.log import Entry, Period
from shipsim.physics.effectiveness import EnergyChain, effectiveness, fuel_index
from shipsim.plant.emissions import from_mass, shore_cost, sums_by_mass
from shipsim.plant.vessel import Vessel
from shipsim.results import table
from shipsim.units import G_PER_KWH, HOUR, KNOT, KW, KWH, NMI, RPM, TONNE

BURNT = ("fuel", "fuel_t", "co2_t", "nox_t", "sox_t", "fuel_cost")
_LEAST_DISTANCE = 1e-3  # m: less is rounding
_CREEP = 0.05 * KNOT  # a ship that is slower on the mean lies still, and carries nothing anywhere


def burnt_by_unit(accounts: Accounts) -> list[dict[str, Any]]:
    return [
        {
            "unit": unit.name,
            "fuel": unit.fuel.name,
            "fuel_t": (mass := accounts.of(record, "fuel") / TONNE),
            **from_mass(unit.fuel, mass),
            "nox_t": accounts.of(record, "nox") / TONNE,
        }
        for unit, record in accounts.burners
    ]


def figures_of(
    accounts: Accounts, duration: float, distance: float
) -> tuple[dict[str, Any], dict[str, Any]]:
    """Those that fit a table, and those that are tables themselves."""
    ship, deadweight = accounts.memory.ship, accounts.vessel.hull.deadweight
    distance = float(distance) if distance > _LEAST_DISTANCE else 0.0
    carried = distance if distance > _CREEP * duration else 0.0
    burnt, chain = burnt_by_unit(accounts), accounts.chain()
    inputs, uses = accounts.balance(chain)
    kinetic_gain = accounts.of(ship, "thrust_work") - chain.effective
    fuel = sum(row["fuel_t"] for row in burnt)
    by_type: dict[str, float] = defaultdict(float)
    for row in burnt:
        by_type[row["fuel"]] += row["fuel_t"]
    figures = {
        "duration_h": duration / HOUR,
        "duration_s": duration,
        "distance_nmi": distance / NMI,
        "mean_speed_knots": distance / duration / KNOT if duration else 0.0,
        "fuel_t": fuel,
        **sums_by_mass(burnt),
        "nox_t": sum(row["nox_t"] for row in burnt),
        "fuel_index_g_per_t_nmi": fuel_index(fuel * TONNE, deadweight, carried),
        **effectiveness(chain, deadweight, carried, kinetic_gain),
        "time_at_limit_s": max(accounts.of(ship, "time_at_limit"), 0.0),
        "shore_energy_kwh": chain.shore / KWH,
        "shore_cost": shore_cost(accounts.vessel.ship, chain.shore / KWH),
        "battery_energy_kwh": chain.battery / KWH + 0.0,
        **_corrected(accounts, chain, fuel),
        "unserved_energy_kwh": max(accounts.of(ship, "unserved_energy"), 0.0) / KWH,
        "energy_balance_error": balance_error(inputs, uses),
    }
    return figures, {
        "fuel_by_engine_t": {row["unit"]: row["fuel_t"] for row in burnt},
        "fuel_by_type_t": dict(by_type),
        "energy_in_kwh": {name: energy / KWH for name, energy in inputs.items()},
        "energy_out_kwh": {name: energy / KWH for name, energy in uses.items()},
    }


def _corrected(accounts: Accounts, chain: EnergyChain, fuel: float) -> dict[str, float]:
    """Fuel, CO2 and shore energy as if the batteries had ended as charged as they began.

    The difference is made up at half the greatest charging power, from the shore if the ship took
    shore power or has no sets, and otherwise by its most frugal set at the starting threshold.
    """
    vessel = accounts.vessel
    from_bus = 0.0
    for battery, record in zip(vessel.batteries, accounts.memory.batteries, strict=True):
        power = battery.charge_power / 2
        from_bus += accounts.of(record, "charge") * power / battery.drain(-power)
    extra_fuel = extra_co2 = extra_shore = 0.0
    if chain.shore > 0 or not vessel.gensets:
        extra_shore = from_bus
    elif from_bus:
        load = vessel.rules.start_fraction
        per_joule, co2_factor = min(
            (g.fuel_rate_at(load * g.capacity) / (load * g.capacity), g.fuel.co2_factor)
            for g in vessel.gensets
        )
        extra_fuel = from_bus * per_joule / TONNE
        extra_co2 = extra_fuel * co2_factor
    return {
        "corrected_fuel_t": fuel + extra_fuel,
        "corrected_co2_t": sum(row["co2_t"] for row in burnt_by_unit(accounts)) + extra_co2,
        "corrected_shore_energy_kwh": (chain.shore + extra_shore) / KWH,
    }


def extremes_of(vessel: Vessel, lowest: dict[str, Any], highest: dict[str, Any]) -> dict[str, Any]:
    """By leg. Thrust and torque are those of one propeller, without their sign."""

    def peak(column: str) -> Any:
        return np.maximum(highest[column], -lowest[column])

    def greatest(values: list[Any]) -> Any:
        return np.max([np.zeros_like(highest["speed_knots"]), *values], axis=0)

    lines = vessel.lines
    overspeeds = [peak(f"{line.name}.shaft_rpm") * RPM / line.rated_speed - 1 for line in lines]
    overspeeds += [peak(f"{e.name}.engine_rpm") * RPM / e.max_speed - 1 for e in vessel.engines]
    drives = [*vessel.engines, *(machine for machine in vessel.machines if machine.can_drive)]
    load = greatest([highest[f"{unit.name}.load_fraction"] for unit in drives])
    return {
        "peak_thrust_kn": greatest([peak(f"{line.name}.thrust_kn") for line in lines]),
        "peak_torque_knm": greatest([peak(f"{line.name}.torque_knm") for line in lines]),
        "peak_shaft_rpm": greatest([peak(f"{line.name}.shaft_rpm") for line in lines]),
        "overspeed_fraction": greatest(overspeeds),
        "least_envelope_margin_fraction": 1 - load,
    }


def unit_table(
    accounts: Accounts, periods: Sequence[Period], events: Sequence[Entry]
) -> pd.DataFrame:
    """Energy is brake work for a main engine, shaft work for a motor, and otherwise at the bus."""
    vessel, memory = accounts.vessel, accounts.memory
    running: dict[str, float] = defaultdict(float)
    for period in periods:
        running[period.unit] += (period.end_s - period.start_s) * (period.state != "tripped")
    starts = Counter(event.unit for event in events if event.kind == "start")
    burnt = {row["unit"]: row for row in burnt_by_unit(accounts)}
    kinds: Sequence[tuple[str, Sequence[Any], Sequence[Any], tuple[str, ...]]] = (
        ("engine", vessel.engines, memory.engines, ("work",)),
        ("generator_set", vessel.gensets, memory.gensets, ("output_energy",)),
        ("shaft_machine", vessel.machines, memory.machines, ("motor_work", "output_energy")),
        ("battery", vessel.batteries, memory.batteries, ("discharged_energy",)),
        ("shore_connection", vessel.shores, memory.shores, ("output_energy",)),
    )
    rows = []
    for kind, units, own_records, outputs in kinds:
        for unit, record in zip(units, own_records, strict=True):
            energy, time = sum(accounts.of(record, total) for total in outputs), running[unit.name]
            rating = unit.capacity if kind == "generator_set" else unit.rated_power
            fuel = burnt.get(unit.name, {})
            work = accounts.of(record, "work") if fuel else 0.0
            rows.append(
                {
                    "name": unit.name,
                    "kind": kind,
                    "rated_power_kw": rating / KW,
                    "running_h": time / HOUR,
                    "starts": starts[unit.name],
                    "energy_kwh": energy / KWH,
                    "mean_load_fraction": energy / time / rating if time else None,
                    **{key: fuel.get(key) for key in BURNT},
                    "sfc_g_per_kwh": fuel["fuel_t"] * TONNE / work / G_PER_KWH
                    if work > KWH / 100
                    else None,
                }
            )
    return table(rows)
