"""Wind sea and swell: their mean resistance, and the waves that disturb the propellers."""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np

from shipsim.components.hull.loading import shaft_depth
from shipsim.environment.exposure import SPEEDS, Exposure
from shipsim.errors import refuse
from shipsim.physics import snnm, waves, weather
from shipsim.physics.current import crab_angle
from shipsim.physics.hull import froude_number
from shipsim.physics.law import Array, Values
from shipsim.units import GRAVITY

NO_WAVES: Array = np.empty((0, 4))
_PITCHING = (0.7, 1.5)  # wave lengths, in ship lengths
_SWELL_PERIOD = 12.0
_TRY_SNNM = 'wave_method = "snnm" (SNNM) covers'


class _System(NamedTuple):
    swell: bool
    height: float
    angle: float
    """Clockwise from the track, of where it comes from."""


class Waves:
    def __init__(self, exposure: Exposure) -> None:
        self._at, self._given, self._notes = exposure, exposure.given, exposure.notes
        given, ahead = exposure.given, ("the cautious case", "ahead")
        self._systems = []
        if given.wave_height_m:
            wind = given.wind_direction_deg
            note = ahead if wind is None else ("a wind sea", "as the wind")
            direction = exposure.default("wave_direction_deg", wind, *note)
            self._systems.append(_System(False, given.wave_height_m, given.off_the_bow(direction)))
        if given.swell_height_m:
            direction = exposure.default("swell_direction_deg", None, *ahead)
            self._systems.append(_System(True, given.swell_height_m, given.off_the_bow(direction)))

    def mean_resistance(self) -> Values:
        """At each of `SPEEDS`, or 0 without waves."""
        method = self._snnm if self._given.wave_method == "snnm" else self._stawave
        return sum(map(method, self._systems), 0.0)

    def speed_range(self) -> tuple[float, float] | None:
        if not self._systems or self._given.wave_method != "snnm":
            return None
        wave_speed = math.sqrt(GRAVITY * self._snnm_hull.length)
        return snnm.FROUDE_RANGE[0] * wave_speed, snnm.FROUDE_RANGE[1] * wave_speed

    def resolved(self) -> Array:
        """As `Sea.waves`."""
        if not (self._given.resolve_waves and self._systems):
            return NO_WAVES
        at = self._at
        periods = [self._period(system) for system in self._systems]
        count = at.default("wave_components", 30, "enough for an irregular sea")
        seed = at.default("wave_seed", 0, "any other gives another sea of the same spectrum")
        random, depth = np.random.default_rng(seed), max(shaft_depth(at.hull), 0.0)
        rows = []
        for system, period in zip(self._systems, periods, strict=True):
            amplitude, frequency = waves.components(system.height, period, count)
            with_ship, to_starboard = -math.cos(system.angle), -math.sin(system.angle)
            number = waves.wave_number(frequency)
            # The kernel's position is over ground, past which the current carries the waves.
            carried = with_ship * at.current + to_starboard * at.cross_current
            columns = [
                with_ship * waves.orbital_speed(amplitude, frequency, depth),
                frequency + number * carried,
                with_ship * number,
                random.uniform(0, 2 * math.pi, count),
            ]
            rows.append(np.column_stack(columns))
        return np.vstack(rows)

    def _period(self, system: _System) -> float:
        if system.swell:
            return float(self._at.default("swell_period_s", _SWELL_PERIOD, "an ocean swell"))
        developed = waves.developed_period(system.height)
        return float(self._at.default("wave_period_s", developed, "a fully developed sea", "5·√Hs"))

    def _snnm(self, system: _System) -> Values:
        """Beyond the table's speeds, and astern, its end values hold."""
        hull, at = self._snnm_hull, self._at
        speeds = snnm.FROUDE_NUMBERS * math.sqrt(GRAVITY * hull.length)
        angle = system.angle - crab_angle(speeds, at.cross_current)
        mean = snnm.mean_resistance(
            hull, system.height, self._period(system), angle, not system.swell, at.hull.density
        )
        return np.interp(SPEEDS, speeds, mean)

    @cached_property
    def _snnm_hull(self) -> snnm.SnnmHull:
        at = self._at
        hull = at.geometry.in_waves
        mean = hull.draught + at.sinkage
        block, deeper = hull.block * at.mass_ratio * hull.draught / mean, mean + abs(at.trim) / 2
        trim = math.atan(abs(at.trim) / hull.length)
        if at.sinkage:  # in steps, so that a log's ever-changing draught needs few tables
            deeper, block, trim = max(round(deeper, 1), 0.1), round(block, 3), round(trim, 3)
        hull = hull._replace(draught=deeper, block=block, trim=trim)
        flatness = hull.breadth / hull.draught
        if not 1.1 <= flatness <= 20 or hull.block < 0.3:
            cause = f"SNNM has no value for a B/T of {flatness:.3g} and a C_B of {hull.block:.2f}"
            raise refuse(
                "wave_method", cause, 'Check the hull and its draught, or use "stawave_1".'
            )
        checks = (
            ("length", hull.length, snnm.LENGTH_RANGE),
            ("L/B", hull.length / hull.breadth, snnm.LENGTH_TO_BREADTH_RANGE),
            ("B/T", flatness, snnm.BREADTH_TO_DRAUGHT_RANGE),
            ("block coefficient", hull.block, snnm.BLOCK_RANGE),
        )
        if outside := [
            f"the {name} is not from {low:g} to {high:g}"
            for name, value, (low, high) in checks
            if not low <= round(value, 2) <= high
        ]:
            self._notes.warn(f"SNNM is outside its range: {'; '.join(outside)}.")
        if hull.trim > snnm.GREATEST_TRIM:
            self._notes.warn(
                f"SNNM fails at a large trim, so this is taken as {snnm.GREATEST_TRIM:.0%} of the "
                "length for the resistance in waves."
            )
        return hull._replace(trim=min(hull.trim, snnm.GREATEST_TRIM))

    def _stawave(self, system: _System) -> Values:
        geometry = self._at.geometry
        length, breadth = (geometry.needed(key, "waves") for key in ("length_m", "breadth_m"))
        self._check_stawave(system, length)
        full = weather.stawave_1(system.height, breadth, geometry.bow_length, self._at.hull.density)
        angle = np.arccos(np.cos(system.angle - crab_angle(SPEEDS, self._at.cross_current)))
        ahead, astern = map(weather.share_by_direction, (angle, math.pi - angle))
        under_way = weather.share_by_speed(froude_number(SPEEDS, length))
        return full * under_way * np.where(SPEEDS > 0, ahead, -astern)

    def _check_stawave(self, system: _System, length: float) -> None:
        if system.swell:
            self._notes.warn(
                f"STAwave-1 is for short waves, and takes the swell for such. {_TRY_SNNM} a swell."
            )
        if abs(system.angle) > weather.HEAD_SECTOR * (1 + 1e-9):
            self._notes.warn(
                "Waves come from more than 45° off the bow, outside STAwave-1's range. Their "
                "resistance is taken to fall to nothing abeam, which is on the low side. "
                f"{_TRY_SNNM} any heading."
            )
        if abs(system.angle) >= math.pi / 2:
            return
        if system.height > (greatest := weather.stawave_1_greatest_height(length)):
            self._notes.warn(
                f"Waves are higher than the {greatest:.2f} m that STAwave-1 covers for this ship. "
                "It leaves out heave and pitch, so the added resistance is uncertain. "
                f"{_TRY_SNNM} them."
            )
        period = None if system.swell else self._given.wave_period_s
        if period and _PITCHING[0] < waves.wave_length(math.tau / period) / length < _PITCHING[1]:
            self._notes.warn(
                "Waves are about as long as the ship, which will pitch. STAwave-1 leaves "
                f"that out, so the added resistance is likely too low. {_TRY_SNNM} it."
            )
