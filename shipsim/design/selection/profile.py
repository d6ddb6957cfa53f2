"""An operating profile as cells: the share of time at each pair of speed and hotel load."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import ndtr

from shipsim.core.description import column
from shipsim.core.notes import Notes
from shipsim.documents.profile import Profile
from shipsim.errors import refuse
from shipsim.physics.law import Array, Values

_DEVIATIONS = 3
_LOAD_BINS_OF_A_RUN = 20
_WHOLE = {"time_percent": 100.0, "time_fraction": 1.0}
_MOST_CELLS = 5_000


@dataclass(frozen=True, eq=False)
class Cells:
    """Sorted by speed, then load. The shares sum to one."""

    speed_knots: Array
    hotel_load_kw: Array
    share: Array

    @classmethod
    def of(cls, entries: Iterable[tuple[float, float, float]]) -> "Cells":
        """From speeds, loads and times, in any order and with repeats."""
        times: dict[tuple[float, float], float] = defaultdict(float)
        for speed, load, time in entries:
            times[speed, load] += time
        speeds, loads, time_in = np.array([(*cell, times[cell]) for cell in sorted(times)]).T
        return cls(speeds, loads, time_in / time_in.sum())

    def entries(self) -> list[tuple[float, float, float]]:
        columns = (self.speed_knots, self.hotel_load_kw, self.share)
        return list(zip(*(values.tolist() for values in columns), strict=True))

    @property
    def mean_load_kw(self) -> float:
        return float(self.share @ self.hotel_load_kw)

    def by_speed(self) -> list[tuple[float, float, float]]:
        """Each speed at which time is spent, with its mean load and its share."""
        rows = []
        for speed in np.unique(self.speed_knots[self.share > 0]).tolist():
            shares = self.share * (self.speed_knots == speed)
            total = float(shares.sum())
            rows.append((speed, float(shares @ self.hotel_load_kw) / total, total))
        return rows


def cells_of(
    profile: Profile, ships_load_kw: float | None, run: pd.DataFrame | None, key: str, notes: Notes
) -> Cells:
    """`run` is the time series of the profile's scenario, if it names one."""
    if profile.table:
        speed, load = column(profile.table, "speed_knots"), column(profile.table, "hotel_load_kw")
        time_key = profile.table[0].time_key
        time, whole = column(profile.table, time_key), _WHOLE.get(time_key)
        if whole and abs(time.sum() / whole - 1) > 0.005:
            percent = 100 * time.sum() / whole
            notes.warn(f"{key}: its times add up to {percent:.4g} %, and are scaled to 100 %.")
    else:
        names = ("time_s", "speed_knots", "hotel_load_kw")
        samples = (
            column(profile.timeseries or (), name) if run is None else run[name].to_numpy(float)
            for name in names
        )
        speed, load, time = _binned(profile, *samples)
        if not time[speed > 0].any():
            raise refuse(key, "its run is never under way", "Choose one that is.")

    spread = _spread(profile, ships_load_kw, key, notes) if np.isnan(load).any() else []
    if not spread and (profile.hotel_load_kw is not None or profile.hotel_load_deviation_kw):
        notes.warn(
            f"{key}: every row has its own hotel load, so the mean and deviation are unused."
        )
    cells = Cells.of(
        (at, kw, hours * part)
        for at, own, hours in zip(speed.tolist(), load.tolist(), time.tolist(), strict=True)
        for kw, part in (spread if np.isnan(own) else [(own, 1.0)])
        if hours > 0
    )
    if len(cells.share) > _MOST_CELLS:
        cause = (
            f"has {len(cells.share):,} pairs of speed and load, and the limit is {_MOST_CELLS:,}"
        )
        raise refuse(key, cause, "Gather them into wider bins.")
    return cells


def _spread(
    profile: Profile, ships_load_kw: float | None, key: str, notes: Notes
) -> list[tuple[float, float]]:
    """The hotel load's bins, each with its probability."""
    mean = ships_load_kw if profile.hotel_load_kw is None else profile.hotel_load_kw
    if mean is None:
        remedy = "Give it here or under the ship's [operation], or add it as a column."
        raise refuse(f"{key}.hotel_load_kw", "is missing", remedy)
    deviation, step = profile.hotel_load_deviation_kw, profile.hotel_load_step_kw
    if not deviation:
        return [(mean, 1.0)]
    origin, step = (0.0, step) if step else (mean, deviation / 2)
    low, high = (round((mean + z * deviation - origin) / step) for z in (-_DEVIATIONS, _DEVIATIONS))
    centres = origin + step * np.arange(low, high + 1)
    if centres[0] < 0:
        notes.warn(f"{key}: the hotel load's spread is cut off at zero, which raises its mean.")
        centres = centres[centres >= 0]
    edges = (np.append(centres, centres[-1] + step) - step / 2 - mean) / deviation
    parts = np.diff(ndtr(edges))
    return list(zip(centres.tolist(), (parts / parts.sum()).tolist(), strict=True))


def _binned(profile: Profile, time: Array, speed: Array, load: Array) -> tuple[Array, Array, Array]:
    """Each bin stands at the mean of its samples, so steady legs keep their speeds and loads."""
    spans = np.diff(time, prepend=time[0], append=time[-1])
    weight, speed = (spans[:-1] + spans[1:]) / 2, np.abs(speed)
    known = np.nan_to_num(load, nan=0.0)
    load_step = profile.hotel_load_step_kw or known.max() / _LOAD_BINS_OF_A_RUN or 1.0
    rung = np.round(speed / profile.speed_step_knots)
    bins = np.column_stack([rung, np.round(known / load_step), np.isnan(load)])
    _, cell = np.unique(bins, axis=0, return_inverse=True)
    _, row = np.unique(rung, return_inverse=True)

    def mean(values: Array, group: Values) -> Array:
        total = np.maximum(np.bincount(group, weight), 1e-300)
        return np.asarray(np.bincount(group, weight * values) / total)[group]

    return np.where(rung, mean(speed, row).round(2), 0.0), mean(load, cell).round(1), weight
