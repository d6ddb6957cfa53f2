"""From an order to the steady point that the plant is to head for."""

from itertools import pairwise

import numpy as np
from scipy.optimize import bisect

from shipsim.documents.operation import Operation
from shipsim.simulation.log_follower import LogFollower
from shipsim.simulation.timetable import Order
from shipsim.steady.solver import OperatingPoint, SteadySolver
from shipsim.units import KNOT

_SEARCH = np.linspace(0.98, 0.2, 27)


class PointFinder:
    def __init__(self, solver: SteadySolver, follower: LogFollower) -> None:
        self._solver, self._follower = solver, follower

    def point(
        self, leg: Order, operation: Operation, unavailable: frozenset[str]
    ) -> tuple[OperatingPoint, str | None]:
        """A shaft generator gives way to the sets where it would be outside its band, or where its
        engines have no room for it. Returns the point, and a warning if one has."""
        point = self._solve(leg, operation, unavailable)
        generators, shafts = point.plan.generators, point.shafts
        outside = [m.name for m in generators if not m.in_band(shafts[m.line].speed)]
        crowded = [line.duty for line in point.supply.lines if line.crowded]
        if not (outside or crowded):
            return point, None
        same = operation.model_copy(update={"control": point.control, "power": point.plan.name})
        if outside:
            why = f"{point.supply.objections[-1]}, so the generator sets take over."
            return self._solve(leg, same, unavailable.union(outside)), why
        names = [machine.name for duty in crowded for machine in duty.generators]
        without = self._solve(leg, same, unavailable.union(names))
        # Pitch can make room for it, so there it gives way only for the sake of an ordered speed.
        fixed = any(duty.line.screw and not duty.line.screw.controllable for duty in crowded)
        if not (fixed or leg.speed_knots) or any(island.short for island in without.supply.islands):
            return point, None
        return without, (
            f"The engines have no room for {' and '.join(names)} at {point.speed / KNOT:.3g} "
            "knots, so the generator sets take over."
        )

    def fastest_below(self, speed: float, operation: Operation) -> OperatingPoint | None:
        """The fastest point that she can hold."""

        def at(fraction: float) -> OperatingPoint:
            order = Order.model_construct(speed_knots=fraction * speed / KNOT)
            return self.point(order, operation, frozenset())[0]

        for high, low in pairwise([1.0, *_SEARCH.tolist()]):
            if at(low).attainable:
                return at(bisect(lambda f: at(f).attainable - 0.5, low, high, xtol=1e-4) - 2e-3)
        return None

    def _solve(
        self, leg: Order, operation: Operation, unavailable: frozenset[str]
    ) -> OperatingPoint:
        if logged := self._follower.point(leg, operation, unavailable):
            return logged
        held_fast = leg.berth or leg.bollard
        if leg.speed_knots is not None and not held_fast:
            return self._solver.at_speed(leg.speed_knots * KNOT, operation, unavailable)
        return self._solver.at_lever(leg.lever or 0.0, operation, unavailable, held_fast)
