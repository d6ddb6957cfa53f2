"""The lever and the speed pilot."""

import math

from shipsim.components.hull.equations import HullRecord
from shipsim.core.equation import Stage, equation
from shipsim.core.record import Record, gathered, state
from shipsim.physics.smooth import clip

_PILOT_AUTHORITY = 0.1  # of the lever's order, for the proportional part


class LeverRecord(Record):
    single = True

    order: float
    pilot_speed: float
    pilot_gain: float  # zero while the speed pilot is off
    pilot_reset: float
    settling_time: float  # the ship's own time constant
    waiting: float  # 1 while drives are started or changed over

    trim: float = state("trim_rate")
    trim_rate: float

    position: float
    busy: float = gathered()  # 1 while a shaft's speed is being ramped


@equation(Stage.INFLOW)
def move_lever(lever: LeverRecord, hull: HullRecord) -> None:
    """lever = order + K·(V_order − V) + I, within ±1. K is the speed pilot's gain [s/m].

    The order alone gives the speed in the end, so the second term is kept to a tenth of it.
    """
    most = _PILOT_AUTHORITY * abs(lever.order)
    trim = clip(lever.pilot_gain * (lever.pilot_speed - hull.speed), -most, most) + lever.trim
    lever.position = clip(lever.order + trim, -1.0, 1.0)


@equation(Stage.CORRECT)
def speed_pilot(lever: LeverRecord, hull: HullRecord) -> None:
    """T·dI/dt = K·(V_order − V − 2·τ·dV/dt); T is the reset time and τ the ship's own [s].

    So it integrates only the error that her acceleration is not about to remove. It stands still
    while the plant has yet to follow the lever, and at the lever's stops: it cannot wind up.
    """
    if lever.pilot_gain:
        error = lever.pilot_speed - hull.speed
        lasting = error - 2 * lever.settling_time * hull.acceleration
        if lasting * error < 0:  # she is closing fast enough, so the trim may only shrink
            lasting *= clip(-100 * lever.trim * math.copysign(1.0, lasting), 0.0, 1.0)
        rate = lever.pilot_gain * lasting / lever.pilot_reset * (1 - max(lever.busy, lever.waiting))
        room = lever.order + lever.trim
        lever.trim_rate = clip(rate, -1.0 - room, 1.0 - room)
