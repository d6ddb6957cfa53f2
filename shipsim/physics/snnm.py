"""Added resistance in waves from any heading, by the SNNM method.

Liu, S. and Papanikolaou, A. (2020), Ocean Engineering 206, 107357, in the form of ITTC procedure
7.5-04-01-01.1 (2021) and ISO 15016:2025. The symbols are theirs. Angles are in radians from the
bow, of where the waves come from, from 0 to π. All arguments broadcast.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from shipsim.physics import waves
from shipsim.physics.law import Array, Values
from shipsim.units import GRAVITY

LENGTH_RANGE = (75.0, 400.0)
LENGTH_TO_BREADTH_RANGE = (5.0, 8.0)
BREADTH_TO_DRAUGHT_RANGE = (2.0, 8.0)
BLOCK_RANGE = (0.52, 0.88)
FROUDE_RANGE = (0.09, 0.30)
GREATEST_TRIM = 0.02
"""In radians. The exponent d changes sign at 0.032, and the result then overflows."""

FROUDE_NUMBERS: Array = np.linspace(0.0, 0.45, 31)
"""Those at which the mean is tabulated."""
_ANGLES = np.linspace(0.0, math.pi, 73)
_COSINES, _SINES = np.cos(_ANGLES), np.sin(_ANGLES)
_FREQUENCIES = np.geomspace(0.1, 6.0, 120)  # rad/s: short waves matter, by their reflection
_BANDWIDTHS = np.gradient(_FREQUENCIES) * np.r_[0.5, np.ones(len(_FREQUENCIES) - 2), 0.5]


class SnnmHull(NamedTuple):
    """Lengths in m."""

    length: float
    """Between perpendiculars."""
    breadth: float
    draught: float
    """The deeper of those forward and aft."""
    block: float
    entrance: float
    """The waterline's length from the stem to 99 % of the breadth."""
    run: float
    """The same from its after end."""
    gyradius: float = 0.25
    """In pitch, over the length."""
    trim: float = 0.0
    """In radians, either way."""


def motion_coefficient(h: SnnmHull, froude: Values, angle: Values, frequency: Values) -> Values:
    """The part of R·L/(ρ·g·ζ²·B²) due to heave and pitch, in a regular wave of amplitude ζ.

    Abaft the beam it runs straight from its value abeam to that in a following sea.
    """
    fullness, flatness = 0.87 / h.block, math.log(h.breadth / h.draught)
    cosine = np.cos(np.minimum(angle, math.pi / 2))
    a1 = fullness ** ((1 + froude) * cosine) * (1 + 2 * cosine) / (3 * flatness)
    forward = a1 * _speed_factor(froude) * _response(h, froude, cosine, frequency)

    wave_speed = math.sqrt(GRAVITY * h.length)
    group = GRAVITY / (2 * frequency) / wave_speed
    overtaking = np.maximum(froude - group, 0.0)
    a1 = fullness ** np.where(overtaking >= 0.12, 1 + overtaking, 1.0) / flatness
    a2 = np.where(overtaking > 0, _speed_factor(overtaking), 0.0072 * (2 * froude / group - 1))
    following = a1 * a2 * _response(h, froude, 1.0, frequency)

    abaft = np.maximum(2 * angle / math.pi - 1, 0.0)
    scale = 3859.2 * h.block**1.34 * h.gyradius**2 * (1 + 28.7 * h.trim)
    return scale * (forward + abaft * (following - forward))


def _speed_factor(froude: Values) -> Values:
    """a₂."""
    return np.where(froude < 0.12, 0.0072 + 0.1676 * froude, froude**1.5 * np.exp(-3.5 * froude))


def _response(h: SnnmHull, froude: Values, cosine: Values, frequency: Values) -> Values:
    """x^b·exp[(b/d)·(1 − x^d)], where x is the frequency over that of resonance."""
    shape = 2.142 * math.cbrt(h.gyradius) * (h.block / 0.65) ** 0.17
    shape *= 1 - 0.111 / h.block * math.log(h.breadth / (2.75 * h.draught))
    encounter = (1.157 * froude - 1.377 * froude**2) * cosine + 0.618 * (6 + cosine**2) / 7
    log_x = np.log(shape * encounter) + np.log(h.length / waves.wave_length(frequency)) / 2
    slenderness = h.length / h.breadth
    long = 566 * (slenderness * h.block) ** -2.66
    short = -566 * slenderness**-2.66 * (4 - 125 * h.trim)
    b, d = np.where(log_x < 0, 11.0, -8.5), np.where(log_x < 0, long, short)
    return np.exp(b * log_x + b / d * (1 - np.exp(d * log_x)))


def reflection_coefficient(h: SnnmHull, froude: Values, angle: Values, frequency: Values) -> Values:
    """The part of R·L/(ρ·g·ζ²·B²) due to the waves that bow and stern reflect."""
    entrance, run = (math.atan(0.495 * h.breadth / end) for end in (h.entrance, h.run))
    cosine = np.cos(angle)
    advance = 2 * frequency * froude * math.sqrt(h.length / GRAVITY)
    shortness = np.maximum(1 / waves.wave_length(frequency) - 1 / (2.5 * h.length), 0.0)

    def reflected(draught: Values) -> Values:
        return 1 - np.exp(-4 * math.pi * draught * shortness)

    def side(half_angle: float, sign: int, exposed: Values) -> Values:
        incidence = half_angle + sign * angle
        moving = cosine - math.cos(half_angle) * np.cos(incidence)
        return exposed * np.sin(incidence) ** 2 + advance * (exposed * moving)

    ahead = angle <= entrance
    fullness = np.where(ahead, (0.87 / h.block) ** ((1 + 4 * np.sqrt(froude)) * cosine), 1.0)
    weight = 4 if h.block <= 0.75 else 2
    aft = h.draught * (weight + np.sqrt(np.abs(cosine))) / (weight + 1)
    bow = side(entrance, 1, angle <= math.pi - entrance) + side(entrance, -1, ahead)
    stern = side(run, -1, angle >= run) + side(run, 1, angle >= math.pi - run)
    both = reflected(h.draught) * fullness * bow - reflected(aft) * stern
    return 2.25 / 4 * h.length / h.breadth * both


@lru_cache(maxsize=16)
def _transfer_function(h: SnnmHull) -> NDArray[np.float32]:
    """R/(ρ·g·ζ²) in m, by Froude number, angle and frequency."""
    grid = np.ix_(FROUDE_NUMBERS, _ANGLES, _FREQUENCIES)
    total = motion_coefficient(h, *grid) + reflection_coefficient(h, *grid)
    return _single(total * h.breadth**2 / h.length)


def _single(values: Array) -> NDArray[np.float32]:
    """The mean takes as long as reading the table does, and longer with subnormal numbers."""
    return np.where(np.abs(values) < 1e-15, 0.0, values).astype(np.float32)


def mean_resistance(
    h: SnnmHull, height: float, peak_period: float, angle: Values, spread: bool, density: float
) -> Array:
    """2·∬ (R/ζ²)·S(ω)·D(α − α₀) dω dα in a Bretschneider sea, in N, at each of `FROUDE_NUMBERS`.

    `angle` is α₀, to either side: one, or one for each speed. With `spread` the sea is
    short-crested, and D = (2/π)·cos² within 90° of α₀.
    """
    energy = waves.bretschneider(_FREQUENCIES, height, peak_period) * _BANDWIDTHS
    by_angle = 2 * density * GRAVITY * (_transfer_function(h) @ _single(energy)).astype(float)
    main = np.arccos(np.cos(np.reshape(angle, (-1, 1))))
    if spread:  # each angle stands for both sides, but for the first and the last
        along, across = np.cos(main) * _COSINES, np.sin(main) * _SINES
        weights = np.maximum(along + across, 0.0) ** 2 + np.maximum(along - across, 0.0) ** 2
        weights[:, [0, -1]] /= 2
    else:
        weights = np.maximum(1 - np.abs(_ANGLES - main) / _ANGLES[1], 0.0)
    return np.asarray((by_angle * weights).sum(axis=1) / weights.sum(axis=1))
