"""A boiler, worked up."""

from dataclasses import dataclass
from typing import ClassVar

from shipsim.components.boiler.schema import Boiler
from shipsim.components.fuel.firing import Firing, FuelSystem, burnable, named_fuel
from shipsim.components.fuel.pollutants import Emitter
from shipsim.components.fuel.unit import Fuels
from shipsim.components.unit import FuelBurner, UnitState
from shipsim.core.notes import Notes
from shipsim.physics.law import Values
from shipsim.physics.tables import Curve
from shipsim.units import G_PER_KWH, KW


@dataclass(frozen=True, eq=False)
class BoilerUnit(FuelBurner):
    """`rated_power` is heat."""

    account: ClassVar[str] = "boilers"

    efficiency: float
    nox_per_joule: float

    def giving(self, heat: Values) -> UnitState:
        rate = heat / self.efficiency / self.fuel.heating_value
        return UnitState(self, heat, self.rated_power, heat, fuel_rate=rate)

    def nox_at(self, power: float) -> float:
        return self.nox_per_joule * power


def build_boiler(spec: Boiler, fuels: Fuels, notes: Notes) -> BoilerUnit:
    key = f"boilers.{spec.name}"
    fuel, default = named_fuel(spec.fuel, fuels, f"{key}.fuel"), notes.defaults(spec, key)
    no_slip = Curve.constant(0.0)  # the fuel's own slip is that of an engine
    firings = {
        each.name: Firing(each, slip=no_slip)
        for each in burnable([fuel], spec.other_fuels, fuels, key)
    }
    return BoilerUnit(
        name=spec.name,
        rated_power=spec.rated_power_kw * KW,
        kind="boiler",
        fuel=fuel,
        start_time=0.0,
        ramp_time=0.0,
        cool_down=0.0,
        fuel_system=FuelSystem(firings, Emitter("boiler")),
        efficiency=default("efficiency", 0.85),
        nox_per_joule=default("nox_g_per_kwh", 0.65) * G_PER_KWH,
    )
