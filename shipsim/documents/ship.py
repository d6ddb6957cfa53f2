"""The ship file: one description for every command."""

from collections.abc import Mapping
from typing import Any, get_args

from pydantic import ValidationInfo, field_validator

from shipsim.components.battery.schema import Battery
from shipsim.components.boiler.schema import Boiler
from shipsim.components.engine.schema import Engine
from shipsim.components.fuel.schema import Fuel
from shipsim.components.fuel_cell.schema import FuelCell
from shipsim.components.generator_set.schema import GeneratorSet
from shipsim.components.hull.resistance_schema import Resistance
from shipsim.components.hull.schema import HullParticulars
from shipsim.components.propeller.schema import Propeller
from shipsim.components.propulsion_control.schema import Control
from shipsim.components.rotor_sail.schema import RotorSail
from shipsim.components.shaft_line.schema import Gearbox, Shaft
from shipsim.components.shaft_machine.schema import ShaftMachine
from shipsim.components.shore.schema import ShoreConnection
from shipsim.components.switchboard.schema import Bus, HotelLoad, PowerManagement
from shipsim.components.thruster.schema import Thruster
from shipsim.core.description import Component, Document, invalid, unknown_name
from shipsim.documents.combinator_design import CombinatorDesign
from shipsim.documents.lineup import Lineup
from shipsim.documents.operation import Operation
from shipsim.documents.propeller_design import PropellerDesign
from shipsim.documents.regulations import Regulations
from shipsim.errors import refuse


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
    fuel_cells: tuple[FuelCell, ...] = ()
    """They start before the generator sets."""
    shaft_machines: tuple[ShaftMachine, ...] = ()
    """Shaft generators and motors."""
    batteries: tuple[Battery, ...] = ()
    """Energy storage."""
    shore_connections: tuple[ShoreConnection, ...] = ()
    """Shore power."""
    boilers: tuple[Boiler, ...] = ()
    """Fired boilers, for the operation's `heat_load_kw`."""
    thrusters: tuple[Thruster, ...] = ()
    """Tunnel thrusters."""
    rotor_sails: tuple[RotorSail, ...] = ()
    """Flettner rotors."""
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
    def has_generating_units(self) -> bool:
        """Those that power management starts and stops."""
        return bool(self.generator_sets or self.fuel_cells)

    @property
    def is_power_plant(self) -> bool:
        """It has sources of electrical power, and nothing to drive a shaft."""
        sources = self.has_generating_units or self.batteries or self.shore_connections
        return bool(sources) and not (self.engines or self.shaft_machines)

    def required_resistance(self) -> Resistance:
        if self.resistance is None:
            remedy = (
                'Add [resistance] with model = "holtrop" to estimate it from the main dimensions, '
                'or with model = "table" or "power" and your own table.'
            )
            raise refuse("resistance", "is missing", remedy, self.file)
        return self.resistance

    @field_validator("*", mode="before")
    @classmethod
    def _copy_likes(cls, entries: Any, info: ValidationInfo) -> Any:
        if info.field_name not in COMPONENT_LISTS or not isinstance(entries, list | tuple):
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


COMPONENT_LISTS = tuple(
    key
    for key, field in Ship.model_fields.items()
    if Component in getattr(next(iter(get_args(field.annotation)), None), "__mro__", ())
)


def propellers_of(ship: Ship) -> list[Propeller]:
    """One for each shaft, or none if any shaft lacks one."""
    each = [shaft.propeller or ship.propeller for shaft in ship.shafts] or [ship.propeller]
    found = [propeller for propeller in each if propeller is not None]
    return found if len(found) == len(each) else []
