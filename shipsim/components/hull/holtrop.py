"""Holtrop's method on one hull, with whatever the ship file leaves out estimated and noted."""

import math
from dataclasses import dataclass

import numpy as np

from shipsim.components.hull.kinds import FULL_BLOCK, MERCHANT_KINDS
from shipsim.components.hull.resistance_schema import HoltropResistance
from shipsim.components.hull.schema import HullParticulars
from shipsim.core.notes import Notes
from shipsim.errors import InputError, Problem, refuse
from shipsim.physics import holtrop
from shipsim.physics.holtrop import HullForm
from shipsim.physics.hull import (
    SEA_WATER_VISCOSITY,
    friction_coefficient,
    froude_number,
    usual_midship_coefficient,
    usual_waterplane_coefficient,
)
from shipsim.physics.law import Array, Values
from shipsim.units import KNOT, TONNE

_REGRESSION = "Holtrop's regression"


@dataclass(frozen=True)
class HoltropHull:
    """Everything that the method needs, in SI."""

    form: HullForm
    density: float
    viscosity: float
    wetted_area: float
    entrance_half_angle: float
    correlation_allowance: float
    appendage_area: float
    appendage_drag_area: float
    """Σ (1 + k₂)·S over the listed appendages."""
    appendage_share: float
    """Of the bare hull's resistance, when they are not listed."""
    design_margin: float
    merchant: bool = False
    """Whether the defaults are those of a merchant ship's kind."""

    def components(self, speed: Array) -> dict[str, Array]:
        """The parts of the resistance, in N. They add up to the total."""
        pressure = 0.5 * self.density * speed**2
        shear = pressure * friction_coefficient(speed, self.form.length, self.viscosity)
        area = self.wetted_area + self.appendage_area
        parts = {
            "friction": shear * self.wetted_area,
            "form": shear * self.wetted_area * (holtrop.form_factor(self.form) - 1),
            "wave": holtrop.wave_resistance(
                self.form, speed, self.density, self.entrance_half_angle
            ),
            "bulb": holtrop.bulb_resistance(self.form, speed, self.density),
            "transom": holtrop.transom_resistance(self.form, speed, self.density),
            "correlation": pressure * area * self.correlation_allowance,
        }
        bare = sum(parts.values())
        parts["appendage"] = shear * self.appendage_drag_area + self.appendage_share * bare
        parts["margin"] = self.design_margin * (bare + parts["appendage"])
        return parts

    def viscous_coefficient(self, speed: Array) -> Values:
        """C_V, with the form factors of hull and appendages weighted by area."""
        drag_area = holtrop.form_factor(self.form) * self.wetted_area + self.appendage_drag_area
        friction = friction_coefficient(speed, self.form.length, self.viscosity)
        area = self.wetted_area + self.appendage_area
        return drag_area / area * friction + self.correlation_allowance


def holtrop_hull(
    particulars: HullParticulars,
    spec: HoltropResistance,
    volume: float | None,
    density: float,
    shaft_count: int,
    notes: Notes,
) -> HoltropHull:
    form = _hull_form(particulars, spec, volume, notes)
    _refuse_impossible(form)
    _warn_outside_range(form, notes)
    if particulars.kind is None and shaft_count <= 1:
        _warn_if_full(spec, form, notes)
    area = notes.default(
        spec.wetted_area_m2, "resistance.wetted_area_m2", holtrop.wetted_area(form), _REGRESSION
    )
    entrance = spec.entrance_half_angle_deg or notes.default(
        None, "resistance.entrance_half_angle_deg", _entrance_half_angle(form), _REGRESSION
    )
    listed = [
        (each.area_m2, each.form_factor or holtrop.APPENDAGE_FORM_FACTORS[each.kind or ""])
        for each in spec.appendages or ()
    ]
    return HoltropHull(
        form=form,
        density=density,
        viscosity=notes.default(
            spec.viscosity_m2_per_s,
            "resistance.viscosity_m2_per_s",
            SEA_WATER_VISCOSITY,
            "sea water at 15 °C",
        ),
        wetted_area=area,
        entrance_half_angle=entrance,
        correlation_allowance=_correlation_allowance(particulars, spec, form, density, notes),
        appendage_area=sum(area for area, _ in listed),
        appendage_drag_area=sum(area * factor for area, factor in listed),
        appendage_share=_appendage_percent(spec, shaft_count, notes) / 100,
        design_margin=spec.design_margin,
        merchant=particulars.kind in MERCHANT_KINDS,
    )


def _hull_form(
    particulars: HullParticulars, spec: HoltropResistance, volume: float | None, notes: Notes
) -> HullForm:
    def setting(name: str, usual: float, reason: str) -> float:
        return notes.default(getattr(spec, name), f"resistance.{name}", usual, reason)

    length, breadth, forward, aft = _dimensions(particulars, spec)
    if particulars.length_m is None:
        reason = f"{length / (particulars.length_bp_m or length):.2f} of length_bp_m"
        notes.default(None, "hull.length_m", length, reason)
    box = length * breadth * (forward + aft) / 2
    block = volume / box if volume else _block_for_speed(particulars, length, notes)
    if not 0.25 <= block <= 0.95:
        cause = f"its dimensions and displacement give a block coefficient of {block:.3g}"
        raise refuse("hull", cause, "Holtrop's method needs 0.25 to 0.95. Check the units.")
    if spec.prismatic_coefficient:
        midship = block / spec.prismatic_coefficient
    else:
        midship = setting(
            "midship_coefficient", usual_midship_coefficient(block), "after Jensen's graph"
        )
    prismatic = block / midship
    bulb, lcb = (0.0, "no bulb"), _usual_lcb(prismatic)
    if particulars.kind in MERCHANT_KINDS:
        bulb, lcb = (0.1 * box / length, "0.1·B·T, as on a merchant ship"), min(lcb, 2.5)
    bulb_area = setting("bulb_area_m2", *bulb)
    return HullForm(
        length=length,
        breadth=breadth,
        draught_forward=forward,
        draught_aft=aft,
        volume=block * box,
        midship=midship,
        waterplane=setting(
            "waterplane_coefficient", usual_waterplane_coefficient(block), "a rule of thumb"
        ),
        lcb=setting("lcb_percent", lcb, "a rule of thumb"),
        stern=setting("stern_coefficient", 0.0, "normal sections aft"),
        bulb_area=bulb_area,
        bulb_height=bulb_area and setting("bulb_height_m", 0.4 * forward, "0.4 of the draught"),
        transom_area=setting("transom_area_m2", 0.0, "no immersed transom"),
    )


def _usual_lcb(prismatic: float) -> float:
    """Kept far enough aft, on the fullest hulls, for the bow to have an entrance."""
    return min(19.4 * prismatic - 13.5, 0.7 * (1 - prismatic) / 0.0225)


def _dimensions(
    particulars: HullParticulars, spec: HoltropResistance
) -> tuple[float, float, float, float]:
    """Length, breadth, and the draughts forward and aft."""
    length = particulars.waterline_length
    breadth, mean = particulars.breadth_m, particulars.draught_m
    forward, aft = spec.draught_forward_m, spec.draught_aft_m
    if forward and aft:
        if mean and not math.isclose(mean, (forward + aft) / 2, rel_tol=0.01):
            cause = f"is {mean:g}, but the draughts in [resistance] average {(forward + aft) / 2:g}"
            raise refuse("hull.draught_m", cause, "Make them agree.")
        mean = (forward + aft) / 2
    if not (length and breadth and mean):
        needed = {"length_m": length, "breadth_m": breadth, "draught_m": mean}
        cause = "is needed for Holtrop's method"
        raise InputError(*(Problem(f"hull.{k}", cause) for k, v in needed.items() if not v))
    forward = forward or 2 * mean - (aft or mean)
    if not 0 < forward < 2 * mean:
        key = spec.given("draught_forward_m", "draught_aft_m")[0]
        raise refuse(f"resistance.{key}", "is twice the mean draught or more", "Check the two.")
    return length, breadth, forward, 2 * mean - forward


def _block_for_speed(particulars: HullParticulars, length: float, notes: Notes) -> float:
    if particulars.design_speed_knots is None:
        remedy = "Give it, or displacement_m3, block_coefficient or design_speed_knots."
        raise refuse("hull.displacement_t", "is needed for Holtrop's method", remedy)
    froude = froude_number(particulars.design_speed_knots * KNOT, length)
    usual = 0.7 + math.atan(25 * (0.23 - froude)) / 8
    reason = "Watson and Gilfillan's line at the design speed"
    return notes.default(None, "hull.block_coefficient", usual, reason)


def _refuse_impossible(h: HullForm) -> None:
    """Stops where the regression has no value at all, as opposed to a doubtful one."""
    section = h.breadth * h.draught * h.midship
    cover = h.draught_forward - h.bulb_height - 0.25 * math.sqrt(h.bulb_area)
    if h.length <= 2 * h.breadth:
        raise refuse("hull.breadth_m", "is half the length or more", "Give a resistance table.")
    if h.midship > 1 + 1e-9 or not 0.3 <= h.prismatic <= 0.96:
        cause = f"C_B is {h.block:.3f}, so C_M is {h.midship:.3f} and C_P is {h.prismatic:.3f}"
        remedy = "C_M must be at most 1, and C_P 0.3 to 0.96. Check them and the displacement."
        raise refuse("resistance.midship_coefficient", cause, remedy)
    if h.run_length <= 0 or 1 - h.prismatic + 0.0225 * h.lcb <= 0:
        cause = f"is too far aft for a prismatic coefficient of {h.prismatic:.3f}"
        raise refuse("resistance.lcb_percent", cause, "It is positive forward of half length.")
    if holtrop.slow_wave_constants(h, 0.0)[1] >= 0:
        cause = "is so small beside the length that Holtrop's waves would grow as the ship slows"
        raise refuse("hull.draught_m", cause, "Give a resistance table.")
    if h.transom_area > section:
        cause = f"exceeds the midship section, {section:.4g} m²"
        raise refuse("resistance.transom_area_m2", cause, "Give only the immersed part.")
    if cover <= 0:
        cause = "with bulb_area_m2, puts the bulb at the surface, where the method has no value"
        raise refuse("resistance.bulb_height_m", cause, "Lower it, or set bulb_area_m2 = 0.")


def _entrance_half_angle(h: HullForm) -> float:
    if h.waterplane >= 1 or 1 - h.prismatic - 0.0225 * h.lcb <= 0:
        cause = "cannot be estimated for so full a bow"
        remedy = "Give it, or check waterplane_coefficient and lcb_percent."
        raise refuse("resistance.entrance_half_angle_deg", cause, remedy)
    return holtrop.entrance_half_angle(h)


def _warn_outside_range(h: HullForm, notes: Notes) -> None:
    checks = (
        ("prismatic coefficient", h.prismatic, holtrop.PRISMATIC_RANGE),
        ("length/breadth L/B", h.length / h.breadth, holtrop.LENGTH_TO_BREADTH_RANGE),
        ("breadth/draught B/T", h.breadth / h.draught, holtrop.BREADTH_TO_DRAUGHT_RANGE),
        ("bulb height over forward draught", h.bulb_height / h.draught_forward, (0.0, 0.6)),
    )
    outside = [
        f"{name} is {value:.3g} (it covers {low:g} to {high:g})"
        for name, value, (low, high) in checks
        if not low <= np.round(value, 6) <= high
    ]
    if outside:
        notes.warn(f"Holtrop's method is outside its range: {'; '.join(outside)}.")


def _warn_if_full(spec: HoltropResistance, form: HullForm, notes: Notes) -> None:
    described = len(spec.given("bulb_area_m2", "correlation_allowance")) == 2
    if form.block >= FULL_BLOCK and not described:
        notes.warn(
            f"This is a full hull (C_B {form.block:.2f}) with no hull.kind, and Holtrop's defaults "
            "may give a modern merchant ship a quarter too much power. Give the kind, such as "
            '"tanker" or "bulk_carrier"; "other" keeps these defaults.'
        )


def _correlation_allowance(
    particulars: HullParticulars,
    spec: HoltropResistance,
    form: HullForm,
    density: float,
    notes: Notes,
) -> float:
    if spec.correlation_allowance is not None:
        return spec.correlation_allowance
    kind = MERCHANT_KINDS.get(particulars.kind)
    if kind and "correlation" not in spec.model_fields_set:
        usual = kind.allowance(form.volume * density / TONNE, particulars.deadweight_t)
        reason = "Kristensen's, with still air. The power is then good to some 15 %"
        return notes.default(None, "resistance.correlation_allowance", usual, reason)
    if spec.correlation == "asset":
        return holtrop.asset_correlation_allowance(form.length)
    return holtrop.correlation_allowance(form)


def _appendage_percent(spec: HoltropResistance, shaft_count: int, notes: Notes) -> float:
    if spec.appendages is not None:
        return 0.0
    usual = (10.0, "open shafts, brackets and rudders") if shaft_count > 1 else (3.0, "one rudder")
    return notes.default(spec.appendage_percent, "resistance.appendage_percent", *usual)
