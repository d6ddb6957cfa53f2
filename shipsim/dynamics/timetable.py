"""Which conditions and which order hold in a leg at a time."""

import math
from bisect import bisect_right
from collections.abc import Iterator
from typing import Any, NamedTuple

from shipsim.model.operation import Operation
from shipsim.model.scenario import Leg, Scenario
from shipsim.model.weather import WEATHER_KEYS
from shipsim.units import HOUR

SAME_TIME_S = 1e-3
_ON_THE_HULL = [key for key in WEATHER_KEYS if key != "air_temperature_c"]


class Track(NamedTuple):
    """A speed through the water that changes evenly from a time on, in SI units."""

    time: float
    speed: float
    acceleration: float


class Order(Leg):
    """A leg as it stands at one time, with what only a log can ask."""

    shaft_rpm: float | None = None
    delivered_power_kw: float | None = None
    """Negative is astern."""
    track: Track | None = None
    """The hull is kept to it, unless `speed_knots` is more than the plant can hold."""


_NO_ORDER = Order.model_construct()


class Timetable:
    """The weather series lies over the scenario's operation, and a leg's own keys over both."""

    def __init__(self, scenario: Scenario) -> None:
        start, self._no_hull = scenario.start, scenario.ship.is_power_plant
        self.times = [row.seconds_after(start) for row in scenario.weather]
        self._operations = [scenario.ship.operation.overridden_by(scenario.operation)]
        self._orders: list[dict[str, Any]] = [{}]
        for row in scenario.weather:
            self._operations.append(self._operations[-1].overridden_by(row))
            self._orders.append(row.order or self._orders[-1])

    def rows_begun(self, time: float) -> int:
        return bisect_right(self.times, time + SAME_TIME_S)

    def next_change(self, time: float) -> float:
        row = self.rows_begun(time)
        return self.times[row] if row < len(self.times) else math.inf

    def conditions(self, time: float) -> Operation:
        """Before a leg's own keys."""
        return self._operations[self.rows_begun(time)]

    def operation(self, leg: Leg, time: float) -> Operation:
        operation = self.conditions(time).overridden_by(leg)
        if self._no_hull:
            operation = operation.model_copy(update=dict.fromkeys(_ON_THE_HULL))
        if leg.berth:
            return operation.model_copy(update={"power": "off"})
        if operation.shore_power:
            return operation.model_copy(update={"shore_power": None})
        return operation

    def order(self, leg: Leg, time: float) -> tuple[Order, Operation]:
        """The leg with its order as a lever or a speed through the water, and its operation."""
        if not leg.berth and (logged := self._orders[self.rows_begun(time)]):
            leg = leg.model_copy(update=logged)
        operation, keys = self.operation(leg, time), dict(vars(leg))
        if keys["ground_speed_knots"] is not None and not leg.berth:
            speed = keys["ground_speed_knots"] - operation.fair_current_knots
            keys |= {"speed_knots": speed, "ground_speed_knots": None}
        return _NO_ORDER.model_copy(update=keys), operation

    def warnings(self, duration: float) -> Iterator[str]:
        """Where the series does not cover a run of this length."""
        if not self.times:
            return
        if self.times[0] > duration:
            yield "The weather series begins after the run has ended, so it has no effect."
        elif len(self.times) > 2:
            longest = max(b - a for a, b in zip(self.times, self.times[1:], strict=False))
            if (beyond := duration - self.times[-1]) > 2 * longest:
                yield (
                    f"The weather series ends {beyond / HOUR:,.1f} h before the run does. "
                    "Its last row is held."
                )
