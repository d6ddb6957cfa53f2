"""A power mode or line-up, resolved into the units that run on each drive line and bus."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TypeVar

from shipsim.components.engine.unit import MainEngine
from shipsim.components.shaft_line.unit import DriveLine
from shipsim.components.shaft_machine.unit import MachineUnit
from shipsim.components.switchboard.schema import PowerManagement, ScheduleRow
from shipsim.components.switchboard.sources import GeneratingUnit
from shipsim.components.unit import Unit
from shipsim.documents.lineup import AUTOMATIC_MODES, POWER_MODES, Lineup
from shipsim.errors import InputError, refuse, suggest
from shipsim.physics.elementwise import minimum
from shipsim.physics.law import Values
from shipsim.system.power_split import LinePart, line_parts
from shipsim.system.vessel import Vessel
from shipsim.units import KW, RPM

_U = TypeVar("_U", bound=Unit)


@dataclass(frozen=True, eq=False)
class Duty:
    """What one drive line does."""

    line: DriveLine
    engines: Mapping[MainEngine, float]
    """Those in gear, each with its gear ratio."""
    motors: tuple[MachineUnit, ...]
    generators: tuple[MachineUnit, ...]
    base_fractions: Mapping[str, float]
    """By name, for the drives that do not swing."""
    locked: bool
    part: LinePart = LinePart()  # noqa: RUF009  (it is immutable)
    """In a split of the power between lines."""

    @property
    def drive_names(self) -> list[str]:
        return [unit.name for unit in (*self.engines, *self.motors)]

    @property
    def splits(self) -> bool:
        return self.part != LinePart()

    @property
    def driven(self) -> bool:
        return bool(self.engines or self.motors)

    @cached_property
    def barred(self) -> list[tuple[float, float]]:
        return barred_ranges(self.engines)

    @cached_property
    def speed_range(self) -> tuple[float, float]:
        return shaft_speed_range(self.line, self.engines)


@dataclass(frozen=True, eq=False)
class Arrangement:
    lineup: Lineup
    duties: tuple[Duty, ...]
    islands: tuple[tuple[int, ...], ...]
    """Groups of buses that are tied together."""
    gensets: tuple[GeneratingUnit, ...]
    """Those that may run."""
    schedule: tuple[ScheduleRow, ...] | None
    unavailable: frozenset[str]

    @property
    def name(self) -> str:
        return self.lineup.name

    @property
    def generators(self) -> list[MachineUnit]:
        return [machine for duty in self.duties for machine in duty.generators]

    @property
    def motors(self) -> list[MachineUnit]:
        return [machine for duty in self.duties for machine in duty.motors]

    def base_load(self, name: str, capacity: Values) -> Values | None:
        """The line-up's fixed load for a generator, if it gives one."""
        if name in self.lineup.base_load_kw:
            return minimum(self.lineup.base_load_kw[name] * KW, capacity)
        fraction = self.lineup.base_load_fraction.get(name)
        return None if fraction is None else fraction * capacity


def shaft_speed_range(line: DriveLine, engines: Mapping[MainEngine, float]) -> tuple[float, float]:
    """The shaft speeds that suit all of `engines`, each through its gear ratio."""
    low = max((engine.min_speed / abs(ratio) for engine, ratio in engines.items()), default=0.0)
    high = min([line.rated_speed, *(e.max_speed / abs(ratio) for e, ratio in engines.items())])
    return low, high


def barred_ranges(engines: Mapping[MainEngine, float]) -> list[tuple[float, float]]:
    """As shaft speeds, rising."""
    own = ((e.barred, abs(ratio)) for e, ratio in engines.items())
    return sorted({(barred[0] / ratio, barred[1] / ratio) for barred, ratio in own if barred})


def lineups_for(vessel: Vessel, power: str) -> list[Lineup]:
    """The line-ups among which a `power` setting chooses: one, unless it is automatic."""
    named = {lineup.name: lineup for lineup in vessel.ship.lineups}
    if power in named:
        return [named[power]]
    if power == "auto" or (power == "least_fuel" and named):
        usual = "aux" if vessel.engines else "electric"
        return list(named.values()) or [_built_in(vessel, usual)]
    if power == "least_fuel":
        return [_built_in(vessel, mode) for mode in built_in_modes(vessel)]
    if power not in POWER_MODES:
        known = [*named, *POWER_MODES, *AUTOMATIC_MODES]
        raise refuse("power", f"there is no mode or line-up '{power}'", suggest(power, known))
    if need := _lacking(vessel, power):
        raise refuse("power", f"'{power}' needs {need}", "Choose another mode, or add to the ship.")
    return [_built_in(vessel, power)]


def built_in_modes(vessel: Vessel) -> list[str]:
    """The distinct built-in modes that this plant can run in, leaving out `combined`."""
    if not vessel.engines:
        return ["electric"]
    modes = [mode for mode in ("aux", "pto", "pti", "electric") if not _lacking(vessel, mode)]
    return modes if vessel.gensets or vessel.batteries or "pto" not in modes else ["pto"]


def _lacking(vessel: Vessel, mode: str) -> str | None:
    generates = vessel.engines and any(machine.can_generate for machine in vessel.machines)
    if mode in ("pto", "combined") and not generates:
        return "a shaft generator"
    if mode == "combined" and not vessel.gensets:
        return "generator sets"
    if mode in ("pti", "electric") and not any(machine.can_drive for machine in vessel.machines):
        return "a shaft machine that can work as a motor"
    return None


def _built_in(vessel: Vessel, mode: str) -> Lineup:
    engines: list[str] = []
    motors: list[str] = []
    generators: list[str] = []
    for index, line in enumerate(vessel.lines):
        own = [engine for engine in vessel.engines if engine.line == index]
        machines = [machine for machine in vessel.machines if machine.line == index]
        if own and mode not in ("electric", "off"):
            engines += [engine.name for engine in _running_together(line, own)]
        if mode in ("pti", "electric") or (not own and mode != "off"):
            motors += [machine.name for machine in machines if machine.can_drive]
        elif mode in ("pto", "combined"):
            generators += [machine.name for machine in machines if machine.can_generate]
    return Lineup.model_construct(
        name=mode, engines=tuple(engines), motors=tuple(motors), shaft_generators=tuple(generators)
    )


def _running_together(line: DriveLine, engines: Sequence[MainEngine]) -> list[MainEngine]:
    """The largest engine, with all that can run beside it up to its top speed."""
    largest = max(engines, key=lambda engine: engine.rated_power)
    if line.exclusive:
        return [largest]
    top = 0.9 * min(largest.max_speed / largest.gear_ratio, line.rated_speed)
    return [e for e in engines if e.max_speed / e.gear_ratio >= top or not e.clutch]


def arrange(vessel: Vessel, lineup: Lineup, unavailable: Collection[str] = ()) -> Arrangement:
    """Resolve `lineup`, leaving out the `unavailable` units; or refuse it with the unit named."""
    try:
        return _arrange(vessel, lineup, frozenset(unavailable))
    except InputError as error:
        raise error.in_file(vessel.ship.file) from None


def _arrange(vessel: Vessel, lineup: Lineup, unavailable: frozenset[str]) -> Arrangement:
    key = f"lineups.{lineup.name}"

    def pick(field: str, units: Iterable[_U], kind: str) -> list[_U]:
        found = _named(getattr(lineup, field), units, kind, f"{key}.{field}")
        return [unit for unit in found if unit.name not in unavailable]

    engines = pick("engines", vessel.engines, "engine")
    motors = pick("motors", (m for m in vessel.machines if m.can_drive), "motor")
    generators = pick(
        "shaft_generators", (m for m in vessel.machines if m.can_generate), "shaft generator"
    )
    pick("gear_ratios", (engine for engine in vessel.engines if engine.clutch), "clutched engine")
    pick("base_load_fraction", (*vessel.engines, *vessel.machines, *vessel.gensets), "unit")
    pick("base_load_kw", (*vessel.gensets, *vessel.machines), "generator")
    if lineup.generator_sets is not None:
        pick("generator_sets", vessel.gensets, "generator set")
    shafts = [shaft for line in vessel.lines for shaft in line.shafts]
    for name in set(lineup.locked_shafts) - set(shafts):
        raise refuse(f"{key}.locked_shafts", f"there is no shaft '{name}'", suggest(name, shafts))

    duties = []
    for index, line in enumerate(vessel.lines):
        geared = {
            e: lineup.gear_ratios.get(e.name, e.gear_ratio) for e in engines if e.line == index
        }
        its_motors = tuple(motor for motor in motors if motor.line == index)
        its_generators = tuple(g for g in generators if g.line == index)
        if not geared and unavailable:
            its_generators = ()
        duty = Duty(
            line,
            geared,
            its_motors,
            its_generators,
            _base_fractions(vessel, lineup, list(geared), its_motors),
            locked=not set(line.shafts).isdisjoint(lineup.locked_shafts),
        )
        _check_duty(duty, key)
        duties.append(duty)
    parts = line_parts(lineup, {duty.line: duty.drive_names for duty in duties}, not unavailable)
    duties = [replace(duty, part=part) for duty, part in zip(duties, parts, strict=True)]
    if not unavailable:
        _name_unused_base_loads(vessel, lineup, duties)

    management = vessel.ship.power_management
    islands = islands_of(vessel.buses, management, lineup)
    schedule = lineup.schedule or (management.schedule if lineup.generator_sets is None else None)
    if schedule:
        owner = key if lineup.schedule else "power_management"
        check_schedule(vessel.gensets, schedule, islands, owner)
    gensets = tuple(genset for genset in vessel.gensets if genset.name not in unavailable)
    return Arrangement(lineup, tuple(duties), islands, gensets, schedule, unavailable)


def islands_of(
    buses: Sequence[str], management: PowerManagement, lineup: Lineup
) -> tuple[tuple[int, ...], ...]:
    """The groups of buses that are tied together, by index."""
    own = lineup.given("split_buses", "tied_buses")
    ties = lineup if own else management
    if ties.tied_buses is None and not ties.split_buses:
        return (tuple(range(len(buses))),)
    key = f"lineups.{lineup.name}.tied_buses" if own else "power_management.tied_buses"
    named = [name for group in ties.tied_buses or () for name in group]
    for name in named:
        if name not in buses:
            raise refuse(key, f"there is no bus named '{name}'", suggest(name, buses))
        if named.count(name) > 1:
            raise refuse(key, f"names '{name}' twice", "Put each bus in one group.")
    groups = [*(ties.tied_buses or ()), *((name,) for name in buses if name not in named)]
    return tuple(sorted(tuple(sorted(map(buses.index, group))) for group in groups if group))


def _named(names: Iterable[str], units: Iterable[_U], kind: str, key: str) -> list[_U]:
    known = {unit.name: unit for unit in units}
    for name in names:
        if name not in known:
            remedy = suggest(name, known) or f"The ship has no {kind}."
            raise refuse(key, f"there is no {kind} named '{name}'", remedy)
    return [known[name] for name in dict.fromkeys(names)]


def _base_fractions(
    vessel: Vessel, lineup: Lineup, engines: Sequence[MainEngine], motors: Sequence[MachineUnit]
) -> dict[str, float]:
    names = [unit.name for unit in (*engines, *motors)]
    given = {name: share for name, share in lineup.base_load_fraction.items() if name in names}
    if given or not motors:
        return given
    return {engine.name: vessel.ship.control.boost_load_fraction for engine in engines}


def _name_unused_base_loads(vessel: Vessel, lineup: Lineup, duties: Sequence[Duty]) -> None:
    used = {genset.name for genset in vessel.gensets}
    for duty in duties:
        shared = duty.drive_names[1:] or duty.part.base is not None
        used.update(duty.drive_names if shared else [], (unit.name for unit in duty.generators))
    for name in lineup.base_load_fraction:
        if name not in used:
            vessel.notes.warn(
                f"lineups.{lineup.name}.base_load_fraction.{name} is ignored: in this line-up "
                f"'{name}' does not run, has no other drive to share with, or follows power_split."
            )


def _check_duty(duty: Duty, key: str) -> None:
    name = duty.line.name
    if duty.line.exclusive and len(duty.engines) > 1:
        together = " and ".join(engine.name for engine in duty.engines)
        raise refuse(key, f"'{name}' is an 'or' gear, but {together} both drive it", "Keep one.")
    if duty.locked and duty.driven:
        raise refuse(key, f"'{name}' is both locked and driven", "Drop the lock or the drive.")
    if duty.generators and (duty.motors or not duty.engines):
        cause = f"'{duty.generators[0].name}' generates, but no engine alone drives '{name}'"
        raise refuse(key, cause, "Put an engine in gear there, and no motor.")
    low, high = duty.speed_range
    if low >= high:
        cause = (
            f"the engines on '{name}' share no speed: one needs at least {low / RPM:.0f} shaft rpm "
            f"and another at most {high / RPM:.0f}"
        )
        raise refuse(key, cause, "Check their gear ratios.")


def check_schedule(
    gensets: Sequence[GeneratingUnit],
    schedule: Sequence[ScheduleRow],
    islands: Sequence[Sequence[int]],
    owner: str,
) -> None:
    reached = dict.fromkeys(map(tuple, islands), 0.0)
    for number, row in enumerate(schedule, start=1):
        key = f"{owner}.schedule, row {number}"
        sets = _named(row.generator_sets, gensets, "generator set", key)
        capacity = sum(genset.capacity for genset in sets) / KW
        if row.up_to_kw > capacity * (1 + 1e-6):
            cause = f"its sets give {capacity:,.0f} kW, short of {row.up_to_kw:,.0f} kW"
            raise refuse(key, cause, "Lower up_to_kw or add a set.")
        for island, before in reached.items():
            if any(genset.bus not in island for genset in sets):
                continue
            if row.up_to_kw <= before:
                raise refuse(
                    key, f"ends at or below the row before, {before:,.0f} kW", "Sort them."
                )
            if before and row.from_kw is not None and abs(row.from_kw - before) > 1e-6 * before:
                cause = f"starts at {row.from_kw:,.0f} kW, but the row before ends at {before:,.0f}"
                raise refuse(key, cause, "Close the gap or the overlap.")
            reached[island] = row.up_to_kw
