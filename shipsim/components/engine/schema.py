"""The ship file's `[[engines]]`."""

from collections.abc import Mapping
from typing import Annotated, ClassVar, Self, TypeAlias

from pydantic import Field, model_validator

from shipsim.components.converter.schema import EfficiencyTable
from shipsim.components.prime_mover.schema import PrimeMover
from shipsim.core.description import (
    Efficiency,
    Lag,
    Name,
    NonNegative,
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


class ProgrammeRow(Row):
    """A point of a load-up programme."""

    rising: ClassVar[tuple[str, ...]] = ("load_fraction", "time_s")
    fewest: ClassVar[int] = 2

    load_fraction: Annotated[Number, Field(ge=0, le=1.1)]
    """Of rated power; with a fixed-pitch screw, of rated speed. Below the first it is free."""
    time_s: NonNegative
    """When it may be reached."""


Envelope: TypeAlias = Annotated[tuple[EnvelopeRow, ...], table_of(EnvelopeRow)]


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
    envelope: Envelope | None = None
    """The power limit by speed, for continuous running."""
    envelope_exponent: Annotated[Number, Field(ge=1, le=3)] | None = None
    """Instead of `envelope`: the power limit goes with speed to this power."""
    transient_envelope: Envelope | None = None
    """The limit in a crash stop, in an emergency and through a barred range. Default: a diesel's
    usual one, but no more than an envelope that is given."""
    pto_envelope: Envelope | None = None
    """The PTO line: the limit for the propeller and a shaft generator together. Default: a
    two-stroke's usual one, unless an envelope is given."""
    power_limit_kw: Positive | None = None
    """An engine power limit (EPL), which no order overrides."""
    load_programme: Annotated[tuple[ProgrammeRow, ...], table_of(ProgrammeRow)] | None = None
    """The maker's least times for loading up. A leg with `emergency` bypasses it."""
    barred_rpm: tuple[Positive, Positive] | None = None
    """The edges of a range of engine speed that is passed quickly, and never held."""
    max_astern_rpm: Positive | None = None
    """The greatest engine speed that may be ordered astern."""
    astern_torque_fraction: Annotated[Number, Field(ge=0.2, le=1)] | None = None
    """The part of its torque limit that it has while it turns the shaft astern. Default: 1."""
    overspeed_trip_fraction: Annotated[Number, Field(ge=1.02, le=10)] | None = None
    """It trips at this fraction of its top speed. Default: 1.15, or 1.10 for a gas turbine."""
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
        self.require_order("min_rpm", "max_astern_rpm")
        for key in self.given("envelope", "transient_envelope", "pto_envelope"):
            top = max(row.max_power_kw for row in getattr(self, key))
            if not 0.5 <= top / self.rated_power_kw <= 1.25:
                cause = f"peaks at {top:g} kW, far from rated_power_kw. Give this engine's own"
                raise invalid(key, cause)
        if self.power_limit_kw and not 0.1 <= self.power_limit_kw / self.rated_power_kw <= 1:
            raise invalid("power_limit_kw", "must be from a tenth of rated_power_kw up to it")
        top = self.max_rpm or self.rated_rpm
        if self.barred_rpm and not self.barred_rpm[0] < self.barred_rpm[1] < 0.99 * top:
            cause = f"must be its lower and then its upper edge, below the top speed of {top:g} rpm"
            raise invalid("barred_rpm", cause)
        return self
