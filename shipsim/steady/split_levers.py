"""The lever of each drive line, where a line-up splits the power between them."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np

from shipsim.components.unit import Derating
from shipsim.physics.law import Array
from shipsim.system.arrangement import Duty
from shipsim.system.force_balance import ShaftState
from shipsim.system.levers import JUST_IN_GEAR
from shipsim.system.power_split import base_and_swing

_LEVERS = np.linspace(JUST_IN_GEAR, 1.0, 501)


class LineDemand:
    """What one line takes at a speed of the ship, over its own lever."""

    def __init__(
        self, duty: Duty, knots: Array, turning: Callable[[Array], ShaftState], derating: Derating
    ) -> None:
        self.part, self._duty, self._derating = duty.part, duty, derating
        levers = np.union1d(_LEVERS, knots[knots > 0])
        shaft = turning(levers)
        # Below the lever of least power the screw brakes, and is no part of the split.
        rising = _rising(shaft.power)
        first = min(np.flatnonzero(rising <= max(rising[0], 0.0))[-1], len(levers) - 2)
        self._levers, self._powers = levers[first:], rising[first:]
        self._speeds, self._torques = shaft.speed[first:], shaft.torque[first:]
        self.idle_lever = self.lever(0.0)

    def power(self, lever: float) -> float:
        return max(float(np.interp(lever, self._levers, self._powers)), 0.0)

    def lever(self, power: float) -> float:
        return float(np.interp(power, self._powers, self._levers))

    def power_at_load(self, fraction: float) -> float:
        """With its drives at this part of their limit."""
        duty, speed, torque = self._duty, self._speeds, self._torques
        limit = sum(motor.power_limit(speed) for motor in duty.motors) + sum(
            self._derating[engine.kind] * engine.power_limit(ratio * speed)
            for engine, ratio in duty.engines.items()
        )
        load = (torque + duty.line.lost_torque(torque, speed)) * speed / np.maximum(limit, 1.0)
        return max(float(np.interp(fraction, _rising(load), self._powers)), 0.0)


def split_levers(lines: Mapping[int, LineDemand], lever: float) -> dict[int, float]:
    """With shares, the line that is hardest pressed follows `lever`, and the others are held back.
    With base loads, the lines take together what they would if all followed it."""
    own = list(lines.values())
    powers = _by_shares(own, lever) if own[0].part.share is not None else _by_bases(own, lever)
    return {
        index: max(line.lever(power) + min(lever - line.idle_lever, 0.0), JUST_IN_GEAR)
        for (index, line), power in zip(lines.items(), powers, strict=True)
    }


def _by_shares(lines: Sequence[LineDemand], lever: float) -> list[float]:
    total = min(line.power(lever) / line.part.share for line in lines if line.part.share)
    return [total * (line.part.share or 0.0) for line in lines]


def _by_bases(lines: Sequence[LineDemand], lever: float) -> list[float]:
    return base_and_swing(
        sum(line.power(lever) for line in lines),
        [None if line.part.base is None else line.power_at_load(line.part.base) for line in lines],
        np.array([line.power_at_load(1.0) for line in lines]),
        np.array([line.power(1.0) for line in lines]),
    )


def _rising(values: Array) -> Array:
    """The least of each value and all that follow it."""
    return np.minimum.accumulate(values[::-1])[::-1]
