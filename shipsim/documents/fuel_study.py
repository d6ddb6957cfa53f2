"""What endurance and annual fuel files share: conditions, hotel loads and allowances."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Annotated, Any, ClassVar, Literal, Self, TypeAlias

from pydantic import BeforeValidator, Field, model_validator

from shipsim.components.propulsion_control.schema import Combinator
from shipsim.components.switchboard.schema import Names
from shipsim.core.description import (
    Description,
    Document,
    Efficiency,
    Fraction,
    Knots,
    Name,
    NonNegative,
    Number,
    Row,
    invalid,
    table_of,
    unknown_name,
)
from shipsim.documents.operation import Operation
from shipsim.documents.ship import Ship
from shipsim.documents.weather import Factor
from shipsim.errors import suggest

Multiplier: TypeAlias = Annotated[Number, Field(ge=0.1, le=10)]
Allowance: TypeAlias = Annotated[Number, Field(ge=1, le=2)]

_ROUNDING = 1.0001e-3  # lets three thirds be written as 0.333


def sum_fault(fractions: Iterable[float]) -> str | None:
    """What to say if these fractions of time are not the whole of it."""
    parts = list(fractions)
    if abs(sum(parts) - 1) <= _ROUNDING:
        return None
    terms = " + ".join(f"{part:g}" for part in parts) + " = " if 1 < len(parts) <= 12 else ""
    return f"the fractions sum to {terms}{sum(parts):.6g}, not 1. Make them sum to 1"


class _TimeRow(Row):
    """A row that holds for a part of the time."""

    time_fraction: Fraction
    """The rows sum to 1."""

    @classmethod
    def check_table(cls, rows: Sequence[Any]) -> Iterator[tuple[int, str, str]]:
        if cause := sum_fault(row.time_fraction for row in rows):
            yield len(rows) - 1, "time_fraction", f"down to this last row, {cause}"


class _AtTemperature(Row):
    aliases: ClassVar[Mapping[str, tuple[str, ...]]] = {
        "air_temperature_c": ("temperature",),
        "air_temperature_f": ("temperature",),
    }

    air_temperature_c: Annotated[Number, Field(ge=-70, le=70)] | None = None
    """Outside. It sets the hotel load only, and derates no engine."""
    air_temperature_f: Annotated[Number, Field(ge=-94, le=158)] | None = None
    """The same in degrees Fahrenheit, as DDS 200-1 gives it."""

    @model_validator(mode="after")
    def _one_scale(self) -> Self:
        self.allow_one("air_temperature_c", "air_temperature_f")
        return self

    @property
    def celsius(self) -> float | None:
        if self.air_temperature_f is None:
            return self.air_temperature_c
        return (self.air_temperature_f - 32) / 1.8


class AmbientRow(_TimeRow, _AtTemperature):
    """An air temperature, and the part of the time spent in it."""

    @model_validator(mode="after")
    def _has_temperature(self) -> Self:
        self.require_one("air_temperature_c", "air_temperature_f")
        return self


class SpeedTimeRow(_TimeRow):
    """A speed, and the part of the time spent at it."""

    speed_knots: Knots
    """Through the water."""


SpeedTimeProfile: TypeAlias = Annotated[tuple[SpeedTimeRow, ...], table_of(SpeedTimeRow)]


class HotelLoadRow(_AtTemperature):
    """A 24-hour average from the electric plant load analysis. A key that is left out means that
    the row holds for all its values. Between temperatures and speeds, power is interpolated."""

    aliases: ClassVar[Mapping[str, tuple[str, ...]]] = {
        **_AtTemperature.aliases,
        "power_kw": ("service_load", "hotel_load"),
    }

    condition: Name | None = None
    """The operating condition, such as `cruise` or `mission`."""
    speed_knots: Knots | None = None
    """For loads that change with speed."""
    load: Name | None = None
    """One of the ship's `loads`. Default: the total, which is divided by their shares."""
    power_kw: NonNegative
    """Useful power, with margins and service-life allowance."""

    @classmethod
    def check_table(cls, rows: Sequence[Any]) -> Iterator[tuple[int, str, str]]:
        seen: dict[tuple[Any, ...], int] = {}
        first: dict[tuple[Any, ...], Any] = {}
        for index, row in enumerate(rows):
            point = (row.condition, row.load, row.celsius, row.speed_knots)
            if seen.setdefault(point, index) != index:
                yield index, "power_kw", "repeats an earlier row's case. Keep one of the two"
            for depth, key in enumerate(("load", "celsius", "speed_knots"), start=1):
                alike = first.setdefault(point[:depth], row)
                if (getattr(alike, key) is None) != (getattr(row, key) is None):
                    name = key.replace("celsius", "air_temperature_c")
                    yield index, name, "is given in only some rows of its kind. Give it in all"


class FactorRow(Row):
    """The sea state and fouling factor at one speed."""

    rising: ClassVar[tuple[str, ...]] = ("speed_knots",)

    speed_knots: Knots
    """It is interpolated between rows, and held beyond them."""
    factor: Factor
    """On shaft power: 1.1 adds 10 %."""


_FactorTable = Annotated[tuple[FactorRow, ...], table_of(FactorRow)]


def _number_as_table(value: Any) -> Any:
    return [{"speed_knots": 0, "factor": value}] if isinstance(value, int | float) else value


class Condition(Operation):
    """How the plant is run in one operating condition. It takes any key of `operation`."""

    lineups: Annotated[Names, Field(min_length=1)] | None = None
    """The line-ups among which `auto` and `least_fuel` may choose. Default: all the ship's."""


class DispatchRules(Description):
    """What the optimal dispatch of generator sets must obey, on each bus."""

    min_online: Annotated[int, Field(ge=0)] | None = None
    """Default: as in the ship's `power_management`."""
    max_online: Annotated[int, Field(ge=1)] | None = None
    """Default: all."""
    min_load_fraction: Annotated[Number, Field(ge=0, lt=1)] = 0.0
    """Of each set's capacity."""
    max_load_fraction: Efficiency | None = None
    """Default: the ship's `start_load_fraction`; or 1, if it has a schedule instead."""
    reserve_kw: NonNegative | None = None
    """Spare capacity online, towards which batteries count. Default: the ship's."""
    survive_trip: bool = False
    """The others and the batteries must be able to carry the load if the largest set trips."""
    tie_fraction: Annotated[Number, Field(ge=0, le=0.2)] = 0.0
    """A further set must save more than this part of the fuel."""
    schedule_tolerance_fraction: Annotated[Number, Field(ge=1e-5, le=0.05)] = 5e-4
    """How much more than the optimum the printed schedule may burn, so as to have few rows."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        self.require_order("min_load_fraction", "max_load_fraction")
        if self.max_online is not None and (self.min_online or 0) > self.max_online:
            raise invalid("min_online", f"is above max_online, which is {self.max_online}")
        return self


class FuelStudy(Document):
    """A ship, and the conditions in which its fuel rates are wanted."""

    ship: Ship
    """A ship file or bundled name; or a table with `base` naming one, and keys that override it."""
    operation: Operation = Operation()
    """Laid over the ship's. The ship file's own sea margin and weather do not apply:
    `sea_and_fouling_factor` takes their place."""
    conditions: dict[Name, Condition] = {}
    """What differs from `operation` in each operating condition."""
    ambient: Annotated[tuple[AmbientRow, ...], table_of(AmbientRow)] | None = None
    """Default: a quarter of the time at 10 °F, half at 59 °F and a quarter at 100 °F."""
    hotel_loads: Annotated[tuple[HotelLoadRow, ...], table_of(HotelLoadRow)] | None = None
    """By condition, temperature and speed. Default: `hotel_load_kw`."""
    hotel_load_factor: Multiplier = 1.0
    """On all hotel loads, for a further margin or a sensitivity study."""
    sea_and_fouling_factor: (
        Annotated[
            _FactorTable,
            BeforeValidator(_number_as_table, json_schema_input_type=float | _FactorTable),
        ]
        | None
    ) = None
    """On shaft power: a number, or a table by speed. Default: 1.10; or 1 in a condition for which
    this file gives a sea margin, wind or waves."""
    dispatch: Literal["ship", "optimal"] = "ship"
    """The ship's own line-ups and schedules, or those of least fuel under `dispatch_rules`."""
    dispatch_rules: DispatchRules = DispatchRules()
    """For `dispatch = "optimal"`."""
    curves: dict[str, Combinator] = {}
    """Combinator curves that `control` may name."""

    def require_known_conditions(self, used: Iterable[str]) -> None:
        """A condition that nothing refers to is a misspelling."""
        loaded = (row.condition for row in self.hotel_loads or () if row.condition)
        known = list(dict.fromkeys([*used, *loaded]))
        for name in self.conditions.keys() - set(known):
            raise invalid(f"conditions.{name}", f"nothing uses it. {suggest(name, known)}")

    @model_validator(mode="after")
    def _names_exist(self) -> Self:
        loads = [load.name for load in self.ship.loads]
        for index, row in enumerate(self.hotel_loads or ()):
            if row.load is not None and row.load not in loads:
                raise unknown_name(f"hotel_loads.{index}.load", "load", row.load, loads)
        lineups = [lineup.name for lineup in self.ship.lineups]
        for name, condition in self.conditions.items():
            for lineup in set(condition.lineups or ()) - set(lineups):
                raise unknown_name(f"conditions.{name}.lineups", "line-up", lineup, lineups)
        return self
