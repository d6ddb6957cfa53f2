"""Main engines and generator sets."""

from collections.abc import Mapping
from typing import Annotated, ClassVar, Literal, Self

from pydantic import Field, model_validator

from shipsim.model.base import (
    Description,
    Efficiency,
    Name,
    NonNegative,
    Number,
    Positive,
    Row,
    invalid,
    table_of,
)
from shipsim.model.consumption import Consumption, Sfc
from shipsim.model.losses import EfficiencyTable, Losses

Lag = Annotated[Number, Field(ge=0.01, le=600)]


class Component(Description):
    """Anything in the plant that has a name."""

    name: Name
    """Unique in the ship."""
    like: Name | None = None
    """An earlier entry of the same list, whose keys are copied unless given here."""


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


class NoxRow(Row):
    """A point of an emission curve."""

    aliases: ClassVar[Mapping[str, tuple[str, ...]]] = {"load_fraction": ("load",)}

    load_fraction: Annotated[Number, Field(ge=0, le=1.5)]
    """Power over rated power."""
    nox_g_per_kwh: NonNegative
    """Specific emission."""


class PrimeMover(Component):
    """What main engines and generator sets share."""

    kind: Literal["diesel", "gas_turbine"] = "diesel"
    """Chooses the defaults."""
    make: str = ""
    """Maker and type, for reports."""
    rated_power_kw: Positive
    """Brake power for continuous running."""
    fuel: Name = "MGO"
    """A built-in fuel or one of `fuels`."""
    sfc_g_per_kwh: Sfc | None = None
    """At the rated point. The general map for this kind of engine gives part load."""
    consumption: Consumption | None = None
    """A fuller description, instead of `sfc_g_per_kwh`. A path alone stands for its `table`."""
    sfc_basis: Literal["iso", "own_fuel"] | None = None
    """Which fuel `sfc_g_per_kwh` or `consumption` is of: `own_fuel` as it is burnt, or `iso` diesel
    of 42,700 kJ/kg, which is rescaled to `fuel` at equal efficiency. Default: `iso`."""
    nox_tier: Literal[1, 2, 3] | None = None
    """A diesel is taken to emit at this MARPOL tier's limit. Default: 2."""
    nox_g_per_kwh: NonNegative | None = None
    """At every load, instead of `nox_tier`."""
    nox_table: Annotated[tuple[NoxRow, ...], table_of(NoxRow)] | None = None
    """By load, instead of `nox_tier`."""
    mass_t: Positive | None = None
    """Of the bare engine."""
    air_lag_s: Lag | None = None
    """Time constant of the turbocharger or gas generator."""
    load_step_fraction: Annotated[Number, Field(ge=0.05, le=1)] | None = None
    """The load that it accepts at once, beyond what its air supply has caught up with."""
    start_time_s: NonNegative | None = None
    """From the order to start until it runs."""
    ramp_time_s: NonNegative | None = None
    """To take up or hand over its load."""
    cool_down_s: NonNegative | None = None
    """Idling before it stops."""

    @model_validator(mode="after")
    def _burns_fuel(self) -> Self:
        self.require_one("sfc_g_per_kwh", "consumption")
        if self.sfc_basis and self.consumption and self.consumption.states_heating_value:
            raise invalid("sfc_basis", "is given beside consumption's heating value. Keep one")
        self.allow_one("nox_tier", "nox_g_per_kwh", "nox_table")
        return self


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


class GeneratorSet(PrimeMover):
    """An engine and its generator, at constant speed. Sets start in the order of the file."""

    count: Annotated[int, Field(ge=1, le=32)] = 1
    """More than one makes equal sets named `name-1`, `name-2`, …"""
    bus: Name | None = None
    """Default: the first bus."""
    rated_rpm: Positive | None = None
    """Chooses the general fuel map and the NOx limit."""
    losses: Losses = ()
    """From engine to bus. With none, the rating and the fuel figures are taken as electrical."""
    synchronise_time_s: NonNegative | None = None
    """From running until its breaker closes."""

    @property
    def unit_names(self) -> list[str]:
        if self.count == 1:
            return [self.name]
        return [f"{self.name}-{number}" for number in range(1, self.count + 1)]
