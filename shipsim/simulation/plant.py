"""A vessel as the simulator holds it: its records, and a process for each unit."""

from typing import TypeVar

from shipsim.components.boiler.equations import HeatRecord
from shipsim.components.connections import Connections
from shipsim.components.hull.equations import HullRecord
from shipsim.components.outputs import UnitOutputs
from shipsim.components.process import SimulationContext, UnitProcess
from shipsim.components.propeller.equations import PropellerRecord
from shipsim.components.propulsion_control.drives import LineDrives
from shipsim.components.propulsion_control.equations import GovernorRecord
from shipsim.components.propulsion_control.lever import LeverRecord
from shipsim.components.registry import UNIT_KINDS
from shipsim.components.shaft_line.equations import DriveShare, LineRecord
from shipsim.components.switchboard.control import Switchboard
from shipsim.components.switchboard.equations import BusRecord, IslandRecord, SourceShare
from shipsim.components.totals import ShipTotals
from shipsim.components.unit import FuelBurner, Unit
from shipsim.core.clock import Clock
from shipsim.core.event_log import EventLog
from shipsim.core.record import Record
from shipsim.core.state_vector import StateVector
from shipsim.simulation.fuel_supply import FuelSupply
from shipsim.simulation.kernel.assembly import RECORD_TYPES
from shipsim.system.vessel import Vessel

_P = TypeVar("_P")
_SINGLE = (HullRecord, LeverRecord, HeatRecord, ShipTotals)
_FOR_EACH_LINE = (LineRecord, PropellerRecord, GovernorRecord)


class Plant:
    def __init__(self, vessel: Vessel) -> None:
        self.vessel, hull = vessel, vessel.hull
        units = [(kind, unit) for kind in UNIT_KINDS for unit in vessel.all(kind.unit)]
        wanted = [
            *_SINGLE,
            *_FOR_EACH_LINE * len(vessel.lines),
            *[IslandRecord, BusRecord] * len(vessel.buses),
        ]
        wanted += [kind.process.record_type for kind, _ in units]
        self.state = state = StateVector(RECORD_TYPES, wanted)
        self.clock = clock = Clock(state.data)
        self.log = EventLog(lambda: clock.now)
        self.context = context = SimulationContext(state, clock, self.log)

        self.hull = state.new(
            HullRecord,
            density=hull.density,
            wake_table=hull.wake,
            bollard_deduction=_bollard_deduction(vessel),
            thrust_deduction_table=hull.thrust_deduction,
            rotative_efficiency_table=hull.rotative_efficiency,
        )
        self.lever, self.totals = state.new(LeverRecord), state.new(ShipTotals)
        self.heat = state.new(HeatRecord)
        self.lines = [LineDrives(context, line) for line in vessel.lines]
        self.switchboard = Switchboard(context, vessel.buses, vessel.rules)
        connections = Connections(context, self.lines, self.switchboard)
        self.units: dict[str, UnitProcess] = {}
        self.outputs: list[UnitOutputs[Unit, Record]] = []
        for kind, unit in units:
            process = self.units[unit.name] = kind.process(unit, connections)
            self.outputs.append(kind.outputs(unit, process.record))
        self.fuel_supplies = {
            each.unit.name: FuelSupply(each, self.units[each.unit.name], context)
            for each in self.outputs
            if isinstance(each.unit, FuelBurner)
        }
        for share in (*state.all(DriveShare), *state.all(SourceShare)):
            share.base_fraction = share.base_fraction or -1.0

    def all(self, kind: type[_P]) -> list[_P]:
        return [unit for unit in self.units.values() if isinstance(unit, kind)]

    @property
    def kinetic_energy(self) -> float:
        turning = sum(line.inertia * line.record.speed**2 for line in self.lines)
        free = sum(unit.free_energy for unit in self.units.values())
        return (self.hull.mass * self.hull.speed**2 + turning) / 2 + free


def _bollard_deduction(vessel: Vessel) -> float:
    """A thrust deduction that the user gives holds at rest too, unless they give that as well."""
    estimated = any(
        a.key == "resistance.thrust_deduction" and a.reason.startswith("default")
        for a in vessel.notes.assumptions
    )
    if not estimated and vessel.ship.hull.bollard_thrust_deduction is None:
        return 1.0
    return vessel.notes.defaults(vessel.ship.hull, "hull")("bollard_thrust_deduction", 0.04)
