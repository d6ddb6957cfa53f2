"""Holtrop's regression for the resistance and propulsion factors of displacement ships.

Holtrop (1984), International Shipbuilding Progress 31(363), with the parts that it takes over from
Holtrop and Mennen (1982), 29(335). The c and m symbols are theirs. SI units; forces in N.
"""

import math
from dataclasses import dataclass

import numpy as np

from shipsim.physics.hull import froude_number
from shipsim.physics.law import Array, Values
from shipsim.units import GRAVITY

PRISMATIC_RANGE = (0.55, 0.85)
LENGTH_TO_BREADTH_RANGE = (3.9, 14.9)
BREADTH_TO_DRAUGHT_RANGE = (2.1, 4.0)
HIGHEST_FROUDE_NUMBER = 1.0
SLOW_FROUDE_NUMBER, FAST_FROUDE_NUMBER = 0.4, 0.55

APPENDAGE_FORM_FACTORS = {
    "rudder_behind_skeg": 1.75,
    "rudder_behind_stern": 1.4,
    "twin_rudders": 2.8,
    "shaft_brackets": 3.0,
    "skeg": 1.75,
    "strut_bossings": 3.0,
    "hull_bossings": 2.0,
    "shafts": 3.0,
    "stabiliser_fins": 2.8,
    "dome": 2.7,
    "bilge_keels": 1.4,
}
"""1 + k₂. Where the paper gives a range, its middle."""

_FOOT = 0.3048


@dataclass(frozen=True)
class HullForm:
    """Lengths and coefficients are on the waterline."""

    length: float
    breadth: float
    draught_forward: float
    draught_aft: float
    volume: float
    midship: float
    waterplane: float
    lcb: float
    """In % of length, forward of half length."""
    stern: float = 0.0
    bulb_area: float = 0.0
    bulb_height: float = 0.0
    transom_area: float = 0.0

    @property
    def draught(self) -> float:
        return (self.draught_forward + self.draught_aft) / 2

    @property
    def block(self) -> float:
        return self.volume / (self.length * self.breadth * self.draught)

    @property
    def prismatic(self) -> float:
        return self.block / self.midship

    @property
    def run_length(self) -> float:
        cp = self.prismatic
        return self.length * (1 - cp + 0.06 * cp * self.lcb / (4 * cp - 1))

    @property
    def aft_prismatic(self) -> float:
        """C_P1."""
        return 1.45 * self.prismatic - 0.315 - 0.0225 * self.lcb


def wetted_area(h: HullForm) -> float:
    """S of the bare hull."""
    shape = (
        0.453
        + 0.4425 * h.block
        - 0.2862 * h.midship
        - 0.003467 * h.breadth / h.draught
        + 0.3696 * h.waterplane
    )
    girth = (2 * h.draught + h.breadth) * math.sqrt(h.midship)
    return h.length * girth * shape + 2.38 * h.bulb_area / h.block


def form_factor(h: HullForm) -> float:
    """1 + k₁."""
    c14 = 1 + 0.011 * h.stern
    return 0.93 + 0.487118 * c14 * float(
        (h.breadth / h.length) ** 1.06806
        * (h.draught / h.length) ** 0.46106
        * (h.length / h.run_length) ** 0.121563
        * (h.length**3 / h.volume) ** 0.36486
        * (1 - h.prismatic) ** -0.604247
    )


def entrance_half_angle(h: HullForm) -> float:
    """i_E, in degrees."""
    return 1 + 89 * math.exp(
        -((h.length / h.breadth) ** 0.80856)
        * (1 - h.waterplane) ** 0.30484
        * (1 - h.prismatic - 0.0225 * h.lcb) ** 0.6367
        * (h.run_length / h.breadth) ** 0.34574
        * (100 * h.volume / h.length**3) ** 0.16302
    )


def bulb_wave_factor(h: HullForm) -> float:
    """c₂: what the bulb leaves of the wave resistance."""
    depth = 0.31 * math.sqrt(h.bulb_area) + h.draught_forward - h.bulb_height
    c3 = 0.56 * h.bulb_area**1.5 / (h.breadth * h.draught * depth)
    return math.exp(-1.89 * math.sqrt(c3))


def transom_wave_factor(h: HullForm) -> float:
    """c₅: what the transom leaves of it."""
    return 1 - 0.8 * h.transom_area / (h.breadth * h.draught * h.midship)


def slow_wave_constants(h: HullForm, entrance: float) -> tuple[float, float]:
    """c₁ and m₁, for Fn up to 0.4. `entrance` is i_E in degrees."""
    beam, cp = h.breadth / h.length, h.prismatic
    c7 = 0.229577 * beam**0.33333 if beam < 0.11 else beam if beam < 0.25 else 0.5 - 0.0625 / beam
    c1 = 2223105 * c7**3.78613 * (h.draught / h.breadth) ** 1.07961 * (90 - entrance) ** -1.37565
    c16 = 8.07981 * cp - 13.8673 * cp**2 + 6.984388 * cp**3 if cp < 0.8 else 1.73014 - 0.7067 * cp
    m1 = 0.0140407 * h.length / h.draught - 1.75254 * h.volume ** (1 / 3) / h.length
    return c1, m1 - 4.79323 * beam - c16


def fast_wave_constants(h: HullForm) -> tuple[float, float]:
    """c₁₇ and m₃, for Fn from 0.55."""
    fullness = (h.volume / h.length**3) ** 2.00977
    c17 = 6919.3 * h.midship**-1.3346 * fullness * (h.length / h.breadth - 2) ** 1.40692
    return c17, -7.2035 * (h.breadth / h.length) ** 0.326869 * (h.draught / h.breadth) ** 0.605375


def wave_resistance(h: HullForm, speed: Array, density: float, entrance: float) -> Values:
    """R_W. Between Fn 0.4 and 0.55 it runs straight from the one formula to the other."""
    slenderness = h.length**3 / h.volume
    c15 = -1.69385 + max(slenderness ** (1 / 3) - 8, 0) / 2.36 if slenderness < 1726.91 else 0.0
    wavelength = 1.446 * h.prismatic - 0.03 * min(h.length / h.breadth, 12)

    def regression(c: float, m: float, fn: Array) -> Values:
        m4 = 0.4 * c15 * np.exp(-0.034 * fn**-3.29)
        return c * np.exp(m * fn**-0.9 + m4 * np.cos(wavelength / fn**2))

    fn = froude_number(speed, h.length)
    slow = regression(*slow_wave_constants(h, entrance), np.clip(fn, 1e-6, SLOW_FROUDE_NUMBER))
    fast = regression(*fast_wave_constants(h), np.maximum(fn, FAST_FROUDE_NUMBER))
    along = np.interp(fn, [SLOW_FROUDE_NUMBER, FAST_FROUDE_NUMBER], [0.0, 1.0])
    weight = h.volume * density * GRAVITY
    return bulb_wave_factor(h) * transom_wave_factor(h) * weight * (slow + along * (fast - slow))


def bulb_resistance(h: HullForm, speed: Array, density: float) -> Values:
    """R_B, of a bulb near the surface."""
    if not h.bulb_area:
        return np.zeros_like(speed)
    size = math.sqrt(h.bulb_area)
    submergence = (h.draught_forward - 1.5 * h.bulb_height) / (0.56 * size)  # 1/P_B
    cover = h.draught_forward - h.bulb_height - 0.25 * size
    fn = speed / np.sqrt(GRAVITY * cover + 0.15 * speed**2)
    return 0.11 * math.exp(-3 * submergence**2) * fn**3 * size**3 * density * GRAVITY / (1 + fn**2)


def transom_resistance(h: HullForm, speed: Array, density: float) -> Values:
    """R_TR. It ends when the transom runs dry, at a transom Froude number of 5."""
    if not h.transom_area:
        return np.zeros_like(speed)
    fn = speed / math.sqrt(2 * GRAVITY * h.transom_area / (h.breadth * (1 + h.waterplane)))
    c6 = 0.2 * np.maximum(1 - 0.2 * fn, 0.0)
    return 0.5 * density * speed**2 * h.transom_area * c6


def correlation_allowance(h: HullForm) -> float:
    """C_A."""
    c4 = min(h.draught_forward / h.length, 0.04)
    ballast = 0.003 * math.sqrt(h.length / 7.5) * h.block**4 * bulb_wave_factor(h) * (0.04 - c4)
    return laden_correlation_allowance(h.length) + ballast


def laden_correlation_allowance(length: float) -> float:
    """C_A with a forward draught of 0.04·L or more."""
    return float(0.006 * (length + 100) ** -0.16 - 0.00205)


def asset_correlation_allowance(length: float) -> float:
    """C_A as the US Navy's ASSET takes it (Sarris 2011, equation 2.38)."""
    feet = length / _FOOT
    return 0.0008 if feet < 190 else 0.0002 if feet > 960 else 0.008289 * feet**-0.333 - 0.00064


def single_screw_wake(h: HullForm, area: float, diameter: float, viscous: Values) -> Values:
    """w behind a conventional stern. `area` is S and `viscous` is C_V = (1 + k)·C_F + C_A."""
    aft, cp1 = h.draught_aft, h.aft_prismatic
    flatness = h.breadth / aft
    c8 = flatness if flatness < 5 else (7 * flatness - 25) / (flatness - 3)
    c8 *= area / (h.length * diameter)
    c9 = c8 if c8 < 28 else 32 - 16 / (c8 - 24)
    c11 = aft / diameter if aft / diameter < 2 else 0.0833333 * (aft / diameter) ** 3 + 1.33333
    if h.prismatic < 0.7:
        c19 = 0.12997 / (0.95 - h.block) - 0.11056 / (0.95 - h.prismatic)
    else:
        c19 = 0.18567 / (1.3571 - h.midship) - 0.71276 + 0.38648 * h.prismatic
    c20 = 1 + 0.015 * h.stern
    frictional = c9 * viscous * h.length / aft * (0.050776 + 0.93405 * c11 * viscous / (1 - cp1))
    return c20 * (frictional + 0.27915 * math.sqrt(h.breadth / (h.length * (1 - cp1))) + c19)


def single_screw_thrust_deduction(h: HullForm, diameter: float) -> float:
    return 0.0015 * h.stern + float(
        0.25014
        * (h.breadth / h.length) ** 0.28956
        * (math.sqrt(h.breadth * h.draught) / diameter) ** 0.2624
        / (1 - h.prismatic + 0.0225 * h.lcb) ** 0.01762
    )


def single_screw_rotative_efficiency(h: HullForm, area_ratio: float) -> float:
    return 0.9922 - 0.05908 * area_ratio + 0.07424 * (h.prismatic - 0.0225 * h.lcb)


def twin_screw_wake(h: HullForm, diameter: float, viscous: Values) -> Values:
    return (0.3095 + 10 * viscous) * h.block - 0.23 * diameter / math.sqrt(h.breadth * h.draught)


def twin_screw_thrust_deduction(h: HullForm, diameter: float) -> float:
    return 0.325 * h.block - 0.1885 * diameter / math.sqrt(h.breadth * h.draught)


def twin_screw_rotative_efficiency(h: HullForm, pitch_ratio: float) -> float:
    return 0.9737 + 0.111 * (h.prismatic - 0.0225 * h.lcb) - 0.06325 * pitch_ratio
