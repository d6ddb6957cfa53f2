"""What a SimPy process can wait for: a time, a condition, or a guard on a continuous value."""

import math
from collections.abc import Callable, Generator, Iterable
from dataclasses import dataclass
from enum import Enum
from typing import Any, TypeAlias

import simpy

from shipsim.core.record import Guard
from shipsim.physics.law import Array


class Woken(Enum):
    BY_TIME = "time"
    BY_CONDITION = "condition"


Waiting: TypeAlias = Generator[simpy.Event, Any, Guard | Woken]
Steps: TypeAlias = Generator[simpy.Event, Any, None]


@dataclass(eq=False)
class _Waiter:
    guards: tuple[Guard, ...]
    condition: Callable[[], object] | None
    wake: simpy.Event
    timer: simpy.Event | None
    deadline: float


class Clock:
    def __init__(self, values: Array) -> None:
        self.env = simpy.Environment()
        self._values = values.data
        self._waiters: dict[_Waiter, None] = {}

    @property
    def now(self) -> float:
        return float(self.env.now)

    def wait(
        self,
        *guards: Guard,
        seconds: float | None = None,
        until: Callable[[], object] | None = None,
    ) -> Waiting:
        """For `yield from`. Returns the guard that came to hold, or else what ended the wait."""
        wake = self.env.event()
        waiter = _Waiter(guards, until, wake, None, math.inf)
        if seconds is not None:
            waiter.timer = self.env.timeout(max(seconds, 0.0))
            waiter.deadline = self.now + seconds
            waiter.timer.callbacks.append(lambda _: self._wake(waiter, Woken.BY_TIME))
        self._waiters[waiter] = None
        try:
            reason: Guard | Woken = yield wake
        finally:
            self._waiters.pop(waiter, None)
        return reason

    @property
    def guards(self) -> list[Guard]:
        return [guard for waiter in self._waiters for guard in waiter.guards]

    @property
    def next_deadline(self) -> float:
        return min((waiter.deadline for waiter in self._waiters), default=math.inf)

    def holding(self, guards: Iterable[Guard]) -> Guard | None:
        for guard in guards:
            if guard.sense * (self._values[guard.slot] - guard.level) > 0:
                return guard
        return None

    def pass_time(self, seconds: float, crossed: Guard | None = None) -> None:
        """Go on by `seconds`, when `crossed` came to hold. Those that wake wait for `resume`."""
        until = self.now + seconds + 1e-9
        due = [waiter for waiter in self._waiters if waiter.deadline <= until]
        self.env.run(
            min(due, key=lambda waiter: waiter.deadline).timer if due else self.env.timeout(seconds)
        )
        for waiter in list(self._waiters) if crossed else ():
            if crossed in waiter.guards:
                self._wake(waiter, crossed)

    def resume(self) -> None:
        """Let every process that is awake take its steps."""
        while self.env.peek() <= self.env.now:
            self.env.step()

    def wake_due(self) -> bool:
        """Wake those whose condition or guard holds. Returns whether there were any."""
        due = [(waiter, why) for waiter in self._waiters if (why := self._reason(waiter))]
        for waiter, why in due:
            self._wake(waiter, why)
        return bool(due)

    def _reason(self, waiter: _Waiter) -> Guard | Woken | None:
        if waiter.condition is not None and waiter.condition():
            return Woken.BY_CONDITION
        return self.holding(waiter.guards)

    def _wake(self, waiter: _Waiter, reason: Guard | Woken | None) -> None:
        if waiter in self._waiters:
            del self._waiters[waiter]
            waiter.wake.succeed(reason)
