"""The ship file's `[control]`, and combinator curves."""

from collections.abc import Iterator, Sequence
from typing import Annotated, Any, ClassVar, Self, TypeAlias

from pydantic import Field, model_validator

from shipsim.components.propeller.schema import PitchRatio
from shipsim.core.description import Description, Lag, NonNegative, Number, Positive, Row, table_of


class CombinatorRow(Row):
    """What a lever position orders."""

    rising: ClassVar[tuple[str, ...]] = ("lever",)
    fewest: ClassVar[int] = 2
    ignores_other_columns: ClassVar[bool] = True

    lever: Number
    """Negative is astern. Positions beyond 1 are notches: the highest is full ahead."""
    engine_rpm: NonNegative | None = None
    """Or give `shaft_rpm`."""
    shaft_rpm: NonNegative | None = None
    """Counts if both are given."""
    pitch_ratio: PitchRatio
    """P/D."""

    @model_validator(mode="after")
    def _has_speed(self) -> Self:
        if not self.given("engine_rpm", "shaft_rpm"):
            raise ValueError("needs engine_rpm or shaft_rpm")
        return self

    @classmethod
    def check_table(cls, rows: Sequence[Any]) -> Iterator[tuple[int, str, str]]:
        yield from super().check_table(rows)
        if rows[-1].lever <= 0:
            yield len(rows) - 1, "lever", "the curve has no position ahead. Add one above 0"


Combinator: TypeAlias = Annotated[tuple[CombinatorRow, ...], table_of(CombinatorRow)]


class Control(Description):
    """The propulsion control system."""

    combinator: Combinator | None = None
    """The curve for `control = "combinator"`. Default: one between the two other modes."""
    shaft_ramp_rpm_per_s: Positive | None = None
    """How fast the ordered shaft speed may change."""
    governor_gain: Annotated[Number, Field(ge=0.1, le=100)] | None = None
    """Fraction of rated torque per fraction of rated speed."""
    governor_reset_s: Lag | None = None
    """Integral time."""
    boost_load_fraction: Annotated[Number, Field(gt=0, le=1)] = 0.9
    """A motor beside an engine takes what is above this part of the engine's limit."""
