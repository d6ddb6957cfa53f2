"""The ship file's `[resistance]`."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Annotated, Any, ClassVar, Literal, Self, TypeAlias

from pydantic import BeforeValidator, ConfigDict, Field, model_validator

from shipsim.core.description import (
    Correction,
    Description,
    NonNegative,
    Number,
    Positive,
    Row,
    invalid,
    table_of,
)

Speed: TypeAlias = Annotated[Number, Field(ge=0.1, le=150)]
Wake: TypeAlias = Annotated[Number, Field(ge=-0.3, le=0.8)]
ThrustDeduction: TypeAlias = Annotated[Number, Field(ge=-0.3, le=0.6)]
RotativeEfficiency: TypeAlias = Annotated[Number, Field(ge=0.7, le=1.3)]
Length: TypeAlias = Annotated[Number, Field(ge=0.05, le=1000)]
_Viscosity: TypeAlias = Annotated[Number, Field(ge=5e-7, le=3e-6)]
_Coefficient: TypeAlias = Annotated[Number, Field(ge=0.3, le=1)]

FACTORS = ("wake_fraction", "thrust_deduction", "rotative_efficiency")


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

    @model_validator(mode="after")
    def _factors_are_given_once(self) -> Self:
        for name in self.given(*FACTORS):
            if any(getattr(row, name, None) is not None for row in getattr(self, "table", ())):
                raise invalid(name, "is also a column of the table. Keep one of the two")
        return self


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


COEFFICIENTS = ("total_coefficient", "residual_coefficient", "model_total_coefficient")
_TankCoefficient: TypeAlias = Annotated[Number, Field(ge=-5, le=100)]


def _or_in_thousandths(name: str) -> tuple[str, ...]:
    forms = ("{}", "{}_1000", "{}_x_1000", "{}_10^3", "{}_x_10^3", "{}_10³", "{}_x_10³", "10^3_{}")
    return tuple(form.format(name) for form in (*forms, "10³_{}"))


class CoefficientRow(Row):
    """A row of a tank's results. A coefficient is a force over ½·ρ·V²·S, as it is or times 1,000.
    Of several, the first counts. Cells may be blank, and other columns are ignored."""

    model_config = ConfigDict(extra="ignore")
    rising: ClassVar[tuple[str, ...]] = ("froude_number",)
    aliases: ClassVar[Mapping[str, tuple[str, ...]]] = {
        "froude_number": ("fn", "fr", "froude", "froude_no"),
        "total_coefficient": _or_in_thousandths("cts"),
        "residual_coefficient": _or_in_thousandths("cr"),
        "model_total_coefficient": _or_in_thousandths("ctm"),
    }
    stand_ins: ClassVar[Mapping[str, tuple[str, ...]]] = {
        "total_coefficient": _or_in_thousandths("ct"),
        "residual_coefficient": _or_in_thousandths("cw"),
    }

    froude_number: Annotated[Number, Field(gt=0, le=3)]
    """V/√(g·L)."""
    total_coefficient: _TankCoefficient | None = None
    """C_T of the ship, with all allowances."""
    residual_coefficient: _TankCoefficient | None = None
    """C_R: what is left of the model's total without (1 + k)·C_F."""
    model_total_coefficient: _TankCoefficient | None = None
    """C_T of the model. It needs `model_length_m`."""
    wake_fraction: Wake | None = None
    """Taylor's w, of the ship."""
    thrust_deduction: ThrustDeduction | None = None
    """t."""
    rotative_efficiency: RotativeEfficiency | None = None
    """η_R."""

    @classmethod
    def check_table(cls, rows: Sequence[Any]) -> Iterator[tuple[int, str, str]]:
        yield from super().check_table(rows)
        if not any(row.given(*COEFFICIENTS) for row in rows):
            others = " or ".join(COEFFICIENTS[1:])
            yield 0, COEFFICIENTS[0], f"is missing or blank throughout. Give it, or {others}"


class CoefficientResistance(_WithFactors):
    """A towing tank's coefficients against Froude number: C_T = (1 + k)·C_F + C_R + C_A."""

    model: Literal["coefficients"] = "coefficients"
    """Selects this model."""
    table: Annotated[tuple[CoefficientRow, ...], table_of(CoefficientRow)]
    """The rows, in rising order of Froude number."""
    wetted_area_m2: Positive | None = None
    """S of the ship, as in the tank's report. Default: estimated, with a warning."""
    froude_length_m: Length | None = None
    """The ship's length in the Froude numbers. Default: `length_m` if given, else `length_bp_m`."""
    form_factor: Annotated[Number, Field(ge=1, le=2)] | None = None
    """1 + k, as the tank used it. Default: 1."""
    correlation_allowance: Annotated[Number, Field(ge=-0.001, le=0.005)] | None = None
    """C_A, with any allowances for roughness and still air. Default: Kristensen's for a merchant
    `hull.kind`, else Holtrop's."""
    model_length_m: Annotated[Number, Field(ge=0.3, le=30)] | None = None
    """On the model's waterline."""
    model_viscosity_m2_per_s: _Viscosity | None = None
    """Kinematic, in the tank. Default: 1.1386e-6, of fresh water at 15 °C."""
    viscosity_m2_per_s: _Viscosity | None = None
    """That of the sea. Default: 1.1883e-6, at 15 °C."""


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
    draught_forward_m: Length | None = None
    """At the forward perpendicular. Default: the draught that gives the hull's mean."""
    draught_aft_m: Length | None = None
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
    viscosity_m2_per_s: _Viscosity | None = None
    """Kinematic. Default: 1.1883e-6, of sea water at 15 °C."""

    @model_validator(mode="after")
    def _says_each_thing_once(self) -> Self:
        self.allow_one("midship_coefficient", "prismatic_coefficient")
        self.allow_one("appendages", "appendage_percent")
        return self


Resistance: TypeAlias = Annotated[
    SuiResistance | TableResistance | PowerResistance | HoltropResistance | CoefficientResistance,
    Field(discriminator="model"),
]
