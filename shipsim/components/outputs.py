"""What a unit's results are made from: its columns and its energy accounts."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import ClassVar, Generic, Literal, NamedTuple, TypeAlias, TypeVar

from shipsim.components.unit import Unit
from shipsim.core.record import Record
from shipsim.physics.law import Array
from shipsim.units import KG_PER_H, TONNE

Change: TypeAlias = Callable[[Record, str], Array]
"""By how much a state or a total changed in each leg."""

_U = TypeVar("_U", bound=Unit)
_R = TypeVar("_R", bound=Record)


SignalRole: TypeAlias = Literal[
    "drive", "source", "charge", "load", "speed", "air_excess", "exhaust", "frequency"
]
"""What figures and plots take a column for: power to a shaft or to a bus, a state of charge, a
drive's share of its limit, and so on."""


class Signal(NamedTuple):
    """A column of the time series: a field of a record, over its unit."""

    field: str
    unit: float = 1.0
    role: SignalRole | None = None
    most: float = math.inf
    """In SI units: beyond this a speed is an overspeed."""
    port: str | None = None
    """The link that leads to the record of its field, if that is another."""


FUEL_SIGNALS = {"fuel_kg_per_h": Signal("fuel_rate", KG_PER_H), "fuel_t": Signal("fuel", TONNE)}
"""The record of a `FuelBurner` has these, and the totals `work` and `nox`."""


class ColumnHistory(NamedTuple):
    """A column of a finished run."""

    values: Array
    """In the order of time, with each leg's extremes even if they fell between the rows."""
    mean: float


class UnitOutputs(ABC, Generic[_U, _R]):
    kind: ClassVar[str]
    """Its name in the table of units."""
    rated_field: ClassVar[str] = "output"
    """What it gives, measured at the place where it is rated."""

    def __init__(self, unit: _U, record: _R) -> None:
        self.unit, self.record = unit, record

    @abstractmethod
    def signals(self) -> dict[str, Signal]:
        """By the part of the column's name that follows the unit's."""

    @abstractmethod
    def accounts(self, change: Change) -> dict[str, Array]:
        """What it adds to the terms of the `EnergyChain` and to the balance's losses, in J."""

    @abstractmethod
    def energy(self, change: Change) -> Array:
        """What it gave: to a shaft, or else to its bus."""

    def figures(
        self, history: Callable[[str], ColumnHistory], runs_per_year: float
    ) -> dict[str, float]:
        """Its own columns in the table of units. `history` takes a key of `signals`."""
        return {}

    def rated_work(self, change: Change) -> Array:
        """The integral of `rated_field`."""
        return self.energy(change)

    @property
    def rating(self) -> float:
        return self.unit.rated_power
