"""One hull in one set of conditions: what the models of wind, waves and water all start from."""

from typing import Any

import numpy as np

from shipsim.components.hull.loading import loaded
from shipsim.components.hull.unit import Hull
from shipsim.core.notes import show
from shipsim.documents.operation import Operation
from shipsim.units import KNOT

SPEEDS = np.arange(-30.0, 80.1, 0.25) * KNOT
"""Those through the water at which added resistance is tabulated."""


class Exposure:
    def __init__(self, hull: Hull, given: Operation) -> None:
        self.hull = loaded(hull, given.loading, given.draught_m, given.displacement_t)
        self.geometry, self.given = hull.geometry, given
        self.notes = hull.geometry.notes
        self.mass_ratio, self.sinkage, self.trim = self.hull.flotation
        self.current = given.fair_current_knots * KNOT
        self.cross_current = given.cross_current_knots * KNOT
        self.blowing = bool(given.wind_speed_knots or given.wave_height_m or given.swell_height_m)

    def default(self, key: str, value: Any, reason: str, shown: str = "") -> Any:
        """The operation's value of `key`, or else `value`, which is then listed as assumed."""
        if (given := getattr(self.given, key)) is not None:
            return given
        self.notes.assume(f"operation.{key}", shown or show(value), f"default: {reason}")
        return value
