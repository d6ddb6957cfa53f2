"""Works a `[propeller]` up into a `Screw`, tabulated in all four quadrants."""

from functools import lru_cache

import numpy as np

from shipsim.components.propeller.open_water import ScrewData, screw_data
from shipsim.components.propeller.schema import Propeller
from shipsim.components.propeller.unit import Screw
from shipsim.core.notes import Notes
from shipsim.errors import refuse
from shipsim.physics import four_quadrants, ka_series
from shipsim.physics.law import Array
from shipsim.physics.propeller import helix_angle, helix_ratio
from shipsim.physics.tables import Surface, knots_between

_CIRCLE_KNOTS = 241
_WORKING_STEP = np.radians(0.2)
_AHEAD_PITCH_KNOTS = 131
_ASTERN_PITCH_KNOTS = 16
_NARROW_BLADES = 0.55  # below it the scaled B4-70 has up to a quarter too much drag
_NOMINAL_STROKE = 1e-3  # a surface needs two knots even when the pitch is fixed


def build_screw(spec: Propeller, key: str, notes: Notes, draught: float | None) -> Screw:
    """The screw that `spec` describes. `key` is its place in the ship file, for messages."""
    screw, own = _build(spec, key, draught)
    notes.assumptions.extend(a for a in own.assumptions if a not in notes.assumptions)
    for warning in own.warnings:
        notes.warn(warning)
    return screw


def default_immersion(diameter: float, draught: float | None) -> float:
    """The depth of a shaft whose tips just clear the base line, and are always under water."""
    return diameter if draught is None else max(draught - 0.55 * diameter, 0.6 * diameter)


@lru_cache(maxsize=16)
def _build(spec: Propeller, key: str, draught: float | None) -> tuple[Screw, Notes]:
    notes = Notes()

    def setting(name: str, usual: float, reason: str) -> float:
        return notes.default(getattr(spec, name), f"{key}.{name}", usual, reason)

    data = screw_data(spec, key, notes)
    diameter, design = spec.diameter_m, data.model.design_pitch
    if spec.controllable:
        low, high = _pitch_range(spec, data, key, notes)
        stroke = setting("pitch_stroke_s", 10 + 5 * diameter, "usual for a screw of this size")
        lag = setting("pitch_lag_s", 1.0, "a usual hydraulic actuator")
        inflow = setting("inflow_factor", 0.7, "as Sharoubim (2021) takes it")
        pitches = _pitch_knots(low, high, data)
    else:
        low = high = design
        stroke, lag, inflow = 1.0, 1.0, spec.inflow_factor or 0.7
        pitches = np.array([design, design + _NOMINAL_STROKE])
    _warn_of_unmeasured_design(data, key, notes)
    thrust, torque = _surfaces(spec, data, pitches, key, notes)
    inertia = 9.5 * data.model.area_ratio * diameter**5
    immersion = default_immersion(diameter, draught)
    first, last = data.advance_ratios
    return Screw(
        diameter=diameter,
        area_ratio=data.model.area_ratio,
        controllable=spec.controllable,
        design_pitch=design,
        min_pitch=low,
        max_pitch=high,
        zero_thrust_pitch=_zero_thrust_pitch(thrust) if spec.controllable else design,
        pitch_rate=(high - low) / stroke,
        pitch_lag=lag,
        inertia=setting("inertia_kg_m2", inertia, "a bronze screw with its entrained water"),
        immersion=setting("immersion_m", immersion, "from the diameter and the draught"),
        inflow_factor=inflow,
        thrust_coefficient=thrust,
        torque_coefficient=torque,
        measured_pitch=data.pitches,
        measured_advance_ratio=(
            first * spec.advance_ratio_factor,
            last * spec.advance_ratio_factor,
        ),
    ), notes


def _pitch_range(spec: Propeller, data: ScrewData, key: str, notes: Notes) -> tuple[float, float]:
    design, (lowest, highest) = data.model.design_pitch, data.pitches
    astern = (lowest, "the lowest in the data") if lowest < -0.3 * design else None
    ahead = (highest, "the highest in the data") if highest > design else None
    low = notes.default(
        spec.min_pitch_ratio,
        f"{key}.min_pitch_ratio",
        *(astern or (-0.7 * design, "0.7 of the design pitch, astern")),
    )
    high = notes.default(
        spec.max_pitch_ratio,
        f"{key}.max_pitch_ratio",
        *(ahead or (1.1 * design, "a tenth above the design pitch")),
    )
    if not low < design <= high:
        cause = f"the design pitch, {design:.4g}, is outside the range {low:g} to {high:g}"
        raise refuse(f"{key}.pitch_ratio", cause, "Give it, or widen the range.")
    return low, high


def _warn_of_unmeasured_design(data: ScrewData, key: str, notes: Notes) -> None:
    design, (lowest, highest) = data.model.design_pitch, data.pitches
    if not lowest - 0.01 <= design <= highest + 0.01:
        covered = f"{lowest:g}" if lowest == highest else f"{lowest:g} to {highest:g}"
        notes.warn(f"{key}.pitch_ratio is {design:g}, but the table is for P/D {covered}.")


def _pitch_knots(low: float, high: float, data: ScrewData) -> Array:
    """Close together ahead, where the ship spends her time, and on every measured pitch."""
    measured = [curve.pitch for curve in data.curves if low < curve.pitch < high]
    astern = np.linspace(low, 0.0, _ASTERN_PITCH_KNOTS if low < 0 else 0, endpoint=False)
    exact = [data.model.design_pitch, *measured, *astern]
    return knots_between(max(low, 0.0), high, _AHEAD_PITCH_KNOTS, exact)


def _angle_knots(data: ScrewData, top_pitch: float) -> Array:
    """The whole circle: close together from the bollard to zero thrust, and on every datum."""
    no_thrust = data.model.zero_thrust_angle(top_pitch)
    working = np.arange(0.0, no_thrust + 5 * _WORKING_STEP, _WORKING_STEP).round(12)
    measured = (helix_angle(curve.advance_ratios).round(12) for curve in data.curves)
    return knots_between(-np.pi, np.pi, _CIRCLE_KNOTS, working, *measured)


def _tested_blades(spec: Propeller, data: ScrewData, key: str, notes: Notes) -> int | None:
    """The number of blades to look up in the four-quadrant tests; None for the B4-70 alone."""
    narrow = spec.model == "b_series" and data.model.area_ratio < _NARROW_BLADES
    usual = "series" if narrow or spec.model == "ka_series" else "b4_70"
    if (spec.four_quadrants or usual) == "b4_70":
        return None
    return notes.default(spec.blades, f"{key}.blades", 4, "the commonest number")


def _surfaces(
    spec: Propeller, data: ScrewData, pitches: Array, key: str, notes: Notes
) -> tuple[Surface, Surface]:
    angles = _angle_knots(data, pitches[-1])
    blades = _tested_blades(spec, data, key, notes)
    values = four_quadrants.coefficients(angles, pitches, data.model, data.curves, blades)
    if spec.model == "ka_series" and not spec.controllable:
        values = four_quadrants.ducted_astern(angles, values, ka_series.ASTERN_THRUST)
        reason = "of that ahead at equal power, as DNV-ST-0111 takes it; not from tests"
        notes.assume(f"{key}: bollard thrust astern", f"{ka_series.ASTERN_THRUST:g}", reason)
    angles, values = four_quadrants.rescaled(
        angles,
        values,
        spec.advance_ratio_factor,
        spec.thrust_factor,
        spec.torque_factor,
    )
    drag = four_quadrants.missing_drag(angles, values)
    driving = (values[0] > 0.01) & ((angles >= 0) & (angles < np.pi / 2))[:, None]
    if drag[1][driving].any():
        notes.warn(
            f"{key}: its curves reach an open-water efficiency of 1. Losses were added there; "
            "check the torque coefficients."
        )
    values += drag
    falls = (np.diff(values[0], axis=1) < 0) & driving[:, 1:] & spec.controllable
    for row, place in np.argwhere(falls)[:1]:
        notes.warn(
            f"{key}: thrust falls as pitch rises near P/D {pitches[place]:.2f} and "
            f"J = {helix_ratio(angles[row]):.2f}. Check KT there."
        )
    angles[[0, -1]] = -np.pi, np.pi
    values[:, -1] = values[:, 0]
    return Surface(angles, pitches, values[0]), Surface(angles, pitches, values[1])


def _zero_thrust_pitch(thrust: Surface) -> float:
    """Where bollard thrust passes zero, or the astern stop if it never does."""
    bollard = thrust(np.zeros_like(thrust.y), thrust.y)
    return float(np.interp(0.0, np.maximum.accumulate(bollard), thrust.y))
