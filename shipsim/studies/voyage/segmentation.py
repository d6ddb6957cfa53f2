"""Cutting a long record into a limited number of stretches, each as even as possible."""

import heapq
from collections.abc import Mapping, Sequence
from itertools import pairwise

import numpy as np

from shipsim.physics.law import Array

# A difference in each quantity that matters about as much as the others' do.
_SCALES = {
    **dict.fromkeys(("speed_knots", "ground_speed_knots"), 0.2),
    **{"lever": 0.015, "current_knots": 0.5, "wind_speed_knots": 5.0, "wave_height_m": 0.5},
    **{"swell_height_m": 0.5, "swell_period_s": 3.0},
    **{"wave_period_s": 3.0, "draught_m": 0.5, "air_temperature_c": 5.0},
}
_SHARES_OF_PEAK = dict.fromkeys(("shaft_rpm", "delivered_power_kw", "electrical_load_kw"), 0.015)
_RELATIVE_SCALES = {"hotel_load_kw": 0.1, "displacement_t": 0.05, "depth_m": 0.5}
_DIRECTION_SCALE = 0.5  # radians


def even_stretches(values: Array, weights: Array, cuts: Sequence[int], most: int) -> list[int]:
    """The first sample of each stretch. `values` has a row for each sample, and `cuts` are kept.

    This is binary segmentation: the next cut is always the one that most lessens the weighted
    squared distance of the samples from the means of their stretches.
    """
    changes = np.flatnonzero((np.diff(values, axis=0) != 0).any(axis=1)) + 1
    starts = {0, *cuts}
    if len(every := starts.union(changes.tolist())) <= most:
        return sorted(every)
    weight = np.append(0.0, np.cumsum(weights))
    sums = np.cumsum((values - values.mean(axis=0)) * weights[:, None], axis=0)
    sums = np.vstack([np.zeros(values.shape[1]), sums])
    queue: list[tuple[float, int, int, int]] = []

    def offer(first: int, end: int) -> None:
        if end - first < 2:
            return
        left, whole = weight[first + 1 : end] - weight[first], weight[end] - weight[first]
        excess = (
            sums[first + 1 : end] - sums[first] - np.outer(left / whole, sums[end] - sums[first])
        )
        gain = (excess**2).sum(axis=1) * whole / (left * (whole - left))
        best = int(gain.argmax())
        heapq.heappush(queue, (-float(gain[best]), first, first + 1 + best, end))

    for first, end in pairwise([*sorted(starts), len(values)]):
        offer(first, end)
    while queue and len(starts) < most:
        _, first, cut, end = heapq.heappop(queue)
        starts.add(cut)
        offer(first, cut)
        offer(cut, end)
    return sorted(starts)


def stretch_means(
    record: Mapping[str, Array], weights: Array, cuts: Sequence[int], most: int
) -> tuple[list[int], dict[str, Array]]:
    """The first sample of each stretch of a log, and each quantity's means over the stretches.

    They are means over time, so distance and energy are kept. Directions are averaged as vectors.
    """
    turning = {key: np.exp(1j * np.radians(v)) for key, v in record.items() if key.endswith("_deg")}
    plain = {key: values for key, values in record.items() if key not in turning}
    channels = [part / _DIRECTION_SCALE for z in turning.values() for part in (z.real, z.imag)]
    channels += [_scaled(key, values) for key, values in plain.items()]
    starts = even_stretches(np.column_stack(channels), weights, cuts, most)

    def mean(values: Array) -> Array:
        return np.add.reduceat(values * weights, starts) / np.add.reduceat(weights, starts)

    means = {key: np.clip(mean(v), v.min(), v.max()) for key, v in plain.items()}
    return starts, means | {key: np.degrees(np.angle(mean(z))) % 360 for key, z in turning.items()}


def _scaled(key: str, values: Array) -> Array:
    if key in _SCALES:
        return values / _SCALES[key]
    if key in _SHARES_OF_PEAK:
        return values / (_SHARES_OF_PEAK[key] * float(np.abs(values).max()) + 1e-9)
    return np.asarray(np.log(values + 0.01 * values.mean() + 1e-9) / _RELATIVE_SCALES[key])
