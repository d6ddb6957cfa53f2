"""What the processes of all units share: being wanted, taking up load, and tripping."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import ClassVar

import simpy

from shipsim.components.fuel.firing import Firing
from shipsim.components.share import Share
from shipsim.components.unit import Derating
from shipsim.core.clock import Clock, Steps, Woken
from shipsim.core.event_log import EventLog
from shipsim.core.record import Guard, Record, Variable
from shipsim.core.state_vector import StateVector


@dataclass(frozen=True)
class SimulationContext:
    """What every process works in."""

    state: StateVector
    clock: Clock
    log: EventLog


class UnitProcess(ABC):
    record_type: ClassVar[type[Record]]

    def __init__(self, context: SimulationContext, name: str) -> None:
        self.name, self.log, self.wait = name, context.log, context.clock.wait
        self._clock = context.clock
        self.tripped = self.stopped_by_hand = False
        self.reason = ""
        """Why it was last wanted or not wanted, for the log."""
        self._process = context.clock.env.process(self._live())

    @abstractmethod
    def _next_step(self) -> Steps:
        """Wait until there is something to do, and take one step towards what is wanted."""

    @abstractmethod
    def _cut_off(self) -> None:
        """Fall into the stopped state at once."""

    @abstractmethod
    def variables(self) -> Iterator[Variable]:
        """What must be integrated in its present state."""

    @property
    def free_energy(self) -> float:
        """The kinetic energy that it holds apart from any drive line."""
        return 0.0

    def derate(self, derating: Derating) -> None:  # noqa: B027
        """The air temperature has changed."""

    def fire(self, firing: Firing) -> None:  # noqa: B027
        """It is to burn another fuel from now on."""

    def _live(self) -> Steps:
        while True:
            try:
                yield from self._next_step()
            except simpy.Interrupt:
                continue

    def _start_afresh(self) -> None:
        """Drop whatever step is under way, because the state has been changed from outside."""
        if self._clock.env.active_process is not self._process:
            self._process.interrupt()

    def trip(self, reason: str) -> None:
        if not self.tripped:
            self.tripped = True
            self.log.event(self.name, "trip", reason)
            self.log.faults.append(
                (self._clock.now, f"{self.name} trips at {self._clock.now:,.0f} s.")
            )
            self._cut_off()
            self.log.state(self.name, "tripped")
            self._start_afresh()

    def restore(self, reason: str) -> None:
        if self.tripped:
            self.tripped = False
            self.log.event(self.name, "restore", reason)
            self.log.state(self.name, None)
            self._start_afresh()

    def _ramp(
        self,
        share: Share,
        target: float,
        seconds: float,
        *hurry: Guard,
        unless: Callable[[], object] | None = None,
    ) -> Steps:
        """Take up load or hand it over. A `hurry` guard completes it; `unless` breaks it off."""
        seconds *= abs(target - share.engagement)
        if seconds > 0:
            share.engagement_rate = (target - share.engagement) / seconds
            try:
                reason = yield from self.wait(*hurry, seconds=seconds, until=unless)
            finally:
                share.engagement_rate = 0.0
            if reason is Woken.BY_CONDITION:
                return
        share.engagement = target


def ramping(*shares: Share) -> list[Variable]:
    return [v for s in shares if s.engagement_rate for v in s.variables(engagement=1.0)]


def is_loaded(share: Share) -> bool:
    return share.engagement == 1 and not share.engagement_rate


def let_go(share: Share) -> None:
    share.engagement = share.engagement_rate = 0.0
