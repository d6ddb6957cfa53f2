"""Connecting to the shore at a berth."""

from collections.abc import Iterator

from shipsim.components.connections import Connections
from shipsim.components.process import let_go
from shipsim.components.shore.equations import ShoreRecord
from shipsim.components.shore.unit import ShoreUnit
from shipsim.components.switchboard.control import BusProcess
from shipsim.components.switchboard.equations import SourceShare
from shipsim.components.switchboard.sources import Support
from shipsim.core.clock import Steps, Woken
from shipsim.core.record import Variable


class ShoreProcess(BusProcess):
    record_type = ShoreRecord

    def __init__(self, unit: ShoreUnit, to: Connections) -> None:
        state, self.unit, self.wanted = to.context.state, unit, False
        self.record = state.new(
            ShoreRecord, supplied_table=unit.supplied, capacity=unit.rated_power
        )
        self.source = state.all(SourceShare)[self.record.source]
        self.source.base_fraction = 1.0
        super().__init__(to.context, unit, to.switchboard)

    def connect(self, island: int) -> None:
        self.source.group = island

    def support(self) -> Support:
        return self.unit.steady_support(self.wanted and self.from_shore)

    def berth(self, on_shore: bool, why: str) -> None:
        self.wanted, self.reason = on_shore, why

    def begin_on_bus(self) -> None:
        if self.wanted:
            self.from_shore, self.source.engagement = True, 1.0
            self.log.state(self.name, "online")

    def variables(self) -> Iterator[Variable]:
        if self.from_shore:
            power = self.unit.rated_power
            yield from self.record.variables(energy=power, output_energy=power)

    def _next_step(self) -> Steps:
        if self.from_shore:
            self.source.engagement = 1.0
            yield from self.wait(until=lambda: not self.wanted and self.island.covered)
            if not (yield from self._hand_over(self.source, 0.0, lambda: self.wanted)):
                return
            self._cut_off()
            self.log.event(self.name, "offline", self.reason)
            self.log.state(self.name, None)
            return
        yield from self.wait(until=lambda: self.wanted and not self.tripped)
        ended = yield from self.wait(seconds=self.unit.connect_time, until=lambda: not self.wanted)
        if ended is Woken.BY_TIME:
            self.begin_on_bus()
            self.log.event(self.name, "online", self.reason)

    def _cut_off(self) -> None:
        self.from_shore = False
        let_go(self.source)
