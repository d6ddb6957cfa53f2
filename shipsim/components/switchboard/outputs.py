"""The columns and accounts of a unit that power management starts and stops."""

from shipsim.components.outputs import FUEL_SIGNALS, Change, Signal, UnitOutputs
from shipsim.components.switchboard.equations import GeneratingRecord
from shipsim.components.switchboard.sources import GeneratingUnit
from shipsim.physics.law import Array
from shipsim.units import KW


class GeneratingOutputs(UnitOutputs[GeneratingUnit, GeneratingRecord]):
    def signals(self) -> dict[str, Signal]:
        return {
            "power_kw": Signal("output", KW, "source"),
            "load_fraction": Signal("output", self.rating),
            **FUEL_SIGNALS,
        }

    def accounts(self, change: Change) -> dict[str, Array]:
        heat = change(self.record, "fuel") * self.unit.fuel.heating_value
        work = change(self.record, "work")
        lost = {"engine_heat": heat - work, "electrical_loss": work - self.energy(change)}
        return {"fuel": heat, self.unit.account: work, **lost}

    def energy(self, change: Change) -> Array:
        return change(self.record, "output_energy")

    @property
    def rating(self) -> float:
        return self.unit.capacity
