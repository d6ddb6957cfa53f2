"""A battery, worked up."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from shipsim.components.battery.ageing import CHEMISTRIES, Ageing
from shipsim.components.battery.schema import Battery
from shipsim.components.converter.unit import input_curve, stages
from shipsim.components.fuel.unit import Fuels
from shipsim.components.switchboard.sources import BusUnit, Support
from shipsim.components.unit import UnitState
from shipsim.core.notes import Notes
from shipsim.errors import refuse
from shipsim.physics.law import Values
from shipsim.physics.losses import battery_loss
from shipsim.physics.tables import Curve, knots_between
from shipsim.units import KW, KWH

_WAKING_LOAD = 0.01  # of its rating: below this a battery's converter sleeps, and loses nothing


@dataclass(frozen=True, eq=False)
class BatteryUnit(BusUnit):
    """A battery. `rated_power` is its greatest discharge at the bus; charges are in J."""

    account: ClassVar[str] = "battery"

    role: str
    capacity: float
    charge_power: float
    drain: Curve
    """Power from the cells, over power to the bus. Both are negative while it charges."""
    empty: float
    low: float
    charged: float
    initial: float
    taper_span: float = 0.0
    """The charge below full over which its charging limit falls to nothing."""
    ageing: Ageing = CHEMISTRIES["nmc"]

    def giving(self, power: Values, limit: Values) -> UnitState:
        return UnitState(self, power, limit, self.drain(power))

    def steady_support(self, on_shore: bool) -> Support:
        """Only a prime battery carries a steady load; the others end where they began."""
        power = self.rated_power
        return (
            Support(prime_battery=power) if self.role == "prime" else Support(spare_battery=power)
        )


def build_battery(spec: Battery, bus: int, _: Fuels, notes: Notes) -> list[BatteryUnit]:
    key, capacity = f"batteries.{spec.name}", spec.capacity_kwh * KWH
    default = notes.defaults(spec, key)
    depth = default("depth_of_discharge", 0.8)
    discharge = default("max_discharge_kw", 2 * spec.capacity_kwh, "2 C") * KW
    charge = default("max_charge_kw", spec.capacity_kwh, "1 C") * KW
    efficiency = default("efficiency_at_1c", 0.97)
    charged = default("charged_state_of_charge", 1 - 0.1 * depth)
    kept = 0.15 if spec.role == "prime" else 0.4
    low = default("low_state_of_charge", 1 - depth + kept * (charged - 1 + depth))
    initial = default("initial_state_of_charge", charged, "charged")
    if not 1 - depth < low < charged or initial < 1 - depth - 1e-9:
        cause = f"its states of charge do not fit its usable range, {1 - depth:.3g} to 1"
        raise refuse(key, cause, "Keep initial, low and charged inside it, and low below charged.")
    drain = _drain(spec, discharge, charge, efficiency, key, notes)
    if np.diff(drain.y).min() <= 0:
        cause = "at this rate more power would store less"
        raise refuse(f"{key}.max_charge_kw", cause, "Lower it, or raise efficiency_at_1c.")
    ageing = CHEMISTRIES[spec.chemistry or "nmc"]
    notes.default(spec.chemistry, f"{key}.chemistry", "nmc", "for its estimated life")
    battery = BatteryUnit(
        name=spec.name,
        rated_power=discharge,
        bus=bus,
        role=spec.role,
        capacity=capacity,
        charge_power=charge,
        drain=drain,
        empty=(1 - depth) * capacity,
        low=low * capacity,
        charged=charged * capacity,
        initial=initial * capacity,
        taper_span=(1 - (spec.taper_state_of_charge or 1.0)) * capacity,
        ageing=ageing._replace(cycle_life=spec.cycle_life or ageing.cycle_life),
    )
    return [battery]


def _drain(
    spec: Battery, discharge: float, charge: float, efficiency: float, key: str, notes: Notes
) -> Curve:
    rating = max(discharge, charge)
    chain = stages(spec.losses, rating, key, notes)

    def both_ends(through: Curve, top: float) -> tuple[np.ndarray, np.ndarray]:
        output = knots_between(0.0, top, 201)
        awake = np.minimum(output / (_WAKING_LOAD * rating), 1.0)
        return output, output + (through(output) - output) * awake

    def heat(terminal: np.ndarray) -> np.ndarray:
        return np.asarray(battery_loss(terminal, spec.capacity_kwh * KWH, efficiency))

    to_bus, given = both_ends(input_curve(chain[::-1], rating), discharge)
    received, from_bus = both_ends(input_curve(chain, rating), charge)
    return Curve(
        np.r_[-from_bus[:0:-1], to_bus],
        np.r_[(heat(received) - received)[:0:-1], given + heat(given)],
    )
