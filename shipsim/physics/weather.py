"""What wind, waves, shallow water, loading and hot air do to a ship. SI units; angles in radians
from the bow, of the direction that the wind or the waves come from."""

import math
from typing import NamedTuple

import numpy as np

from shipsim.physics.law import Values
from shipsim.units import GRAVITY

ZERO_CELSIUS = 273.15
HEAD_SECTOR = math.radians(45)
"""STAwave-1 holds for waves from within this of the bow."""
FADE_FROUDE_NUMBER = 0.05

_STANDARD_PRESSURE, _GAS_CONSTANT = 101_325.0, 287.05


class Windage(NamedTuple):
    """A ship above the water: Blendermann's coefficients, and the areas that they refer to."""

    transverse: float
    head: float
    stern: float
    cross_force: float
    frontal_area: float
    lateral_area: float


def air_density(temperature: float) -> float:
    """Of dry air at standard pressure, with `temperature` in K."""
    return _STANDARD_PRESSURE / (_GAS_CONSTANT * temperature)


def wind_drag(from_ahead: Values, from_abeam: Values, density: float, ship: Windage) -> Values:
    """The force against the bow in a relative wind with these components (Blendermann 1994)."""
    angle = np.arctan2(from_abeam, from_ahead)
    along = np.where(from_ahead >= 0, ship.head, ship.stern)
    on_lateral_area = along * ship.frontal_area / ship.lateral_area
    cross = ship.cross_force / 2 * (1 - on_lateral_area / ship.transverse) * np.sin(2 * angle) ** 2
    pressure = density / 2 * (from_ahead**2 + from_abeam**2)
    return pressure * ship.frontal_area * along * np.cos(angle) / (1 - cross)


def added_wind_resistance(
    speed: Values, from_ahead: float, from_abeam: float, crab: Values, density: float, ship: Windage
) -> Values:
    """The drag in a wind, less that in still air, which calm-water resistance holds already.

    The wind is that over the water, from ahead along the track and from starboard, and `speed` is
    through the water. The bow points `crab` clockwise of the track.
    """
    cosine, sine = np.cos(crab), np.sin(crab)
    ahead, abeam = from_ahead * cosine + from_abeam * sine, from_abeam * cosine - from_ahead * sine
    return wind_drag(ahead + speed, abeam, density, ship) - wind_drag(speed, 0.0, density, ship)


def stawave_1(height: float, breadth: float, bow_length: float, density: float) -> float:
    """Mean added resistance in head seas of this significant height (ISO 15016).

    It is that of reflection alone, and holds while the ship hardly heaves or pitches.
    """
    return density * GRAVITY * height**2 * breadth * math.sqrt(breadth / bow_length) / 16


def stawave_1_greatest_height(length: float) -> float:
    return 2.25 * math.sqrt(length / 100)


def share_by_direction(angle: Values) -> Values:
    """All within 45° of the bow. Beyond STAwave-1's range it is taken to fall to none abeam."""
    beyond = np.clip(np.abs(angle) / HEAD_SECTOR - 1, 0.0, 1.0)
    return (1 + np.cos(math.pi * beyond)) / 2


def share_by_speed(froude_number: Values) -> Values:
    """STAwave-1 knows no speed. This fades it smoothly to nothing at rest."""
    x = np.minimum(np.abs(froude_number) / FADE_FROUDE_NUMBER, 1.0)
    return x * x * (3 - 2 * x)


def lackenby_speed_loss(speed: Values, depth: float, midship_area: float) -> Values:
    """ΔV/V at equal power in shallow water (Lackenby 1963). Blockage counts from A_M/h² = 0.05."""
    blockage = 0.1242 * max(midship_area / depth**2 - 0.05, 0.0)
    return blockage + 1 - np.sqrt(np.tanh(GRAVITY * depth / np.maximum(speed**2, 1e-12)))


def lackenby_least_depth(speed: float, midship_area: float) -> float:
    """The shallowest water in which it is trusted. Shallower, waves and squat take over."""
    return max(2 * math.sqrt(midship_area), 2 * speed**2 / GRAVITY)


def admiralty_factor(mass_ratio: float) -> float:
    """On resistance at equal speed, for a small change of displacement."""
    return float(mass_ratio ** (2 / 3))


def derating(temperature: float, rating_temperature: float, exponent: float) -> float:
    """On an engine's power limit: a rule of thumb, in which cold air adds nothing. In K."""
    return float(min((rating_temperature / temperature) ** exponent, 1.0))
