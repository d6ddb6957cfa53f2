"""Fuel against speed, and the speeds of least fuel for the transit (DDS 200-1, section 5.6)."""

from dataclasses import replace

import numpy as np

from shipsim.design.endurance.runs import Demand, Profile, Runner, mean_rates, profile_of
from shipsim.documents.endurance import Requirements
from shipsim.errors import refuse
from shipsim.physics.law import Array
from shipsim.units import KNOT

_SEARCH_STEP_KNOTS = 0.1
_FASTEST_KNOTS = 80.0
_GIVE_UP_AFTER_KNOTS = 3.0
_WORTHWHILE = 1 - 1e-6


def fuel_by_speed(
    runner: Runner, demand: Demand, step_knots: float, from_knots: float
) -> tuple[Array, Array]:
    """Its own speeds and the multiples of a step that can be sailed, with their fuel rates."""
    own = [speed for speed, _ in demand.profile]
    top = min(runner.vessel.hull.speed_range[1] / KNOT, _FASTEST_KNOTS)
    steps = np.arange(np.ceil(from_knots / step_knots - 1e-9), top / step_knots + 1e-9)
    grid = np.round(steps * step_knots, 9) * KNOT
    found: dict[float, float] = {}
    for speed in sorted({*grid.tolist(), *own}):
        if speed > max([*found, *own]) + _GIVE_UP_AFTER_KNOTS * KNOT:
            break
        runs = runner.at_speed(demand, speed)
        if all(run.point.feasible for run in runs):
            found[speed] = mean_rates(runs).sum()
    return np.array(list(found)), np.array(list(found.values()))


def economical(runner: Runner, plain: Demand, asked: Requirements) -> Demand:
    """The transit at the endurance speed, or whatever the requirements allow that burns less."""
    required = plain.mean_speed
    options = [plain]
    if asked.transit_profile:
        own = replace(
            plain, key="requirements.transit_profile", profile=profile_of(asked.transit_profile)
        )
        if own.mean_speed < required * (1 - 1e-9):
            cause = f"averages {own.mean_speed / KNOT:.4g} knots, less than the endurance speed"
            raise refuse(own.key, cause, "Spend more time at its higher speeds.")
        options.append(own)
    if asked.transit_speeds != "endurance":
        mixed = asked.transit_speeds == "mixed"
        slowest = min(asked.transit_min_speed_knots if mixed else np.inf, required / KNOT)
        speeds, rates = fuel_by_speed(runner, plain, _SEARCH_STEP_KNOTS, slowest)
        options += [replace(plain, profile=p) for p in _best_profiles(speeds, rates, required)]
    if len(options) == 1:
        return plain
    runner.check(options)
    per_mile = [mean_rates(runner.runs(option)).sum() / option.mean_speed for option in options]
    best = int(np.argmin(per_mile))
    if asked.transit_profile and per_mile[1] >= per_mile[0]:
        runner.notes.warn(
            "transit_profile burns no less than the endurance speed, and is not used."
        )
    return options[best] if per_mile[best] < _WORTHWHILE * per_mile[0] else plain


def _best_profiles(speeds: Array, rates: Array, required: float) -> list[Profile]:
    """The best single speed at or above `required`, and the best pair that averages it.

    Fuel per mile is a ratio of two sums that are linear in the parts of the time, so under one
    constraint on the mean speed no profile does better than these.
    """
    fast = np.flatnonzero(speeds > required * (1 + 1e-9))
    slow = np.flatnonzero(speeds < required * (1 - 1e-9))[:, None]
    if not fast.size:
        return []
    single: Profile = ((float(speeds[fast[np.argmin(rates[fast] / speeds[fast])]]), 1.0),)
    if not slow.size:
        return [single]
    hurried = (required - speeds[slow]) / (speeds[fast] - speeds[slow])
    mixes = rates[slow] + hurried * (rates[fast] - rates[slow])
    i, j = np.unravel_index(np.argmin(mixes), mixes.shape)
    part = float(hurried[i, j])
    return [single, ((float(speeds[slow[i, 0]]), 1 - part), (float(speeds[fast[j]]), part))]
