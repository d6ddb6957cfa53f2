"""What the switchboard knows of the units that feed it."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from shipsim.components.unit import Derating, FuelBurner, Unit, UnitState
from shipsim.physics.law import Array, Values


class Support(NamedTuple):
    """What an island can count on beside the units that power management starts, in W."""

    generators: Values = 0.0
    """Shaft generators, and sets that were started by hand."""
    generator_count: int = 0
    shore: float = 0.0
    prime_battery: float = 0.0
    """Carries load with or without a generator."""
    shaving_battery: float = 0.0
    """Carries load beside a generator."""
    spare_battery: float = 0.0
    """Counts only as reserve."""

    @property
    def batteries(self) -> float:
        return self.prime_battery + self.shaving_battery + self.spare_battery


NO_SUPPORT = Support()


def pooled(supports: Sequence[Support]) -> Support:
    if len(supports) < 2:
        return supports[0] if supports else NO_SUPPORT
    return Support(*map(sum, zip(*supports, strict=True)))


@dataclass(frozen=True, eq=False)
class BusUnit(Unit, ABC):
    bus: int

    @abstractmethod
    def giving(self, power: Values, limit: Values) -> UnitState:
        """Its steady state while it gives `power` to its bus."""

    def steady_support(self, on_shore: bool) -> Support:
        return NO_SUPPORT


@dataclass(frozen=True, eq=False)
class GeneratingUnit(FuelBurner, BusUnit):
    """One that power management starts and stops by the load, such as a generator set."""

    capacity: float
    """At the bus."""
    synchronise_time: float

    def available(self, derating: Derating) -> float:
        return self.capacity * derating.get(self.kind, 1.0)

    @abstractmethod
    def fuel_knots(self) -> Array:
        """The rising powers at the bus between which its fuel rate is linear."""

    def fuel_rate_at(self, bus_power: Values) -> Values:
        return self.giving(bus_power, self.capacity).fuel_rate

    def rated_load(self, point: UnitState) -> Values:
        return point.power / self.capacity
