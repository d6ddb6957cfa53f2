"""What each kind of `[propeller]` says about its screw, brought to one form."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy.interpolate import PchipInterpolator

from shipsim.components.propeller.schema import (
    BSeriesPropeller,
    KaSeriesPropeller,
    LoadingRow,
    MomentumPropeller,
    OpenWaterRow,
    PointsPropeller,
    Propeller,
    SuiPropeller,
    TablePropeller,
)
from shipsim.core.description import column
from shipsim.core.notes import Notes
from shipsim.errors import refuse
from shipsim.physics import b_series, ka_series
from shipsim.physics.controllable_pitch import Correction, PitchModel, corrected, fit_pitch_model
from shipsim.physics.four_quadrants import OpenWaterCurve
from shipsim.physics.law import Array, Values
from shipsim.physics.propeller import sui_coefficient
from shipsim.units import KN, KNM, KNOT

_DESIGN_OF_TOP_PITCH = 0.9
_ZERO_THRUST_OF_PITCH = 1.07  # J at zero thrust over P/D, as in the middle of the B-series
_SAMPLES = 21
_LIGHTEST_LOADING = 0.25  # of a curve's thrust: below it the blade faces stall, and the model errs
_HIGHEST_KT = 1.5
_POOR_TORQUE_FIT = 0.1
_POOR_PITCH_FIT = 0.1
_ENOUGH_POINTS = 4
_MOST_CORRECTED_POINTS = 2000  # the work grows with their cube


@dataclass(frozen=True)
class ScrewData:
    """A pitch model, the curves that it must be bent to meet, and what the data cover."""

    model: PitchModel
    curves: Sequence[OpenWaterCurve]
    pitches: tuple[float, float]
    advance_ratios: tuple[float, float]


class Loading(NamedTuple):
    """Operating points without dimensions."""

    advance_ratio: Array
    kt: Array
    torque_per_kq: Array
    """In kN·m."""


def screw_data(spec: Propeller, key: str, notes: Notes) -> ScrewData:
    if isinstance(spec, KaSeriesPropeller):
        curves = [_ducted_curve(spec, key, notes)]
        return _anchored(curves, spec.pitch_ratio, ka_series.AREA_RATIOS[spec.blades])
    area_ratio = notes.default(spec.area_ratio, f"{key}.area_ratio", 0.55, "a usual blade area")
    match spec:
        case SuiPropeller():
            curve = _sui_curve(spec, key, notes)
            return _anchored([curve], curve.pitch, area_ratio)
        case BSeriesPropeller():
            return _anchored([_series_curve(spec, key, notes)], spec.pitch_ratio, area_ratio)
        case TablePropeller():
            return _anchored(*_table_curves(spec, key, notes), area_ratio)
        case PointsPropeller():
            return _fitted(spec, area_ratio, key, notes)
        case MomentumPropeller():
            return _given(spec)


def _anchored(curves: list[OpenWaterCurve], design_pitch: float, area_ratio: float) -> ScrewData:
    samples = []
    for curve in curves:
        j = np.linspace(curve.advance_ratios[0], curve.advance_ratios[-1], _SAMPLES)
        kt, kq = curve.coefficients(j)
        working = (j >= 0) & (kt >= _LIGHTEST_LOADING * kt[j >= 0].max(initial=0.0))
        samples.append(np.array([j, np.full_like(j, curve.pitch), kt, kq])[:, working])
    j, pitch, kt, kq = np.concatenate(samples, axis=1)
    return ScrewData(
        fit_pitch_model(j, pitch, kt, kq, design_pitch, area_ratio),
        curves,
        (curves[0].pitch, curves[-1].pitch),
        _span(np.concatenate([curve.advance_ratios for curve in curves])),
    )


def _sui_curve(spec: SuiPropeller, key: str, notes: Notes) -> OpenWaterCurve:
    def coefficients(j: Array) -> Values:
        return (
            sui_coefficient(j, spec.advance_ratio, spec.kt, spec.a, spec.c),
            sui_coefficient(j, spec.advance_ratio, spec.kq, spec.b, spec.d),
        )

    no_thrust = spec.advance_ratio * (1 + 2 / (math.sqrt(spec.a**2 - 4 * spec.c) - spec.a))
    if no_thrust > 4:
        cause = f"is so flat that thrust lasts to J = {no_thrust:.3g}"
        raise refuse(f"{key}.a", cause, "It is near −1 for most screws.")
    pitch = _pitch_of_curve(spec, no_thrust, key, notes)
    return OpenWaterCurve(pitch, np.array([0.0, spec.advance_ratio, no_thrust]), coefficients)


def _pitch_of_curve(spec: Propeller, no_thrust: float, key: str, notes: Notes) -> float:
    estimate = float(np.clip(no_thrust / _ZERO_THRUST_OF_PITCH, 0.2, 3.0))
    reason = "from the advance ratio at which thrust ends"
    return notes.default(spec.pitch_ratio, f"{key}.pitch_ratio", estimate, reason)


def _series_curve(spec: BSeriesPropeller, key: str, notes: Notes) -> OpenWaterCurve:
    for name, value, (low, high) in (
        ("pitch_ratio", spec.pitch_ratio, b_series.PITCH_RATIOS),
        ("area_ratio", spec.area_ratio, b_series.AREA_RATIOS),
    ):
        if not low <= value <= high:
            notes.warn(f"{key}.{name} is {value:g}; the B-series covers {low:g} to {high:g}.")
    screw = (spec.pitch_ratio, spec.area_ratio, spec.blades)
    ends = np.array([0.0, b_series.zero_thrust_advance_ratio(*screw)])
    return OpenWaterCurve(spec.pitch_ratio, ends, lambda j: b_series.open_water(j, *screw))


def _ducted_curve(spec: KaSeriesPropeller, key: str, notes: Notes) -> OpenWaterCurve:
    screw, (low, high) = (spec.pitch_ratio, spec.blades), ka_series.PITCH_RATIOS
    if not low <= spec.pitch_ratio <= high:
        notes.warn(f"{key}.pitch_ratio is {screw[0]:g}; the Ka series covers {low:g} to {high:g}.")
    ends = np.array([0.0, ka_series.zero_thrust_advance_ratio(*screw)])
    return OpenWaterCurve(spec.pitch_ratio, ends, lambda j: ka_series.open_water(j, *screw))


def _table_curves(
    spec: TablePropeller, key: str, notes: Notes
) -> tuple[list[OpenWaterCurve], float]:
    """The curves in order of pitch, and the design pitch."""
    rows = sorted(spec.table, key=lambda row: row.advance_ratio)
    pitches = sorted({row.pitch_ratio for row in rows if row.pitch_ratio is not None})
    if not pitches:
        pitch = _pitch_of_curve(spec, _end_of_thrust(rows), key, notes)
        return [_curve_through(pitch, rows)], pitch
    curves = [_curve_through(p, [row for row in rows if row.pitch_ratio == p]) for p in pitches]
    return curves, _design_pitch(spec, pitches, key, notes)


def _end_of_thrust(rows: Sequence[OpenWaterRow]) -> float:
    """The J of zero thrust, on from the last row with thrust at the usual slope of KT."""
    last = [row for row in rows if row.kt > 0][-1]
    return last.advance_ratio + last.kt / 0.45


def _curve_through(pitch: float, rows: Sequence[OpenWaterRow]) -> OpenWaterCurve:
    j = column(rows, "advance_ratio")
    values = [column(rows, "kt"), column(rows, "torque_coefficient")]
    return OpenWaterCurve(pitch, j, PchipInterpolator(j, np.array(values), axis=1))


def _design_pitch(spec: Propeller, pitches: Sequence[float], key: str, notes: Notes) -> float:
    top = max(pitches)
    if top < 0.2:
        cause = f"the highest pitch_ratio is {top:g}"
        raise refuse(f"{key}.table", cause, "Add rows near the design pitch, as P/D.")
    if min(pitches) == top:
        return spec.pitch_ratio or top
    usual = _DESIGN_OF_TOP_PITCH * min(top, spec.max_pitch_ratio or top)
    return notes.default(spec.pitch_ratio, f"{key}.pitch_ratio", usual, "0.9 of the highest pitch")


def loading(rows: Sequence[LoadingRow], diameter: float, density: float, key: str) -> Loading:
    """J and KT of each row. Rows that no screw of this size could meet are refused."""
    turns = column(rows, "shaft_rpm") / 60
    thrust_per_kt = density * turns**2 * diameter**4
    j = column(rows, "advance_speed_knots") * KNOT / (turns * diameter)
    kt = column(rows, "thrust_kn") * KN / thrust_per_kt
    for index in np.flatnonzero((np.abs(kt) > _HIGHEST_KT) | (j > 4)):
        raise refuse(
            f"{key}.{index}",
            f"means J = {j[index]:.3g} and KT = {kt[index]:.3g}, which no screw reaches",
            "Check the diameter, and that the row is for one screw, in knots, rpm and kN.",
        )
    return Loading(j, kt, thrust_per_kt * diameter / KNM)


def _fitted(spec: PointsPropeller, area_ratio: float, key: str, notes: Notes) -> ScrewData:
    where = f"{key}.table"
    j, kt, torque_per_kq = loading(spec.table, spec.diameter_m, spec.water_density_kg_per_m3, where)
    pitch = column(spec.table, "pitch_ratio")
    kq = column(spec.table, "torque_knm") / torque_per_kq
    for index in np.flatnonzero(j * kt > 2 * np.pi * kq):
        cause = "is too small: the screw would give out more power than it takes in"
        raise refuse(f"{where}.{index}.torque_knm", cause, "Give the torque at the screw, in kN·m.")
    design_pitch = _design_pitch(spec, list(map(float, pitch)), key, notes)
    model = fit_pitch_model(j, pitch, kt, kq, design_pitch, area_ratio)
    fitted = model.pitch(j, kt)
    _judge_fit(np.abs(fitted - pitch), np.abs(model.kq(j, kt, fitted) / kq - 1), notes)
    if _ENOUGH_POINTS < len(j) <= _MOST_CORRECTED_POINTS:
        model = corrected(model, j, pitch, kt, kq)
    return ScrewData(model, (), _span(pitch), _span(j))


def _judge_fit(pitch_error: Array, torque_error: Array, notes: Notes) -> None:
    if len(pitch_error) < _ENOUGH_POINTS:
        notes.warn(
            f"The propeller is fitted to fewer than {_ENOUGH_POINTS} points, so its constants lean "
            "on typical values. Add points from zero thrust to full pitch."
        )
    for name, error, poor, size in (
        ("P/D", pitch_error, _POOR_PITCH_FIT, f"{pitch_error.max():.2f}"),
        ("torque", torque_error, _POOR_TORQUE_FIT, f"{100 * torque_error.max():.0f} %"),
    ):
        if error.max() > poor:
            notes.warn(
                f"The fitted propeller misses the {name} of point {error.argmax() + 1} by {size}. "
                "Check that point and the diameter."
            )


def _given(spec: MomentumPropeller) -> ScrewData:
    model = PitchModel(
        spec.pitch_ratio,
        spec.area_ratio,
        math.radians(spec.zero_lift_angle_deg),
        spec.lift_factor,
        spec.induced_loss,
        spec.profile_loss,
        spec.off_design_loss,
    )
    if spec.corrections:
        rows = (
            (row.pitch_ratio, row.pitch_ratio_offset, row.loss_factor) for row in spec.corrections
        )
        model = replace(model, correction=Correction(*zip(*rows, strict=True)))
    top = spec.max_pitch_ratio or spec.pitch_ratio
    no_thrust = float(model.zero_thrust_advance_ratio(top))
    return ScrewData(model, (), (float(model.pitch(0.0, 0.0)), top), (0.0, no_thrust))


def _span(values: Array) -> tuple[float, float]:
    return float(values.min()), float(values.max())
