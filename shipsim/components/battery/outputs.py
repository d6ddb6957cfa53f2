"""A battery's columns and accounts."""

from shipsim.components.battery.equations import BatteryRecord
from shipsim.components.battery.unit import BatteryUnit
from shipsim.components.outputs import Change, Signal, UnitOutputs
from shipsim.physics.law import Array
from shipsim.units import KW


class BatteryOutputs(UnitOutputs[BatteryUnit, BatteryRecord]):
    kind = "battery"
    rated_field = "discharging"

    def signals(self) -> dict[str, Signal]:
        return {
            "power_kw": Signal("output", KW, "source"),
            "state_of_charge": Signal("charge", self.unit.capacity, "charge"),
        }

    def accounts(self, change: Change) -> dict[str, Array]:
        """`to_recharge` would put its charge back, from the bus, at half its charging power."""
        drawn, power = -change(self.record, "charge"), self.unit.charge_power / 2
        return {
            "battery": drawn,
            "battery_loss": drawn - change(self.record, "output_energy"),
            "to_recharge": -drawn * power / self.unit.drain(-power),
        }

    def energy(self, change: Change) -> Array:
        return change(self.record, "discharged_energy")
