"""What is kept of the millions of plants: the best, the Pareto front, and why others fail."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from shipsim.design.selection.plants import CandidatePlant
from shipsim.design.selection.requirements import Indices
from shipsim.documents.selection import Family, PlantLimits
from shipsim.physics.law import Array

_SAME = 1e-9  # fuel rates this close differ only by rounding


@dataclass(frozen=True)
class Batch:
    """Plants as a table: drives down, and choices of generator sets across."""

    fuel_rate: Array
    """The mean over the profile; infinite for a plant that fails a demand."""
    mass_t: Array
    engine_count: Indices
    """For each column."""
    plant: Callable[[int, int], CandidatePlant]


class Found(NamedTuple):
    fuel_rate: float
    plant: CandidatePlant


class Shortfall(NamedTuple):
    """A demand that no plant of a family meets, and the nearest that any comes."""

    demand: str
    required: float
    nearest: float
    unit: str

    def __str__(self) -> str:
        gap = abs(self.nearest - self.required)
        side = "short" if self.nearest < self.required else "over"
        required, nearest, by = (
            f"{value:,.{0 if value >= 100 else 1}f}".removesuffix(".0") + f" {self.unit}".rstrip()
            for value in (self.required, self.nearest, gap)
        )
        return f"{self.demand} is {required}, and the nearest plant has {nearest}: {by} {side}"


@dataclass
class Ranking:
    """One family's search."""

    family: Family
    limits: PlantLimits
    length: int
    candidates: int = 0
    feasible: int = 0
    best: list[Found] = field(default_factory=list)
    """One for each drive, with its best generator sets."""
    front: list[Found] = field(default_factory=list)
    _demands: dict[str, Shortfall] = field(default_factory=dict)
    _least_mass: float = np.inf
    _fewest: float = np.inf

    def offer(self, demand: str, required: float, offered: float, unit: str = "kW") -> None:
        """Note the most that some plants have to meet a demand."""
        known = self._demands.get(demand)
        if known is None or offered > known.nearest:
            self._demands[demand] = Shortfall(demand, required, offered, unit)

    def add(self, batch: Batch) -> None:
        fuel = self._within_limits(batch)
        self.feasible += int(np.isfinite(fuel).sum())
        rows, columns = _unbeaten_in_row(fuel, batch)
        fuel, mass = fuel[rows, columns], batch.mass_t[rows, columns]

        def found(chosen: Indices) -> list[Found]:
            return [Found(float(fuel[i]), batch.plant(rows[i], columns[i])) for i in chosen]

        order = np.lexsort((mass, fuel))
        best_of_row = order[np.sort(np.unique(rows[order], return_index=True)[1])]
        distinct = best_of_row[_distinct(fuel[best_of_row], mass[best_of_row])]
        self.best = ranked([*self.best, *found(distinct[: self.length])], self.length)
        self.front = front([*self.front, *found(_pareto(fuel, mass, batch.engine_count[columns]))])

    def shortfalls(self) -> list[Shortfall]:
        """Why the family has no plant: the ship's demands, or else the user's limits."""
        if self.feasible:
            return []
        if np.isinf(self._fewest):
            return [each for each in self._demands.values() if each.nearest < each.required]
        limits = self.limits
        if limits.max_engine_count and self._fewest > limits.max_engine_count:
            return [Shortfall("limits.max_engine_count", limits.max_engine_count, self._fewest, "")]
        return [Shortfall("limits.max_mass_t", limits.max_mass_t or 0.0, self._least_mass, "t")]

    def _within_limits(self, batch: Batch) -> Array:
        able = np.isfinite(batch.fuel_rate)
        self._fewest = min([self._fewest, *batch.engine_count[able.any(axis=0)].tolist()])
        able &= batch.engine_count <= (self.limits.max_engine_count or np.inf)
        self._least_mass = float(batch.mass_t[able].min(initial=self._least_mass))
        able &= batch.mass_t <= (self.limits.max_mass_t or np.inf) * (1 + _SAME)
        return np.where(able, batch.fuel_rate, np.inf)


def ranked(plants: list[Found], length: int) -> list[Found]:
    """Best first. Of plants that burn the same, and so differ only in engines that never run or
    in their names, the lightest stands for all."""
    plants = sorted(plants, key=lambda found: found.fuel_rate)
    fuel, mass, _ = _columns(plants)
    return [plants[i] for i in _distinct(fuel, mass)[:length]]


def front(plants: list[Found]) -> list[Found]:
    """Those that no other matches in fuel, mass and engine count at once; best first."""
    return sorted((plants[i] for i in _pareto(*_columns(plants))), key=lambda f: f.fuel_rate)


def _columns(plants: list[Found]) -> tuple[Array, Array, Indices]:
    return (
        np.array([found.fuel_rate for found in plants]),
        np.array([found.plant.mass_t for found in plants]),
        np.array([found.plant.engine_count for found in plants], dtype=np.intp),
    )


def _distinct(rising_fuel: Array, mass: Array) -> Indices:
    tie = np.cumsum(np.diff(rising_fuel, prepend=0.0) > _SAME * rising_fuel)
    order = np.lexsort((mass, tie))
    return order[np.unique(tie[order], return_index=True)[1]]


def _improving(fuel: Array) -> Array:
    """Along the last axis: whether each is below all before it."""
    least = np.minimum.accumulate(fuel, axis=-1)
    before = np.concatenate([np.full((*fuel.shape[:-1], 1), np.inf), least[..., :-1]], axis=-1)
    return np.asarray(fuel < before * (1 - _SAME))


def _unbeaten_in_row(fuel: Array, batch: Batch) -> tuple[Indices, Indices]:
    """Drop each plant that burns no less than the same drive with as many sets, but lighter."""
    keep = np.zeros(fuel.shape, dtype=bool)
    for count in np.unique(batch.engine_count) if len(fuel) else ():
        columns = np.flatnonzero(batch.engine_count == count)
        columns = columns[np.argsort(batch.mass_t[0, columns], kind="stable")]
        keep[:, columns] = _improving(fuel[:, columns])
    rows, columns = np.nonzero(keep)
    return rows, columns


def _pareto(fuel: Array, mass: Array, count: Indices) -> Indices:
    order = np.lexsort((count, fuel, mass.round(6)))
    keep = np.zeros(len(order), dtype=bool)
    for most in np.unique(count):
        rivals = np.where(count[order] <= most, fuel[order], np.inf)
        keep |= _improving(rivals) & (count[order] == most)
    return order[keep]
