"""The life of a unit that power management starts and stops, such as a generator set."""

import math
from abc import abstractmethod
from collections.abc import Iterator

from shipsim.components.process import SimulationContext, is_loaded, let_go, ramping
from shipsim.components.switchboard.control import BusProcess, Switchboard
from shipsim.components.switchboard.equations import GeneratingRecord, SourceShare
from shipsim.components.switchboard.sources import NO_SUPPORT, GeneratingUnit, Support
from shipsim.components.unit import Derating
from shipsim.core.clock import Steps, Woken
from shipsim.core.record import Variable, above, below


class GeneratingProcess(BusProcess):
    """Stopped, started, synchronised, loaded, unloaded, cooled down and stopped again."""

    def __init__(
        self,
        unit: GeneratingUnit,
        record: GeneratingRecord,
        context: SimulationContext,
        board: Switchboard,
    ) -> None:
        self.unit, self.record, record.capacity = unit, record, unit.capacity
        self.source = context.state.all(SourceShare)[record.source]
        self.wanted = self.online = False
        self.started_by_hand = False
        self._online_since = -math.inf
        rated = unit.giving(unit.capacity, unit.capacity)
        self._variables = record.variables(
            fuel=rated.fuel_rate,
            work=rated.input_power,
            nox=rated.fuel_rate,
            output_energy=unit.capacity,
        )
        super().__init__(context, unit, board)

    @abstractmethod
    def _settle(self, power: float) -> None:
        """Set its own states as if it had been giving `power` for long."""

    @property
    def loaded(self) -> bool:
        return self.online and is_loaded(self.source)

    @property
    def awaited(self) -> bool:
        return self.wanted and not self.loaded

    def connect(self, island: int) -> None:
        self.source.group = island

    def support(self) -> Support:
        if self.started_by_hand and self.loaded:
            return Support(self.record.derating * self.unit.capacity, 1)
        return NO_SUPPORT

    def derate(self, derating: Derating) -> None:
        self.record.derating = derating.get(self.unit.kind, 1.0)

    def begin_online(self, power: float) -> None:
        self.wanted = self.online = True
        self.record.running = self.source.engagement = 1.0
        self._settle(min(power, self.unit.capacity))
        self.log.state(self.name, "online")

    def black_out(self) -> None:
        if self.online:
            self._go_offline("blackout")
            self._start_afresh()

    def variables(self) -> Iterator[Variable]:
        if self.record.running:
            yield from self._variables
            yield from ramping(self.source)

    def _next_step(self) -> Steps:
        if not self.record.running:
            yield from self.wait(until=lambda: self.wanted and not self.tripped)
            self.record.running = 1.0
            self._settle(0.0)
            self.log.event(self.name, "start", self.reason)
            self.log.state(self.name, "idling")
            yield from self.wait(seconds=self.unit.start_time)
        elif not self.online:
            yield from self._synchronise() if self.wanted else self._cool_down()
        elif not self.loaded:
            short = above(self.island.record, "shortfall", 0.0)
            yield from self._ramp(self.source, 1.0, self.unit.ramp_time, short)
        else:
            yield from self._carry_load()

    def _synchronise(self) -> Steps:
        island = self.island.record
        yield from self.wait(below(island, "supply", 1.0), seconds=self.unit.synchronise_time)
        self.online, self._online_since = True, self._clock.now
        self.log.event(self.name, "online", self.reason)
        self.log.state(self.name, "online")

    def _carry_load(self) -> Steps:
        def released() -> bool:
            return not self.wanted and self.island.covered

        yield from self.wait(until=released)
        left = self._online_since + self.board.rules.min_run - self._clock.now
        if left > 1e-6 and not self.stopped_by_hand:
            yield from self.wait(seconds=left, until=lambda: not released() or self.stopped_by_hand)
            return
        if (yield from self._hand_over(self.source, self.unit.ramp_time, lambda: not released())):
            self._go_offline(self.reason)

    def _go_offline(self, reason: str) -> None:
        self.online = False
        let_go(self.source)
        self.log.event(self.name, "offline", reason)
        self.log.state(self.name, "idling")

    def _cool_down(self) -> Steps:
        reason = yield from self.wait(seconds=self.unit.cool_down, until=lambda: self.wanted)
        if reason is Woken.BY_TIME:
            self._cut_off()
            self.log.event(self.name, "stop", self.reason)
            self.log.state(self.name, None)

    def _cut_off(self) -> None:
        self.online, self.record.running = False, 0.0
        let_go(self.source)
