"""A generator set, at constant speed."""

from shipsim.components.switchboard.equations import (
    GeneratingRecord,
    IslandRecord,
    SourceShare,
    offer,
)
from shipsim.core.equation import Stage, equation
from shipsim.core.record import state
from shipsim.physics.law import Array
from shipsim.physics.tables import read_curve, read_surface


class GensetRecord(GeneratingRecord):
    brake_power_table: int
    fuel_table: int
    nox_table: int
    rated_speed: float
    load_step: float
    air_lag: float

    air: float = state("air_rate")  # the power that the air supply has caught up with
    air_rate: float


@equation(Stage.OFFER_POWER)
def offer_power(genset: GensetRecord, source: SourceShare, island: IslandRecord) -> None:
    """P_ready = min(P_capacity, P_air + P_step)   [W]"""
    offer(source, island, genset.derating * genset.capacity, genset.air + genset.load_step)


@equation(Stage.GENERATE)
def generate(genset: GensetRecord, source: SourceShare, tables: Array) -> None:
    """τ·dP_air/dt = P − P_air   [W]; τ is the turbocharger's lag [s]. Fuel is from the map."""
    genset.output = genset.power = genset.fuel_rate = genset.nox_rate = 0.0
    if genset.running:
        genset.output = source.portion
        genset.air_rate = (genset.output - genset.air) / genset.air_lag
        genset.power = read_curve(tables, genset.brake_power_table, genset.output)
        genset.fuel_rate = read_surface(tables, genset.fuel_table, genset.rated_speed, genset.power)
        genset.nox_rate = read_curve(tables, genset.nox_table, genset.power)
