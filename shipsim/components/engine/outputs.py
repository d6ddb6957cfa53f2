"""A main engine's columns and accounts."""

from shipsim.components.engine.equations import EngineRecord
from shipsim.components.engine.unit import MainEngine
from shipsim.components.outputs import FUEL_SIGNALS, Change, Signal, UnitOutputs
from shipsim.components.prime_mover.outputs import air_signals
from shipsim.physics.law import Array
from shipsim.units import KW, RPM


class EngineOutputs(UnitOutputs[MainEngine, EngineRecord]):
    kind = "engine"

    def signals(self) -> dict[str, Signal]:
        return {
            "power_kw": Signal("power", KW, "drive"),
            "engine_rpm": Signal("speed", RPM, "speed", self.unit.max_speed),
            "load_fraction": Signal("load", role="load"),
            **FUEL_SIGNALS,
            **air_signals(self.unit),
        }

    def accounts(self, change: Change) -> dict[str, Array]:
        heat, work = change(self.record, "fuel") * self.unit.fuel.heating_value, self.energy(change)
        return {"fuel": heat, "main_engines": work, "engine_heat": heat - work}

    def energy(self, change: Change) -> Array:
        return change(self.record, "work")
