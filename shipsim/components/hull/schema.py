"""The ship file's `[hull]` and `[resistance]`."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Annotated, Any, ClassVar, Literal, Self, TypeAlias

from pydantic import BeforeValidator, ConfigDict, Field, model_validator

from shipsim.components.hull.kinds import HullKind, waterline_ratio
from shipsim.core.description import (
    Correction,
    Density,
    Description,
    NonNegative,
    Number,
    Positive,
    Row,
    invalid,
    table_of,
)
from shipsim.physics.hull import SEA_WATER_DENSITY
from shipsim.units import TONNE

Speed: TypeAlias = Annotated[Number, Field(ge=0.1, le=150)]
Wake: TypeAlias = Annotated[Number, Field(ge=-0.3, le=0.8)]
ThrustDeduction: TypeAlias = Annotated[Number, Field(ge=-0.3, le=0.6)]
RotativeEfficiency: TypeAlias = Annotated[Number, Field(ge=0.7, le=1.3)]
_Length: TypeAlias = Annotated[Number, Field(ge=0.05, le=1000)]
_Coefficient: TypeAlias = Annotated[Number, Field(ge=0.3, le=1)]

WindageType: TypeAlias = Literal[
    "car_carrier",
    "cargo_vessel_loaded",
    "cargo_vessel_container_on_deck",
    "container_ship_loaded",
    "destroyer",
    "diving_support_vessel",
    "drilling_vessel",
    "ferry",
    "fishing_vessel",
    "lng_tanker",
    "offshore_supply_vessel",
    "passenger_liner",
    "research_vessel",
    "speed_boat",
    "tanker_loaded",
    "tanker_in_ballast",
    "tender",
]

FACTORS = ("wake_fraction", "thrust_deduction", "rotative_efficiency")


class HullParticulars(Description):
    """The hull's main particulars. Each calculation says which of them it needs."""

    kind: HullKind | None = None
    """Selects defaults that suit a modern merchant ship: for Holtrop's method, wind and waves. With
    any kind, even `other`, resistance at another draught is estimated from the hull."""
    length_m: _Length | None = None
    """On the waterline. Default: 1.02 of `length_bp_m` on a full hull, and 1.01 on another."""
    length_bp_m: _Length | None = None
    """Between perpendiculars."""
    breadth_m: _Length | None = None
    """Moulded, on the waterline."""
    draught_m: _Length | None = None
    """The mean moulded draught."""
    displacement_t: Positive | None = None
    """The mass of the ship as she sails."""
    displacement_m3: Positive | None = None
    """The displaced volume, in place of `displacement_t`."""
    block_coefficient: Annotated[Number, Field(ge=0.2, le=1)] | None = None
    """With the three main dimensions, in place of a displacement. It is on `length_m` if that is
    given, else on `length_bp_m`."""
    deadweight_t: Positive | None = None
    """The load on which the fuel index is based."""
    design_speed_knots: Speed | None = None
    """The speed that the ship was designed for."""
    water_density_kg_per_m3: Density | None = None
    """Default: 1,025."""
    added_mass_fraction: Annotated[Number, Field(ge=0, le=1)] | None = None
    """The added mass in surge, over the displacement. Default: 0.08."""
    windage_type: WindageType | None = None
    """The kind of ship whose wind coefficients apply. Default: by `kind`, else
    `cargo_vessel_loaded`."""
    frontal_area_m2: Positive | None = None
    """Above the water, seen from ahead. Default: 0.8·B²."""
    lateral_area_m2: Positive | None = None
    """Above the water, seen from abeam. Default: 0.4·L·B."""
    bow_length_m: _Length | None = None
    """On the waterline, from the stem to 95% of the breadth; for STAwave-1. Default: from the
    waterplane."""
    entrance_length_m: _Length | None = None
    """The same to 99% of the breadth; for SNNM. Default: from `bow_length_m` if that is given, else
    from the kind and the block coefficient."""
    run_length_m: _Length | None = None
    """Likewise from the after end of the waterline. Default: from the kind and the block
    coefficient."""
    pitch_gyradius_fraction: Annotated[Number, Field(ge=0.15, le=0.4)] | None = None
    """The radius of gyration in pitch, over the length; for SNNM. Default: 0.25."""
    midship_area_m2: Positive | None = None
    """Under water; for shallow water. Default: from the form coefficients."""
    waterplane_area_m2: Positive | None = None
    """It turns a change of draught into one of displacement. Default: likewise."""

    @model_validator(mode="after")
    def _has_one_displacement(self) -> Self:
        self.allow_one("displacement_t", "displacement_m3", "block_coefficient")
        if self.block_coefficient is not None and self.box_volume is None:
            raise invalid("block_coefficient", "needs length_m, breadth_m and draught_m")
        return self

    @model_validator(mode="after")
    def _lengths_agree(self) -> Self:
        if self.length_m and self.length_bp_m and not 0.8 < self.length_m / self.length_bp_m < 1.25:
            cause = f"is {self.length_bp_m:g}, far from length_m, {self.length_m:g}. Check the two"
            raise invalid("length_bp_m", cause)
        for key in self.given("entrance_length_m", "run_length_m"):
            if getattr(self, key) >= (self.stated_length or math.inf):
                raise invalid(key, "must be less than the ship's length")
        return self

    @property
    def stated_length(self) -> float | None:
        """The one that a given block coefficient is on."""
        return self.length_m or self.length_bp_m

    @property
    def waterline_length(self) -> float | None:
        if self.length_m or not self.length_bp_m:
            return self.length_m
        volume, box = self.volume(self.water_density_kg_per_m3), self.box_volume
        return self.length_bp_m * waterline_ratio(self.kind, volume and box and volume / box)

    def volume(self, density: float | None) -> float | None:
        """Displaced, in water of this density or else in sea water."""
        if self.displacement_t:
            return self.displacement_t * TONNE / (density or SEA_WATER_DENSITY)
        if self.block_coefficient and self.box_volume:
            return self.block_coefficient * self.box_volume
        return self.displacement_m3

    @property
    def box_volume(self) -> float | None:
        """L·B·T, if all three are given."""
        if self.stated_length and self.breadth_m and self.draught_m:
            return self.stated_length * self.breadth_m * self.draught_m
        return None


class _Resistance(Description):
    """What every kind of resistance has."""

    astern_factor: Annotated[Number, Field(ge=0.5, le=10)] | None = None
    """Resistance going astern over that at the same speed ahead. Default: 1.2."""
    resistance_factor: Correction = 1.0
    """Multiplies the resistance (or a speed-power table's power), to match a sea trial."""


class _WithFactors(_Resistance):
    """A resistance whose propulsion factors may be given as plain numbers."""

    wake_fraction: Wake | None = None
    """Taylor's w, at all speeds. Left out, it is estimated."""
    thrust_deduction: ThrustDeduction | None = None
    """t, at all speeds. Left out, it is estimated."""
    rotative_efficiency: RotativeEfficiency | None = None
    """η_R, at all speeds. Left out, it is estimated."""


class SuiFactor(Description):
    """A propulsion factor x = nominal·(1 − c·(1 − V*) + d·(1 − V*)²). A number is a constant."""

    nominal: Number
    """Its value at the nominal speed."""
    nominal_speed_knots: Speed | None = None
    """The speed at which V* is 1. Default: that of the resistance."""
    c: Number = 0.0
    """The slope."""
    d: Number = 0.0
    """The curvature."""


def _number_as_nominal(value: Any) -> Any:
    return {"nominal": value} if isinstance(value, int | float) else value


_SuiFactor: TypeAlias = Annotated[
    SuiFactor, BeforeValidator(_number_as_nominal, json_schema_input_type=SuiFactor | float)
]


class SuiResistance(_Resistance):
    """Specific resistance as a fitted function of speed (Sui et al. 2019, equation A4)."""

    model: Literal["sui"] = "sui"
    """Selects this model."""
    specific_resistance: Annotated[Number, Field(gt=0, le=0.5)]
    """C_E = R/(ρ·∇^⅔·V²) at the nominal speed (not 1000·C_E)."""
    nominal_speed_knots: Speed
    """The speed at which V* is 1."""
    a: Annotated[Number, Field(ge=0, le=1)] = 0.0
    """The share of wave-making at the nominal speed."""
    b: Annotated[Number, Field(ge=0, le=50)] = 0.0
    """The exponent with which wave-making grows."""
    c: Number = 0.0
    """The size of the viscous correction at low speed."""
    d: Annotated[Number, Field(ge=-200, le=10)] = 0.0
    """Its exponent."""
    k: Number = 0.0
    """The slope of the viscous part."""
    wake_fraction: _SuiFactor | None = None
    """Taylor's w. Left out, it is estimated."""
    thrust_deduction: _SuiFactor | None = None
    """t. Left out, it is estimated."""
    rotative_efficiency: _SuiFactor | None = None
    """η_R. Default: 1."""
    min_speed_knots: NonNegative = 0.0
    """The lowest speed that the fit covers."""
    max_speed_knots: Speed | None = None
    """The highest. Default: the nominal speed."""

    @model_validator(mode="after")
    def _range_rises(self) -> Self:
        if self.min_speed_knots >= (top := self.max_speed_knots or self.nominal_speed_knots):
            raise invalid("min_speed_knots", f"must be below the top of the range, {top:g} knots")
        return self


class _SpeedRow(Row):
    """A row of a table over speed. Cells may be blank, and other columns are ignored."""

    model_config = ConfigDict(extra="ignore")
    rising: ClassVar[tuple[str, ...]] = ("speed_knots",)
    load: ClassVar[str]
    """The column that must be zero at rest and positive under way."""

    speed_knots: Annotated[Number, Field(ge=0, le=150)] | None = None
    """Through the water."""

    @classmethod
    def check_table(cls, rows: Sequence[Any]) -> Iterator[tuple[int, str, str]]:
        yield from super().check_table(rows)
        for index, row in enumerate(rows):
            load = getattr(row, cls.load)
            if row.speed_knots is None and row.given(*cls.model_fields):
                yield index, "speed_knots", "is blank, but the row has other values. Fill it in"
            elif row.speed_knots == 0 and load:
                yield index, cls.load, "must be 0 or blank at zero speed"
            elif row.speed_knots and load == 0:
                yield index, cls.load, "is 0 under way. Leave the cell blank if it is not known"
        if not any(getattr(row, cls.load) for row in rows):
            yield 0, cls.load, "is missing or blank throughout. Give it for at least one speed"


class ResistanceRow(_SpeedRow):
    """A row of a resistance table. Cells may be blank, and other columns are ignored."""

    load: ClassVar[str] = "resistance_kn"
    aliases: ClassVar[Mapping[str, tuple[str, ...]]] = {
        "resistance_kn": ("total", "total_resistance")
    }

    resistance_kn: NonNegative | None = None
    """The total, in calm water. A file may head it `total_kn`, as `shipsim resistance` does."""
    wake_fraction: Wake | None = None
    """Taylor's w."""
    thrust_deduction: ThrustDeduction | None = None
    """t."""
    rotative_efficiency: RotativeEfficiency | None = None
    """η_R."""


class TableResistance(_WithFactors):
    """Resistance by speed, as from a towing tank."""

    model: Literal["table"] = "table"
    """Selects this model."""
    table: Annotated[tuple[ResistanceRow, ...], table_of(ResistanceRow)]
    """The rows, in rising order of speed."""

    @model_validator(mode="after")
    def _factors_are_given_once(self) -> Self:
        for name in self.given(*FACTORS):
            if any(row.given(name) for row in self.table):
                raise invalid(name, "is also a column of the table. Keep one of the two")
        return self


class PowerRow(_SpeedRow):
    """A row of a speed-power table. Cells may be blank, and other columns are ignored."""

    load: ClassVar[str] = "delivered_power_kw"
    aliases: ClassVar[Mapping[str, tuple[str, ...]]] = {
        "delivered_power_kw": ("shaft_power", "power")
    }

    delivered_power_kw: NonNegative | None = None
    """To all propellers together, in calm water. A file may head it `shaft_power_kw`."""
    shaft_rpm: NonNegative | None = None
    """The speed of the propellers."""


class PowerResistance(_WithFactors):
    """Delivered power by speed, as from a trial. With a propeller, resistance follows from it."""

    model: Literal["power"] = "power"
    """Selects this model."""
    table: Annotated[tuple[PowerRow, ...], table_of(PowerRow)]
    """The rows, in rising order of speed."""


AppendageKind: TypeAlias = Literal[
    "rudder_behind_skeg",
    "rudder_behind_stern",
    "twin_rudders",
    "shaft_brackets",
    "skeg",
    "strut_bossings",
    "hull_bossings",
    "shafts",
    "stabiliser_fins",
    "dome",
    "bilge_keels",
]


class Appendage(Description):
    """An appendage, or several of a kind."""

    area_m2: NonNegative
    """The wetted area."""
    kind: AppendageKind | None = None
    """Sets the form factor to that of Holtrop and Mennen (1982), or the middle of their range."""
    form_factor: Annotated[Number, Field(ge=1, le=10)] | None = None
    """1 + k₂. It overrides that of the kind."""

    @model_validator(mode="after")
    def _has_a_form_factor(self) -> Self:
        if not self.given("kind", "form_factor"):
            raise ValueError("needs a kind or a form_factor")
        return self


class HoltropResistance(_WithFactors):
    """Holtrop's (1984) regression, on the dimensions in `[hull]`. What is left out is estimated."""

    model: Literal["holtrop"] = "holtrop"
    """Selects this model."""
    draught_forward_m: _Length | None = None
    """At the forward perpendicular. Default: the draught that gives the hull's mean."""
    draught_aft_m: _Length | None = None
    """At the aft perpendicular, likewise."""
    midship_coefficient: _Coefficient | None = None
    """C_M. Default: from the block coefficient."""
    prismatic_coefficient: _Coefficient | None = None
    """C_P on the waterline length, in place of `midship_coefficient`."""
    waterplane_coefficient: _Coefficient | None = None
    """C_WP. Default: from the block coefficient."""
    lcb_percent: Annotated[Number, Field(ge=-15, le=15)] | None = None
    """The centre of buoyancy forward of half length, in % of length. Default: from C_P."""
    entrance_half_angle_deg: Annotated[Number, Field(ge=1, le=85)] | None = None
    """i_E, of the waterline at the bow. Default: Holtrop's regression."""
    wetted_area_m2: Positive | None = None
    """Of the bare hull. Default: Holtrop's regression."""
    stern_coefficient: Annotated[Number, Field(ge=-25, le=10)] | None = None
    """C_stern: −25 for a pram with gondola, −10 for V sections, 0 for normal ones (the default)
    and 10 for U sections with a Hogner stern."""
    bulb_area_m2: NonNegative | None = None
    """The section of the bulb at the stem. Default: 0.1·B·T for a merchant `hull.kind`, else
    no bulb."""
    bulb_height_m: NonNegative | None = None
    """The centre of that section above the keel. Default: 0.4 of the forward draught."""
    transom_area_m2: NonNegative | None = None
    """The immersed area of the transom at rest. Default: none."""
    appendages: tuple[Appendage, ...] | None = None
    """Each appendage with its area."""
    appendage_percent: Annotated[Number, Field(ge=0, le=100)] | None = None
    """Appendage resistance in % of the bare hull's, in place of the list. Default: 3 for a single
    screw and 10 for more."""
    correlation: Literal["holtrop", "asset"] = "holtrop"
    """The formula for the correlation allowance: Holtrop's, or that of the US Navy's ASSET. Left
    out, a merchant `hull.kind` takes Kristensen's, with the drag of still air."""
    correlation_allowance: Annotated[Number, Field(ge=-0.001, le=0.005)] | None = None
    """C_A itself, in place of a formula."""
    design_margin: Annotated[Number, Field(ge=0, le=1)] = 0.0
    """A fraction added to the total, for the uncertainty of an early design."""
    viscosity_m2_per_s: Annotated[Number, Field(ge=5e-7, le=3e-6)] | None = None
    """Kinematic. Default: 1.1883e-6, of sea water at 15 °C."""

    @model_validator(mode="after")
    def _says_each_thing_once(self) -> Self:
        self.allow_one("midship_coefficient", "prismatic_coefficient")
        self.allow_one("appendages", "appendage_percent")
        return self


Resistance: TypeAlias = Annotated[
    SuiResistance | TableResistance | PowerResistance | HoltropResistance,
    Field(discriminator="model"),
]
