"""Line-ups: which units run, and how they share the load."""

from typing import Literal, Self

from pydantic import model_validator

from shipsim.components.switchboard.schema import Names, Schedule
from shipsim.core.description import (
    Description,
    Efficiency,
    Fraction,
    Name,
    NonNegative,
    Positive,
    invalid,
)

POWER_MODES = ("aux", "pto", "combined", "pti", "electric", "off")
AUTOMATIC_MODES = ("auto", "least_fuel")
CONTROL_MODES = ("constant_speed", "constant_pitch", "combinator")
MATCHED_PITCH = "matched_pitch"


class Lineup(Description):
    """A named choice of running machinery. A shaft with no drive trails."""

    name: Name
    """What `power` calls it."""
    engines: Names = ()
    """Main engines in gear."""
    motors: Names = ()
    """Shaft machines that drive. Beside an engine they boost it."""
    shaft_generators: Names = ()
    """Shaft machines that generate."""
    generator_sets: Names | None = None
    """Exactly these sets and fuel cells run. Default: power management decides."""
    schedule: Schedule | None = None
    """A schedule for this line-up alone."""
    base_load_fraction: dict[Name, Fraction] = {}
    """Units that take this part of their limit first, while the others swing. A drive that is
    alone on its shaft does so against the other shafts."""
    power_split: dict[Name, Fraction] = {}
    """Each shaft's or gearbox's share of the delivered power, going ahead. The driven ones that are
    left out share the rest equally. Default: all follow the one lever."""
    base_load_kw: dict[Name, NonNegative] = {}
    """The same in kW, for generator sets and shaft generators."""
    locked_shafts: Names = ()
    """Shafts held by their brakes instead of trailing."""
    gear_ratios: dict[Name, Positive] = {}
    """The second speed of a two-speed gear, by engine."""
    split_buses: bool | None = None
    """Default: as in `power_management`."""
    tied_buses: tuple[Names, ...] | None = None
    """Groups of buses that are tied, in place of `split_buses`. Any other stands alone."""
    control: Literal["constant_speed", "constant_pitch", "matched_pitch", "combinator"] | None = (
        None
    )
    """The control mode, where the scenario names none."""
    power_multiplier: Positive = 1.0
    """On a speed-power table, for the drag of a trailing shaft. Propellers compute their own."""
    max_speed_knots: Positive | None = None
    """`auto` and `least_fuel` pass it over above this speed."""
    min_speed_knots: NonNegative = 0.0
    """They pass it over below this speed."""
    max_power_kw: Positive | None = None
    """They pass it over above this delivered power."""
    max_load_fraction: Efficiency = 1.0
    """They pass it over if a unit would run above this part of its limit."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        self.allow_one("generator_sets", "schedule")
        self.allow_one("split_buses", "tied_buses")
        if self.name in POWER_MODES + AUTOMATIC_MODES:
            raise invalid("name", f"'{self.name}' is a built-in mode. Choose another name")
        return self
