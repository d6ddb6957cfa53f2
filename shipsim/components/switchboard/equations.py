"""The balance of power on tied buses.

When the generators fall short, batteries give first, then the motors are held back, then a load
that is being connected waits, and only then do the service loads go without.
"""

from collections.abc import Sequence

from shipsim.components.shaft_line.equations import LineRecord
from shipsim.components.share import Share, divide
from shipsim.components.totals import ShipTotals
from shipsim.core.equation import Stage, equation
from shipsim.core.record import Record, gathered, link, port, state, total
from shipsim.physics.law import law
from shipsim.physics.sharing import battery_output, fill
from shipsim.physics.smooth import clip, ramp_between

_MOTORS_OFF, _MOTORS_FREE = 0.925, 0.955  # of rated frequency
_DEAD_BAND, _FULL_SUPPORT = 0.003, 0.02


class IslandRecord(Record):
    """Buses that are tied together."""

    service: float  # what the connected service loads draw
    useful: float  # the same, less the losses on the way to them
    asked: float  # what all would draw, shed and waiting ones too
    dropped: float  # the useful power of those that are shed
    discharge_above: float  # as a fraction of the generators' capacity
    charge_below: float
    staged: float  # the part of the service loads that is connected only as the sources take it
    overdue: float  # 1 once what is still not connected counts as unserved
    swinging: int  # whether the sets' rotors hold the frequency
    droop: float  # of those sets together
    reference_load: float  # the fraction of their capacity at which droop gives rated frequency

    frequency: float = state("frequency_rate")  # as a fraction of the rated one
    frequency_rate: float

    firm: float = gathered()  # the generators' and the shore's capacity
    ready: float = gathered()  # the part of it that can be had at once
    backing: float = gathered()  # what more those that are handing over could take back
    most_out: float = gathered()  # of the stores that follow the rules
    most_in: float = gathered()
    set_out: float = gathered()  # of those that are set by hand
    set_in: float = gathered()
    motor_rating: float = gathered()
    motors: float = gathered()  # what they draw, less what they return
    starved: float = gathered()  # what more they would draw if it were there

    # Of the sets that swing:
    stored_energy: float = gathered()  # Σ H·S
    rotor_torque: float = gathered()  # Σ m·S
    rotor_load: float = gathered()  # what no source has ready
    rotor_share: float = gathered()  # the sum of their portions
    rotor_capacity: float = gathered()
    isochronous_capacity: float = gathered()
    isochronous_excess: float = gathered()  # what those give beyond their portions

    lack: float  # what the service loads ask beyond what can be had at once
    waiting: float  # the part of that which is staged
    droop_frequency: float  # at which it would settle
    off_frequency: float  # its distance from that
    from_store: float
    given_by_hand: float
    taken_by_hand: float
    demand: float  # what power management sizes the plant for
    supply: float  # once the air has caught up
    shortfall: float  # of the service loads; negative while there is room


class BusRecord(Record):
    island: int = link(IslandRecord)
    rated_frequency: float  # in Hz; or while a line holds it, in Hz for each rad/s
    held_by: int  # the drive line whose generator has no converter; or −1

    frequency: float  # in Hz


class SourceShare(Share):
    """What an island sees of a source: the power that it could give, and is asked for."""

    group: int = link(IslandRecord)
    handing_over: int  # until its breaker opens, it takes back what the others cannot follow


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
    source.capacity = max(source.engagement, 0.0) * capacity
    source.ready = min(source.capacity, ready)
    island.firm += source.capacity
    island.ready += source.ready
    if source.handing_over:
        island.backing += min(capacity, ready) - source.ready
        source.ready = min(capacity, ready)


@law
def room_for_motors(island: IslandRecord) -> float:
    """As the frequency falls, the drives limit their power at once."""
    room = max(island.ready + island.most_out + island.set_out - island.service, 0.0)
    return room * (
        ramp_between(island.frequency, _MOTORS_OFF, _MOTORS_FREE) if island.swinging else 1.0
    )


@law
def _frequency_support(island: IslandRecord, from_store: float, load: float) -> float:
    """The stores' converters answer a dip in proportion, beyond a dead band."""
    loaded = (load - from_store) / max(island.firm, 1.0)
    island.droop_frequency = 1 - island.droop * (min(loaded, 1.0) - island.reference_load)
    dip = island.droop_frequency - island.frequency
    island.off_frequency = abs(dip)
    support = (dip - clip(dip, -_DEAD_BAND, _DEAD_BAND)) / _FULL_SUPPORT * island.most_out
    return clip(from_store + support, -island.most_in, min(island.most_out, load))


@equation(Stage.BALANCE)
def balance_power(island: IslandRecord, sources: Sequence[SourceShare]) -> None:
    """ΣP_source = P_service + P_motors − P_store   [W]. While the sets swing, their rotors make up
    what is not ready."""
    stores = island.most_out + island.set_out
    island.lack = island.service - (island.ready + island.backing + stores)
    island.waiting = clip(island.lack, 0.0, island.staged)
    load = island.service - island.waiting + island.motors
    island.taken_by_hand = clip(island.ready + island.set_out - load, 0.0, island.set_in)
    island.given_by_hand = clip(load + island.taken_by_hand, 0.0, island.set_out)
    load += island.taken_by_hand - island.given_by_hand
    island.from_store = battery_output(
        load,
        min(island.ready, island.discharge_above * island.firm),
        min(island.ready, island.charge_below * island.firm),
        island.most_out,
        island.most_in,
    )
    if island.swinging:
        island.from_store = _frequency_support(island, island.from_store, load)
    given, _, _ = divide(sources, island.index, load - island.from_store)
    island.rotor_load += load - island.from_store - given


@equation(Stage.BALANCE)
def serve_loads(island: IslandRecord, totals: ShipTotals) -> None:
    """What the supply falls short by is lost by all service loads alike, until some are shed."""
    by_hand = island.set_in - island.set_out
    island.demand = max(island.asked + island.motors + island.starved + by_hand, 0.0)
    island.supply = island.firm + island.backing + island.most_out + island.set_out
    island.shortfall = island.lack - island.waiting
    missing = fill(island.shortfall, island.service)
    if island.swinging:  # the loads get all that they ask, and the frequency pays
        island.shortfall, missing = island.service - island.waiting - island.supply, 0.0
    waiting = fill(island.waiting, island.service)
    totals.service_power += island.service * (1 - missing - waiting)
    totals.useful_power += island.useful * (1 - missing - waiting)
    totals.unserved_power += island.useful * (missing + island.overdue * waiting) + island.dropped


@equation(Stage.ACCELERATE)
def swing(island: IslandRecord) -> None:
    """2·ΣH·S·dw/dt = Σm·S − P/w   [W]: the swing equation, for sets that are in step.

    w is the frequency and m a set's torque, as fractions of their ratings. H is its inertia
    constant [s] on the rating S [W], and P is the load on all of them.
    """
    if island.swinging:
        load = island.rotor_load + island.rotor_share
        spare = island.rotor_torque - load / max(island.frequency, 0.3)
        island.frequency_rate = spare / (2 * island.stored_energy)


@equation(Stage.CORRECT)
def bus_frequency(bus: BusRecord, island: IslandRecord, lines: Sequence[LineRecord]) -> None:
    """The shore and converters hold it at its rating; a shaft generator without one sets it."""
    if bus.held_by >= 0:
        bus.frequency = bus.rated_frequency * lines[bus.held_by].turning
    else:
        bus.frequency = bus.rated_frequency * island.frequency * (island.supply > 1.0)
