"""A fuel cell behind its converter. It has no rotor, and so no part in the bus's frequency."""

from shipsim.components.switchboard.equations import (
    GeneratingRecord,
    IslandRecord,
    SourceShare,
    offer,
)
from shipsim.core.equation import Stage, equation
from shipsim.core.record import state
from shipsim.physics.law import Array
from shipsim.physics.tables import read_curve

_SUPPLY_LAG_S = 1.0  # assumed: this much of its ramp can be had at once


class FuelCellRecord(GeneratingRecord):
    net_power_table: int
    fuel_table: int
    least_power: float
    least_load: float  # the same at the bus, as a fraction of its capacity
    ramp_rate: float

    supplied: float = state("supplied_rate")  # the load that its air and fuel have caught up with
    supplied_rate: float

    dumped: float


@equation(Stage.OFFER_POWER)
def offer_cell_power(cell: FuelCellRecord, source: SourceShare, island: IslandRecord) -> None:
    """P_ready = (x + r·τ)·P_capacity   [W]; x is the load supplied, and r the ramp [1/s]."""
    ready = cell.supplied + cell.ramp_rate * _SUPPLY_LAG_S
    offer(source, island, cell.derating * cell.capacity, ready * cell.capacity)


@equation(Stage.GENERATE)
def run_cell(cell: FuelCellRecord, source: SourceShare, tables: Array) -> None:
    """τ·dx/dt = max(load, least) − x, which is at most r·τ;   ṁ = P/(η(P)·LHV)   [kg/s]"""
    cell.output = cell.power = cell.fuel_rate = cell.dumped = cell.supplied_rate = 0.0
    if cell.running:
        cell.output = source.portion
        needed = read_curve(tables, cell.net_power_table, cell.output)
        cell.power = max(needed, cell.least_power)
        cell.dumped = cell.power - needed
        cell.fuel_rate = read_curve(tables, cell.fuel_table, cell.power)
        load = max(cell.output / cell.capacity, cell.least_load)
        cell.supplied_rate = (load - cell.supplied) / _SUPPLY_LAG_S
