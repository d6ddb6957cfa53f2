"""The kinds of unit. A new kind is a folder, a line here and a field of `Ship`."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from shipsim.components.battery.control import BatteryProcess
from shipsim.components.battery.outputs import BatteryOutputs
from shipsim.components.battery.unit import BatteryUnit, build_battery
from shipsim.components.boiler.control import BoilerProcess
from shipsim.components.boiler.outputs import BoilerOutputs
from shipsim.components.boiler.unit import BoilerUnit
from shipsim.components.engine.control import EngineProcess
from shipsim.components.engine.outputs import EngineOutputs
from shipsim.components.engine.unit import MainEngine
from shipsim.components.fuel.unit import Fuels
from shipsim.components.fuel_cell.control import FuelCellProcess
from shipsim.components.fuel_cell.outputs import FuelCellOutputs
from shipsim.components.fuel_cell.unit import FuelCellUnit, build_fuel_cells
from shipsim.components.generator_set.control import GensetProcess
from shipsim.components.generator_set.outputs import GensetOutputs
from shipsim.components.generator_set.unit import Genset, build_gensets
from shipsim.components.outputs import UnitOutputs
from shipsim.components.shaft_machine.control import MachineProcess
from shipsim.components.shaft_machine.outputs import MachineOutputs
from shipsim.components.shaft_machine.unit import MachineUnit
from shipsim.components.shore.control import ShoreProcess
from shipsim.components.shore.outputs import ShoreOutputs
from shipsim.components.shore.unit import ShoreUnit, build_shore
from shipsim.components.switchboard.sources import BusUnit
from shipsim.components.unit import Unit
from shipsim.core.notes import Notes


class UnitKind(NamedTuple):
    key: str
    """Its list in the ship file."""
    unit: type[Unit]
    build: Callable[[Any, int, Fuels, Notes], Sequence[BusUnit]] | None
    """From an entry and its bus. None for what is on no bus, such as a drive or a boiler."""
    process: type[Any]
    """A `UnitProcess`, made from its unit and `Connections`, with a `record`."""
    outputs: type[UnitOutputs[Any, Any]]


UNIT_KINDS = (
    UnitKind("engines", MainEngine, None, EngineProcess, EngineOutputs),
    UnitKind("fuel_cells", FuelCellUnit, build_fuel_cells, FuelCellProcess, FuelCellOutputs),
    UnitKind("generator_sets", Genset, build_gensets, GensetProcess, GensetOutputs),
    UnitKind("shaft_machines", MachineUnit, None, MachineProcess, MachineOutputs),
    UnitKind("batteries", BatteryUnit, build_battery, BatteryProcess, BatteryOutputs),
    UnitKind("shore_connections", ShoreUnit, build_shore, ShoreProcess, ShoreOutputs),
    UnitKind("boilers", BoilerUnit, None, BoilerProcess, BoilerOutputs),
)
