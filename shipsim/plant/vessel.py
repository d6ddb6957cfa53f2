"""The whole ship, ready for the steady solver and the simulator."""

from collections import Counter
from dataclasses import dataclass
from functools import cached_property

from shipsim.errors import InputError, refuse
from shipsim.model.ship import COMPONENT_LISTS, Ship
from shipsim.plant import electrical
from shipsim.plant.drive_lines import build_line, wire
from shipsim.plant.fuels import known_fuels
from shipsim.plant.hull import Hull, no_hull
from shipsim.plant.hull_tables import build_hull
from shipsim.plant.machinery import (
    DriveLine,
    Genset,
    Load,
    Machine,
    MainEngine,
    Shore,
    Storage,
    Unit,
)
from shipsim.plant.notes import Notes, stated_assumptions
from shipsim.plant.prime_movers import build_gensets
from shipsim.plant.screw_tables import build_screw


@dataclass(frozen=True, eq=False)
class Vessel:
    """A `Ship` in SI units, wired up, with defaults filled in and laws tabulated."""

    ship: Ship
    hull: Hull
    lines: tuple[DriveLine, ...]
    engines: tuple[MainEngine, ...]
    machines: tuple[Machine, ...]
    gensets: tuple[Genset, ...]
    batteries: tuple[Storage, ...]
    shores: tuple[Shore, ...]
    buses: tuple[str, ...]
    loads: tuple[Load, ...]
    rules: electrical.Rules
    notes: Notes

    @cached_property
    def units(self) -> dict[str, Unit]:
        units = (*self.engines, *self.machines, *self.gensets, *self.batteries, *self.shores)
        return {unit.name: unit for unit in units}

    @cached_property
    def has_propellers(self) -> bool:
        """If not, it has a speed-power table, which serves static calculations only."""
        return all(line.screw is not None for line in self.lines)


def assemble(ship: Ship, under_way: bool = True) -> Vessel:
    """Work `ship` up, or refuse it with the component named.

    A power plant that does not get `under_way` needs no hull, and has no drive lines.
    """
    try:
        return _assemble(ship, propelled=under_way or not ship.is_power_plant)
    except InputError as error:
        raise error.in_file(ship.file) from None


def _assemble(ship: Ship, propelled: bool) -> Vessel:
    _check_names(ship)
    resistance = ship.required_resistance() if propelled else None
    notes = Notes(stated_assumptions(ship))
    buses = tuple(bus.name for bus in ship.buses) or ("bus",)
    fuels = known_fuels(ship.fuels)

    lines, engines, machines, screws = [], [], [], []
    for index, wiring in enumerate(wire(ship) if propelled else ()):
        screw = None
        if propeller := wiring.propeller(ship):
            shaft = wiring.shafts[0]
            key = f"shafts.{shaft.name}.propeller" if shaft.propeller else "propeller"
            screw = build_screw(propeller, key, notes, ship.hull.draught_m)
            screws += [(propeller, screw)] * len(wiring.shafts)
        elif ship.required_resistance().model != "power" or any(s.propeller for s in ship.shafts):
            remedy = "Describe one, or let `shipsim propeller` choose it."
            raise refuse("propeller", f"'{wiring.name}' has none", remedy)
        line, its_engines, its_machines = build_line(
            ship, wiring, index, screw, buses, fuels, notes
        )
        lines.append(line)
        engines += its_engines
        machines += its_machines

    def bus(name: str | None, key: str) -> int:
        return electrical.bus_index(name, buses, key)

    shaft_count = sum(len(line.shafts) for line in lines)
    vessel = Vessel(
        ship=ship,
        hull=build_hull(ship.hull, resistance, screws, shaft_count, notes)
        if resistance
        else no_hull(notes),
        lines=tuple(lines),
        engines=tuple(engines),
        machines=tuple(machines),
        gensets=tuple(
            genset
            for spec in ship.generator_sets
            for genset in build_gensets(
                spec, bus(spec.bus, f"generator_sets.{spec.name}"), fuels, notes
            )
        ),
        batteries=tuple(
            electrical.build_storage(spec, bus(spec.bus, f"batteries.{spec.name}"), notes)
            for spec in ship.batteries
        ),
        shores=tuple(
            electrical.build_shore(spec, bus(spec.bus, f"shore_connections.{spec.name}"), notes)
            for spec in ship.shore_connections
        ),
        buses=buses,
        loads=electrical.build_loads(ship, buses, notes),
        rules=electrical.build_rules(ship.power_management, notes),
        notes=notes,
    )
    _check_supply(vessel)
    notes.assumptions[:] = dict.fromkeys(notes.assumptions)  # equal shafts repeat theirs
    return vessel


def _check_names(ship: Ship) -> None:
    names = [(kind, entry.name) for kind in COMPONENT_LISTS for entry in getattr(ship, kind)]
    for spec in ship.generator_sets:
        names += [("generator_sets", name) for name in spec.unit_names if name != spec.name]
    # A bus and a shaft may both be called "port"; units are tripped by name, and may not.
    space = {"shafts": "lines", "gearboxes": "lines", "buses": "buses", "loads": "loads"}
    names += [("lineups", lineup.name) for lineup in ship.lineups]
    space["lineups"] = "lineups"
    seen: Counter[tuple[str, str]] = Counter()
    for kind, name in names:
        seen[space.get(kind, "units"), name] += 1
        if seen[space.get(kind, "units"), name] > 1:
            raise refuse(f"{kind}.{name}.name", "is used twice", "Give each its own name.")


def _check_supply(vessel: Vessel) -> None:
    generators = [machine for machine in vessel.machines if machine.can_generate]
    for motor in vessel.machines:
        elsewhere = [generator for generator in generators if generator.line != motor.line]
        if not motor.can_generate and not (vessel.gensets or vessel.batteries or elsewhere):
            remedy = "Add generator sets or a battery."
            raise refuse(f"shaft_machines.{motor.name}", "nothing can supply it", remedy)
    rules = vessel.rules
    if rules.min_online > len(vessel.gensets) + len(generators):
        cause = f"asks for {rules.min_online} generators, but the ship has fewer"
        raise refuse("power_management.min_online", cause, "Lower it.")
