"""A boiler's columns and accounts."""

from shipsim.components.boiler.equations import BoilerRecord
from shipsim.components.boiler.unit import BoilerUnit
from shipsim.components.outputs import FUEL_SIGNALS, Change, Signal, UnitOutputs
from shipsim.physics.law import Array
from shipsim.units import KW


class BoilerOutputs(UnitOutputs[BoilerUnit, BoilerRecord]):
    kind = "boiler"

    def signals(self) -> dict[str, Signal]:
        return {
            "power_kw": Signal("output", KW),
            "load_fraction": Signal("output", self.rating),
            **FUEL_SIGNALS,
        }

    def accounts(self, change: Change) -> dict[str, Array]:
        """Its fuel stays out of the energy chain, which judges engines and propulsion."""
        heat = self.energy(change)
        fuel = heat / self.unit.efficiency
        return {"boiler_fuel": fuel, "boilers": heat, "boiler_loss": fuel - heat}

    def energy(self, change: Change) -> Array:
        return change(self.record, "work")
