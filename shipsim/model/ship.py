"""The ship file: one description for every command."""

from collections.abc import Mapping
from typing import Any

from pydantic import field_validator

from shipsim.errors import refuse
from shipsim.model.base import Document, invalid, unknown_name
from shipsim.model.combinator_design import CombinatorDesign
from shipsim.model.drive import Control, Gearbox, Shaft
from shipsim.model.electric import Battery, Bus, HotelLoad, ShaftMachine, ShoreConnection
from shipsim.model.engines import Engine, GeneratorSet
from shipsim.model.fuel import Fuel
from shipsim.model.hull import HullParticulars, Resistance
from shipsim.model.lineup import Lineup, PowerManagement
from shipsim.model.operation import Operation
from shipsim.model.propeller import Propeller
from shipsim.model.propeller_design import PropellerDesign
from shipsim.model.regulations import Regulations

COMPONENT_LISTS = (
    "shafts",
    "gearboxes",
    "engines",
    "generator_sets",
    "shaft_machines",
    "batteries",
    "shore_connections",
    "buses",
    "loads",
)


class Ship(Document):
    """A hull, its propellers and its plant. Each command says what more it needs."""

    hull: HullParticulars = HullParticulars()
    """Main particulars."""
    resistance: Resistance | None = None
    """Resistance or shaft power by speed."""
    propeller: Propeller | None = None
    """The screw on every shaft that has none of its own."""
    propeller_design: PropellerDesign | None = None
    """The duty and limits for `shipsim propeller`."""
    shafts: tuple[Shaft, ...] = ()
    """Default: one, named `shaft`."""
    gearboxes: tuple[Gearbox, ...] = ()
    """Reduction, combining and cross-connecting gears."""
    engines: tuple[Engine, ...] = ()
    """Main engines."""
    generator_sets: tuple[GeneratorSet, ...] = ()
    """In the order in which they start."""
    shaft_machines: tuple[ShaftMachine, ...] = ()
    """Shaft generators and motors."""
    batteries: tuple[Battery, ...] = ()
    """Energy storage."""
    shore_connections: tuple[ShoreConnection, ...] = ()
    """Shore power."""
    buses: tuple[Bus, ...] = ()
    """Default: one, named `bus`."""
    loads: tuple[HotelLoad, ...] = ()
    """How the hotel load divides. Default: evenly over the buses, with 40 % that may be shed."""
    fuels: tuple[Fuel, ...] = ()
    """Fuels beyond the built-in ones."""
    control: Control = Control()
    """Propulsion control."""
    power_management: PowerManagement = PowerManagement()
    """Control of the electrical plant."""
    lineups: tuple[Lineup, ...] = ()
    """In order of preference for `power = "auto"`."""
    combinator_design: CombinatorDesign = CombinatorDesign()
    """The settings for `shipsim combinator`."""
    regulations: Regulations = Regulations()
    """What the CII and FuelEU need to know."""
    operation: Operation = Operation()
    """Defaults for every scenario and static calculation."""

    @property
    def is_power_plant(self) -> bool:
        """It has sources of electrical power, and nothing to drive a shaft."""
        sources = self.generator_sets or self.batteries or self.shore_connections
        return bool(sources) and not (self.engines or self.shaft_machines)

    def required_resistance(self) -> Resistance:
        if self.resistance is None:
            remedy = (
                'Add [resistance] with model = "holtrop" to estimate it from the main dimensions, '
                'or with model = "table" or "power" and your own table.'
            )
            raise refuse("resistance", "is missing", remedy, self.file)
        return self.resistance

    @field_validator(*COMPONENT_LISTS, mode="before")
    @classmethod
    def _copy_likes(cls, entries: Any) -> Any:
        if not isinstance(entries, list | tuple):
            return entries
        filled: list[Any] = []
        earlier: dict[str, Mapping[str, Any]] = {}
        for index, entry in enumerate(entries):
            if isinstance(entry, Mapping):
                if isinstance(like := entry.get("like"), str):
                    if not earlier:
                        cause = f"no entry above it is named '{like}'. Name one so, or drop this"
                        raise invalid(f"{index}.like", cause)
                    if like not in earlier:
                        raise unknown_name(f"{index}.like", "earlier entry", like, list(earlier))
                    entry = {**earlier[like], **entry}
                if isinstance(name := entry.get("name"), str):
                    earlier[name] = entry
            filled.append(entry)
        return filled
