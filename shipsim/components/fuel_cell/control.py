"""A fuel cell under power management."""

from shipsim.components.connections import Connections
from shipsim.components.fuel_cell.equations import FuelCellRecord
from shipsim.components.fuel_cell.unit import FuelCellUnit
from shipsim.components.switchboard.generating import GeneratingProcess
from shipsim.core.clock import Steps
from shipsim.core.record import above, below

_NOTICEABLE = 0.005  # of its rating
_LASTING_S = 60.0


class FuelCellProcess(GeneratingProcess):
    record_type = FuelCellRecord
    record: FuelCellRecord

    def __init__(self, unit: FuelCellUnit, to: Connections) -> None:
        record = to.context.state.new(
            FuelCellRecord,
            net_power_table=unit.net_power,
            fuel_table=unit.consumption,
            least_power=unit.least_power,
            least_load=unit.net_power.backwards(unit.least_power) / unit.capacity,
            ramp_rate=unit.ramp_rate,
        )
        super().__init__(unit, record, to.context, to.switchboard)
        self._variables += record.variables(supplied=1.0)
        self._clock.env.process(self._report_dumping())

    def _settle(self, power: float) -> None:
        self.record.supplied = max(power / self.unit.capacity, self.record.least_load)

    def _report_dumping(self) -> Steps:
        level = _NOTICEABLE * self.unit.rated_power
        dumps, taken = above(self.record, "dumped", level), below(self.record, "dumped", level / 2)
        while True:
            yield from self.wait(dumps)
            since = self._clock.now
            if (
                yield from self.wait(taken, seconds=self.unit.start_time + _LASTING_S)
            ) is not taken:
                self.log.warn(
                    f"From {since:,.0f} s {self.name} is asked for less than its least load. The "
                    "rest goes to a resistor, and its fuel is counted."
                )
                return
