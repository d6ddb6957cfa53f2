"""What a screw must do and how large it may be, with whatever the user left out filled in."""

import math
from dataclasses import dataclass

import numpy as np

from shipsim.components.hull.factors import ScrewSize
from shipsim.components.hull.loading import named_loading, with_laws_of
from shipsim.components.hull.resistance_data import HullData, hull_data
from shipsim.components.hull.resistance_schema import HoltropResistance, Resistance, TableResistance
from shipsim.components.hull.schema import HullParticulars
from shipsim.components.hull.tables import tabulate_hull
from shipsim.components.propeller.schema import Propeller
from shipsim.components.propeller.tables import default_immersion
from shipsim.core.notes import Notes
from shipsim.design.propeller.search import ScrewDuty, ScrewLimits
from shipsim.documents.propeller_design import PropellerDesign
from shipsim.errors import refuse
from shipsim.physics import b_series
from shipsim.physics.cavitation import SURFACE_PRESSURE
from shipsim.physics.hull import froude_number
from shipsim.units import GRAVITY, KN, KNOT, RPM

KEY = "propeller_design"
LARGEST_DIAMETER = 20.0
_FAST_FROUDE_NUMBER = 0.35
_USUAL_DISC_PRESSURE = 50e3  # Pa: between a merchant ship's screw and a destroyer's
_USUAL_EFFICIENCY = 0.65
_OF_LOADINGS = ("hull.loadings", "hull.waterplane", "resistance at")


@dataclass(frozen=True)
class Task:
    """The design with all its defaults filled in, in SI."""

    design: PropellerDesign
    hull: HullData
    shaft_count: int
    speed: float
    immersion: float
    keller_constant: float
    limits: ScrewLimits

    def factors(self, size: ScrewSize, notes: Notes) -> tuple[float, float, float]:
        """w, t and η_R behind screws of this size."""
        laws, at = self.hull.factors(size, notes), np.array([self.speed])
        wake, deduction = self.design.wake_fraction, self.design.thrust_deduction
        return (
            float(laws.wake(at)[0]) if wake is None else wake,
            float(laws.thrust_deduction(at)[0]) if deduction is None else deduction,
            float(laws.rotative_efficiency(at)[0]),
        )

    def duty(self, wake: float, deduction: float, rotative: float) -> ScrewDuty:
        at, share = np.array([self.speed]), (1 + self.design.sea_margin) / self.shaft_count
        thrust = power = None
        if self.design.resistance_kn:
            thrust = self.design.resistance_kn * KN * share / (1 - deduction)
        elif self.hull.resistance:
            thrust = float(self.hull.resistance(at)[0]) * self.speed**2 * share / (1 - deduction)
        elif self.hull.power:
            power = float(self.hull.power(at)[0]) * self.speed**3 * share * rotative
        density = self.hull.density
        pressure = SURFACE_PRESSURE + density * GRAVITY * self.immersion
        return ScrewDuty(
            self.speed * (1 - wake), thrust, power, density, pressure, self.keller_constant
        )


def task_for(
    particulars: HullParticulars,
    resistance: Resistance | None,
    design: PropellerDesign,
    shaft_count: int,
    present: Propeller | None,
    notes: Notes,
) -> Task:
    knots = design.speed_knots or particulars.design_speed_knots
    if knots is None and (design.resistance_kn or isinstance(resistance, HoltropResistance)):
        raise refuse(f"{KEY}.speed_knots", "is missing", "Give it, or hull.design_speed_knots.")
    if resistance is None:
        if design.resistance_kn is None:
            remedy = f'Add [resistance], as with model = "holtrop"; or give {KEY}.resistance_kn.'
            raise refuse("resistance", "is missing", remedy)
        point = {"speed_knots": knots, "resistance_kn": design.resistance_kn}
        resistance = TableResistance.model_validate({"table": [point]})
    hull = hull_data(particulars, resistance, shaft_count, notes)
    if design.loading is not None:
        hull = _as_loaded(particulars, hull, design.loading, notes)
    top = round(hull.speed_range[1] / KNOT, 9)
    knots = notes.default(knots, f"{KEY}.speed_knots", top, "the top of the resistance data")
    if not design.resistance_kn and (warning := hull.range_warning(np.array([knots * KNOT]))):
        notes.warn(warning)
    largest = design.max_diameter_m or _largest_diameter(
        design,
        present,
        particulars.draught_m,
        _rough_thrust(design, hull, knots) / shaft_count,
        notes,
    )
    immersion = default_immersion(largest, particulars.draught_m), "from the largest diameter"
    if present and present.immersion_m:
        immersion = present.immersion_m, "that of the present screw"
    return Task(
        design=design,
        hull=hull,
        shaft_count=shaft_count,
        speed=knots * KNOT,
        immersion=notes.default(design.immersion_m, f"{KEY}.immersion_m", *immersion),
        keller_constant=notes.default(
            design.keller_constant,
            f"{KEY}.keller_constant",
            *_keller_constant(shaft_count, knots * KNOT, particulars.waterline_length),
        ),
        limits=_limits(design, largest),
    )


def _as_loaded(particulars: HullParticulars, data: HullData, name: str, notes: Notes) -> HullData:
    own = tabulate_hull(particulars, data, [], found := Notes())
    now = named_loading(own, name, f"{KEY}.loading")
    # The propulsion factors are noted once the screw is known.
    notes.assumptions += [a for a in found.assumptions if a.key.startswith(_OF_LOADINGS)]
    for text in found.warnings:
        if text.startswith(("Loading", "The displacement")):
            notes.warn(text)
    return with_laws_of(data, own, now)


def usual_blades(present: Propeller | None) -> tuple[int, str]:
    if present and present.blades and present.blades <= b_series.BLADES[1]:
        return present.blades, "as the present screw"
    return 4, "the commonest number"


def _rough_thrust(design: PropellerDesign, hull: HullData, knots: float) -> float:
    at = np.array([knots * KNOT])
    if design.resistance_kn:
        return design.resistance_kn * KN
    law, share = (hull.resistance, 1.0) if hull.resistance else (hull.power, _USUAL_EFFICIENCY)
    assert law is not None
    return float(share * law(at)[0] * at[0] ** 2)


def _largest_diameter(
    design: PropellerDesign,
    present: Propeller | None,
    draught: float | None,
    thrust: float,
    notes: Notes,
) -> float:
    key = f"{KEY}.max_diameter_m"
    if present:
        usual, reason = present.diameter_m, "that of the present screw"
    elif draught:
        usual, reason = 0.7 * draught, "0.7 of the draught"
    else:
        usual = 2 * math.sqrt(thrust / _USUAL_DISC_PRESSURE / math.pi)
        reason = "from a usual thrust for each unit of disc area"
        notes.warn(f"Nothing says what diameter fits, so it is guessed. Give {key}.")
    usual = float(np.clip(usual, 0.05, LARGEST_DIAMETER))
    if (design.min_diameter_m or 0.0) > usual:
        raise refuse(key, f"is {usual:.3g} m by default, less than min_diameter_m", "Give it.")
    return notes.default(None, key, usual, reason)


def _limits(design: PropellerDesign, largest: float) -> ScrewLimits:
    smallest = design.min_diameter_m or max(largest / 5, 0.05)
    shaft_speed = ((design.min_shaft_rpm or 0.0) * RPM, (design.max_shaft_rpm or math.inf) * RPM)
    least_area, most_area = b_series.AREA_RATIOS
    area_ratio = (design.min_area_ratio or least_area, most_area)
    return ScrewLimits((smallest, largest), shaft_speed, area_ratio)


def _keller_constant(shaft_count: int, speed: float, length: float | None) -> tuple[float, str]:
    if shaft_count == 1:
        return 0.2, "a single screw"
    if length and froude_number(speed, length) > _FAST_FROUDE_NUMBER:
        return 0.0, "a fast ship with more than one screw"
    return 0.1, "more than one screw"
