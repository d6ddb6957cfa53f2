"""The balance of power on tied buses.

When the generators fall short, batteries give first, then the motors are held back, and only then
do the service loads go without.
"""

from collections.abc import Sequence

from shipsim.components.share import Share, divide
from shipsim.components.totals import ShipTotals
from shipsim.core.equation import Stage, equation
from shipsim.core.record import Record, gathered, link, port, total
from shipsim.physics.law import law
from shipsim.physics.sharing import battery_output, fill
from shipsim.physics.smooth import clip


class IslandRecord(Record):
    """Buses that are tied together."""

    service: float  # what the connected service loads draw
    useful: float  # the same, less the losses on the way to them
    asked: float  # what all would draw, shed and waiting ones too
    dropped: float  # the useful power of those that are shed
    discharge_above: float  # as a fraction of the generators' capacity
    charge_below: float

    firm: float = gathered()  # the generators' and the shore's capacity
    ready: float = gathered()  # the part of it that can be had at once
    most_out: float = gathered()  # of the stores that follow the rules
    most_in: float = gathered()
    set_out: float = gathered()  # of those that are set by hand
    set_in: float = gathered()
    motor_rating: float = gathered()
    motors: float = gathered()  # what they draw
    starved: float = gathered()  # what more they would draw if it were there

    from_store: float
    given_by_hand: float
    taken_by_hand: float
    demand: float  # what power management sizes the plant for
    supply: float
    shortfall: float  # of the service loads; negative while there is room


class SourceShare(Share):
    """What an island sees of a source: the power that it could give, and is asked for."""

    group: int = link(IslandRecord)


class GeneratingRecord(Record):
    """What the record of every `GeneratingUnit` has."""

    source: int = port(SourceShare)
    capacity: float
    derating: float
    running: float

    fuel: float = total("fuel_rate")
    fuel_rate: float
    work: float = total("power")  # what the fuel is turned into, before the losses to the bus
    power: float
    nox: float = total("nox_rate")
    nox_rate: float
    output_energy: float = total("output")
    output: float


@law
def offer(source: SourceShare, island: IslandRecord, capacity: float, ready: float) -> None:
    """A source could give `capacity` in the end, and `ready` at once, if it were fully engaged."""
    source.capacity = source.ready = max(source.engagement, 0.0) * capacity
    island.firm += source.capacity
    island.ready += min(source.capacity, ready)


@law
def room_for_motors(island: IslandRecord) -> float:
    return max(island.ready + island.most_out + island.set_out - island.service, 0.0)


@equation(Stage.BALANCE)
def balance_power(island: IslandRecord, sources: Sequence[SourceShare]) -> None:
    """ΣP_source = P_service + P_motors − P_store   [W]"""
    load = island.service + island.motors
    spare = island.ready + island.set_out - load
    island.taken_by_hand = clip(spare, 0.0, island.set_in)
    island.given_by_hand = min(island.set_out, load + island.taken_by_hand)
    load += island.taken_by_hand - island.given_by_hand
    island.from_store = battery_output(
        load,
        min(island.ready, island.discharge_above * island.firm),
        min(island.ready, island.charge_below * island.firm),
        island.most_out,
        island.most_in,
    )
    divide(sources, island.index, load - island.from_store)


@equation(Stage.BALANCE)
def serve_loads(island: IslandRecord, totals: ShipTotals) -> None:
    """What the supply falls short by is lost by all service loads alike, until some are shed."""
    by_hand = island.set_in - island.set_out
    island.demand = max(island.asked + island.motors + island.starved + by_hand, 0.0)
    island.supply = island.firm + island.most_out + island.set_out
    island.shortfall = island.service - island.supply
    missing = fill(island.shortfall, island.service)
    totals.service_power += island.service * (1 - missing)
    totals.useful_power += island.useful * (1 - missing)
    totals.unserved_power += island.useful * missing + island.dropped
