"""A generator set under power management."""

from shipsim.components.connections import Connections
from shipsim.components.generator_set.equations import GensetRecord
from shipsim.components.generator_set.unit import Genset
from shipsim.components.switchboard.generating import GeneratingProcess
from shipsim.core.record import SELF_CORRECTING


class GensetProcess(GeneratingProcess):
    record_type = GensetRecord
    record: GensetRecord

    def __init__(self, unit: Genset, to: Connections) -> None:
        record = to.context.state.new(
            GensetRecord,
            brake_power_table=unit.brake_power,
            fuel_table=unit.fuel_rate,
            nox_table=unit.nox_rate,
            rated_speed=unit.rated_speed,
            load_step=unit.load_step * unit.capacity,
            air_lag=unit.air_lag,
        )
        super().__init__(unit, record, to.context, to.switchboard)
        self._variables += record.variables(air=SELF_CORRECTING * unit.capacity)

    def _settle(self, power: float) -> None:
        self.record.air = power
