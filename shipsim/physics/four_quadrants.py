"""Open-water data of any extent, carried into all four quadrants and every pitch.

Three layers make the tables. The pitch model holds between the bollard and zero thrust. Beyond
them the B4-70's tests take over, shifted to meet the model by an amount that fades out. What the
two miss of the screw's own curves is then added, and fades out likewise.
Arrays of coefficients are indexed [CT or CQ, advance angle, pitch].
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.interpolate import CubicSpline

from shipsim.physics import b_series
from shipsim.physics.controllable_pitch import PitchModel
from shipsim.physics.law import Array, Values
from shipsim.physics.propeller import (
    REFERENCE_RADIUS,
    dissipation,
    four_quadrant_scale,
    helix_angle,
    helix_ratio,
)

_BLEND = np.radians(15.0)
_LOADED_PITCH = 0.1  # above the pitch of no thrust
_LEAST_DISSIPATION = 1e-4  # far below any real screw's


@dataclass(frozen=True, eq=False)
class OpenWaterCurve:
    """KT and KQ over J at one pitch."""

    pitch: float
    advance_ratios: Array
    """Rising values at which the curve is to be met exactly. It holds from first to last."""
    coefficients: Callable[[Array], Values]
    """KT and KQ at any J in that range."""


def coefficients(
    angles: Array,
    pitches: Array,
    model: PitchModel,
    curves: Sequence[OpenWaterCurve],
    blades: int | None = None,
) -> Array:
    """CT and CQ. The curves rise in pitch, and `angles` holds the two ends of each.

    With `blades`, all the tested B screws count, and not the B4-70 alone.
    """
    blended = _blended(angles, pitches, model, blades)
    if not curves:
        return blended
    measured = [curve.pitch for curve in curves]
    at_curves = _blended(angles, np.array(measured), model, blades)
    missed = [_missed(angles, curve, at_curves[..., i]) for i, curve in enumerate(curves)]
    residual = np.stack(missed, axis=2)
    if len(measured) > 1:
        across = CubicSpline(measured, residual, axis=2)
        residual = across(np.clip(pitches, measured[0], measured[-1]))
    # A residual found under load says nothing about a blade that is turned to give no thrust.
    if (idle := model.pitch(0.0, 0.0)) < measured[0] - _LOADED_PITCH:
        residual = residual * np.interp(pitches, [idle, measured[0]], [0.0, 1.0])
    return np.asarray(blended + residual)


def _blended(angles: Array, pitches: Array, model: PitchModel, blades: int | None) -> Array:
    values = b_series.four_quadrants(angles, pitches, model.area_ratio, blades)
    # The B4-70's twist suits each pitch tested; that of a turned blade does not.
    off_design = model.off_design_loss * model.loss_terms(0.0, 0.0, pitches)[2] / (2 * np.pi)
    turning = np.cos(angles) * np.abs(np.cos(angles))
    values[1] += np.outer(turning, off_design * four_quadrant_scale(0.0))

    no_thrust = model.zero_thrust_angle(pitches)
    nearest = np.clip(angles[:, None], np.minimum(no_thrust, 0), np.maximum(no_thrust, 0))
    share = _fade(np.abs(angles[:, None] - nearest))
    rows, columns = np.nonzero(share)
    j, pitch = helix_ratio(nearest[rows, columns]), pitches[columns]
    kt = model.kt(j, pitch)
    own = np.array([kt, model.kq(j, kt, pitch)]) * four_quadrant_scale(j)
    for quantity, wanted in zip(values, own, strict=True):
        tested = [np.interp(at, angles, z) for at, z in zip(nearest.T, quantity.T, strict=True)]
        missed = wanted - np.array(tested)[columns, rows]
        quantity[rows, columns] += share[rows, columns] * missed
    return values


def _missed(angles: Array, curve: OpenWaterCurve, blended: Array) -> Array:
    """The curve less the blend, fading out beyond the curve's two ends."""
    nearest = np.clip(angles, *helix_angle(curve.advance_ratios[[0, -1]]))
    j = helix_ratio(nearest)
    own = np.asarray(curve.coefficients(j)) * four_quadrant_scale(j)
    missed = own - [np.interp(nearest, angles, quantity) for quantity in blended]
    return np.asarray(missed * _fade(np.abs(angles - nearest)))


def _fade(distance: Array) -> Array:
    """1 at no distance and 0 at the end of the blend, with no slope at either."""
    x = np.clip(distance / _BLEND, 0.0, 1.0)
    return np.asarray(1 - x * x * (3 - 2 * x))


def ducted_astern(angles: Array, values: Array, thrust_ratio: float) -> Array:
    """Bent so that at the bollard it takes the same torque astern as ahead, and gives this part of
    the thrust. The change fades out as it gathers way."""
    ahead = values[:, np.abs(angles).argmin()]
    factors = -ahead * np.array([[thrust_ratio], [1.0]]) / values[:, -1]
    share = _fade(np.pi - np.abs(angles))[:, None]
    return np.asarray(values * (1 + share * (factors[:, None] - 1)))


def rescaled(
    angles: Array, values: Array, advance: float, thrust: float, torque: float
) -> tuple[Array, Array]:
    """The angles and coefficients of the screw whose J, KT and KQ are multiplied by these."""
    sin, cos = advance * np.sin(angles), np.cos(angles)
    factors = np.outer([thrust, torque], 1 / (sin**2 + cos**2))
    return np.arctan2(sin, cos), values * factors[..., None]


def missing_drag(angles: Array, values: Array) -> Array:
    """The force along the inflow that must be added for the screw to create no energy."""
    at_knots = dissipation(angles[:, None], *values)
    halfway = dissipation(_halfway(angles)[:, None], _halfway(values[0]), _halfway(values[1]))
    # It must also last between the knots, where the tables are read along straight lines.
    sag = np.pad(np.maximum(_halfway(at_knots) - halfway, 0.0), ((1, 1), (0, 0)), mode="wrap")
    drag = np.maximum(_LEAST_DISSIPATION + sag[:-1] + sag[1:] - at_knots, 0.0)
    direction = np.array([-np.sin(angles), np.cos(angles) * REFERENCE_RADIUS / 2])
    return np.asarray(drag * direction[..., None])


def _halfway(values: Array) -> Array:
    return (values[:-1] + values[1:]) / 2
