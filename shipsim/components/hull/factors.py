"""Wake fraction, thrust deduction and rotative efficiency over speed: given, or else estimated."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from shipsim.components.hull.holtrop import HoltropHull
from shipsim.components.hull.resistance_schema import Resistance, SuiResistance, TableResistance
from shipsim.core.description import column
from shipsim.core.notes import Notes
from shipsim.errors import refuse
from shipsim.physics import holtrop
from shipsim.physics.hull import sui_factor, taylor_wake, usual_thrust_deduction
from shipsim.physics.interpolation import Function, held_curve
from shipsim.physics.law import Array
from shipsim.units import GRAVITY, KNOT

_PLAUSIBLE = {
    "wake_fraction": (-0.3, 0.8),
    "thrust_deduction": (-0.3, 0.6),
    "rotative_efficiency": (0.7, 1.3),
}
_SLOWEST_WAKE_FROUDE_NUMBER = 0.05  # C_V, and the wake with it, grows without bound towards rest
_USUAL_FROUDE_NUMBER = 0.2
_DOUBTFUL_WAKE, _DOUBTFUL_MERCHANT_WAKE = 0.6, 0.5


@dataclass(frozen=True)
class ScrewSize:
    """As much of the screws as the propulsion factors depend on."""

    diameter: float
    pitch_ratio: float
    area_ratio: float


@dataclass(frozen=True)
class Factors:
    """Each over speed ahead, in m/s."""

    wake: Function
    thrust_deduction: Function
    rotative_efficiency: Function


def given_factors(spec: Resistance, top_speed: float) -> dict[str, Function]:
    """Those that the file gives, by key."""
    return {name: given for name in _PLAUSIBLE if (given := _given(spec, name, top_speed))}


def simple_factors(
    known: Mapping[str, Function],
    block: float | None,
    single_screw: bool,
    speeds: Array,
    notes: Notes,
) -> Factors:
    """Those that are known, and rules of thumb for the others. `speeds` is their range."""

    def factor(name: str, usual: float, reason: str) -> Function:
        if given := known.get(name):
            return _checked(given, name, speeds)
        return _constant(notes.default(None, f"resistance.{name}", usual, reason))

    form = "the block coefficient" if block else "a usual hull"
    usual_wake = taylor_wake(min(block or (0.65 if single_screw else 0.55), 1.0), single_screw)
    wake = factor("wake_fraction", usual_wake, f"Taylor's estimate for {form}")
    deduction = usual_thrust_deduction(float(wake(speeds)[-1]), single_screw)
    return Factors(
        wake,
        factor("thrust_deduction", deduction, "a rule of thumb, from the wake"),
        factor("rotative_efficiency", 1.0, "as in open water"),
    )


def holtrop_factors(
    known: Mapping[str, Function],
    hull: HoltropHull,
    screw: ScrewSize,
    single_screw: bool,
    speeds: Array,
    notes: Notes,
) -> Factors:
    """Those that are known, and Holtrop's for the others."""
    form, diameter = hull.form, screw.diameter
    wave_speed = np.sqrt(GRAVITY * form.length)
    slowest = _SLOWEST_WAKE_FROUDE_NUMBER * wave_speed

    def wake(speed: Array) -> Array:
        viscous = hull.viscous_coefficient(np.maximum(speed, slowest))
        if not single_screw:
            return np.asarray(holtrop.twin_screw_wake(form, diameter, viscous))
        if form.aft_prismatic >= 1:
            cause = "cannot be estimated for so full a stern"
            raise refuse("resistance.wake_fraction", cause, "Give it, or check lcb_percent.")
        return np.asarray(holtrop.single_screw_wake(form, hull.wetted_area, diameter, viscous))

    if single_screw:
        deduction = holtrop.single_screw_thrust_deduction(form, diameter)
        rotative = holtrop.single_screw_rotative_efficiency(form, screw.area_ratio)
    else:
        deduction = holtrop.twin_screw_thrust_deduction(form, diameter)
        rotative = holtrop.twin_screw_rotative_efficiency(form, screw.pitch_ratio)
    estimates: dict[str, Function] = {
        "wake_fraction": wake,
        "thrust_deduction": _constant(deduction),
        "rotative_efficiency": _constant(rotative),
    }
    usual_speed = np.array([_USUAL_FROUDE_NUMBER * wave_speed])

    def factor(name: str) -> Function:
        if given := known.get(name):
            return given
        usual = float(_checked(estimates[name], name, speeds)(usual_speed)[0])
        reason = f"Holtrop's regression, here at Froude number {_USUAL_FROUDE_NUMBER:g}"
        notes.default(None, f"resistance.{name}", usual, reason)
        doubtful = _DOUBTFUL_MERCHANT_WAKE if hull.merchant else _DOUBTFUL_WAKE
        if name == "wake_fraction" and usual > doubtful:
            notes.warn(f"Holtrop's wake_fraction, {usual:.2f}, is higher than on most real ships.")
        return estimates[name]

    return Factors(*map(factor, estimates))


def _given(spec: Resistance, name: str, top_speed: float) -> Function | None:
    value = getattr(spec, name)
    if value is not None and isinstance(spec, SuiResistance):
        nominal = (value.nominal_speed_knots or spec.nominal_speed_knots) * KNOT
        return lambda speed: np.asarray(
            value.nominal * sui_factor(np.minimum(speed, top_speed) / nominal, value.c, value.d)
        )
    if value is not None:
        return _constant(value)
    if isinstance(spec, TableResistance) and (rows := [r for r in spec.table if r.given(name)]):
        return held_curve(column(rows, "speed_knots") * KNOT, column(rows, name))
    return None


def _constant(value: float) -> Function:
    return lambda speed: np.full_like(speed, value)


def _checked(factor: Function, name: str, speeds: Array) -> Function:
    values, (low, high) = factor(speeds), _PLAUSIBLE[name]
    for index in np.flatnonzero((values < low) | (values > high))[::-1]:
        cause = f"comes to {values[index]:.3g} at {speeds[index] / KNOT:.1f} knots"
        remedy = f"Give a value from {low:g} to {high:g}, or check what it is worked out from."
        raise refuse(f"resistance.{name}", cause, remedy)
    return factor
