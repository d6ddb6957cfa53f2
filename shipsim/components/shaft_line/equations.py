"""A drive line's losses, brake and inertia. Torques and speeds are the propeller shaft's."""

from shipsim.components.share import Share
from shipsim.components.totals import ShipTotals
from shipsim.core.equation import Stage, equation
from shipsim.core.record import Record, gathered, link, state
from shipsim.physics.losses import transmission_loss
from shipsim.physics.smooth import sign

_CREEP = 2e-4  # of rated speed: friction and brakes take hold within about this


class LineRecord(Record):
    rated_speed: float
    rated_torque: float
    shaft_loss_per_torque: float
    shaft_loss_per_speed: float
    shaft_loss_constant: float
    gear_loss_per_torque: float
    gear_loss_per_speed: float
    gear_loss_constant: float

    inertia: float
    direction: float  # in which the engines in gear turn it
    brake: float

    speed: float = state("acceleration")
    acceleration: float

    turning: float  # speed without its sign
    propeller_torque: float = gathered()
    load_torque: float
    drive_torque: float = gathered()
    engine_limit: float = gathered()
    generators: float = gathered()  # their number


class DriveShare(Share):
    """What a line sees of an engine or a motor: the torque that it could give, and is asked for."""

    group: int = link(LineRecord)


@equation(Stage.OFFER_TORQUE)
def load_torque(line: LineRecord, totals: ShipTotals) -> None:
    """M_load = Q + (M_shaft + M_gear + M_brake)·sgn ω   [N·m]

    Each loss is k_a·M + k_b·ω + k_c (Godjevac et al. 2016, as in Sui et al. 2019, equation A10).
    """
    torque, speed = line.propeller_torque, line.speed
    in_shafts = transmission_loss(
        torque,
        speed,
        line.shaft_loss_per_torque,
        line.shaft_loss_per_speed,
        line.shaft_loss_constant,
    )
    in_gears = transmission_loss(
        abs(torque) + in_shafts,
        speed,
        line.gear_loss_per_torque,
        line.gear_loss_per_speed,
        line.gear_loss_constant,
    )
    against = sign(speed, _CREEP * line.rated_speed)
    line.turning = abs(speed)
    line.load_torque = torque + (in_shafts + in_gears + line.brake) * against
    totals.delivered_power += torque * speed
    totals.transmission_loss_rate += (in_shafts + in_gears) * against * speed
    totals.braking_loss_rate += line.brake * against * speed


@equation(Stage.ACCELERATE)
def accelerate_shaft(line: LineRecord) -> None:
    """J·dω/dt = ΣM_drive − M_load   [N·m]; J is that of all that is in gear [kg·m²]."""
    line.acceleration = (line.drive_torque - line.load_torque) / line.inertia
