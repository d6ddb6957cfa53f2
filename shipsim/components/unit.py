"""What the system knows of any unit, whatever its kind. Speeds are in rad/s; buses go by index."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import ClassVar, NamedTuple, TypeAlias

from shipsim.components.fuel.unit import FuelProperties
from shipsim.physics.law import Values

Derating: TypeAlias = Mapping[str, float]
"""The part of its rating that hot air leaves an engine, by its `kind`. Default: all."""


@dataclass(frozen=True, eq=False)
class Unit:
    """Anything that can be started, stopped and tripped."""

    account: ClassVar[str]
    """The term of the `EnergyChain` that its steady intake counts in."""

    name: str
    rated_power: float

    def thermal_load(self, point: "UnitState") -> dict[str, float]:
        """Estimates, named as their columns are."""
        return {}

    def rated_load(self, point: "UnitState") -> Values:
        """The share of its rating, both taken at the same place."""
        return point.power / self.rated_power


@dataclass(frozen=True, eq=False)
class FuelBurner(Unit):
    kind: str
    fuel: FuelProperties
    start_time: float
    ramp_time: float
    cool_down: float

    def beyond_fuel_map(self, intake: float) -> bool:
        return False


class UnitState(NamedTuple):
    """A running unit at a steady point, or at an array of them.

    `power` and `limit` are brake power for a main engine, shaft power for a motor, and power at
    the bus for anything that feeds one.
    """

    unit: Unit
    power: Values
    limit: Values
    input_power: Values = 0.0
    """An engine's brake power, a machine's intake, the drain on cells or on the shore."""
    speed: Values = 0.0
    fuel_rate: Values = 0.0
    driving: bool = False
    """A shaft machine works as a motor."""

    @property
    def load_fraction(self) -> float:
        return float(self.power / self.limit) if self.limit > 0 else 0.0

    @property
    def beyond_fuel_map(self) -> bool:
        return isinstance(self.unit, FuelBurner) and self.unit.beyond_fuel_map(self.input_power)
