"""Which of the kernel's values are recorded, and the time series that they make."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from shipsim.dynamics.kernel.record import Record
from shipsim.dynamics.memory import Memory
from shipsim.physics.law import Array
from shipsim.plant.vessel import Vessel
from shipsim.units import KG_PER_H, KN, KNM, KNOT, KW, NMI, RPM, TONNE


class Signals:
    """Columns for the whole ship have plain names; those of a part are `part.quantity`."""

    def __init__(self, vessel: Vessel, memory: Memory) -> None:
        self._vessel = vessel
        self.slots: dict[str, int] = {}
        self._units: list[float] = []
        self._add(
            "",
            memory.ship,
            speed_knots=("speed", KNOT),
            ground_speed_knots=("ground_speed", KNOT),
            position_nmi=("position", NMI),
            lever=("lever", 1.0),
            resistance_kn=("resistance", KN),
            thrust_kn=("thrust", KN),
            delivered_power_kw=("delivered_power", KW),
            hotel_load_kw=("useful_power", KW),
            unserved_power_kw=("unserved_power", KW),
        )
        for line, turning in zip(vessel.lines, memory.lines, strict=True):
            self._add(
                line.name,
                turning,
                shaft_rpm=("speed", RPM),
                pitch_ratio=("pitch", 1.0),
                thrust_kn=("thrust", KN * len(line.shafts)),
                torque_knm=("propeller_torque", KNM * len(line.shafts)),
            )
        burning = {"fuel_kg_per_h": ("fuel_rate", KG_PER_H), "fuel_t": ("fuel", TONNE)}
        for engine, running in zip(vessel.engines, memory.engines, strict=True):
            own = {"power_kw": ("power", KW), "engine_rpm": ("speed", RPM)}
            self._add(engine.name, running, **own, load_fraction=("load", 1.0), **burning)
        for genset, feeding in zip(vessel.gensets, memory.gensets, strict=True):
            own = {"power_kw": ("output", KW), "load_fraction": ("output", genset.capacity)}
            self._add(genset.name, feeding, **own, **burning)
        for machine, working in zip(vessel.machines, memory.machines, strict=True):
            own = {"motor_power_kw": ("motor_power", KW)} if machine.can_drive else {}
            own |= {"generator_power_kw": ("output", KW)} if machine.can_generate else {}
            self._add(machine.name, working, **own, load_fraction=("load", 1.0))
        for battery, cells in zip(vessel.batteries, memory.batteries, strict=True):
            charge = ("charge", battery.capacity)
            self._add(battery.name, cells, power_kw=("output", KW), state_of_charge=charge)
        for shore, cable in zip(vessel.shores, memory.shores, strict=True):
            self._add(shore.name, cable, power_kw=("output", KW))

    def _add(self, part: str, record: Record, **columns: tuple[str, float]) -> None:
        for column, (field, unit) in columns.items():
            self.slots[f"{part}.{column}" if part else column] = record.slot(field)
            self._units.append(unit)

    def named(self, values: Array) -> dict[str, Any]:
        """Recorded values, a row or rows of them, in the units of their columns."""
        return dict(zip(self.slots, (values / np.array(self._units)).T, strict=True))

    def timeseries(self, rows: Array, leg_names: Sequence[str]) -> pd.DataFrame:
        columns = self.named(rows[:, 2:])
        burners = [unit.name for unit in (*self._vessel.engines, *self._vessel.gensets)]
        first = next((line.name for line in self._vessel.lines), None)
        none = np.zeros(len(rows))
        whole: Mapping[str, Any] = {
            "time_s": rows[:, 0],
            "leg": np.array(leg_names, dtype=object)[rows[:, 1].astype(int)],
            **{name: values for name, values in columns.items() if "." not in name},
            "shaft_rpm": columns.get(f"{first}.shaft_rpm", none),
            "pitch_ratio": columns.get(f"{first}.pitch_ratio", none),
            "fuel_kg_per_h": sum((columns[f"{name}.fuel_kg_per_h"] for name in burners), none),
            "fuel_t": sum((columns.pop(f"{name}.fuel_t") for name in burners), none),
        }
        return pd.DataFrame({**whole, **columns})
