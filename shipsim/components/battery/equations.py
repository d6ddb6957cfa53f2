"""A battery's limits and its charge. Powers are at the bus, and positive towards it."""

from shipsim.components.switchboard.equations import IslandRecord
from shipsim.core.equation import Stage, equation
from shipsim.core.record import Record, link, state, total
from shipsim.physics.law import Array
from shipsim.physics.sharing import fill
from shipsim.physics.smooth import clip
from shipsim.physics.tables import read_curve

_TAPER_S = 10.0  # its power tapers over this time as it nears empty or its target


class BatteryRecord(Record):
    island: int = link(IslandRecord)
    drain_table: int
    max_discharge: float
    max_charge: float
    empty: float
    capacity: float
    taper_span: float  # the charge below full over which its charging limit falls; or zero

    connected: float
    target: float
    by_hand: int
    set_power: float

    charge: float = state("charge_rate")
    charge_rate: float
    output_energy: float = total("output")
    output: float
    discharged_energy: float = total("discharging")
    discharging: float

    most_out: float
    most_in: float
    unmet: float  # of the power that is set by hand


@equation(Stage.OFFER_POWER)
def offer_storage(battery: BatteryRecord, island: IslandRecord) -> None:
    left, space = battery.charge - battery.empty, battery.target - battery.charge
    battery.most_out = battery.connected * clip(left / _TAPER_S, 0.0, battery.max_discharge)
    battery.most_in = battery.connected * clip(space / _TAPER_S, 0.0, battery.max_charge)
    if battery.taper_span:  # at constant voltage, P ≤ P_max·(E_full − E)/span
        room = max(battery.capacity - battery.charge, 0.0)
        battery.most_in = min(battery.most_in, battery.max_charge * room / battery.taper_span)
    if battery.by_hand:
        battery.most_out = clip(battery.set_power, 0.0, battery.most_out)
        battery.most_in = clip(-battery.set_power, 0.0, battery.most_in)
        island.set_out += battery.most_out
        island.set_in += battery.most_in
    else:
        island.most_out += battery.most_out
        island.most_in += battery.most_in


@equation(Stage.GENERATE)
def charge(battery: BatteryRecord, island: IslandRecord, tables: Array) -> None:
    """dE/dt = −drain(P)   [W]; the drain is P with the losses of the converter and the cells."""
    out, into = fill(island.from_store, island.most_out), fill(-island.from_store, island.most_in)
    if battery.by_hand:
        out = fill(island.given_by_hand, island.set_out)
        into = fill(island.taken_by_hand, island.set_in)
    battery.discharging = battery.most_out * out
    battery.output = battery.discharging - battery.most_in * into
    battery.charge_rate = -read_curve(tables, battery.drain_table, battery.output)
    battery.unmet = battery.by_hand * abs(battery.set_power - battery.output)
