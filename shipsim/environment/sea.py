"""The conditions of an operation, as the hull, the propellers and the engines feel them."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from operator import attrgetter
from typing import Any

import numpy as np

from shipsim.components.hull.unit import Hull
from shipsim.core.notes import Assumption, show
from shipsim.documents.operation import Operation
from shipsim.documents.weather import MARGIN_FACTORS, WEATHER_KEYS
from shipsim.errors import refuse
from shipsim.physics import waves, weather
from shipsim.physics.hull import froude_number
from shipsim.physics.law import Array, Values
from shipsim.physics.tables import Curve
from shipsim.units import KNOT

_NONE = Curve.constant(0.0)
_NO_WAVES: Array = np.empty((0, 4))
_SPEEDS = np.arange(-30.0, 80.1, 0.25) * KNOT
_DERATING_EXPONENTS = {"diesel": 1.2, "gas_turbine": 2.2}
FULL_RATING: Mapping[str, float] = dict.fromkeys(_DERATING_EXPONENTS, 1.0)
_PROPULSIVE_EFFICIENCY = 0.65
_ADMIRALTY_RANGE = 0.2
_NOTICEABLE_CRAB = 0.14  # of the speed: holding the track against it costs 1 % of the way made good
_PITCHING = (0.7, 1.5)  # wave lengths, in ship lengths

_KEYS = (
    *WEATHER_KEYS,
    *("sea_margin", *MARGIN_FACTORS),
    *("rating_temperature_c", "resolve_waves", "wave_components", "wave_seed"),
)
_weather_of, _all_of = attrgetter(*WEATHER_KEYS), attrgetter(*_KEYS)
_CALM = (None,) * len(WEATHER_KEYS)


@dataclass(frozen=True, eq=False)
class Sea:
    """Curves are over speed through the water."""

    resistance_coefficient: Curve
    """R/(V·|V|) at this depth and displacement, before the margin."""
    factor: float
    """One plus the sea margin."""
    added_resistance: Curve = _NONE
    """From wind and waves, in N."""
    wind_resistance: Curve = _NONE
    """The wind's part of it."""
    current: float = 0.0
    """Along the course; positive with the ship."""
    cross_current: float = 0.0
    mass_ratio: float = 1.0
    """Displacement over that of the ship file."""
    waves: Array = field(default_factory=lambda: _NO_WAVES)
    """A row for each component of the propellers' inflow: amplitude in m/s, frequency in rad/s,
    wave number along the course in rad/m (positive if it travels with the ship), and phase."""
    derating: Mapping[str, float] = field(default_factory=lambda: FULL_RATING)
    """On the power limit, by kind of engine."""
    shallows: tuple[float, float] | None = None
    """The depth, and the midship area."""
    table_coefficient: Curve | None = None
    """For a ship with only a speed-power table: the R/(V·|V|) that stands for that power."""

    def resistance(self, speed: Values) -> Values:
        calm = self.resistance_coefficient(speed) * speed * abs(speed)
        return self.factor * calm + self.added_resistance(speed)

    def power_factor(self, speed: float) -> float:
        """On the power of a ship that has only a speed-power table."""
        if self.table_coefficient is None or not speed:
            return self.factor
        calm = self.table_coefficient(speed) * speed * abs(speed)
        return max(float(self.resistance(speed) / calm), 0.0)

    def range_warnings(self, speed: float) -> list[str]:
        """Those that depend on the speed. The others are in the hull's notes."""
        warnings = []
        if self.shallows and speed:
            depth, midship_area = self.shallows
            if depth < weather.lackenby_least_depth(speed, midship_area):
                warnings.append(
                    "The water is shallower than Lackenby's correction covers (2·√A_M and 2·V²/g). "
                    "The resistance there is likely too low, and squat is not modelled."
                )
        if speed and abs(self.cross_current) > _NOTICEABLE_CRAB * abs(speed):
            warnings.append(
                "Only the current along the course is counted. Holding the track against the "
                "cross current would cost more than 1% of the speed."
            )
        return warnings


def sea_for(hull: Hull, operation: Operation) -> Sea:
    if _weather_of(operation) == _CALM:
        return Sea(hull.resistance_coefficient or _NONE, operation.resistance_factor)
    return _sea_in_weather(hull, _all_of(operation))


@lru_cache(maxsize=512)
def _sea_in_weather(hull: Hull, values: tuple[Any, ...]) -> Sea:
    given = Operation.model_construct(**dict(zip(_KEYS, values, strict=True)))
    return _Builder(hull, given).sea()


class _Builder:
    def __init__(self, hull: Hull, given: Operation) -> None:
        self.hull, self.geometry, self.given = hull, hull.geometry, given
        self.notes = hull.geometry.notes
        self.mass_ratio, self.sinkage = self.geometry.loading(given.draught_m, given.displacement_t)
        self.current = given.fair_current_knots * KNOT

    def sea(self) -> Sea:
        given, shallows, table_coefficient = self.given, self._shallows(), self._table_coefficient()
        calm = table_coefficient or self.hull.resistance_coefficient or _NONE
        wind, in_waves = self._wind(), self._mean_waves()
        across = math.sin(given.off_the_bow(given.current_direction_deg))
        self._warn_of_double_counting()
        return Sea(
            resistance_coefficient=self._loaded(
                _in_shallows(calm, *shallows) if shallows else calm
            ),
            factor=given.resistance_factor,
            added_resistance=_curve(wind + in_waves),
            wind_resistance=_curve(wind),
            current=self.current,
            cross_current=(given.current_knots or 0.0) * KNOT * across,
            mass_ratio=self.mass_ratio,
            waves=self._resolved_waves(),
            derating=self._derating(),
            shallows=shallows,
            table_coefficient=table_coefficient,
        )

    def _default(self, key: str, value: Any, reason: str, shown: str = "") -> Any:
        if (given := getattr(self.given, key)) is not None:
            return given
        self._assume(f"operation.{key}", shown or show(value), f"default: {reason}")
        return value

    def _assume(self, key: str, value: str, reason: str) -> None:
        """Once, however many legs and rows of weather rest on it."""
        if (assumption := Assumption(key, value, reason)) not in self.notes.assumptions:
            self.notes.assumptions.append(assumption)

    def _table_coefficient(self) -> Curve | None:
        power = self.hull.delivered_power_coefficient
        if self.hull.resistance_coefficient or power is None:
            return None
        if self.given.wind_speed_knots or self.given.wave_height_m:
            reason = "turns wind and wave resistance into power, for want of a propeller"
            self._assume("propulsive efficiency", show(_PROPULSIVE_EFFICIENCY), reason)
        return Curve(power.x, _PROPULSIVE_EFFICIENCY * power.y)

    def _loaded(self, calm: Curve) -> Curve:
        if self.mass_ratio == 1:
            return calm
        if self.hull.deadweight:
            reason = "the fuel index and effectiveness rest on the ship file's, at any draught"
            self._assume("deadweight", "unchanged", reason)
        if abs(self.mass_ratio - 1) > _ADMIRALTY_RANGE:
            self.notes.warn(
                f"The displacement is more than {_ADMIRALTY_RANGE:.0%} from the ship file's, so "
                "scaling the resistance with its ⅔ power is rough. Describe the hull at that "
                "draught if you can."
            )
        return Curve(calm.x, calm.y * weather.admiralty_factor(self.mass_ratio))

    def _shallows(self) -> tuple[float, float] | None:
        if (depth := self.given.depth_m) is None:
            return None
        draught = self.geometry.needed("draught_m", "shallow water") + self.sinkage
        if depth <= draught:
            cause = f"is {depth:g} m, but the ship draws {draught:.3g} m"
            raise refuse("depth_m", cause, "Give the depth from the surface, not under the keel.")
        return depth, self.geometry.midship_area(self.sinkage)

    def _wind(self) -> Values:
        given = self.given
        if given.wind_speed_knots is None:
            return 0.0
        if given.wind_speed_knots:
            self._default("wind_direction_deg", None, "the cautious case", "ahead")
        celsius = 15.0 if given.air_temperature_c is None else given.air_temperature_c
        return weather.added_wind_resistance(
            _SPEEDS,
            self.current,
            given.wind_speed_knots * KNOT,
            given.off_the_bow(given.wind_direction_deg),
            weather.air_density(celsius + weather.ZERO_CELSIUS),
            self.geometry.windage(self.sinkage),
        )

    def _wave_angle(self) -> float:
        wind = self.given.wind_direction_deg
        note = ("the cautious case", "ahead") if wind is None else ("a wind sea", "as the wind")
        return self.given.off_the_bow(self._default("wave_direction_deg", wind, *note))

    def _mean_waves(self) -> Values:
        if not (height := self.given.wave_height_m):
            return 0.0
        length, breadth = (self.geometry.needed(key, "waves") for key in ("length_m", "breadth_m"))
        angle = abs(self._wave_angle())
        self._check_stawave(height, angle, length)
        full = weather.stawave_1(height, breadth, self.geometry.bow_length, self.hull.density)
        ahead, astern = map(weather.share_by_direction, (angle, math.pi - angle))
        under_way = weather.share_by_speed(froude_number(_SPEEDS, length))
        return full * under_way * np.where(_SPEEDS > 0, ahead, -astern)

    def _check_stawave(self, height: float, angle: float, length: float) -> None:
        if angle > weather.HEAD_SECTOR * (1 + 1e-9):
            self.notes.warn(
                "Waves come from more than 45° off the bow, outside STAwave-1's range. Their "
                "resistance is taken to fall to nothing abeam, which is on the low side."
            )
        if angle >= math.pi / 2:
            return
        if height > (greatest := weather.stawave_1_greatest_height(length)):
            self.notes.warn(
                f"Waves are higher than the {greatest:.2f} m that STAwave-1 covers for this ship. "
                "It leaves out heave and pitch, so the added resistance is uncertain."
            )
        if period := self.given.wave_period_s:
            wave_length = 2 * math.pi / waves.wave_number(2 * math.pi / period)
            if _PITCHING[0] < wave_length / length < _PITCHING[1]:
                self.notes.warn(
                    "Waves are about as long as the ship, which will pitch. STAwave-1 leaves "
                    "that out, so the added resistance is likely too low."
                )

    def _resolved_waves(self) -> Array:
        if not (self.given.resolve_waves and (height := self.given.wave_height_m)):
            return _NO_WAVES
        developed = waves.developed_period(height)
        period = self._default("wave_period_s", developed, "a fully developed sea", "5·√Hs")
        count = self._default("wave_components", 30, "enough for an irregular sea")
        seed = self._default("wave_seed", 0, "any other gives another sea of the same spectrum")
        amplitude, frequency = waves.components(height, period, count)
        depth = max(self.geometry.immersion + self.sinkage, 0.0)
        with_ship = -math.cos(self._wave_angle())
        along = with_ship * waves.wave_number(frequency)
        return np.column_stack(
            [
                with_ship * waves.orbital_speed(amplitude, frequency, depth),
                frequency + along * self.current,  # the kernel's position is over ground
                along,
                np.random.default_rng(seed).uniform(0, 2 * math.pi, count),
            ]
        )

    def _derating(self) -> Mapping[str, float]:
        if (celsius := self.given.air_temperature_c) is None:
            return FULL_RATING
        reason = "the usual reference; give 45 for engines that are rated for the tropics"
        rating = self._default("rating_temperature_c", 25.0, reason) + weather.ZERO_CELSIUS
        if celsius + weather.ZERO_CELSIUS > rating:
            exponents = " and ".join(f"{n} ({kind})" for kind, n in _DERATING_EXPONENTS.items())
            self._assume("derating", "(T_rating/T)ⁿ", f"a rule of thumb, with n of {exponents}")
        return {
            kind: weather.derating(celsius + weather.ZERO_CELSIUS, rating, exponent)
            for kind, exponent in _DERATING_EXPONENTS.items()
        }

    def _warn_of_double_counting(self) -> None:
        given = self.given
        blowing = given.wind_speed_knots or given.wave_height_m
        for key, neutral, modelled, what in (
            ("sea_margin", 0, blowing, "wind and waves"),
            ("sea_state_factor", 1, blowing, "wind and waves"),
            ("depth_factor", 1, given.depth_m, "shallow water"),
            ("displacement_factor", 1, self.mass_ratio != 1, "loading"),
        ):
            if modelled and getattr(given, key) not in (None, neutral):
                self.notes.warn(
                    f"A {key} is applied on top of the {what} given. If it stands for the same, "
                    f"set it to {neutral}."
                )


def _curve(force: Values) -> Curve:
    return Curve(_SPEEDS, force) if isinstance(force, np.ndarray) else _NONE


def _in_shallows(deep: Curve, depth: float, midship_area: float) -> Curve:
    """The effective power at V is that of deep water at V + ΔV."""
    speed = np.union1d(deep.x, _SPEEDS)
    gain = 1 + weather.lackenby_speed_loss(speed, depth, midship_area)
    return Curve(speed, deep(speed * gain) * gain**3)
