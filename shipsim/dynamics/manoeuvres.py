"""The figures by which a trial is judged: a stop's track reach, and bollard pull."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy.interpolate import CubicHermiteSpline

from shipsim.model.scenario import Leg, Scenario
from shipsim.units import GRAVITY, KN, KNOT, NMI, TONNE

Figures = Mapping[str, Any]

_LAST_PART = 0.1  # of a bollard leg
_SETTLED = 0.02  # of the pull
_LONGEST_APPROACH_S, _LONGEST_APPROACH_NMI = 1800.0, 1.0
_CRASH_LEVER = -0.9
_STOPPED_KNOTS = 0.06  # a leg that is to end at rest may end this near


class BollardPulls(NamedTuple):
    by_leg: list[dict[str, float | None]]
    greatest: dict[str, float | None]
    warnings: list[str]


def bollard_pulls(
    scenario: Scenario, legs: Sequence[Figures], series: pd.DataFrame
) -> BollardPulls:
    """The thrust of all propellers at the end of each bollard leg. It is negative astern."""
    pulls: list[float | None] = []
    warnings = []
    for order, leg in zip(scenario.legs, legs, strict=True):
        if not order.bollard:
            pulls.append(None)
            continue
        times = leg["start_s"] + leg["duration_s"] * np.array([1 - _LAST_PART, 1])
        before, pull = np.interp(times, series["time_s"], series["thrust_kn"]).tolist()
        pulls.append(pull)
        if order.lever and abs(pull - before) > _SETTLED * abs(pull):
            warnings.append(
                f"The bollard pull of '{leg['name']}' has not settled: it goes from {before:,.0f} "
                f"to {pull:,.0f} kN in the leg's last tenth. Lengthen the leg."
            )
    greatest = max((pull for pull in pulls if pull is not None), key=abs, default=None)
    return BollardPulls([_in_both_units(p) for p in pulls], _in_both_units(greatest), warnings)


def _in_both_units(pull_kn: float | None) -> dict[str, float | None]:
    return {
        "bollard_pull_kn": pull_kn,
        "bollard_pull_t": pull_kn and pull_kn * KN / GRAVITY / TONNE,
    }


def stop_order(scenario: Scenario, legs: Sequence[Figures]) -> int | None:
    """The leg that orders the stop, if the run is a stopping trial and not a passage.

    A trial has at most a short approach. It starts under way, or else stops at full astern.
    """
    speeds = [scenario.initial_speed_knots, *(leg["final_speed_knots"] for leg in legs)]
    orders = scenario.legs
    first = next((i for i, leg in enumerate(orders) if _stops(leg, speeds[i])), None)
    if first is None or scenario.log or any(leg.berth or leg.bollard for leg in orders):
        return None
    approach = legs[first]["start_s"] <= _LONGEST_APPROACH_S and all(
        (leg.distance_nmi or 0.0) <= _LONGEST_APPROACH_NMI for leg in orders[:first]
    )
    crash = any((leg.lever or 0.0) <= _CRASH_LEVER for leg in orders[first:])
    to_the_end = all(_stops(leg, speeds[first]) for leg in orders[first:])
    return first if approach and to_the_end and (speeds[0] or crash) else None


def _stops(leg: Leg, speed_knots: float) -> bool:
    order = leg.lever or leg.speed_knots or leg.ground_speed_knots or 0.0
    return abs(speed_knots) > _STOPPED_KNOTS and order * speed_knots <= 0


def stop_figures(
    scenario: Scenario, legs: Sequence[Figures], series: pd.DataFrame
) -> dict[str, float | None]:
    """From the order until she is dead in the water, or down to the speed that ends the run."""
    none: dict[str, float | None] = {"track_reach_m": None, "stopping_time_s": None}
    if (first := stop_order(scenario, legs)) is None:
        return none
    start = legs[first]["start_s"]
    time, position = series["time_s"].to_numpy(), series["position_nmi"].to_numpy() * NMI
    sense = np.sign(np.interp(start, time, series["speed_knots"]))
    way = sense * series["speed_knots"].to_numpy()
    goal = max(sense * (scenario.legs[-1].until_speed_knots or 0.0), 0.0)
    past = np.flatnonzero((time > start) & (way <= goal))
    if past.size:
        rows = [past[0], past[0] - 1]
        end = float(np.interp(goal, way[rows], time[rows]))
    elif way[-1] <= goal + _STOPPED_KNOTS:
        end = time[-1]
    else:
        return none
    # Rows may be far apart, so the track between them follows the speed at each.
    track = CubicHermiteSpline(time, position, series["ground_speed_knots"].to_numpy() * KNOT)
    reach = abs(track(end) - track(start))
    return {"track_reach_m": float(reach), "stopping_time_s": float(end - start)}
