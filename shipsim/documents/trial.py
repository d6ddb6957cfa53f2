"""Sea-trial measurements."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Annotated, Any, ClassVar, Self

from pydantic import Field, model_validator

from shipsim.components.hull.resistance_schema import Speed
from shipsim.components.propeller.schema import PitchRatio
from shipsim.core.description import Correction, Description, Name, Number, Positive, Row

POWERS = ("delivered_power_kw", "shaft_power_kw", "brake_power_kw")


class TrialRow(Row):
    """A steady run ahead. Powers are for all shafts together; of several, the first counts."""

    ignores_other_columns: ClassVar[bool] = True
    aliases: ClassVar[Mapping[str, tuple[str, ...]]] = {
        "speed_knots": ("ship_speed", "stw [kn]"),
        "shaft_power_kw": ("power",),
        "shaft_rpm": ("rpm", "propeller", "propeller_speed", "shaft_speed"),
        "pitch_ratio": ("p/d",),
    }
    stand_ins: ClassVar[Mapping[str, tuple[str, ...]]] = {
        "speed_knots": ("speed_through_water", "mean_speed", "vs"),
        "brake_power_kw": ("engine_power", "main_engine_power", "me_power", "engine_load"),
        "shaft_rpm": ("prop",),
    }

    speed_knots: Speed
    """Through the water: the mean of a double run."""
    delivered_power_kw: Positive | None = None
    """At the propellers."""
    shaft_power_kw: Positive | None = None
    """At the torque meters, before the shafts' loss."""
    brake_power_kw: Positive | None = None
    """At the engines or motors, less what a shaft generator takes."""
    shaft_rpm: Positive | None = None
    """The speed of the propellers."""
    pitch_ratio: PitchRatio | None = None
    """P/D of a controllable-pitch screw. Default: the design pitch."""

    @model_validator(mode="after")
    def _has_power(self) -> Self:
        if not self.given(*POWERS):
            raise ValueError(f"needs one of {', '.join(POWERS)}")
        return self

    @classmethod
    def check_table(cls, rows: Sequence[Any]) -> Iterator[tuple[int, str, str]]:
        if any(row.pitch_ratio is not None for row in rows):
            for index in (i for i, row in enumerate(rows) if row.pitch_ratio is None):
                yield index, "pitch_ratio", "is blank. Give it in every row or in none"


class TrialSettings(Description):
    """The options of `shipsim fit trial`."""

    shaft_speed_factor: Correction | None = None
    """Trial over predicted shaft speed. Default: fitted."""
    delivered_power_factor: Correction | None = None
    """Trial over predicted delivered power. Default: fitted."""
    sea_margin: Annotated[Number, Field(ge=0, le=1)] | None = None
    """The resistance that weather added during the trial. Default: 0."""
    loading: Name | None = None
    """The one of `hull.loadings` in which it was run. Default: the hull's own."""
    draught_m: Annotated[Positive, Field(le=40)] | None = None
    """Or its mean draught."""

    @model_validator(mode="after")
    def _is_loaded_one_way(self) -> Self:
        self.allow_one("loading", "draught_m")
        return self
