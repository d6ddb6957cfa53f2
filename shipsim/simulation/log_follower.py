"""The bridge in a replay: keeping to a logged speed, shaft speed or delivered power."""

from collections.abc import Iterator
from functools import partial

from shipsim.core.clock import Steps, Woken
from shipsim.core.record import Variable, above, below
from shipsim.documents.operation import Operation
from shipsim.simulation.plant import Plant
from shipsim.simulation.timetable import Order
from shipsim.steady.orders import lever_for_force, lever_for_power, lever_for_shaft_speed
from shipsim.steady.solver import OperatingPoint, SteadySolver
from shipsim.units import KNOT, KW, RPM

# A power's lever is set again when the speed has changed by this share of itself, and this much.
_DRIFT, _LEAST_DRIFT = 0.01, 0.05 * KNOT
_FIRST_CHECK_S = 60.0


class LogFollower:
    def __init__(self, plant: Plant, solver: SteadySolver) -> None:
        self._clock, self._ship, self._lever = plant.clock, plant.hull, plant.lever
        self._solver = solver
        self._power: tuple[float, OperatingPoint, float] | None = None
        """The power to deliver, the point at which it was ordered, and when."""
        rating = sum(line.rated_torque * line.rated_speed for line in plant.vessel.lines)
        self._tracking = plant.hull.variables(
            track_speed=KNOT, towing_work=rating, restraint_work=rating
        )
        plant.clock.env.process(self._keep_power())

    def point(
        self, order: Order, operation: Operation, unavailable: frozenset[str]
    ) -> OperatingPoint | None:
        """The point to head for; None if the order is an ordinary one."""
        solver = self._solver
        if order.shaft_rpm is not None:
            turning = partial(lever_for_shaft_speed, shaft_speed=order.shaft_rpm * RPM)
            return solver.under(turning, operation, unavailable)
        if order.delivered_power_kw is not None:
            power = order.delivered_power_kw * KW
            working = partial(lever_for_power, power=power, speed=self._ship.speed)
            return solver.under(working, operation, unavailable)
        if order.track is None or order.speed_knots is None:
            return None
        point = solver.at_speed(order.speed_knots * KNOT, operation, unavailable)
        if point.miss and not self._falls_short(point):
            # Below dead slow, the engine runs only if that is nearer to what is needed than stop.
            force = point.sea.resistance(point.speed) + self._ship.mass * order.track.acceleration
            if force / sum(shaft.thrust for shaft in point.shafts) < 0.5:
                return solver.at_lever(0.0, operation, unavailable, held_fast=True)
        return point

    def holds(self, order: Order, point: OperatingPoint) -> bool:
        """Whether the hull is kept to the order's track: not at a speed beyond the plant."""
        return order.track is not None and (
            order.speed_knots is None or not self._falls_short(point)
        )

    def _falls_short(self, point: OperatingPoint) -> bool:
        if point.miss:
            return abs(point.lever or 0.0) in (0.0, 1.0)  # nothing drives her, or all does
        return bool(point.supply.overloads) and point.delivered_power > 0

    def order(self, order: Order, point: OperatingPoint) -> None:
        """After the lever has been set for `point`."""
        ship, track, power = self._ship, order.track, order.delivered_power_kw
        self._power = None if power is None else (power * KW, point, self._clock.now)
        ship.on_track = int(self.holds(order, point))
        if track is None or not ship.on_track:
            return
        ship.track_speed = track.speed + track.acceleration * (self._clock.now - track.time)
        ship.track_acceleration, self._lever.pilot_gain = track.acceleration, 0.0
        if order.speed_knots and track.acceleration:
            propulsors = self._solver.propulsors(point.plan, point.control)
            force = ship.mass * track.acceleration
            found = lever_for_force(point.sea, propulsors, point.speed, force)
            self._lever.order = found.lever or 0.0

    def variables(self) -> Iterator[Variable]:
        if self._ship.on_track:
            yield from self._tracking

    def _keep_power(self) -> Steps:
        """A screw takes less power as the ship gathers way, so the lever must follow her speed."""
        ship, clock = self._ship, self._clock
        while True:
            yield from clock.wait(until=lambda: self._power)
            assert self._power is not None
            power, point, since = ordered = self._power
            drift = _DRIFT * abs(ship.speed) + _LEAST_DRIFT
            before = ship.speed
            ended = yield from clock.wait(
                above(ship, "speed", ship.speed + drift),
                below(ship, "speed", ship.speed - drift),
                seconds=max(clock.now - since, _FIRST_CHECK_S),
                until=partial(self._has_changed, ordered),
            )
            if not self._has_changed(ordered):
                propulsors = self._solver.propulsors(point.plan, point.control)
                # While it goes on changing, aim at the speed halfway to the next setting.
                speed = ship.speed + (0.0 if ended is Woken.BY_TIME else (ship.speed - before) / 2)
                found = lever_for_power(point.sea, propulsors, power, speed)
                self._lever.order = found.lever or 0.0

    def _has_changed(self, ordered: object) -> bool:
        return self._power is not ordered
