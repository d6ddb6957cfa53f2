"""Continuous stand-ins for switches, which would make an adaptive solver crawl."""

import math

from shipsim.physics.law import law

_ROUNDING_S = 0.5


@law
def clip(value: float, low: float, high: float) -> float:
    return min(max(value, low), high)


@law
def ramp_between(value: float, start: float, end: float) -> float:
    """0 up to `start` and 1 from `end`, with no corner at either."""
    along = clip((value - start) / (end - start), 0.0, 1.0)
    return along * along * (3 - 2 * along)


@law
def sign(value: float, width: float) -> float:
    """±1 beyond a few times `width`."""
    scaled = value / width
    return math.tanh(scaled) if abs(scaled) < 20 else math.copysign(1.0, scaled)


@law
def ramp_rate(target: float, value: float, limit: float) -> float:
    """Towards `target`, no faster than `limit`. It closes with a lag, which spares it a corner."""
    return clip((target - value) / _ROUNDING_S, -limit, limit)
