"""The ship file's `[combinator_design]`."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Annotated, Any, ClassVar, Literal, Self, TypeAlias, get_args

from pydantic import Field, model_validator

from shipsim.components.propeller.schema import PitchRatio
from shipsim.core.description import (
    Description,
    Knots,
    Name,
    NonNegative,
    Number,
    Positive,
    Row,
    invalid,
    out_of_order,
    table_of,
)

Mode: TypeAlias = Literal[
    "constant_speed",
    "design_pitch",
    "manual",
    "propeller_efficiency",
    "engine_efficiency",
    "fuel",
    "co2e",
    "angle_of_attack",
    "cavitation",
    "weighted",
]
MODES: tuple[str, ...] = get_args(Mode)
INCEPTION_LINES = ("suction_advance_ratio", "pressure_advance_ratio")

_MOST_LEVERS = 41
_SeaMargin: TypeAlias = Annotated[Number, Field(ge=-0.9, le=5)]
_AdvanceRatio: TypeAlias = Annotated[Number, Field(ge=-3, le=5)]
_ByLever: TypeAlias = Annotated[
    tuple[NonNegative, ...], Field(min_length=1, max_length=_MOST_LEVERS)
]


class InceptionRow(Row):
    """Where cavitation begins at one pitch and cavitation number. Each line needs two points or
    more at each of two pitches or more; a row may leave one of its lines blank."""

    fewest: ClassVar[int] = 4

    pitch_ratio: PitchRatio
    """P/D."""
    cavitation_number: Positive
    """σₙ: the static pressure at the shaft less the vapour pressure, over ½·ρ·n²·D²."""
    suction_advance_ratio: _AdvanceRatio | None = None
    """Below this J the suction side cavitates."""
    pressure_advance_ratio: _AdvanceRatio | None = None
    """Above this J the pressure side cavitates."""

    @classmethod
    def check_table(cls, rows: Sequence[Any]) -> Iterator[tuple[int, str, str]]:
        at_pitch = defaultdict(list)
        for index, row in enumerate(rows):
            at_pitch[row.pitch_ratio].append(index)
        if len(at_pitch) < 2:
            yield 0, "pitch_ratio", "is the same throughout. Give lines for two pitches or more"
        for indices in at_pitch.values():
            for line in INCEPTION_LINES:
                numbers = [rows[i].cavitation_number for i in indices if rows[i].given(line)]
                if len(set(numbers)) < max(len(numbers), 2):
                    cause = "needs two points or more at this pitch, each at its own"
                    yield indices[0], line, f"{cause} cavitation_number"
        both = [row for row in rows if len(row.given(*INCEPTION_LINES)) == 2]
        if both and all(row.suction_advance_ratio > row.pressure_advance_ratio for row in both):
            yield 0, INCEPTION_LINES[0], "is always above the pressure side's. Swap the columns"


class Weights(Description):
    """What each indicator counts for in the `weighted` mode. Only their ratios matter."""

    propeller_efficiency: NonNegative = 0.0
    """High open-water efficiency."""
    engine_efficiency: NonNegative = 0.0
    """Low specific fuel consumption."""
    fuel: NonNegative = 0.0
    """A low fuel rate."""
    co2e: NonNegative = 0.0
    """Little CO2 equivalent from tank to wake, with the methane that slips."""
    angle_of_attack: NonNegative = 0.0
    """An effective angle of attack near its target."""
    cavitation: NonNegative = 0.0
    """A working point just inside the pressure-side inception line."""

    @model_validator(mode="after")
    def _something_counts(self) -> Self:
        if not any(vars(self).values()):
            raise ValueError("are all zero. Give at least one indicator a weight")
        return self


class CombinatorDesign(Description):
    """What `shipsim combinator` designs for. Every key may be left out."""

    speeds_knots: (
        Annotated[tuple[Knots, ...], Field(min_length=1, max_length=_MOST_LEVERS)] | None
    ) = None
    """The speed of each position ahead, rising. Position 0 is always stop, and may be left out.
    Default: ten even steps up to the top speed."""
    astern_speeds_knots: Annotated[
        tuple[Annotated[Knots, Field(gt=0)], ...], Field(max_length=_MOST_LEVERS)
    ] = ()
    """The speeds astern of positions −1, −2, …, as positive numbers."""
    time_shares: _ByLever | None = None
    """The time spent at each of `speeds_knots`, in any unit. It weights overall scores and
    monotonic curves. Default: the same at every position."""
    power: Name | None = None
    """The power mode or line-up, which says what engines, shafts, shaft generators (PTO) and
    motors (PTI) work. Default: the operation's, or the strongest of the ship's line-ups."""
    hotel_load_kw: NonNegative | None = None
    """The electrical load, which a shaft generator takes off. Default: the operation's."""
    sea_margin: _SeaMargin | None = None
    """At which the positions give their speeds. Default: the operation's."""
    other_sea_margins: Annotated[tuple[_SeaMargin, ...], Field(max_length=8)] = ()
    """In these seas too, every setting must keep the engines within their limits."""
    engine_margin: Annotated[Number, Field(ge=0, le=0.8)] = 0.0
    """The part of the envelope's power to keep in hand: 0.15 allows 85 % of the limit."""
    min_shaft_rpm: Positive | None = None
    """A floor above the engines' idle speed. Default for motors alone: 20 % of top speed."""
    max_shaft_rpm: Positive | None = None
    """A ceiling below the top speed."""
    rising_side_modes: tuple[Mode, ...] = ("propeller_efficiency",)
    """The modes that keep to the rising side of the efficiency curve wherever they can."""
    monotonic: bool = False
    """Let neither rpm nor pitch fall as the lever moves away from stop."""
    manual_engine_rpm: _ByLever | None = None
    """For the `manual` mode: one for each of `speeds_knots`. Default: even steps from the
    least speed to the greatest."""
    manual_shaft_rpm: _ByLever | None = None
    """The same, as shaft speeds."""
    weights: Weights | None = None
    """For the `weighted` mode. Default: fuel and the two efficiencies count alike."""
    target_angle_of_attack_deg: Annotated[Number, Field(ge=-10, le=45)] | None = None
    """Without the shock-free entry angle. Default: that at design pitch and top rpm."""
    inception: Annotated[tuple[InceptionRow, ...], table_of(InceptionRow)] | None = None
    """The propeller's inception lines. Default: an illustrative diagram, with a warning."""
    pressure_side_factor: Annotated[Number, Field(ge=1, le=2)] | None = None
    """Sharoubim's c, a margin on the advance ratio against the pressure side. Default: 1.03."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        self.allow_one("manual_engine_rpm", "manual_shaft_rpm")
        self.require_order("min_shaft_rpm", "max_shaft_rpm")
        for key in ("speeds_knots", "astern_speeds_knots"):
            for index, _ in out_of_order(getattr(self, key) or ()):
                raise invalid(key, f"must rise, but entry {index + 1} does not. Sort the speeds")
        if self.speeds_knots and not self.speeds_knots[-1]:
            raise invalid("speeds_knots", "has no speed ahead. Add one")
        if self.time_shares and not any(self.time_shares):
            raise invalid("time_shares", "are all zero. Give some position a share")
        if len(self.astern_speeds_knots) > self.positions_ahead:
            cause = f"has more positions than the {self.positions_ahead} ahead. Drop some"
            raise invalid("astern_speeds_knots", cause)
        return self

    @property
    def positions_ahead(self) -> int:
        return sum(map(bool, self.speeds_knots)) if self.speeds_knots else 10
