"""Keeping the time series, and the extremes between its rows."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from shipsim.errors import InputError, Problem
from shipsim.limits import MAX_OUTPUT_ROWS
from shipsim.physics.law import Array

_MOST_DEFAULT_ROWS = 30_000
_MOST_ROWS_AT_ONCE = 50_000
_BLUR_S = 1.0
_NONE = np.empty(0)


class Recorder:
    """With an interval it keeps those times and each leg's end. Without one it keeps the
    integrator's checks, and thins them as a long run goes on."""

    def __init__(
        self, slots: Sequence[int], interval: float | None, keep_checks: bool = False
    ) -> None:
        self.slots = np.array(slots, dtype=np.int64)
        self._interval = interval
        self.at_checks: Recorder | None = (
            Recorder(slots, None) if interval and keep_checks else None
        )
        """The rows that it would have kept without an interval, on which no figure may depend."""
        self._blocks: list[Array] = []
        self._rows = 0
        self._stride = 2
        self._next_output = 0
        self.leg = 0
        self.lowest = self.highest = _NONE
        self.begin_leg(0)

    def begin_leg(self, leg: int) -> None:
        if self.at_checks:
            self.at_checks.begin_leg(leg)
        self.leg = leg
        self.lowest = np.full(len(self.slots), np.inf)
        self.highest = -self.lowest

    @property
    def longest_stretch(self) -> float:
        """That the integrator may solve at once: beyond a guard, its rows are made in vain."""
        return math.inf if self._interval is None else _MOST_ROWS_AT_ONCE * self._interval

    def allow_for(self, seconds: float) -> None:
        if self._interval and self._rows + seconds / self._interval > MAX_OUTPUT_ROWS:
            raise InputError(too_many_rows())

    def output_times(self, now: float, span: float) -> Array:
        """Counted from `now`."""
        if self._interval is None:
            return _NONE
        last = int((now + span) / self._interval)
        times = np.arange(self._next_output, last + 1) * self._interval - now
        return np.clip(times, 0.0, span)

    def add(
        self, now: float, times: Array, values: Array, is_check: Any, end: float, final: Array
    ) -> None:
        """Take in a stretch up to `end`, where the values are `final`."""
        if self.at_checks:
            self.at_checks.add(now, times[is_check], values[is_check], slice(None), end, final)
        checked = values[is_check][: np.searchsorted(times[is_check], end)]
        self.lowest = np.minimum(self.lowest, np.minimum(final, checked.min(0, initial=np.inf)))
        self.highest = np.maximum(self.highest, np.maximum(final, checked.max(0, initial=-np.inf)))
        if self._interval is None:
            rows = np.arange(0, len(checked), self._stride)
        else:
            outputs = self.output_times(now, end)
            rows = np.searchsorted(times, outputs[outputs < end])
            self._next_output += len(rows)
        self._keep(now + times[rows], values[rows])
        if self._interval is None and len(rows) and end - times[rows[-1]] > _BLUR_S:
            # Else a plot would slope from the last row to what an event changes at a stroke.
            self._keep(np.array([now + end]), final[None, :])

    def extremes(self, values: Array) -> tuple[Array, Array]:
        """Of the leg so far. `values` is the state vector."""
        final = values[self.slots]
        return np.minimum(self.lowest, final), np.maximum(self.highest, final)

    def end_leg(self, now: float, values: Array) -> None:
        if self.at_checks:
            self.at_checks.end_leg(now, values)
        self._keep(np.array([now]), values[None, self.slots])

    def _keep(self, times: Array, values: Array) -> None:
        block = np.empty((len(times), 2 + len(self.slots)))
        block[:, 0], block[:, 1], block[:, 2:] = times, self.leg, values
        self._blocks.append(block)
        self._rows += len(block)
        if self._interval is None and self._rows > _MOST_DEFAULT_ROWS + 2 * self.leg:
            self._thin()
        elif self._rows > MAX_OUTPUT_ROWS:
            raise InputError(too_many_rows())

    def _thin(self) -> None:
        rows = np.concatenate(self._blocks)
        ends_leg = np.append(np.diff(rows[:, 1]) != 0, True)
        kept = rows[ends_leg | np.roll(ends_leg, 1) | (np.arange(len(rows)) % 2 == 0)]
        self._blocks, self._rows = [kept], len(kept)
        self._stride *= 2

    def rows(self, now: float, values: Array) -> Array:
        """Time, leg and signals until now. Of rows at one instant the first stays: a leg's end."""
        rows = np.concatenate([*self._blocks, [[now, self.leg, *values[self.slots]]]])
        return np.asarray(rows[np.append(True, np.diff(rows[:, 0]) > 1e-9)])


def too_many_rows() -> Problem:
    cause = f"would give more than {MAX_OUTPUT_ROWS:,} rows"
    return Problem("output_interval_s", cause, "Lengthen it, or leave it out.")
