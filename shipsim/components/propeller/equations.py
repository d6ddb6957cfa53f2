"""The thrust and torque of a line's screws, their pitch servo and their steering gear."""

import math

from shipsim.components.hull.equations import HullRecord
from shipsim.components.shaft_line.equations import LineRecord
from shipsim.core.equation import Stage, equation
from shipsim.core.record import Record, link, state
from shipsim.physics.law import Array
from shipsim.physics.propeller import blade_inflow
from shipsim.physics.smooth import ramp_rate
from shipsim.physics.tables import read_surface


class PropellerRecord(Record):
    line: int = link(LineRecord)
    screws: float
    diameter: float
    thrust_table: int
    torque_table: int
    pitch_lag: float
    slew_rate: float  # zero on a fixed shaft
    has_own_wake: int
    wake: float
    has_own_deduction: int
    thrust_deduction: float

    azimuth_order: float

    pitch_order: float = state("pitch_order_rate")  # pitch control sets its rate
    pitch_order_rate: float
    pitch: float = state("pitch_rate")
    pitch_rate: float

    azimuth: float = state("azimuth_rate")
    azimuth_rate: float

    thrust: float  # along the ship


@equation(Stage.LOADS)
def thrust_and_torque(
    propeller: PropellerRecord, line: LineRecord, hull: HullRecord, tables: Array
) -> None:
    """T = C_T(β, P/D)·q   [N];   Q = C_Q(β, P/D)·q·D/η_R   [N·m]; β and q are `blade_inflow`'s.

    A drive at the azimuth α meets the inflow V_a·cos α, and drives the ship with T·cos α.
    """
    inflow, facing = hull.advance_speed, 1.0
    if propeller.has_own_wake:
        inflow += hull.speed * (hull.wake - propeller.wake)
    if propeller.slew_rate:
        facing = math.cos(propeller.azimuth)
    angle, force = blade_inflow(facing * inflow, line.speed, propeller.diameter, hull.density)
    force *= propeller.screws
    thrust = read_surface(tables, propeller.thrust_table, angle, propeller.pitch) * force
    propeller.thrust = facing * thrust
    torque = read_surface(tables, propeller.torque_table, angle, propeller.pitch) * force
    line.propeller_torque += torque * propeller.diameter / hull.rotative_efficiency
    hull.thrust += propeller.thrust
    if propeller.has_own_deduction:
        hull.own_thrust += propeller.thrust
        hull.own_push += propeller.thrust * (1 - propeller.thrust_deduction)


@equation(Stage.LOADS)
def slew(propeller: PropellerRecord) -> None:
    """An azimuth drive turns to its ordered angle at a steady rate [rad/s]."""
    if propeller.slew_rate:
        order, most = propeller.azimuth_order, propeller.slew_rate
        propeller.azimuth_rate = ramp_rate(order, propeller.azimuth, most)


@equation(Stage.LOADS)
def pitch_servo(propeller: PropellerRecord) -> None:
    """τ·dP/dt = P_order − P; P is the pitch ratio, and τ the servo's lag [s]."""
    propeller.pitch_rate = (propeller.pitch_order - propeller.pitch) / propeller.pitch_lag
