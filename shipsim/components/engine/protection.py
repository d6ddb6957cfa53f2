"""What guards a main engine: its load programme, envelopes, barred range and overspeed trip."""

from functools import partial
from itertools import count

import numpy as np

from shipsim.components.engine.equations import AHEAD_OF_LOAD, EngineRecord
from shipsim.components.engine.unit import MainEngine
from shipsim.components.process import SimulationContext, UnitProcess
from shipsim.core.clock import Steps, Woken
from shipsim.core.record import Variable, above, below
from shipsim.physics.tables import Curve
from shipsim.units import HOUR, RPM

_LONGEST_OVERLOAD_S = HOUR  # MAN allows its overload zone for one hour in twelve
_RESET_S, _MOST_RESETS = 120.0, 3  # assumed: the crew resets an overspeed trip
_QUICK_PASSAGE_S = 30.0  # assumed
_LEAST_FREE_LOAD = 0.05


class EngineProtection:
    def __init__(
        self,
        engine: UnitProcess,
        unit: MainEngine,
        record: EngineRecord,
        context: SimulationContext,
    ) -> None:
        self._engine, self._unit, self._record = engine, unit, record
        self._clock, self._log, self._tables = context.clock, context.log, context.state.tables
        self.envelope = unit.torque_limit
        self._urgent = self._overloading = self._in_barred_range = False
        self.variables: list[Variable] = []
        if programme := unit.programme:
            slopes = np.repeat(np.diff(programme.x) / np.diff(programme.y), 2)
            loads = np.column_stack([programme.x[:-1], programme.x[1:] - 1e-6]).ravel()
            record.programme_table = self._tables.add(Curve(loads, slopes))
            record.free_load, record.programmed = max(programme.x[0], _LEAST_FREE_LOAD), 1
            self.variables = record.variables(permitted=1.0)
        self._clock.env.process(self._trip_on_overspeed())
        if unit.transient_limit is not unit.torque_limit:
            self._clock.env.process(self._time_the_overload())
        if unit.barred:
            self._clock.env.process(self._pass_barred_range(*unit.barred))

    def order(self, urgent: bool, emergency: bool) -> None:
        """An `urgent` order releases the transient envelope; an `emergency` the programme too."""
        record, self._urgent = self._record, urgent
        if self._unit.programme and not (record.programmed or emergency):
            self.permit(record.power, at_least=record.permitted)
        record.programmed = int(self._unit.programme is not None and not emergency)

    def permit(self, power: float, at_least: float = 0.0) -> None:
        """Take the programme up from where the engine is."""
        unit, record = self._unit, self._record
        load = record.speed / unit.rated_speed if record.fixed_pitch else power / unit.rated_power
        record.permitted = max(record.free_load, load + AHEAD_OF_LOAD, at_least)

    def _choose_envelope(self) -> None:
        transient = self._overloading or self._in_barred_range
        self.envelope = self._unit.transient_limit if transient else self._unit.torque_limit
        self._record.limit_table = self._tables.add(self.envelope)

    def _time_the_overload(self) -> Steps:
        wait = self._clock.wait
        while True:
            yield from wait(until=lambda: self._urgent)
            self._overloading = True
            self._choose_envelope()
            yield from wait(seconds=_LONGEST_OVERLOAD_S, until=lambda: not self._urgent)
            self._overloading = False
            self._choose_envelope()
            yield from wait(until=lambda: not self._urgent)

    def _pass_barred_range(self, low: float, high: float) -> Steps:
        """Only while it fires: running down without fuel excites little."""
        record, wait, name = self._record, self._clock.wait, self._unit.name
        too_slow, too_fast = below(record, "speed", low), above(record, "speed", high)
        while True:
            yield from wait(until=lambda: record.running)
            if not low <= record.speed <= high:
                enters = (
                    above(record, "speed", low)
                    if record.speed < low
                    else below(record, "speed", high)
                )
                if (yield from wait(enters, until=lambda: not record.running)) is not enters:
                    continue
            self._in_barred_range, since = True, self._clock.now
            self._choose_envelope()
            self._log.timer("barred", name, running=True)
            leaves = partial(wait, too_slow, too_fast, until=lambda: not record.running)
            if (yield from leaves(seconds=_QUICK_PASSAGE_S)) is Woken.BY_TIME:
                self._log.warn(
                    f"From {since:,.0f} s, {name} is in its barred speed range for more than "
                    f"{_QUICK_PASSAGE_S:.0f} s. It has too little power in hand to pass it.",
                    topic="barred",
                )
                yield from leaves()
            self._log.event(name, "barred_range", f"left after {self._clock.now - since:,.1f} s")
            self._log.timer("barred", name, running=False)
            self._in_barred_range = False
            self._choose_envelope()

    def _trip_on_overspeed(self) -> Steps:
        record, unit, wait = self._record, self._unit, self._clock.wait
        racing = above(record, "speed", unit.trip_speed)
        for resets in count():
            yield from wait(racing)
            while not record.running:  # its shaft turns it, and there is nothing to trip
                yield from wait(until=lambda: record.running)
                yield from wait(racing)
            reason = f"overspeed, at {record.speed / RPM:,.0f} rpm"
            self._engine.trip(reason)
            reset = f"It is taken to be reset after {_RESET_S:.0f} s." * (resets < _MOST_RESETS)
            text = f"{unit.name} trips on {reason}, {self._clock.now:,.0f} s into the run. {reset}"
            self._log.warn(text.strip(), topic="overspeed")
            if reset:
                yield from wait(seconds=_RESET_S)
                self._engine.restore("the overspeed trip is reset")
