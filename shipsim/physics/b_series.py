"""The Wageningen B-series: polynomials for going ahead, and 14 screws in all four quadrants."""

from functools import cache, lru_cache

import numpy as np
from scipy.interpolate import make_interp_spline

from shipsim.bundled import DATA, read_rows
from shipsim.physics.law import Array, Values
from shipsim.physics.propeller import helix_angle

PITCH_RATIOS = (0.5, 1.4)
AREA_RATIOS = (0.3, 1.05)
BLADES = (2, 7)

_TESTED_AREA_RATIO = 0.7
_FOUR_BLADED = (0.4, 0.55, 0.7, 0.85, 1.0)  # the area ratios tested at P/D 1
_OTHER_BLADES = {3: 0.65, 4: 0.7, 5: 0.75, 6: 0.8, 7: 0.85}
_STEEPEST_PITCH = 2.0  # the trend of the tests is followed this far, and then held
_FLAT_BLADE_FRICTION = 0.0023  # CQ of the B4-70's blade area at no lift


def open_water(
    advance_ratio: Values, pitch_ratio: float, area_ratio: float, blades: int
) -> tuple[Values, Values]:
    """KT and KQ (Oosterveld and van Oossanen 1975), at a Reynolds number of 2·10⁶.

    Valid for P/D 0.5 to 1.4, area ratios 0.30 to 1.05 and 2 to 7 blades, from J = 0 to zero thrust.
    """
    kt, kq = (_cubic(name, pitch_ratio, area_ratio, blades) for name in ("KT", "KQ"))
    return np.polyval(kt, advance_ratio), np.polyval(kq, advance_ratio)


def zero_thrust_advance_ratio(pitch_ratio: float, area_ratio: float, blades: int) -> float:
    """The J at which the polynomials end."""
    roots = np.roots(_cubic("KT", pitch_ratio, area_ratio, blades))
    return float(roots.real[(roots.imag == 0) & (roots.real > 0)].min())


@lru_cache(maxsize=8)
def _cubic(quantity: str, pitch_ratio: float, area_ratio: float, blades: int) -> Array:
    """The coefficients of J³, J², J and 1 for one screw."""
    coefficient, of_advance, of_pitch, of_area, of_blades = _terms(quantity)
    terms = coefficient * pitch_ratio**of_pitch * area_ratio**of_area * blades**of_blades
    return np.array([terms[of_advance == power].sum() for power in (3, 2, 1, 0)])


@cache
def _terms(quantity: str) -> Array:
    rows = read_rows(DATA / "b_series_polynomials.csv")
    chosen = [list(row.values())[1:] for row in rows if row["quantity"] == quantity]
    return np.array(chosen, dtype=float).T


def four_quadrants(
    angles: Array, pitches: Array, area_ratio: float, blades: int | None = None
) -> Array:
    """CT and CQ, indexed [quantity, angle, pitch], after MARIN's tests of the B4-70.

    The tests (Roddy, Hess and Faller 2006) cover P/D 0.5 to 1.4 at an area ratio of 0.7. The rest
    is inferred. Astern pitch mirrors ahead pitch. A blade of no pitch has the mean of the thrust
    to either side, and only friction for torque. Where the flow crosses the blades, the force is
    in proportion to their area; or, given `blades`, as in the tests of the other eight screws.
    """
    tested, ahead = _tested(angles)
    astern = _tested(-angles)[1]
    nearest_area = _TESTED_AREA_RATIO
    if blades is not None:
        nearest_area = min(max(area_ratio, _FOUR_BLADED[0]), _FOUR_BLADED[-1])
        ahead = ahead + _unlike_b4_70(angles, nearest_area, blades)
        astern = astern + _unlike_b4_70(-angles, nearest_area, blades)
    astern = astern * np.array([-1.0, 1.0])[:, None, None]
    friction = _FLAT_BLADE_FRICTION * np.cos(angles) * np.abs(np.cos(angles))
    flat = np.array([(ahead[0, :, 0] + astern[0, :, 0]) / 2, friction])
    knots = np.concatenate((-tested[::-1], [0.0], tested))
    values = np.concatenate((astern[..., ::-1], flat[..., None], ahead), axis=2)
    shares = np.array([np.interp(helix_angle(pitches), knots, one) for one in np.eye(len(knots))])
    by_area = 1 + (area_ratio / nearest_area - 1) * np.sin(angles) ** 2
    return np.asarray(values @ shares * by_area[:, None])


def _unlike_b4_70(angles: Array, area_ratio: float, blades: int) -> Array:
    """What a screw has beyond the B4-70, at each pitch of `_tested`.

    It is measured at P/D 1, and linear between the area ratios. At other pitches it is taken to
    scale as the B4-70's own coefficients do, astern at the bollard and locked.
    """
    four_bladed = [_measured(angles, 4, area, 1.0) for area in _FOUR_BLADED]
    by_area = make_interp_spline(_FOUR_BLADED, four_bladed, k=1)
    blades = min(max(blades, min(_OTHER_BLADES)), max(_OTHER_BLADES))
    own_area = _OTHER_BLADES[blades]
    by_blades = _measured(angles, blades, own_area, 1.0) - by_area(own_area)
    difference = by_area(area_ratio) - by_area(_TESTED_AREA_RATIO) + by_blades
    ends = np.array([np.pi, np.pi / 2])
    scales = _tested(ends)[1] / _measured(ends, 4, _TESTED_AREA_RATIO, 1.0)[..., None]
    weights = np.transpose([np.cos(angles) ** 2, np.sin(angles) ** 2])
    return np.asarray(difference[..., None] * (weights @ scales))


def _tested(angles: Array) -> tuple[Array, Array]:
    """The B4-70's tested pitch angles and one steeper, with CT and CQ at each."""
    ratios = sorted(key[2] for key in _fourier_series() if key[:2] == (4, _TESTED_AREA_RATIO))
    values = np.stack([_measured(angles, 4, _TESTED_AREA_RATIO, p) for p in ratios], axis=2)
    pitch = helix_angle(np.append(ratios, _STEEPEST_PITCH))
    trend = (values[..., -1] - values[..., -3]) / (pitch[-2] - pitch[-4])
    steepest = values[..., -1] + trend * (pitch[-1] - pitch[-2])
    return pitch, np.concatenate((values, steepest[..., None]), axis=2)


def _measured(angles: Array, blades: int, area_ratio: float, pitch_ratio: float) -> Array:
    """CT and CQ of one of the tested screws."""
    harmonic, *series = _fourier_series()[blades, area_ratio, pitch_ratio]
    phase = np.outer(angles, harmonic)
    cos, sin = np.cos(phase), np.sin(phase)
    ct = (cos @ series[0] + sin @ series[1]) / 100
    cq = -(cos @ series[2] + sin @ series[3]) / 1000
    return np.array([ct, cq])


@cache
def _fourier_series() -> dict[tuple[float, ...], Array]:
    """By blades, area ratio and pitch ratio: the file's other columns."""
    rows = read_rows(DATA / "b_series_four_quadrant.csv")
    table = np.array([list(row.values()) for row in rows], dtype=float)
    screws = np.unique(table[:, :3], axis=0)
    return {tuple(s.tolist()): table[(table[:, :3] == s).all(axis=1), 3:].T for s in screws}
