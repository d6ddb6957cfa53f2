"""A boiler in a run: it fires whenever heat is lacking."""

from collections.abc import Iterator

from shipsim.components.boiler.equations import BoilerRecord
from shipsim.components.boiler.unit import BoilerUnit
from shipsim.components.connections import Connections
from shipsim.components.fuel.firing import Firing
from shipsim.components.process import UnitProcess
from shipsim.core.clock import Steps
from shipsim.core.record import Variable, above, below

_LIT = 1e-4  # of its rating
_BURNER_RUN_S = 60.0  # so that waves, which swing the exhaust's heat, do not fill the log


class BoilerProcess(UnitProcess):
    record_type = BoilerRecord

    def __init__(self, unit: BoilerUnit, to: Connections) -> None:
        self.unit = unit
        self.record = to.context.state.new(
            BoilerRecord, capacity=unit.rated_power, nox_per_joule=unit.nox_per_joule
        )
        self.fire(unit.firing())
        rate = unit.rated_power * self.record.fuel_per_joule
        self._variables = self.record.variables(fuel=rate, work=unit.rated_power, nox=rate)
        super().__init__(to.context, unit.name)

    def fire(self, firing: Firing) -> None:
        self.record.fuel_per_joule = 1 / (self.unit.efficiency * firing.fuel.heating_value)

    def variables(self) -> Iterator[Variable]:
        yield from self._variables

    def _next_step(self) -> Steps:
        record, lit = self.record, _LIT * self.unit.rated_power
        yield from self.wait(until=lambda: not self.tripped)
        record.capacity = self.unit.rated_power
        yield from self.wait(above(record, "call", lit))
        if self._clock.now > 0:
            self.log.event(self.name, "start", "heat is wanted")
        self.log.state(self.name, "online")
        yield from self.wait(seconds=_BURNER_RUN_S)
        yield from self.wait(below(record, "call", lit / 2))
        self.log.event(self.name, "stop", "no more heat is wanted")
        self.log.state(self.name, None)

    def _cut_off(self) -> None:
        self.record.capacity = 0.0
