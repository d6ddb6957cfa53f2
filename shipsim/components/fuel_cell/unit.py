"""A fuel cell, worked up."""

from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np

from shipsim.components.converter.unit import input_curve, stages
from shipsim.components.fuel.unit import Fuels
from shipsim.components.fuel_cell.schema import FuelCell
from shipsim.components.switchboard.sources import GeneratingUnit
from shipsim.components.unit import UnitState
from shipsim.core.description import column
from shipsim.core.notes import Notes
from shipsim.errors import refuse, suggest
from shipsim.physics.elementwise import maximum
from shipsim.physics.law import Array, Values
from shipsim.physics.tables import Curve, knots_between
from shipsim.units import KW

# Assumed: the shape of NREL's FASTSim curve, lowered to the 45 to 55 % that marine makers state.
_LOADS = np.array([0.1, 0.2, 0.4, 0.6, 0.8, 1.0])
_EFFICIENCIES = np.array([0.50, 0.54, 0.53, 0.51, 0.48, 0.45])


@dataclass(frozen=True, eq=False)
class FuelCellUnit(GeneratingUnit):
    """`rated_power` is net electrical power, before the losses to the bus."""

    account: ClassVar[str] = "generator_sets"

    net_power: Curve
    """Over power at the bus."""
    consumption: Curve
    """In kg/s, over net power."""
    least_power: float
    """Net."""
    ramp_rate: float
    """Of its capacity, each second."""

    def giving(self, power: Values, limit: Values) -> UnitState:
        made = maximum(self.net_power(power), self.least_power)
        return UnitState(self, power, limit, made, 0.0 * made, self.consumption(made))

    def thermal_load(self, point: UnitState) -> dict[str, float]:
        """What its resistor takes."""
        return {"dumped_power_kw": float(point.input_power - self.net_power(point.power)) / KW}

    def fuel_knots(self) -> Array:
        return np.union1d(self.net_power.x, self.net_power.backwards(self.consumption.x))


def build_fuel_cells(spec: FuelCell, bus: int, fuels: Fuels, notes: Notes) -> list[FuelCellUnit]:
    key, power = f"fuel_cells.{spec.name}", spec.rated_power_kw * KW
    if spec.fuel not in fuels:
        raise refuse(f"{key}.fuel", f"there is no fuel '{spec.fuel}'", suggest(spec.fuel, fuels))
    net_power = input_curve(stages(spec.losses, power, key, notes)[::-1], power)
    if net_power.y[0] >= power:
        raise refuse(f"{key}.losses", "take all of the cell's power", "Check their ratings.")
    rated_outputs = [stage.rated_power_kw * KW for stage in spec.losses if stage.rated_power_kw]
    default = notes.defaults(spec, key)
    least = default("min_load_fraction", 0.1, "typical of a PEM system")
    ramp = default("ramp_fraction_per_s", 0.05, "typical of a PEM system")
    cell = FuelCellUnit(
        name=spec.name,
        kind="fuel_cell",
        rated_power=power,
        bus=bus,
        fuel=fuels[spec.fuel],
        capacity=min([net_power.backwards(power), *rated_outputs]),
        net_power=net_power,
        consumption=_consumption(spec, least, fuels[spec.fuel].heating_value, key, notes),
        least_power=least * power,
        ramp_rate=ramp,
        start_time=default("start_time_s", 40.0, "typical of a PEM system"),
        synchronise_time=0.0,
        ramp_time=1 / ramp,
        cool_down=0.0,
    )
    return [replace(cell, name=name) for name in spec.unit_names]


def _consumption(
    spec: FuelCell, least: float, heating_value: float, key: str, notes: Notes
) -> Curve:
    key, loads, efficiencies = f"{key}.efficiency_table", _LOADS, _EFFICIENCIES
    if table := spec.efficiency_table:
        loads, efficiencies = column(table, "load_fraction"), column(table, "efficiency")
        if table[1:] and (loads[0] > least + 1e-9 or loads[-1] < 1):
            notes.warn(
                f"{key} covers {loads[0]:.0%} to {loads[-1]:.0%} load, but the cell runs from "
                f"{least:.0%} to 100%. Its end values are held."
            )
    else:
        notes.default(None, key, "54 % at best, 45 % at full load", "a marine PEM system")
        if spec.fuel != "Hydrogen" and heating_value < 1e8:
            notes.warn(f"{key} is left at a hydrogen cell's, with no reformer for {spec.fuel}.")
    knots = knots_between(0.0, 1.5, 151, np.r_[loads, least])
    power = knots * spec.rated_power_kw * KW
    rate = power / np.interp(knots, loads, efficiencies) / heating_value
    if np.diff(rate).min() < 0:
        raise refuse(key, "has more power take less fuel", "Check its efficiencies.")
    return Curve(power, rate)
