"""Meeting an arrival time: plan the free legs' speeds in steady state, sail them, and correct."""

import math
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property, partial
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from shipsim.core.notes import show
from shipsim.documents.operation import Operation
from shipsim.documents.scenario import Scenario
from shipsim.errors import InputError, refuse
from shipsim.physics.current import ground_speed, holds_track
from shipsim.results import records, table
from shipsim.simulation.navigator import Navigator
from shipsim.simulation.result import RunResult, with_finding
from shipsim.simulation.scenario_checks import expected_duration, prepare
from shipsim.simulation.timetable import Timetable
from shipsim.steady.solver import SteadySolver
from shipsim.steady.survey import top_speed
from shipsim.studies.voyage.speed_choice import Choices, Option, least_fuel
from shipsim.units import G_PER_KWH, HOUR, KNOT, NMI, TONNE

_MOST_RUNS = 10
_RUNS_THAT_MOVE_THE_WEATHER = 3
_STATIONS, _SAME_WEATHER_S = 30, 900.0
_SLOWEST_KNOTS, _FASTEST_KNOTS = 1.0, 60.0
_LEAST_HEADWAY = 0.1 * KNOT
_STORED_ENERGY = 200 * G_PER_KWH  # the fuel that energy from a battery is counted as


@dataclass(frozen=True)
class Arrival:
    deadline_h: float
    arrival_h: float
    on_time: bool
    earliest_arrival_h: float
    """With the free legs at their greatest speeds. Sailed if the run is late, else estimated."""
    planned_fuel_t: float
    """Of the free legs, in steady state."""
    even_speed_knots: float
    """The one speed through the water that takes as long, as far as each leg allows it."""
    even_speed_fuel_t: float
    legs: pd.DataFrame
    """The free legs."""

    def tables(self) -> dict[str, pd.DataFrame]:
        return {"arrival": self.legs}

    def summary(self) -> dict[str, Any]:
        return vars(self) | {"legs": records(self.legs)}


def sail_on_time(scenario: Scenario, run: Callable[[Scenario], RunResult]) -> RunResult:
    """Each run shows how much time the fixed legs and the changes of speed really take."""
    deadline = scenario.deadline
    assert deadline is not None
    slack = max(2.0, 2e-5 * deadline)
    planner = _Planner(scenario)
    choices, budget = planner.first_guess(deadline)
    tried: list[tuple[RunResult, list[Option], list[Choices]]] = []
    for attempt in range(_MOST_RUNS):
        doubts: list[str] = []
        plan = least_fuel(choices, budget, doubts.append)
        if tried and [o.speed for o in plan] == [o.speed for o in tried[-1][1]]:
            break
        result = run(planner.with_speeds(plan))
        result = replace(result, warnings=(*doubts, *result.warnings))
        tried.append((result, plan, choices))
        if deadline - slack <= result.duration_s <= deadline:
            break
        if attempt < _RUNS_THAT_MOVE_THE_WEATHER:
            choices = planner.after(result)
        planned = sum(leg.at(option.speed).time for leg, option in zip(choices, plan, strict=True))
        # If the corrections do not settle, aim ever earlier, so as to end on the right side.
        budget = planned + deadline - result.duration_s - slack / 2 * 3 ** max(attempt - 4, 0)

    def merit(each: tuple[RunResult, Any, Any]) -> tuple[float, float]:
        return max(each[0].duration_s, deadline), deadline - each[0].duration_s

    return _reported(*min(tried, key=merit), planner.free, deadline)


class _Planner:
    def __init__(self, scenario: Scenario) -> None:
        self._scenario, self._timetable = scenario, Timetable(scenario)
        self._solver = prepare(scenario)
        self.free = [index for index, leg in enumerate(scenario.legs) if leg.free_speed]
        self._navigator = Navigator(scenario, self._solver.vessel.hull) if scenario.route else None
        self._conditions: dict[Operation, _Conditions] = {}
        self._of_leg = cache(self._conditions_of)

    def first_guess(self, deadline: float) -> tuple[list[Choices], float]:
        """The choices if all free legs were sailed equally fast, and the time left for them."""
        legs, rest = self._scenario.legs, self._scenario.distance_left_nmi
        times = np.array([0.0 if leg.free_speed else expected_duration(leg) for leg in legs])
        distances = np.array([legs[i].distance_nmi or rest for i in self.free]) * NMI
        budget = deadline - float(times.sum())
        times[self.free] = max(budget, 0.0) * distances / distances.sum()
        starts = np.cumsum(times) - times
        return self._choices(starts[self.free], times[self.free], distances), budget

    def after(self, result: RunResult) -> list[Choices]:
        """The choices for legs that begin when they did in that run."""
        legs = result.legs.iloc[self.free]
        return self._choices(
            legs["start_s"], legs["duration_s"], legs["distance_nmi"].to_numpy() * NMI
        )

    def with_speeds(self, plan: Sequence[Option]) -> Scenario:
        orders = [
            {"speed_knots": option.speed / KNOT, "ground_speed_knots": None, "lever": None}
            for option in plan
        ]
        return self._scenario.with_legs(dict(zip(self.free, orders, strict=True)))

    def _choices(self, starts: Any, durations: Any, distances: Any) -> list[Choices]:
        found, spacing = [], float(sum(distances)) / _STATIONS
        for index, start, duration, distance in zip(
            self.free, starts, durations, distances, strict=True
        ):
            leg = self._scenario.legs[index]
            highest = leg.max_speed_knots or max(_FASTEST_KNOTS, leg.min_speed_knots or 0.0)
            lowest = leg.min_speed_knots or min(_SLOWEST_KNOTS, highest)
            stretches = self._stretches(index, start, duration, float(distance), spacing)
            at = partial(self._option, index, float(start), stretches)
            found.append(Choices(at, lowest * KNOT, highest * KNOT))
            if not found[-1].feasible:
                raise self._unsailable(index, float(start), lowest)
        return found

    def _stretches(
        self, index: int, start: float, duration: float, distance: float, spacing: float
    ) -> "list[_Stretch]":
        """A route's conditions go by place. Each part of a leg takes those met at its middle."""
        if self._navigator is None:
            return [(distance, None)]
        count = max(round(distance / spacing), 1)
        stretches: list[_Stretch] = []
        for share in ((np.arange(count) + 0.5) / count).tolist():
            # Rounded, so that a run which differs little meets conditions that have been solved.
            time = _SAME_WEATHER_S * round((start + share * duration) / _SAME_WEATHER_S)
            along = share * self._navigator.stages[index].sailing.length
            operation = self._navigator.operation_at(index, along, time)
            stretches.append((distance / count, self._solved(operation)))
        return stretches

    def _unsailable(self, index: int, start: float, knots: float) -> InputError:
        operation = self._timetable.operation(self._scenario.legs[index], start)
        if self._navigator:
            operation = self._navigator.operation_at(index, 0.0, start)
        reasons = self._solver.at_speed(knots * KNOT, operation).reasons
        if not holds_track(knots, across := abs(operation.cross_current_knots)):
            reasons.append(f"the track cannot be held in a cross current of {across:.3g} knots")
        return refuse(
            f"legs.{index} ('{self._scenario.leg_name(index)}')",
            f"has no speed to choose from. At {knots:g} knots "
            f"{'; '.join(reasons) or 'it makes no headway over ground'}",
            "Widen its bounds, or change its power mode or its conditions.",
            self._scenario.file,
        )

    def _conditions_of(self, index: int, rows_begun: int) -> "_Conditions":
        time = self._timetable.times[rows_begun - 1] if rows_begun else -math.inf
        return self._solved(self._timetable.operation(self._scenario.legs[index], time))

    def _solved(self, operation: Operation) -> "_Conditions":
        if operation not in self._conditions:
            self._conditions[operation] = _Conditions(self._solver, operation)
        return self._conditions[operation]

    def _option(
        self, index: int, start: float, stretches: "Sequence[_Stretch]", speed: float
    ) -> Option:
        """Sail the leg from one weather to the next. Where it is too heavy, the ship slows."""
        timetable, now, fuel, modes, held = self._timetable, start, 0.0, set(), False
        for distance, own in stretches:
            while distance > 0:
                conditions = own or self._of_leg(index, timetable.rows_begun(now))
                made, rate, mode = conditions.at(speed)
                headway = ground_speed(made, *conditions.current)
                span = math.inf if own else timetable.next_change(now) - now
                if not holds_track(speed, conditions.current[1]):
                    return Option(speed, math.inf, math.inf, None, False)
                if mode is None or (headway < _LEAST_HEADWAY and span == math.inf):
                    return Option(speed, math.inf, math.inf, None, made < speed and not held)
                arrives = headway * span >= distance
                span = distance / headway if arrives else span
                distance = 0.0 if arrives else distance - headway * span
                now, fuel, held = now + span, fuel + rate * span, held or made == speed
                modes.add(mode)
        return Option(speed, now - start, fuel, frozenset(modes) if held else None, not held)


class _Conditions:
    """The steady points of one operation, as far as they have been asked for."""

    def __init__(self, solver: SteadySolver, operation: Operation) -> None:
        self._solver, self._operation = solver, operation
        self.current = (operation.fair_current_knots * KNOT, operation.cross_current_knots * KNOT)
        self._point = cache(self._solve)

    def at(self, speed: float) -> tuple[float, float, Hashable | None]:
        """The speed made under this order, the fuel rate, and the mode of the plant if any."""
        if self._point(speed)[1] is None:
            speed = min(speed, self._top_speed)
        return speed, *self._point(speed)

    @cached_property
    def _top_speed(self) -> float:
        return top_speed(self._solver, self._operation) or 0.0

    def _solve(self, speed: float) -> tuple[float, Hashable | None]:
        point = self._solver.at_speed(speed, self._operation)
        rate = point.supply.fuel_rate + _STORED_ENERGY * point.supply.intake("battery")
        mode = (point.plan.name, point.control, len(point.supply.sources))
        return rate, mode if point.feasible else None


_Stretch: TypeAlias = tuple[float, _Conditions | None]
"""A distance, with its conditions unless they go by time."""


def _reported(
    result: RunResult,
    plan: Sequence[Option],
    choices: Sequence[Choices],
    free: list[int],
    deadline: float,
) -> RunResult:
    planned = sum(option.time for option in plan)
    spare = planned - sum(min(option.time for option in leg.feasible) for leg in choices)
    even_speed, even_fuel = _even_speed(choices, planned)
    rows = [
        {
            "name": sailed["name"],
            "distance_nmi": sailed["distance_nmi"],
            "speed_knots": option.speed / KNOT,
            "min_speed_knots": leg.feasible[0].speed / KNOT,
            "max_speed_knots": leg.feasible[-1].speed / KNOT,
            "duration_h": sailed["duration_h"],
            "planned_fuel_t": option.fuel / TONNE,
            "fuel_t": sailed["fuel_t"],
        }
        for sailed, option, leg in zip(records(result.legs.iloc[free]), plan, choices, strict=True)
    ]
    arrival = Arrival(
        deadline_h=deadline / HOUR,
        arrival_h=result.duration_h,
        on_time=result.duration_s <= deadline,
        earliest_arrival_h=(result.duration_s - spare) / HOUR,
        planned_fuel_t=sum(option.fuel for option in plan) / TONNE,
        even_speed_knots=even_speed / KNOT,
        even_speed_fuel_t=even_fuel / TONNE,
        legs=table(rows),
    )
    result = with_finding(result, "arrival", arrival)
    return replace(result, warnings=(*_warnings(arrival), *result.warnings))


def _even_speed(choices: Sequence[Choices], time: float) -> tuple[float, float]:
    """The speed, and the fuel that it takes."""
    curves = [np.array([option[:3] for option in leg.feasible]).T for leg in choices]

    def total(speed: float, quantity: int) -> float:
        return sum(float(np.interp(-1 / speed, -1 / c[0], c[quantity])) for c in curves)

    low, high = min(c[0, 0] for c in curves), max(c[0, -1] for c in curves)
    speed = high if total(high, 1) >= time else low
    if total(high, 1) < time < total(low, 1):
        speed = brentq(lambda speed: total(speed, 1) - time, low, high)
    fuel = 0.0
    for leg, (speeds, _, fuels) in zip(choices, curves, strict=True):
        option = leg.at(float(np.clip(speed, speeds[0], speeds[-1])))
        fuel += float(np.interp(speed, speeds, fuels)) if option.mode is None else option.fuel
    return float(speed), fuel


def _warnings(arrival: Arrival) -> list[str]:
    due, early = arrival.deadline_h, arrival.deadline_h - arrival.arrival_h
    if not arrival.on_time:
        return [
            f"The arrival within {due:,.6g} h is not met: the ship is {show(-early)} h late. The "
            f"earliest arrival is after {arrival.earliest_arrival_h:,.2f} h."
        ]
    if early > max(0.002 * due, 60 / HOUR):
        return [
            f"The ship arrives {show(early)} h early: going slower would burn more, or is outside "
            "the legs' speeds. The fuel for waiting is not counted."
        ]
    return []
