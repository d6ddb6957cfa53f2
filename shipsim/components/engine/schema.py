"""The ship file's `[[engines]]`."""

from collections.abc import Mapping
from typing import Annotated, ClassVar, Self

from pydantic import Field, model_validator

from shipsim.components.converter.schema import EfficiencyTable
from shipsim.components.prime_mover.schema import PrimeMover
from shipsim.core.description import (
    Efficiency,
    Lag,
    Name,
    Number,
    Positive,
    Row,
    invalid,
    table_of,
)


class EnvelopeRow(Row):
    """A point of the limit for continuous running."""

    aliases: ClassVar[Mapping[str, tuple[str, ...]]] = {
        "max_power_kw": ("power", "brake_power"),
        "engine_rpm": ("speed", "engine_speed"),
    }
    rising: ClassVar[tuple[str, ...]] = ("engine_rpm",)
    fewest: ClassVar[int] = 2

    engine_rpm: Positive
    """Engine speed."""
    max_power_kw: Positive
    """The greatest brake power there."""


class Engine(PrimeMover):
    """A main engine."""

    drives: Name | None = None
    """A gearbox or a shaft. May be left out if there is only one to choose."""
    rated_rpm: Positive
    """Speed at rated power."""
    min_rpm: Positive | None = None
    """The least speed under load."""
    max_rpm: Positive | None = None
    """The greatest speed that may be ordered. Default: `rated_rpm`."""
    gear_ratio: Positive | None = None
    """Engine speed over shaft speed. Default: the gearbox's ratio, or from the shaft's rating."""
    gear_efficiency: Efficiency = 1.0
    """Of a gear stage that only this engine passes through."""
    gear_efficiency_table: EfficiencyTable | None = None
    """The same, by the engine's load."""
    envelope: Annotated[tuple[EnvelopeRow, ...], table_of(EnvelopeRow)] | None = None
    """The power limit by speed."""
    envelope_exponent: Annotated[Number, Field(ge=1, le=3)] | None = None
    """Instead of `envelope`: the power limit goes with speed to this power."""
    clutch: bool | None = None
    """Default: true, unless it is the only drive of its shaft and has no gear."""
    reversible: bool = True
    """With a fixed-pitch screw it can go astern: through a reversing gear if it has a clutch, and
    otherwise by being stopped, braked on air and started astern."""
    reversing_rpm: Positive | None = None
    """The engine speed to which the shaft must run down before it is braked and reversed."""
    inertia_kg_m2: Annotated[Number, Field(ge=0.01)] | None = None
    """At engine speed."""
    rack_lag_s: Lag | None = None
    """Time constant from the governor's order to torque."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        self.allow_one("envelope", "envelope_exponent")
        self.require_order("min_rpm", "rated_rpm")
        self.require_order("min_rpm", "max_rpm")
        top = max((row.max_power_kw for row in self.envelope or ()), default=self.rated_power_kw)
        if not 0.5 <= top / self.rated_power_kw <= 1.25:
            cause = f"peaks at {top:g} kW, far from rated_power_kw. Give this engine's own"
            raise invalid("envelope", cause)
        return self
