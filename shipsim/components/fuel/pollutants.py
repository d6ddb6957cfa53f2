"""Carbon monoxide, hydrocarbons other than methane, and particulates (PM10), by inventory factors.

CO, HC and the rise at low load are from the US EPA's Ports Emissions Inventory Guidance (2020).
Particulates from oil are equations 16 and 17 of the Fourth IMO GHG Study (2020).
"""

from dataclasses import dataclass
from typing import Literal, TypeAlias

from shipsim.components.fuel.unit import OIL, FuelProperties
from shipsim.physics.regulations import SO2_PER_SULPHUR
from shipsim.units import G_PER_KWH

EmitterKind: TypeAlias = Literal["slow", "medium", "high", "gas_turbine", "boiler"]

_CO_AND_HC = {  # g/kWh, on oil
    "slow": (1.4, 0.6),
    "medium": (1.1, 0.5),
    "high": (0.9, 0.4),
    "gas_turbine": (0.2, 0.1),
    "boiler": (0.2, 0.1),
}
_ON_GAS = (1.3, 0.0, 0.03)
_TURBINE_PM, _METHANOL_PM = 0.01, 0.081  # the latter is a tenth of that on residual fuel
_SULPHATE = 0.15729  # particulates for each mass of sulphur
_BOILER_YIELD = 0.263  # the inventories' "kW" over the fuel's power: 340 g/kWh of HFO
_LOW_LOAD = ((0.8378, 1.0, 0.1548), (0.0667, 1.5, 0.3859), (0.0059, 1.5, 0.2551))
_LOW, _LOWEST = 0.2, 0.02


def low_load_factors(load: float) -> list[float]:
    """f(L)/f(0.2) with f = a/Lˣ + b, for CO, HC and particulates."""
    load = min(max(load, _LOWEST), _LOW)
    return [(a / load**x + b) / (a / _LOW**x + b) for a, x, b in _LOW_LOAD]


def _oil_particulates(fuel: FuelProperties, sfc: float) -> float | None:
    if fuel.sox_factor is None:
        return None
    sulphur = fuel.sox_factor / SO2_PER_SULPHUR
    residual = 1.35 + _SULPHATE * sfc * (sulphur - 0.0246)
    distillate = 0.23 + _SULPHATE * sfc * (sulphur - 0.0024)
    return fuel.residual * residual + (1 - fuel.residual) * distillate


@dataclass(frozen=True)
class Emitter:
    kind: EmitterKind
    given: tuple[float | None, ...] = (None, None, None)
    """The user's own CO, HC and particulates in g/kWh, which hold on any fuel and at any load."""
    rises_at_low_load: bool = False

    def factors(self, fuel: FuelProperties, sfc: float = 200.0) -> list[float | None]:
        """In g/kWh, as `sfc` is. None where there is no figure for this fuel."""
        usual: tuple[float | None, ...] = (None, None, None)
        if fuel.family == OIL:
            pm = _TURBINE_PM if self.kind == "gas_turbine" else _oil_particulates(fuel, sfc)
            usual = (*_CO_AND_HC[self.kind], pm)
        elif fuel.family == "LNG":
            usual = (_CO_AND_HC[self.kind][0], *_ON_GAS[1:]) if self._steady_flame else _ON_GAS
        elif fuel.family == "Methanol":
            usual = (*_CO_AND_HC[self.kind], _METHANOL_PM)
        elif fuel.co2_factor == 0:
            usual = (0.0, 0.0, 0.0)
        return [u if own is None else own for own, u in zip(self.given, usual, strict=True)]

    @property
    def _steady_flame(self) -> bool:
        return self.kind in ("gas_turbine", "boiler")

    def emitted(self, fuel: FuelProperties, mass: float, work: float, load: float) -> list[float]:
        """In kg, from kg of fuel and J of work at a mean load. An unknown one is zero here."""
        if self.kind == "boiler":
            work = _BOILER_YIELD * mass * fuel.heating_value
        if work <= 0:
            return [0.0, 0.0, 0.0]
        # The formula's sulphate term is for a working engine, and would turn an idling one's
        # particulates negative.
        sfc = min(mass / work / G_PER_KWH, 340.0)
        rises = low_load_factors(load if self.rises_at_low_load else 1.0)
        return [
            max(factor or 0.0, 0.0) * (rise if own is None else 1.0) * G_PER_KWH * work
            for factor, rise, own in zip(self.factors(fuel, sfc), rises, self.given, strict=True)
        ]
