"""The heat balance. It stores nothing: the exhaust serves first, and then each boiler in turn."""

from shipsim.core.equation import Stage, equation
from shipsim.core.record import Record, gathered, total


class HeatRecord(Record):
    single = True

    asked: float = total("demand")
    demand: float
    offered: float = gathered()  # by the engines' exhaust
    recovered: float = total("recovery")
    recovery: float
    lack: float


class BoilerRecord(Record):
    capacity: float  # zero while it is tripped
    fuel_per_joule: float
    nox_per_joule: float

    fuel: float = total("fuel_rate")
    fuel_rate: float
    work: float = total("output")
    output: float
    nox: float = total("nox_rate")
    nox_rate: float

    call: float  # what is still wanted when its turn comes


@equation(Stage.ACCELERATE)
def recover_heat(heat: HeatRecord) -> None:
    """Q_recovered = min(Q_demand, Q_exhaust)   [W]; the rest goes up the funnel."""
    heat.recovery = min(heat.demand, heat.offered)
    heat.lack = heat.demand - heat.recovery


@equation(Stage.CORRECT)
def fire_boiler(boiler: BoilerRecord, heat: HeatRecord) -> None:
    """Q = min(Q_lacking, Q_rated)   [W];   ṁ = Q/(η·LHV)   [kg/s]"""
    boiler.call = heat.lack
    boiler.output = min(heat.lack, boiler.capacity)
    heat.lack -= boiler.output
    boiler.fuel_rate = boiler.output * boiler.fuel_per_joule
    boiler.nox_rate = boiler.output * boiler.nox_per_joule
