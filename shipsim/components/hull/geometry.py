"""The sizes by which a hull feels wind, waves, shallow water and a change of loading."""

import math
from collections.abc import Sequence
from functools import cache, cached_property
from typing import NamedTuple

from shipsim.bundled import DATA, read_rows
from shipsim.components.hull.kinds import MERCHANT_KINDS, entrance_and_run
from shipsim.components.hull.resistance_data import HullData
from shipsim.components.hull.schema import HullParticulars
from shipsim.components.propeller.unit import Screw
from shipsim.core.notes import Notes
from shipsim.errors import refuse
from shipsim.physics.hull import (
    usual_midship_coefficient,
    usual_waterplane_coefficient,
    usual_wetted_area,
)
from shipsim.physics.merchant import wetted_area_gain
from shipsim.physics.snnm import SnnmHull
from shipsim.physics.weather import Windage
from shipsim.units import TONNE

_FRONTAL_HEIGHT, _LATERAL_HEIGHT = 0.8, 0.4  # mean heights above the water, in breadths


@cache
def _wind_coefficients() -> dict[str, tuple[float, float, float, float]]:
    return {
        row["windage_type"]: (
            float(row["transverse"]),
            float(row["head"]),
            float(row["stern"]),
            float(row["cross_force"]),
        )
        for row in read_rows(DATA / "wind_coefficients.csv")
    }


class Flotation(NamedTuple):
    """How the ship floats, beside the condition of her file."""

    mass_ratio: float = 1.0
    sinkage: float = 0.0
    """The mean draught's gain."""
    trim: float = 0.0
    """The draught aft less that forward."""


class HullGeometry:
    """Each size is estimated, and noted as assumed, only when some weather first needs it."""

    def __init__(
        self,
        particulars: HullParticulars,
        data: HullData | None,
        screws: Sequence[Screw],
        notes: Notes,
    ) -> None:
        self._given, self.notes = particulars, notes
        self._form = data.method.form if data and data.method else None
        self._density, self._volume = (data.density, data.volume) if data else (0.0, None)
        self._length = particulars.waterline_length
        self._wetted_area = data.wetted_area if data else None
        self.resistance_factor = data.spec.resistance_factor if data else 1.0
        self.trim = self._form.draught_aft - self._form.draught_forward if self._form else 0.0
        self.follows_draught = bool(particulars.kind or particulars.loadings)
        """Whether resistance at another loading is estimated from the hull, or only scaled."""
        self.screw_radius = max((screw.diameter / 2 for screw in screws), default=0.0)
        self.immersion = sum(screw.immersion for screw in screws) / max(len(screws), 1)

    def needed(self, key: str, purpose: str) -> float:
        """One of the hull's particulars."""
        derived = {"displacement_t": self._volume, "length_m": self._length}
        derived["draught_m"] = self._given.draught_m or (self._form.draught if self._form else None)
        value: float | None = derived[key] if key in derived else getattr(self._given, key)
        if value is None:
            cause = f"is missing, and is needed for {purpose}"
            raise refuse(f"ship.hull.{key}", cause, "Add it to the ship.")
        return value * self._density / TONNE if key == "displacement_t" else value

    def sinkage(self, mass: float) -> float:
        """Under so many more kg, with upright sides; or none, if the waterplane is not known."""
        known = self._given.waterplane_area_m2 or self._given.box_volume or self._form
        return mass / self.mass_per_metre if known else 0.0

    @property
    def mass_per_metre(self) -> float:
        """Of draught, in kg."""
        return self._density * self._waterplane_area

    def wetted_area(self, sinkage: float) -> float | None:
        """None if the main dimensions or the displacement are not known."""
        if not (self._volume and (self._form or self._given.box_volume)):
            return None
        length, breadth, draught, _ = self._box("the wetted area")
        area = self._wetted_area or usual_wetted_area(length, draught, self._volume)
        gain = wetted_area_gain(length, breadth, self._given.kind == "container_ship")
        return max(area + gain * sinkage, 0.2 * area)

    def windage(self, sinkage: float) -> Windage:
        ship = self._windage
        frontal = ship.frontal_area - sinkage * (self._given.breadth_m or 0.0)
        lateral = ship.lateral_area - sinkage * (self._length or 0.0)
        if min(frontal, lateral) <= 0:
            cause = f"sinks the ship by {sinkage:.3g} m, which leaves nothing above the water"
            raise refuse("draught_m", cause, "Check it or displacement_t, and the hull's areas.")
        return ship._replace(frontal_area=frontal, lateral_area=lateral)

    def midship_area(self, sinkage: float) -> float:
        return max(self._midship_area + sinkage * (self._given.breadth_m or 0.0), 0.0)

    @cached_property
    def bow_length(self) -> float:
        if self._given.bow_length_m:
            return self._given.bow_length_m
        length, breadth = (self.needed(key, "waves") for key in ("length_m", "breadth_m"))
        # Two equal parabolic ends, each 1.5·L·(1 − C_WP) long, make up the waterplane.
        end = 1.5 * max(length - self._waterplane_area / breadth, 0.03 * length)
        estimate = min(end, length / 2) * (1 - math.sqrt(0.05))
        return self._default("bow_length_m", estimate, "a parabolic bow that fits the waterplane")

    @cached_property
    def in_waves(self) -> SnnmHull:
        """On an even keel, at the draught of the ship file."""
        given = self._given
        waterline, breadth, draught, block = self._box('wave_method = "snnm"')
        length = given.length_bp_m or waterline
        block = min(block * waterline / length, 1.0)
        entrance, run = (length * part for part in entrance_and_run(given.kind, block))
        fore = aft = "a regression on the block coefficient"
        if given.bow_length_m:
            entrance = given.bow_length_m * (1 - math.sqrt(0.01)) / (1 - math.sqrt(0.05))
            fore = "a parabolic bow of bow_length_m"
        default = self.notes.defaults(given, "hull")
        return SnnmHull(
            length=length,
            breadth=breadth,
            draught=draught,
            block=block,
            entrance=default("entrance_length_m", entrance, fore),
            run=default("run_length_m", run, aft),
            gyradius=default("pitch_gyradius_fraction", 0.25),
        )

    @cached_property
    def _windage(self) -> Windage:
        given = self._given
        usual = ("cargo_vessel_loaded", "a middling shape")
        if merchant := MERCHANT_KINDS.get(given.kind):
            usual = (merchant.windage_type, "by the hull's kind")
        kind = self.notes.default(given.windage_type, "hull.windage_type", *usual)
        frontal = given.frontal_area_m2 or self._default(
            "frontal_area_m2",
            _FRONTAL_HEIGHT * self.needed("breadth_m", "wind") ** 2,
            f"{_FRONTAL_HEIGHT}·B²",
        )
        lateral = given.lateral_area_m2 or self._default(
            "lateral_area_m2",
            _LATERAL_HEIGHT * self.needed("breadth_m", "wind") * self.needed("length_m", "wind"),
            f"{_LATERAL_HEIGHT}·L·B",
        )
        return Windage(*_wind_coefficients()[kind], frontal, lateral)

    @cached_property
    def _waterplane_area(self) -> float:
        if self._given.waterplane_area_m2:
            return self._given.waterplane_area_m2
        length, breadth, _, block = self._box("the area of the waterplane")
        coefficient = self._form.waterplane if self._form else usual_waterplane_coefficient(block)
        area = coefficient * length * breadth
        return self._default("waterplane_area_m2", area, f"a C_WP of {coefficient:.3f}")

    @cached_property
    def _midship_area(self) -> float:
        if self._given.midship_area_m2:
            return self._given.midship_area_m2
        _, breadth, draught, block = self._box("shallow water")
        coefficient = self._form.midship if self._form else usual_midship_coefficient(block)
        area = coefficient * breadth * draught
        return self._default("midship_area_m2", area, f"a C_M of {coefficient:.3f}")

    def _box(self, purpose: str) -> tuple[float, float, float, float]:
        """Length, breadth, draught and the block coefficient."""
        keys = ("length_m", "breadth_m", "draught_m", "displacement_t")
        length, breadth, draught, tonnes = (self.needed(key, purpose) for key in keys)
        block = tonnes * TONNE / self._density / (length * breadth * draught)
        return length, breadth, draught, min(block, 1.0)

    def _default(self, key: str, value: float, reason: str) -> float:
        return self.notes.default(None, f"hull.{key}", value, reason)
