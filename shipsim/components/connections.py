"""What a unit's process is given to connect itself to."""

from collections.abc import Sequence
from dataclasses import dataclass

from shipsim.components.process import SimulationContext
from shipsim.components.propulsion_control.drives import LineDrives
from shipsim.components.switchboard.control import Switchboard


@dataclass(frozen=True)
class Connections:
    context: SimulationContext
    lines: Sequence[LineDrives]
    switchboard: Switchboard
