"""How a unit burns each of the fuels that it can: alone, or as gas with a pilot fuel."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from shipsim.components.fuel.pollutants import Emitter
from shipsim.components.fuel.unit import FuelProperties, Fuels
from shipsim.errors import refuse, suggest
from shipsim.physics.law import Values
from shipsim.physics.tables import Curve, Surface


class Burn(NamedTuple):
    """A mass of one fuel or its rate, and what left the funnel with it, all in one unit."""

    fuel: FuelProperties
    mass: Values
    slipped: Values
    co: Values = 0.0
    hc: Values = 0.0
    pm: Values = 0.0
    nox: Values = 0.0


@dataclass(frozen=True, eq=False)
class Pilot:
    """What a dual-fuel engine has while it runs on gas."""

    fuel: FuelProperties
    rate: Curve
    """In kg/s, over brake power."""
    least_power: float
    """Below this it runs on the pilot fuel alone."""
    step: float | None
    """The load that it takes at once from idle, if gas limits that."""
    lag: float


@dataclass(frozen=True, eq=False)
class Firing:
    fuel: FuelProperties
    rate: Surface | None = None
    """Of gas and pilot fuel together, over speed and power. None: its own map, at equal heat."""
    pilot: Pilot | None = None
    slip: Curve | None = None
    """A fraction of the fuel, over brake power. None: the fuel's own."""

    def burns(self, mass: Values, pilot: Values, slipped: Values) -> list[Burn]:
        """`mass` includes the pilot fuel. `slipped` counts only where slip goes by load."""
        main = mass - pilot
        burns = [Burn(self.fuel, main, slipped if self.slip else main * self.fuel.slip)]
        return [*burns, Burn(self.pilot.fuel, pilot, 0.0)] if self.pilot else burns


@dataclass(frozen=True, eq=False)
class FuelSystem:
    firings: Mapping[str, Firing]
    """By the name of each fuel that it can burn."""
    emitter: Emitter
    recovery: Curve | None = None
    """The heat that its exhaust can give, over brake power."""


def named_fuel(name: str, fuels: Fuels, key: str) -> FuelProperties:
    if name not in fuels:
        raise refuse(key, f"there is no fuel '{name}'", suggest(name, fuels))
    return fuels[name]


def burnable(
    own: Sequence[FuelProperties], others: Sequence[str], fuels: Fuels, key: str
) -> list[FuelProperties]:
    """Those of the same family as one of its `own`, and the `others` that its entry names."""
    families = {fuel.family for fuel in own}
    named = {named_fuel(name, fuels, f"{key}.other_fuels").name for name in others}
    return [fuel for fuel in fuels.values() if fuel.family in families or fuel.name in named]
