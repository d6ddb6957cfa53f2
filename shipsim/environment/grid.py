"""One quantity on one grid, read a tile at a time and interpolated between its wet points."""

import math
from bisect import bisect_right
from collections.abc import Sequence
from statistics import median_low
from typing import Any, NamedTuple

import numpy as np

from shipsim.core.weather_file import GriddedField
from shipsim.physics.law import Array
from shipsim.physics.sailings import Position, east_of
from shipsim.units import HOUR

REACH_CELLS = 2
"""How far a value is fetched for a position that has only land around it."""
_GAP_STEPS = 2.5
_LONGEST_STEP_S = 6 * HOUR  # so long a step is no gap, though a forecast began with shorter ones
_LONE_CELL_DEG = 0.25
_NO_WEIGHT = 1e-6
_KEPT_BYTES = 24_000_000


class Sample(NamedTuple):
    value: float
    in_time: bool
    """False if the files lack that time, and those nearest to it were taken."""
    fetched: bool
    """From a wet point nearby."""


class Axis:
    """In any order, and for longitudes counted from any meridian and across any other."""

    def __init__(self, degrees: Array, circular: bool) -> None:
        values, indices = np.unique(
            np.round(degrees % 360 if circular else degrees, 6), return_index=True
        )
        steps = np.diff(values, append=values[0] + 360) if circular else np.diff(values)
        self.step = float(median_low(steps.tolist())) if len(values) > 1 else _LONE_CELL_DEG
        self.ends = float(values[0]), float(values[-1])
        if circular:
            last = int(steps.argmax())
            self.ends = east_of(values[(last + 1) % len(values)]), east_of(values[last])
            values, indices = np.r_[values - 360, values, values + 360], np.tile(indices, 3)
        self._values: list[float] = values.tolist()
        self._indices: list[int] = indices.tolist()
        self._circular = circular

    def around(self, degrees: float) -> list[tuple[int, float]]:
        """The file's indices with their weights. There are none beyond half a cell off its edge."""
        degrees = degrees % 360 if self._circular else degrees
        values, above = self._values, bisect_right(self._values, degrees)
        if 0 < above < len(values):
            width = values[above] - values[above - 1]
            if width <= _GAP_STEPS * self.step:
                share = (degrees - values[above - 1]) / width
                return [(self._indices[above - 1], 1 - share), (self._indices[above], share)]
        return [(index, 1.0) for index, _ in self.near(degrees, 0.5)[:1]]

    def near(self, degrees: float, cells: float) -> list[tuple[int, float]]:
        """The indices within so many cells, with their distances in degrees."""
        degrees, reach = degrees % 360 if self._circular else degrees, cells * self.step * 1.001
        first, end = (bisect_right(self._values, degrees + side * reach) for side in (-1, 1))
        return [(self._indices[i], self._values[i] - degrees) for i in range(first, end)]


class WeatherGrid:
    """The fields share their positions. Each time comes from the first of them that has it."""

    def __init__(self, fields: Sequence[GriddedField]) -> None:
        self.north = Axis(fields[0].latitudes, circular=False)
        self.east = Axis(fields[0].longitudes, circular=True)
        self._is_direction = fields[0].quantity.endswith("direction")
        frames: dict[float, tuple[GriddedField, int]] = {}
        for field in fields:
            for index, time in enumerate(() if field.times is None else field.times.tolist()):
                frames.setdefault(time, (field, index))
        self.times = sorted(frames)
        self._frames = [frames[time] for time in self.times] or [(fields[0], 0)]
        usual = median_low(np.diff(self.times).tolist() or [0.0])
        self._longest_step = min(max(_GAP_STEPS * usual, _LONGEST_STEP_S), 25 * HOUR)
        self._tiles: dict[tuple[GriddedField, int, int, int], Array] = {}

    def covers(self, position: Position) -> bool:
        return bool(self.north.around(position.latitude) and self.east.around(position.longitude))

    def at(self, time: float, position: Position) -> Sample | None:
        rows, columns = self.north.around(position.latitude), self.east.around(position.longitude)
        corners = [(y, x, up * along) for y, up in rows for x, along in columns]
        if not corners:
            return None
        frames, in_time = self._when(time)
        total, weight, fetched = 0j, 0.0, False
        for frame, share in frames:
            value = self._mean(frame, corners)
            if value is None and (value := self._nearest(frame, position)) is not None:
                fetched = True
            if value is None:
                in_time = False
            else:
                total, weight = total + share * value, weight + share
        if not weight:
            return None
        if self._is_direction:
            return Sample(math.degrees(math.atan2(total.imag, total.real)) % 360, in_time, fetched)
        return Sample(total.real / weight, in_time, fetched)

    def picture(self, time: float, latitudes: Array, longitudes: Array) -> Array:
        """The nearest values on an even mesh, with NaN for land and infinity off the grid."""
        field, index = self._frames[max(self._when(time)[0], key=lambda pair: pair[1])[0]]
        rows, columns = (
            np.array([max(axis.around(v), key=lambda p: p[1], default=(-1, 0))[0] for v in values])
            for axis, values in ((self.north, latitudes), (self.east, longitudes))
        )
        picture = np.full((len(rows), len(columns)), np.inf)
        for ys, y_slice, y_within in _strided(rows):
            for xs, x_slice, x_within in _strided(columns):
                block = field.read(slice(index, index + 1), y_slice, x_slice)[0]
                picture[np.ix_(ys, xs)] = block[np.ix_(y_within, x_within)]
        return picture

    def _when(self, time: float) -> tuple[list[tuple[int, float]], bool]:
        times, after = self.times, bisect_right(self.times, time + 0.5)
        if not times:
            return [(0, 1.0)], True
        if after and time - times[after - 1] < 0.5:
            return [(after - 1, 1.0)], True
        if not 0 < after < len(times):
            return [(max(after - 1, 0), 1.0)], False
        step = times[after] - times[after - 1]
        share = (time - times[after - 1]) / step
        return [(after - 1, 1 - share), (after, share)], step <= self._longest_step

    def _mean(self, frame: int, corners: Sequence[tuple[int, int, float]]) -> complex | None:
        total, weight = 0j, 0.0
        for y, x, share in corners:
            if share > _NO_WEIGHT and not math.isnan(value := self._value(frame, y, x)):
                turn = math.radians(value)
                vector = complex(math.cos(turn), math.sin(turn)) if self._is_direction else value
                total, weight = total + share * vector, weight + share
        return total / weight if weight else None

    def _nearest(self, frame: int, position: Position) -> complex | None:
        narrowing = math.cos(math.radians(position.latitude))
        points = sorted(
            (math.hypot(north, narrowing * east), y, x)
            for y, north in self.north.near(position.latitude, REACH_CELLS)
            for x, east in self.east.near(position.longitude, REACH_CELLS)
        )
        values = (self._mean(frame, [(y, x, 1.0)]) for _, y, x in points)
        return next((value for value in values if value is not None), None)

    def _value(self, frame: int, y: int, x: int) -> float:
        field, t = self._frames[frame]
        long, high, wide = field.tile
        key = (field, t // long, y // high, x // wide)
        if (tile := self._tiles.get(key)) is None:
            while sum(kept.nbytes for kept in self._tiles.values()) > _KEPT_BYTES:
                del self._tiles[next(iter(self._tiles))]
            parts = (slice(i * n, (i + 1) * n) for i, n in zip(key[1:], field.tile, strict=True))
            tile = self._tiles[key] = field.read(*parts)
        return float(tile.item(t % long, y % high, x % wide))


def _strided(indices: Array) -> list[tuple[Any, slice, Any]]:
    """Runs of a file's indices: where each goes, the slice that reads it, and its places there."""
    where = np.flatnonzero(indices >= 0)
    if not len(where):
        return []
    steps = np.abs(np.diff(indices[where]))
    stride = max(int(np.median(steps)) if len(steps) else 0, 1)
    runs = []
    for run in np.split(where, np.flatnonzero(steps > 4 * stride) + 1):  # at the grid's seam
        low, high = int(indices[run].min()), int(indices[run].max())
        runs.append((run, slice(low, high + 1, stride), (indices[run] - low) // stride))
    return runs
