"""Where the discrete and the continuous meet.

When all processes are waiting, the integrator runs to the next deadline, or until a guard holds.
"""

from collections.abc import Sequence

import numpy as np

from shipsim.core.clock import Clock
from shipsim.core.record import Guard
from shipsim.errors import ShipsimError
from shipsim.simulation.bridge import Bridge
from shipsim.simulation.integrator import INSTANT_S, Course, Integrator

_MOST_ROUNDS_AT_ONE_INSTANT = 2000
_MOST_STEPS_AHEAD = 256
_NO_PAUSES = np.empty(0)


class Scheduler:
    def __init__(self, clock: Clock, integrator: Integrator, bridge: Bridge) -> None:
        self._clock, self._integrator, self._bridge = clock, integrator, bridge
        self._rounds = 0
        self._course: Course | None = None
        self._quiet_steps = 0

    def run(
        self, seconds: float, ends: Sequence[Guard] = (), stepping: bool = False
    ) -> Guard | None:
        """Go on for a time, or until one of `ends` holds, which is then returned.

        While it is `stepping` undisturbed, it solves ever more steps of this length ahead, and
        then only has to look each up.
        """
        clock, integrator = self._clock, self._integrator
        until, self._rounds = clock.now + seconds, 0
        if not stepping:
            self.disturb()
        ahead, self._quiet_steps = min(self._quiet_steps, _MOST_STEPS_AHEAD), self._quiet_steps + 1
        while True:
            if self._course is None:
                self.settle()
                if ended := clock.holding(ends):
                    return ended
                left = until - clock.now
                span = min(
                    clock.next_deadline - clock.now, left + ahead * seconds if ahead else left
                )
                if span < INSTANT_S:
                    clock.pass_time(max(span, 0.0))
                    if left < INSTANT_S:
                        return None
                    continue
                pauses = left + seconds * np.arange(ahead) if ahead else _NO_PAUSES
                variables, guards = self._bridge.variables(), [*clock.guards, *ends]
                self._course = integrator.plan(clock.now, span, variables, guards, pauses)

            course = self._course
            if until - course.start < course.end - INSTANT_S:
                if integrator.visit(course, until - course.start):
                    clock.pass_time(until - clock.now)
                    return None
                self.disturb()  # the length of the steps has changed
                ahead = 0
                continue
            integrator.finish(course)
            self._course = None
            clock.pass_time(max(course.start - clock.now + course.end, 0.0), course.crossed)
            if course.end > 1e-6:
                self._rounds = 0
            if course.crossed in ends:
                return course.crossed
            if until - clock.now < INSTANT_S:
                return None

    def disturb(self) -> None:
        """Drop what was solved ahead. Call it before anything is changed from outside."""
        if self._course is not None:
            self._integrator.finish(self._course, self._clock.now - self._course.start)
        self._course, self._quiet_steps = None, 0

    def settle(self) -> None:
        """Let everything happen that takes no time."""
        clock = self._clock
        while True:
            clock.resume()
            self._bridge.refresh()
            self._integrator.evaluate(clock.now)
            self._rounds += 1
            if self._rounds > _MOST_ROUNDS_AT_ONE_INSTANT:
                raise ShipsimError(
                    f"The plant's controls switch without end {clock.now:,.1f} s into the run. "
                    "Check for delays of zero."
                )
            if not clock.wake_due():
                return
