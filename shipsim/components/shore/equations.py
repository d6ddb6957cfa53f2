"""A shore connection."""

from shipsim.components.switchboard.equations import IslandRecord, SourceShare, offer
from shipsim.core.equation import Stage, equation
from shipsim.core.record import Record, port, total
from shipsim.physics.law import Array
from shipsim.physics.tables import read_curve


class ShoreRecord(Record):
    source: int = port(SourceShare)
    supplied_table: int
    capacity: float

    energy: float = total("power")
    power: float
    output_energy: float = total("output")
    output: float


@equation(Stage.OFFER_POWER)
def offer_shore_power(shore: ShoreRecord, source: SourceShare, island: IslandRecord) -> None:
    offer(source, island, shore.capacity, shore.capacity)


@equation(Stage.GENERATE)
def draw_from_shore(shore: ShoreRecord, source: SourceShare, tables: Array) -> None:
    shore.output, shore.power = source.portion, 0.0
    if source.engagement > 0:
        shore.power = read_curve(tables, shore.supplied_table, shore.output)
