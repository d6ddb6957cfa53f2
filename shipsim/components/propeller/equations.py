"""The thrust and torque of a line's screws, and their pitch servo."""

from shipsim.components.hull.equations import HullRecord
from shipsim.components.shaft_line.equations import LineRecord
from shipsim.core.equation import Stage, equation
from shipsim.core.record import Record, link, state
from shipsim.physics.law import Array
from shipsim.physics.propeller import blade_inflow
from shipsim.physics.tables import read_surface


class PropellerRecord(Record):
    line: int = link(LineRecord)
    screws: float
    diameter: float
    thrust_table: int
    torque_table: int
    pitch_lag: float

    pitch_order: float = state("pitch_order_rate")  # pitch control sets its rate
    pitch_order_rate: float
    pitch: float = state("pitch_rate")
    pitch_rate: float

    thrust: float


@equation(Stage.LOADS)
def thrust_and_torque(
    propeller: PropellerRecord, line: LineRecord, hull: HullRecord, tables: Array
) -> None:
    """T = C_T(β, P/D)·q   [N];   Q = C_Q(β, P/D)·q·D/η_R   [N·m]; β and q are `blade_inflow`'s."""
    angle, force = blade_inflow(hull.advance_speed, line.speed, propeller.diameter, hull.density)
    force *= propeller.screws
    propeller.thrust = read_surface(tables, propeller.thrust_table, angle, propeller.pitch) * force
    torque = read_surface(tables, propeller.torque_table, angle, propeller.pitch) * force
    line.propeller_torque += torque * propeller.diameter / hull.rotative_efficiency
    hull.thrust += propeller.thrust


@equation(Stage.LOADS)
def pitch_servo(propeller: PropellerRecord) -> None:
    """τ·dP/dt = P_order − P; P is the pitch ratio, and τ the servo's lag [s]."""
    propeller.pitch_rate = (propeller.pitch_order - propeller.pitch) / propeller.pitch_lag
