"""Units whose size depends on the ship: a volume of fuel, and a share of the rated power."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import tzinfo
from typing import TypeAlias

from shipsim.components.fuel.unit import known_fuels
from shipsim.documents.ship import Ship
from shipsim.files.tables.numbers import CellError

_TEST_FUEL = "MGO"  # makers measure on distillate
_STATE_DENSITY = "fuel_density_kg_per_m3"


@dataclass(frozen=True)
class Size:
    value: float
    """In SI units."""
    note: str
    assumed: bool = False


ShipSource: TypeAlias = Callable[[], Ship | None]


@dataclass(frozen=True)
class Basis:
    ship: ShipSource = lambda: None
    """The ship on which the table was measured. It is called only if such a unit is met."""
    fuel_density_kg_per_m3: float | None = None
    time_zone: tzinfo | None = None
    """Of times that name none."""
    mmsi: str | None = None
    """The ship whose rows are wanted, without leading zeros."""

    def density(self, key: str) -> Size:
        """Of the fuel that the column for `key` measures."""
        if self.fuel_density_kg_per_m3:
            stated = self.fuel_density_kg_per_m3
            return Size(stated, f"at {stated:g} kg/m³, as stated")
        ship, names = self.ship(), [_TEST_FUEL]
        if ship is not None:
            sets = () if key.startswith("main_engine") else ship.generator_sets
            names = list(dict.fromkeys(unit.fuel for unit in (*ship.engines, *sets))) or names
        fuel = known_fuels(ship.fuels if ship else ()).get(names[0])
        if fuel is None or fuel.density is None:
            cause = f"is a volume, and the density of {names[0]} is not known"
            raise CellError(cause, f"Give {_STATE_DENSITY}.")
        typical = "density_kg_per_m3" in dict(fuel.typical)
        note = f"at {fuel.density:g} kg/m³, {'assumed for' if typical else 'that of'} {fuel.name}"
        if names[1:]:
            note += f", though the ship also burns {' and '.join(names[1:])}"
        if assumed := typical or len(names) > 1:
            note += f". If it differs, give {_STATE_DENSITY}"
        return Size(fuel.density, note, assumed)

    def rating(self, columns: int) -> Size:
        """What 100 % is in each of so many columns: one engine's rating, or alone that of all."""
        ship = self.ship()
        ratings = [engine.rated_power_kw for engine in ship.engines] if ship else []
        if not ratings:
            cause = "is a share of the rating, and there is no main engine whose rating it could be"
            raise CellError(cause, "Give the power in kW.")
        if columns == 1:
            whose = "the main engine" if len(ratings) == 1 else f"all {len(ratings)} main engines"
            note = f"of {sum(ratings):,g} kW, the rating of {whose}"
            return Size(sum(ratings) * 1e3, note, len(ratings) > 1)
        if len(set(ratings)) > 1 or columns > len(ratings):
            cause = f"is one of {columns} shares, but the ship has not {columns} equal main engines"
            raise CellError(cause, "Give the powers in kW.")
        return Size(ratings[0] * 1e3, f"of {ratings[0]:,g} kW, the rating of one main engine")
