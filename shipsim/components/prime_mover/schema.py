"""The keys that main engines and generator sets share."""

from collections.abc import Mapping
from typing import Annotated, ClassVar, Literal, Self

from pydantic import Field, model_validator

from shipsim.components.prime_mover.consumption import Consumption, Sfc
from shipsim.core.description import (
    Component,
    Description,
    Lag,
    Name,
    NonNegative,
    Number,
    Positive,
    Row,
    invalid,
    table_of,
)

_SLOW_SPEED_RPM = 250


class NoxRow(Row):
    """A point of an emission curve."""

    aliases: ClassVar[Mapping[str, tuple[str, ...]]] = {"load_fraction": ("load",)}

    load_fraction: Annotated[Number, Field(ge=0, le=1.5)]
    """Power over rated power."""
    nox_g_per_kwh: NonNegative
    """Specific emission."""


class Turbocharger(Description):
    """A diesel's air path at its rated point. Pressures are absolute. Defaults go by `strokes`."""

    charge_pressure_bar: Annotated[Number, Field(ge=1.8, le=8)] | None = None
    """In the scavenge or charge air receiver."""
    exhaust_pressure_bar: Annotated[Number, Field(ge=1.3, le=8)] | None = None
    """Before the turbine."""
    exhaust_temperature_c: Annotated[Number, Field(ge=300, le=750)] | None = None
    """Before the turbine."""
    rotor_time_s: Lag | None = None
    """The rotor's energy over the compressor's power, with what receivers and hot metal add."""
    least_air_excess_ratio: Annotated[Number, Field(ge=0.8, le=1.8)] | None = None
    """The smoke limiter keeps this much air trapped for the fuel. At the rated point it is 2."""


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
    strokes: Literal[2, 4] | None = None
    """Chooses a diesel's defaults. Default: 2 up to 250 rpm, or as its `consumption` says."""
    turbocharger: Turbocharger = Turbocharger()
    """A diesel's air path, which limits how fast it takes load."""
    air_lag_s: Lag | None = None
    """A constant lag of the air: a gas turbine's, or a diesel's in place of its smoke limit."""
    load_step_fraction: Annotated[Number, Field(ge=0.05, le=1)] | None = None
    """With that lag: the load that it accepts at once, beyond what its air has caught up with."""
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
        for key in (
            {"strokes", "turbocharger"} & self.model_fields_set if self.kind != "diesel" else ()
        ):
            if getattr(self, key) not in (None, Turbocharger()):
                raise invalid(key, "is only for a diesel. Drop it")
        self.allow_one("nox_tier", "nox_g_per_kwh", "nox_table")
        return self

    def is_two_stroke(self, rated_rpm: float) -> bool:
        stated = self.strokes or getattr(self.consumption, "strokes", None)
        return self.kind == "diesel" and (stated == 2 if stated else rated_rpm <= _SLOW_SPEED_RPM)
