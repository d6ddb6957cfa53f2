"""A selection's operating profile: how the time divides over speed and hotel load."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Annotated, Any, ClassVar, Self, TypeAlias

from pydantic import BeforeValidator, Field, model_validator

from shipsim.core.description import (
    Description,
    Fraction,
    Knots,
    NonNegative,
    Number,
    Positive,
    Row,
    invalid,
    table_of,
)

_TIMES = ("time_percent", "time_fraction", "time_h")


class ProfileRow(Row):
    """The time spent at one speed, or at one speed and hotel load."""

    matrix: ClassVar[tuple[str, ...]] = ("speed_knots", "hotel_load_kw", "time_percent")
    aliases: ClassVar[Mapping[str, tuple[str, ...]]] = {"hotel_load_kw": ("service_load", "load")}
    alternatives: ClassVar[tuple[tuple[str, str], ...]] = (
        ("time_h", "time_percent"),
        ("time_h", "time_fraction"),
    )

    speed_knots: Knots
    """Through the water. At 0 the propulsion machinery is stopped."""
    hotel_load_kw: NonNegative | None = None
    """Default: the profile's."""
    time_percent: Annotated[Number, Field(ge=0, le=100)] | None = None
    """Of all the time; or give `time_fraction` or `time_h`."""
    time_fraction: Fraction | None = None
    """The same as a fraction."""
    time_h: NonNegative | None = None
    """Hours, in any period."""

    @model_validator(mode="after")
    def _has_a_time(self) -> Self:
        self.require_one(*_TIMES)
        return self

    @property
    def time_key(self) -> str:
        return self.given(*_TIMES)[0]

    @classmethod
    def check_table(cls, rows: Sequence[Any]) -> Iterator[tuple[int, str, str]]:
        for index, row in enumerate(rows):
            if row.time_key != rows[0].time_key:
                yield index, row.time_key, f"differs from the first row. Give {rows[0].time_key}"
        if not any(row.speed_knots and getattr(row, row.time_key) for row in rows):
            yield 0, "speed_knots", "no row has time under way. Add one"


class SampleRow(Row):
    """A moment of a run."""

    fewest: ClassVar[int] = 2
    ignores_other_columns: ClassVar[bool] = True
    is_extract: ClassVar[bool] = True

    time_s: Number
    """Since the start."""
    speed_knots: Annotated[Number, Field(ge=-80, le=80)]
    """Through the water. Astern counts as ahead."""
    hotel_load_kw: NonNegative | None = None
    """Default: the profile's."""

    @classmethod
    def check_table(cls, rows: Sequence[Any]) -> Iterator[tuple[int, str, str]]:
        for index in range(1, len(rows)):
            if rows[index].time_s < rows[index - 1].time_s:
                yield index, "time_s", "is earlier than the row before. Sort the rows"


class Profile(Description):
    """How the ship's time divides over speed and hotel load. A path alone stands for `table`, or
    for `scenario` if it ends in `.toml`."""

    table: Annotated[tuple[ProfileRow, ...], table_of(ProfileRow)] | None = None
    """Rows; or a matrix of percentages, with speed down and hotel load across."""
    scenario: str | None = None
    """A scenario file or bundled name, which is sailed for its speeds and loads."""
    timeseries: Annotated[tuple[SampleRow, ...], table_of(SampleRow)] | None = None
    """The `timeseries.csv` of an earlier run."""
    hotel_load_kw: NonNegative | None = None
    """The mean, wherever no load is given. Default: the ship's."""
    hotel_load_deviation_kw: NonNegative = 0.0
    """Spreads that load normally, over three standard deviations each way."""
    hotel_load_step_kw: Positive | None = None
    """The width of the load's bins. Default: half the deviation; or for a run, a twentieth of its
    greatest load."""
    speed_step_knots: Annotated[Number, Field(ge=0.1, le=10)] = 1.0
    """The width of the bins into which a run's speeds are gathered."""

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        self.require_one("table", "scenario", "timeseries")
        if self.hotel_load_deviation_kw > 20 * (self.hotel_load_step_kw or 1e12):
            raise invalid("hotel_load_step_kw", "is under a twentieth of the deviation. Widen it")
        return self


def _as_profile(value: Any) -> Any:
    if isinstance(value, str) and value.endswith(".toml"):
        return {"scenario": value}
    is_table = isinstance(value, Mapping) and ("file" in value or "speed_knots" in value)
    return {"table": value} if is_table or isinstance(value, str | list | tuple) else value


_ProfileTable: TypeAlias = str | list[dict[str, float]] | dict[str, list[float]]
GivenProfile: TypeAlias = Annotated[
    Profile, BeforeValidator(_as_profile, json_schema_input_type=Profile | _ProfileTable)
]
