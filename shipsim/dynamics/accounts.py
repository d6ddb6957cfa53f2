"""The books of a run: fuel by unit, and where every joule went."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from shipsim.dynamics.kernel.record import Record
from shipsim.dynamics.kernel.records import LOCKED
from shipsim.dynamics.log import Log
from shipsim.dynamics.memory import Memory
from shipsim.physics.effectiveness import EnergyChain
from shipsim.physics.law import Array
from shipsim.plant.machinery import FuelBurner
from shipsim.plant.vessel import Vessel

_JUMPS = ("engine_heat", "clutch_slip", "braking", "mooring", "displacement_change")


def reading(vessel: Vessel, memory: Memory, log: Log) -> Array:
    """All totals as they stand. The difference of two readings makes an `Accounts`."""
    kinetic = memory.ship.mass * memory.ship.speed**2 / 2
    for line, record in zip(vessel.lines, memory.lines, strict=True):
        kinetic += line.inertia * record.speed**2 / 2
    for engine in memory.engines:
        locked = engine.coupling == LOCKED
        speed = engine.ratio * memory.lines[engine.line].speed if locked else engine.speed
        kinetic += engine.inertia * speed**2 / 2
    return np.concatenate([memory.data, [log.jumps[name] for name in _JUMPS], [kinetic]])


@dataclass(frozen=True)
class Accounts:
    """What happened between two readings, in SI units."""

    vessel: Vessel
    memory: Memory
    change: list[float]

    def of(self, record: Record, total: str) -> float:
        return self.change[record.slot(total)]

    def _sum(self, records: Sequence[Record], total: str) -> float:
        return sum(self.of(record, total) for record in records)

    @property
    def burners(self) -> list[tuple[FuelBurner, Record]]:
        units = (*self.vessel.engines, *self.vessel.gensets)
        return list(zip(units, (*self.memory.engines, *self.memory.gensets), strict=True))

    def chain(self) -> EnergyChain:
        memory = self.memory
        return EnergyChain(
            fuel=sum(self.of(r, "fuel") * unit.fuel.heating_value for unit, r in self.burners),
            shore=self._sum(memory.shores, "energy"),
            battery=-self._sum(memory.batteries, "charge"),
            main_engines=self._sum(memory.engines, "work"),
            generator_sets=self._sum(memory.gensets, "work"),
            take_off=self._sum(memory.machines, "taken_work"),
            motors=self._sum(memory.machines, "drawn_energy"),
            service=self.of(memory.ship, "service_energy"),
            delivered=self.of(memory.ship, "delivered_work"),
            effective=self.of(memory.ship, "resistance_work"),
        )

    def balance(self, chain: EnergyChain) -> tuple[dict[str, float], dict[str, float]]:
        """What came in, and what it became.

        Each loss is that of its own component, never a remainder. So the two sums agree only if
        the buses, the shafts and the hull each conserve energy.
        """
        memory, ship = self.memory, self.memory.ship
        *jumped, kinetic = self.change[-len(_JUMPS) - 1 :]
        jumps = dict(zip(_JUMPS, jumped, strict=True))
        useful = self.of(ship, "useful_energy")
        conversion = (
            (chain.generator_sets - self._sum(memory.gensets, "output_energy"))
            + (chain.take_off - self._sum(memory.machines, "output_energy"))
            + (chain.shore - self._sum(memory.shores, "output_energy"))
            + (chain.motors - self._sum(memory.machines, "motor_work"))
            + (chain.service - useful)
        )
        inputs = {
            "fuel": chain.fuel,
            "shore": chain.shore,
            "starting": self.of(ship, "starting_work"),
            "battery_discharge": max(chain.battery, 0.0),
            "kinetic_release": max(-kinetic, 0.0),
        }
        uses = {
            "resistance": chain.effective,
            "hotel_load": useful,
            "battery_charge": max(-chain.battery, 0.0),
            "kinetic_gain": max(kinetic, 0.0),
            "engine_heat": chain.fuel - chain.main_engines - chain.generator_sets,
            "propeller_loss": chain.delivered - self.of(ship, "thrust_work"),
            "transmission_loss": self.of(ship, "transmission_loss"),
            "electrical_loss": conversion,
            "battery_loss": chain.battery - self._sum(memory.batteries, "output_energy"),
            "clutch_slip": self.of(ship, "clutch_loss"),
            "braking": self.of(ship, "braking_loss"),
        }
        towing, restraint = self.of(ship, "towing_work"), self.of(ship, "restraint_work")
        if towing or restraint:  # only a replay has them
            inputs["towing"], uses["restraint"] = towing, restraint
        for name, lost in jumps.items():
            uses[name] = uses.get(name, 0.0) + lost
        return inputs, uses


def balance_error(inputs: dict[str, float], uses: dict[str, float]) -> float:
    """As a fraction of what came in. Less than a kilojoule is rounding, and counts as one."""
    came_in = sum(inputs.values())
    return abs(came_in - sum(uses.values())) / max(came_in, 1e3)
