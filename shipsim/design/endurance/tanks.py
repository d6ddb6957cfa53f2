"""From burnable fuel to the load of fuel and the tanks that hold it (DDS 200-1, section 5.4)."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from shipsim.components.fuel.unit import FuelProperties
from shipsim.core.notes import Notes
from shipsim.design.endurance.conditions import STANDARD
from shipsim.documents.endurance import ANY_FUEL, Endurance, Tank
from shipsim.errors import refuse, suggest
from shipsim.physics.law import Array
from shipsim.units import TONNE


class Tanks:
    """Each fuel has its own, so each is sized by the case that burns most of it."""

    def __init__(self, study: Endurance, fuels: Sequence[FuelProperties], notes: Notes) -> None:
        def default(key: str, value: float) -> float:
            return float(notes.default(getattr(study, key), key, value, STANDARD))

        self.fuels = fuels
        self.tailpipe = default("tailpipe_allowance", 0.95)
        self.expansion = default("expansion_allowance", 1.05)
        self.structure = default("structure_fraction", 0.02)
        for fuel in fuels:
            if density := dict(fuel.typical).get("density_kg_per_m3"):
                key = f"fuels.{fuel.name}.density_kg_per_m3"
                notes.default(None, key, density, "typical of its kind")

    def volume(self, fuel: FuelProperties, burnable: float) -> float | None:
        if fuel.density is None:
            return None
        return burnable / self.tailpipe / fuel.density * self.expansion / (1 - self.structure)

    def rows(self, burnable: Array, cases: Sequence[str]) -> list[dict[str, Any]]:
        """From the burnable fuel of each case (down) and fuel (across)."""
        return [
            {
                "fuel": fuel.name,
                "governing_case": cases[int(by_case.argmax())],
                "burnable_fuel_t": by_case.max() / TONNE,
                "endurance_fuel_t": by_case.max() / self.tailpipe / TONNE,
                "density_kg_per_m3": fuel.density,
                "tank_volume_m3": self.volume(fuel, by_case.max()),
            }
            for fuel, by_case in zip(self.fuels, burnable.T, strict=True)
            if by_case.max() > 0
        ]

    def part_needed(self, tank: Tank) -> Callable[[Array], float]:
        """The part of the fullest of these tanks that some burnable fuel takes."""
        key = f"tank.{tank.given('volume_m3', 'fuel_t')[0]}"
        sizes, names = tank.volume_m3 or tank.fuel_t or {}, [fuel.name for fuel in self.fuels]
        pooled = list(sizes) == [ANY_FUEL]
        for name in () if pooled else sizes.keys() - set(names):
            raise refuse(key, f"the ship burns no '{name}'", suggest(name, names))

        def size(fuel: FuelProperties, burnable: float) -> float:
            needed = (
                self.volume(fuel, burnable) if tank.volume_m3 else burnable / self.tailpipe / TONNE
            )
            if needed is None:
                remedy = f"Give fuels.{fuel.name}.density_kg_per_m3 in the ship file."
                raise refuse(key, f"the density of '{fuel.name}' is not known", remedy)
            if not pooled and fuel.name not in sizes:
                raise refuse(key, f"has no tank for '{fuel.name}'", "Add one.")
            return needed / sizes[ANY_FUEL if pooled else fuel.name]

        def part(burnable: Array) -> float:
            parts = [size(f, mass) for f, mass in zip(self.fuels, burnable, strict=True) if mass]
            return float(np.sum(parts) if pooled else np.max(parts, initial=0.0))

        return part
