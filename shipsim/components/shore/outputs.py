"""A shore connection's columns and accounts."""

from shipsim.components.outputs import Change, Signal, UnitOutputs
from shipsim.components.shore.equations import ShoreRecord
from shipsim.components.shore.unit import ShoreUnit
from shipsim.physics.law import Array
from shipsim.units import KW


class ShoreOutputs(UnitOutputs[ShoreUnit, ShoreRecord]):
    kind = "shore_connection"

    def signals(self) -> dict[str, Signal]:
        return {"power_kw": Signal("output", KW, "source")}

    def accounts(self, change: Change) -> dict[str, Array]:
        taken = change(self.record, "energy")
        return {"shore": taken, "electrical_loss": taken - self.energy(change)}

    def energy(self, change: Change) -> Array:
        return change(self.record, "output_energy")
