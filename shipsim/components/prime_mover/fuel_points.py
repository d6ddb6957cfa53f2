"""Where an engine's fuel figures were measured: along a line or over an area, and how far off."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import isotonic_regression

from shipsim.physics.law import Array
from shipsim.units import KW, RPM

_USUAL_SCATTER, _WIDEST_SCATTER = 0.03, 0.08  # of the top speed: root mean square, and greatest
_SAME_POWER = 0.04  # of the top power
_ANGLES = np.radians(np.arange(0, 360, 5))
_DIRECTIONS = np.array([np.cos(_ANGLES), np.sin(_ANGLES)])


def is_one_line(speed: Array, power: Array) -> bool:
    """Whether each power has one speed, but for scatter.

    So it is on a propeller law, on a combinator curve and at constant speed. Such points cannot
    tell the effect of speed from that of power.
    """
    ordered = speed[np.lexsort((-speed, power))] / speed.max()
    off = ordered - isotonic_regression(ordered).x
    return bool(np.sqrt(np.mean(off**2)) <= _USUAL_SCATTER and np.abs(off).max() <= _WIDEST_SCATTER)


def pooled(power: Array, rate: Array) -> tuple[Array, Array]:
    """The means of readings at nearly one power, whose scatter would otherwise pass for a slope."""
    order = np.argsort(power)
    power, rate, starts = power[order], rate[order], [0]
    for index in range(1, len(power)):
        if power[index] - power[starts[-1]] > _SAME_POWER * power[-1]:
            starts.append(index)
    counts = np.diff([*starts, len(power)])
    return np.add.reduceat(power, starts) / counts, np.add.reduceat(rate, starts) / counts


@dataclass(frozen=True, eq=False)
class FuelPoints:
    """The speeds and powers of a table's rows, on the engine that uses it."""

    key: str
    power: Array
    speed: Array | None
    """None if the table gives none."""

    @property
    def on_one_line(self) -> bool:
        return self.speed is None or is_one_line(self.speed, self.power)

    def distance(self, speed: Array, power: Array, rated_speed: float, rated_power: float) -> Array:
        """How far each point lies outside the convex hull of these, as a part of the rating."""
        if self.speed is None:
            beyond = np.maximum(self.power.min() - power, power - self.power.max())
            return np.asarray(beyond.clip(0) / rated_power)
        own = np.column_stack([self.speed / rated_speed, self.power / rated_power])
        asked = np.column_stack([speed / rated_speed, power / rated_power])
        distance = np.zeros(len(asked))
        for direction in _DIRECTIONS.T:
            distance = np.maximum(distance, asked @ direction - (own @ direction).max())
        return distance

    def __str__(self) -> str:
        powers = f"{self.power.min() / KW:,.0f} to {self.power.max() / KW:,.0f} kW"
        if self.speed is None:
            return powers
        low, high = (f"{speed / RPM:,.0f}" for speed in (self.speed.min(), self.speed.max()))
        if low == high:
            return f"{powers} at {low} rpm"
        return (
            f"{powers} {'along one line from' if self.on_one_line else 'and'} {low} to {high} rpm"
        )
