"""Main engines: envelope, fuel rack, turbocharger and clutch. Torques are at the flywheel."""

from shipsim.components.propulsion_control.equations import GovernorRecord
from shipsim.components.shaft_line.equations import DriveShare, LineRecord
from shipsim.components.totals import ShipTotals
from shipsim.core.equation import Stage, equation
from shipsim.core.record import Record, link, port, state, total
from shipsim.physics.engine import ready_load, torque_per_rack
from shipsim.physics.law import Array, law
from shipsim.physics.sharing import fill
from shipsim.physics.smooth import clip, ramp_between, sign
from shipsim.physics.tables import read_curve, read_surface, room_below

OPEN, SLIPPING, LOCKED = 0, 1, 2

_CREEP = 0.002  # of rated speed: friction takes hold within about this
_DIP = 0.15  # of rated speed: load control looks this far down the envelope
_CLUTCH_LOAD = 0.9  # of what the engine can give: the rest is for its governor


class EngineRecord(Record):
    drive: int = port(DriveShare)
    governor: int = link(GovernorRecord)
    limit_table: int
    fuel_table: int
    nox_table: int
    gear_efficiency_table: int
    rated_speed: float
    min_speed: float
    max_speed: float
    inertia: float
    friction: float
    load_step: float
    rack_lag: float
    air_lag: float
    is_turbine: float

    derating: float
    running: float
    coupling: int
    ratio: float  # negative when geared or running astern
    synchronising: int
    starter_torque: float

    speed: float = state("acceleration")  # a state only while it is not locked to its line
    acceleration: float
    rack: float = state(
        "rack_rate"
    )  # measured by the indicated torque that it gives at rated speed
    rack_rate: float
    air: float = state("air_rate")  # the torque that the air supply has caught up with
    air_rate: float
    fuel: float = total("fuel_rate")
    fuel_rate: float
    work: float = total("output")
    output: float  # brake power, while it is positive
    nox: float = total("nox_rate")
    nox_rate: float

    torque_per_rack: float
    limit: float
    ready: float
    torque: float
    power: float
    clutch_torque: float
    load: float
    slip: float


@equation(Stage.OFFER_TORQUE)
def offer_torque(engine: EngineRecord, drive: DriveShare, line: LineRecord, tables: Array) -> None:
    """M_ready = min(M_envelope(ω), M_air + M_step)   [N·m]"""
    geared = 0.0
    if engine.coupling == LOCKED:
        engine.speed = engine.ratio * line.speed
        geared = abs(engine.ratio) * drive.engagement
    engine.torque_per_rack = torque_per_rack(engine.speed / engine.rated_speed, engine.is_turbine)
    engine.slip = engine.speed - engine.ratio * line.speed
    engine.limit = engine.derating * read_curve(tables, engine.limit_table, engine.speed)
    engine.ready = ready_load(engine.limit, engine.air, engine.load_step)
    drive.capacity = geared * engine.limit
    drive.ready = geared * engine.ready
    drive.braking = geared * engine.friction
    line.engine_limit += drive.capacity


@equation(Stage.DRIVE)
def brake_torque(engine: EngineRecord, totals: ShipTotals) -> None:
    """M = min(k·rack − M_friction·sgn ω, M_envelope)   [N·m], with k of `torque_per_rack`."""
    friction = engine.friction * sign(engine.speed, _CREEP * engine.rated_speed)
    engine.torque = min(engine.rack * engine.torque_per_rack - friction, engine.limit)
    engine.power = engine.torque * engine.speed
    engine.output = max(engine.power, 0.0)
    totals.engine_drag_rate += engine.output - engine.power
    engine.load = engine.torque / engine.limit
    totals.highest_load = max(totals.highest_load, engine.load)


@equation(Stage.DRIVE)
def slip_clutch(engine: EngineRecord, line: LineRecord, totals: ShipTotals) -> None:
    """J·dω/dt = M + M_starter − M_clutch   [N·m], while the clutch is open or slips."""
    engine.clutch_torque = 0.0
    if engine.coupling == SLIPPING:  # its pressure eases before it would stall the engine
        grip = ramp_between(engine.speed, 0.8 * engine.min_speed, 0.95 * engine.min_speed)
        engine.clutch_torque = _CLUTCH_LOAD * engine.ready * grip
        line.drive_torque += engine.ratio * engine.clutch_torque
        totals.clutch_loss_rate += engine.clutch_torque * engine.slip
    spare = engine.torque + engine.starter_torque - engine.clutch_torque
    engine.acceleration = spare / engine.inertia


@equation(Stage.DRIVE)
def drive_shaft(engine: EngineRecord, line: LineRecord, totals: ShipTotals, tables: Array) -> None:
    """M_drive = i·(η·M + M_starter)   [N·m], in gear; i is its ratio, and η its own gear's."""
    if engine.coupling == LOCKED:
        lost = 0.0
        if engine.power > 0:
            lost = 1 - read_curve(tables, engine.gear_efficiency_table, engine.power)
        line.drive_torque += engine.ratio * (engine.torque * (1 - lost) + engine.starter_torque)
        totals.transmission_loss_rate += engine.power * lost
    # Starting air brakes an engine that still turns the other way.
    totals.starting_power += engine.starter_torque * max(engine.speed, 0.0)
    totals.braking_loss_rate += engine.starter_torque * max(-engine.speed, 0.0)


@law
def _free_order(engine: EngineRecord) -> float:
    """Out of gear, its own governor holds it at idle or brings it to the speed of the shaft."""
    target = engine.min_speed
    if engine.synchronising:
        target = clip(engine.speed - engine.slip, engine.min_speed, engine.max_speed)
    critically_damped = engine.inertia / (4 * engine.rack_lag)
    order = engine.clutch_torque + critically_damped * (target - engine.speed)
    return clip(order, -engine.friction, engine.ready)


@equation(Stage.DRIVE)
def fuel_rack(engine: EngineRecord, drive: DriveShare) -> None:
    """τ·d(rack)/dt = (M_order + M_friction)/k − rack   [N·m]; τ is the rack's lag [s]."""
    order = drive.portion / abs(engine.ratio) if engine.coupling == LOCKED else _free_order(engine)
    rack_order = engine.running * (order + engine.friction) / engine.torque_per_rack
    engine.rack_rate = (rack_order - engine.rack) / engine.rack_lag


@equation(Stage.DRIVE)
def air_supply(engine: EngineRecord) -> None:
    """τ·dM_air/dt = max(M, 0) − M_air   [N·m]; τ is the turbocharger's lag [s]."""
    engine.air_rate = (max(engine.torque, 0.0) - engine.air) / engine.air_lag


@equation(Stage.DRIVE)
def burn_fuel(engine: EngineRecord, tables: Array) -> None:
    """ṁ = map(ω, P)   [kg/s]. On overrun a diesel's falls on to nothing; a turbine's stays."""
    engine.fuel_rate = engine.nox_rate = 0.0
    if engine.running:
        overrun = 0.0 if engine.is_turbine else clip(1 - engine.rack / engine.friction, 0.0, 1.0)
        rate = read_surface(tables, engine.fuel_table, engine.speed, engine.power)
        engine.fuel_rate = rate * (1 - overrun)
        engine.nox_rate = read_curve(tables, engine.nox_table, engine.power)


@equation(Stage.DRIVE)
def room_to_dip(
    engine: EngineRecord, drive: DriveShare, governor: GovernorRecord, tables: Array
) -> None:
    """Just above a step in the envelope, the dip that a rising load causes would lose the step.

    A base load is meant to ride its limit, so only what the others could not take over counts.
    """
    if drive.capacity > 0:
        torque = (engine.rack * engine.torque_per_rack - engine.friction) / engine.derating
        if drive.base_fraction >= 0:
            torque *= 1 - fill(governor.swing_room, governor.base_torque)
        dip = _DIP * engine.rated_speed
        free = room_below(tables, engine.limit_table, engine.speed, torque, dip)
        governor.margin = min(governor.margin, free / dip)
