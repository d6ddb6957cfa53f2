"""The search for the most efficient screw of a series at one duty."""

from dataclasses import dataclass
from functools import cache
from itertools import product

import numpy as np
from scipy.optimize import NonlinearConstraint, brentq, minimize

from shipsim.design.propeller.series import SERIES, ScrewSeries
from shipsim.errors import InputError, refuse
from shipsim.physics import b_series
from shipsim.physics.law import Array
from shipsim.physics.propeller import keller_area_ratio, open_water_efficiency
from shipsim.units import RPM

_STARTS = 4
_SLACK = 1e-6


@dataclass(frozen=True)
class ScrewDuty:
    """What one screw must do, in SI: give `thrust`, or else absorb `power` in open water."""

    advance_speed: float
    thrust: float | None
    power: float | None
    density: float
    pressure: float
    """At the shaft, less the vapour pressure."""
    keller_constant: float


@dataclass(frozen=True)
class ScrewLimits:
    """The lowest and the highest of each. Shaft speeds are in rad/s."""

    diameter: tuple[float, float]
    shaft_speed: tuple[float, float]
    area_ratio: tuple[float, float] = b_series.AREA_RATIOS
    series: ScrewSeries = SERIES["b_series"]


@dataclass(frozen=True)
class Candidate:
    """A screw at the shaft speed that meets the duty."""

    diameter: float
    pitch_ratio: float
    area_ratio: float
    blades: int
    advance_ratio: float
    kt: float
    kq: float
    shaft_speed: float
    thrust: float
    torque: float
    keller_area_ratio: float

    @property
    def efficiency(self) -> float:
        return float(open_water_efficiency(self.advance_ratio, self.kt, self.kq))

    def margins(self, limits: ScrewLimits) -> Array:
        """To Keller's criterion, the lowest and the highest shaft speed. Negative if broken."""
        slowest, fastest = limits.shaft_speed
        return np.array(
            [
                self.area_ratio - self.keller_area_ratio,
                1 - slowest / self.shaft_speed,
                1 - self.shaft_speed / fastest,
            ]
        )


def at_duty(
    duty: ScrewDuty,
    diameter: float,
    pitch: float,
    area: float,
    blades: int,
    series: ScrewSeries = SERIES["b_series"],
) -> Candidate:
    """Where the screw's curve crosses the duty's: KT/J² or KQ/J³ does not depend on rpm."""
    disc_force = duty.density * (duty.advance_speed * diameter) ** 2

    def excess(j: float) -> float:
        kt, kq = series.open_water(j, pitch, area, blades)
        if duty.power is not None:
            return float(2 * np.pi * kq - duty.power / (disc_force * duty.advance_speed) * j**3)
        return float(kt - (duty.thrust or 0.0) / disc_force * j**2)

    end = series.zero_thrust_advance_ratio(pitch, area, blades)
    j = brentq(excess, 0.0, end, xtol=1e-14) if excess(end) < 0 else end
    kt, kq = map(float, series.open_water(j, pitch, area, blades))
    thrust = kt * disc_force / j**2
    on_blades = thrust - series.nozzle_thrust(j, pitch, area, blades) * disc_force / j**2
    return Candidate(
        diameter=diameter,
        pitch_ratio=pitch,
        area_ratio=area,
        blades=blades,
        advance_ratio=j,
        kt=kt,
        kq=kq,
        shaft_speed=2 * np.pi * duty.advance_speed / (j * diameter),
        thrust=thrust,
        torque=kq * disc_force * diameter / j**2,
        keller_area_ratio=keller_area_ratio(
            on_blades, diameter, blades, duty.pressure, duty.keller_constant
        ),
    )


def best_screw(duty: ScrewDuty, limits: ScrewLimits, blades: int) -> Candidate:
    """The greatest open-water efficiency, by SLSQP from the best points of a coarse grid."""
    series = limits.series
    low, high = np.transpose([limits.diameter, series.pitch_ratios, _areas(limits, blades)])

    @cache
    def screw(*unit: float) -> Candidate:
        diameter, pitch, area = map(float, low + np.clip(unit, 0, 1) * (high - low))
        return at_duty(duty, diameter, pitch, area, blades, series)

    def loss(unit: Array) -> float:
        return 1 - screw(*unit).efficiency

    def merit(unit: tuple[float, ...]) -> float:
        return screw(*unit).efficiency + 3 * float(screw(*unit).margins(limits).clip(max=0).sum())

    grid = list(product(np.linspace(0.0, 1.0, 5).tolist(), repeat=3))
    within_limits = NonlinearConstraint(lambda u: screw(*u).margins(limits), -_SLACK / 10, np.inf)
    found = []
    for start in sorted(grid, key=merit)[-_STARTS:]:
        result = minimize(
            loss,
            start,
            method="SLSQP",
            bounds=[(0.0, 1.0)] * 3,
            constraints=within_limits,
            tol=1e-11,
        )
        found += [screw(*start), screw(*result.x)]
    allowed = [c for c in found if c.margins(limits).min() >= -_SLACK and c.efficiency > _SLACK]
    if not allowed:
        raise _why_none([screw(*unit) for unit in grid], limits)
    return max(allowed, key=lambda candidate: candidate.efficiency)


def _areas(limits: ScrewLimits, blades: int) -> tuple[float, float]:
    title, tested = limits.series.title, limits.series.area_ratios
    if tested is None:
        return limits.area_ratio
    if blades not in tested:
        cause, remedy = (
            f"the {title} has no screw of {blades}",
            f"Give {min(tested)} to {max(tested)}.",
        )
        raise refuse("propeller_design.blades", cause, remedy)
    if tested[blades] < limits.area_ratio[0]:
        cause = f"the {title} screw of {blades} blades has only {tested[blades]:g}"
        raise refuse("propeller_design.min_area_ratio", cause, "Lower it.")
    return tested[blades], tested[blades]


def _why_none(tried: list[Candidate], limits: ScrewLimits) -> InputError:
    blades, title = tried[0].blades, limits.series.title
    most_area = _areas(limits, blades)[1]
    working = [c for c in tried if c.efficiency > _SLACK]
    if not working:
        cause = "the power is too little to turn a screw of this size at the design speed"
        return refuse("propeller_design.min_diameter_m", cause, "Lower it, or check the power.")
    safe = [c.shaft_speed / RPM for c in working if c.area_ratio >= c.keller_area_ratio]
    if not safe:
        needed = min(c.keller_area_ratio for c in working)
        return refuse(
            "propeller_design.max_diameter_m",
            f"with {blades} blades and {limits.diameter[1]:g} m, Keller's criterion needs an area "
            f"ratio of {needed:.2f}, and the {title} ends at {most_area:g}",
            "Allow a larger diameter, fewer blades, more shafts or a lower speed.",
        )
    too_slow = limits.shaft_speed[0] / RPM > min(safe)
    return refuse(
        f"propeller_design.{'min' if too_slow else 'max'}_shaft_rpm",
        f"{title} screws with {blades} blades that fit and meet Keller's criterion turn at "
        f"about {min(safe):.0f} to {max(safe):.0f} rpm",
        "Widen the limits on rpm or on diameter.",
    )
