"""The lever, the speed governor and the pitch control of a controllable-pitch propeller (CPP)."""

import math
from collections.abc import Sequence

from shipsim.components.hull.equations import HullRecord
from shipsim.components.propeller.equations import PropellerRecord
from shipsim.components.shaft_line.equations import DriveShare, LineRecord
from shipsim.components.share import base_and_room, divide
from shipsim.core.equation import Stage, equation
from shipsim.core.record import Record, link, state
from shipsim.physics.law import Array, law
from shipsim.physics.propeller import BLADE_PATH, blade_inflow
from shipsim.physics.smooth import clip, ramp_between, sign
from shipsim.physics.tables import read_curve

_ROUNDING_S = 0.5  # a ramp closes on its target with this lag, which spares it a corner
_LOAD_SET_POINT = 0.999  # just inside the limit, so that the governor keeps control of speed
_SPEED_BAND = 0.03  # of rated speed
_NEAR_ZERO_THRUST = 0.02  # P/D


class LeverRecord(Record):
    single = True

    order: float
    pilot_speed: float
    pilot_gain: float  # zero while the speed pilot is off
    pilot_reset: float

    trim: float = state("trim_rate")
    trim_rate: float

    position: float


class GovernorRecord(Record):
    propeller: int = link(PropellerRecord)
    speed_ramp: float
    zero_thrust_pitch: float
    pitch_rate_limit: float
    inflow_factor: float

    speed_law_table: int
    pitch_law_table: int
    min_speed: float
    max_speed: float
    safe_speed: float  # beyond this it overspeeds its engines or its generator
    min_pitch: float
    max_pitch: float
    gain: float
    reset_time: float
    load_control: float  # P/D per second and per unit of load; zero while it is off
    holds_attack_angle: int
    steady_inflow_angle: float

    speed_order: float = state("speed_order_rate")
    speed_order_rate: float
    integral: float = state("integral_rate")
    integral_rate: float

    shortfall: float  # torque that it asks for and does not get
    spare_power: float  # of the drives in gear
    base_torque: float  # that base-loaded drives give
    swing_room: float  # the torque that the others have ready beyond what they give
    margin: float  # the load that may still be added, as a fraction


@equation(Stage.INFLOW)
def speed_pilot(lever: LeverRecord, hull: HullRecord) -> None:
    """lever = order + K·(V_order − V) + I, within ±1;   T·dI/dt = lever − order − I

    A PI controller with the gain K [s/m] and the reset time T [s].
    """
    if lever.pilot_gain == 0:
        lever.position = lever.order
        return
    trim = lever.pilot_gain * (lever.pilot_speed - hull.speed) + lever.trim
    lever.position = clip(lever.order + trim, -1.0, 1.0)
    lever.trim_rate = (lever.position - lever.order - lever.trim) / lever.pilot_reset


@law
def _ramp_rate(target: float, value: float, limit: float) -> float:
    return clip((target - value) / _ROUNDING_S, -limit, limit)


@equation(Stage.GOVERN)
def ramp_speed_order(
    governor: GovernorRecord, line: LineRecord, lever: LeverRecord, tables: Array
) -> None:
    """The ordered shaft speed follows the lever's, no faster than `speed_ramp` [rad/s²]."""
    ordered = line.direction * read_curve(tables, governor.speed_law_table, lever.position)
    target = line.direction * clip(ordered, governor.min_speed, governor.max_speed)
    governor.speed_order_rate = _ramp_rate(target, governor.speed_order, governor.speed_ramp)


@equation(Stage.GOVERN)
def govern_speed(governor: GovernorRecord, line: LineRecord, drives: Sequence[DriveShare]) -> None:
    """M_demand = K·(ω_order − ω) + I   [N·m];   T·dI/dt = M_given − I

    A PI governor with the gain K [N·m·s] and the reset time T [s]. While the drives keep up, I is
    the usual integral of the error; when they cannot, it does not wind up.
    """
    error = line.direction * (governor.speed_order - line.speed)
    demand = governor.gain * error + governor.integral
    given, ready, capacity = divide(drives, line.index, demand)
    governor.integral_rate = (given - governor.integral) / governor.reset_time
    governor.shortfall = abs(demand - given)
    governor.spare_power = (capacity - demand) * line.turning

    margin = (_LOAD_SET_POINT * ready - demand) / max(capacity, 0.01 * line.rated_torque)
    if line.generators:  # a shaft generator cannot bear a dip in speed
        margin = min(margin, 1 - error / (_SPEED_BAND * line.rated_speed))
    governor.margin = min(margin, 1.0)
    governor.base_torque, governor.swing_room = base_and_room(drives, line.index)


@law
def _pitch_target(
    governor: GovernorRecord, diameter: float, lever: float, hull: HullRecord, tables: Array
) -> float:
    target = read_curve(tables, governor.pitch_law_table, lever)
    if governor.holds_attack_angle:
        # The blade follows the inflow, so that it meets the water as it will in steady state.
        inflow = governor.inflow_factor * hull.advance_speed
        angle, _ = blade_inflow(inflow, governor.speed_order, diameter, hull.density)
        blade_angle = math.atan(target / BLADE_PATH) + angle - governor.steady_inflow_angle
        target = max(
            BLADE_PATH * math.tan(clip(blade_angle, -1.2, 1.2)), governor.zero_thrust_pitch
        )
    return clip(target, governor.min_pitch, governor.max_pitch)


@equation(Stage.BALANCE)
def control_pitch(
    governor: GovernorRecord,
    propeller: PropellerRecord,
    line: LineRecord,
    lever: LeverRecord,
    hull: HullRecord,
    tables: Array,
) -> None:
    """The ordered pitch follows the lever's, no faster than `pitch_rate_limit` [1/s].

    Under load control it may grow, ahead or astern, only at `load_control`·`margin`. So it slows
    before the limit is reached, and comes back off once the margin is gone.
    """
    target = _pitch_target(governor, propeller.diameter, lever.position, hull, tables)
    fastest = governor.pitch_rate_limit
    rate = _ramp_rate(target, propeller.pitch_order, fastest)
    if governor.load_control > 0:
        side = sign(propeller.pitch_order - governor.zero_thrust_pitch, _NEAR_ZERO_THRUST)
        allowed = max(governor.load_control * governor.margin, -fastest)
        rate -= side * max(side * rate - allowed, 0.0)
        # Nor may it fall so fast that the windmilling screw races the shaft.
        racing = ramp_between(line.turning / governor.safe_speed - 1, 0.005, _SPEED_BAND)
        rate = max(rate, -fastest * (1 - 0.85 * racing * max(side, 0.0)))
    propeller.pitch_order_rate = rate
