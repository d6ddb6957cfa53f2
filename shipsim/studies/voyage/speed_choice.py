"""The speeds of least fuel for legs that must together be sailed within a time.

Fuel against time need not be convex: generator sets start, line-ups change, and some speeds cannot
be sailed at all. So each leg's curve is cut into convex pieces, and a mixed-integer programme
picks one piece of each leg and a point on it. That optimum is global, if the solver finishes.
"""

import math
from collections.abc import Callable, Hashable, Sequence
from itertools import count, pairwise
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import coo_array

from shipsim.errors import ShipsimError
from shipsim.units import KNOT

_STEP = 0.25 * KNOT
_FINE_STEPS = 16  # in each step, on a second pass near the first answer
_EDGE = 1e-4 * KNOT
_MOST_NODES = 2000
_OPTIMAL, _NONE = 0, 2  # of `milp`'s statuses; the second proves that there is no answer


class Option(NamedTuple):
    """One leg at one speed."""

    speed: float
    time: float
    fuel: float
    mode: Hashable | None
    """Fuel may jump where this changes. None if the leg cannot be sailed so."""
    flat_out: bool = False
    """No higher speed can be sailed."""


Voyage = Callable[[float], Option]
"""A leg, as a function of its speed."""


class Choices:
    """What is known of one leg."""

    def __init__(self, at: Voyage, lowest: float, highest: float) -> None:
        self.at, self._bounds = at, (lowest, highest)
        scan = [at(lowest)]
        for step in count(int(lowest / _STEP + 1e-9) + 1):
            if scan[-1].flat_out or scan[-1].speed >= highest:
                break
            scan.append(at(min(step * _STEP, highest)))
        self.options = self._with_edges(scan)

    @property
    def feasible(self) -> list[Option]:
        return [option for option in self.options if option.mode is not None]

    def near(self, speed: float) -> list[Option]:
        """The options within a step of `speed`, more closely."""
        fine = _STEP / _FINE_STEPS
        speeds = (round(speed / fine) + np.arange(-_FINE_STEPS, _FINE_STEPS + 1)) * fine
        low, high = self._bounds
        known = {o.speed: o for o in self.options if abs(o.speed - speed) <= _STEP}
        known |= {s: self.at(s) for s in speeds.tolist() if low <= s <= high}
        return sorted(known.values(), key=lambda option: option.speed)

    def _with_edges(self, scan: Sequence[Option]) -> list[Option]:
        """The best speed often lies just short of a jump, so each is closed in on."""
        options = [scan[0]]
        for target in scan[1:]:
            while (below := options[-1]).mode != target.mode:
                above = target
                while above.speed - below.speed > _EDGE:
                    middle = self.at((below.speed + above.speed) / 2)
                    below, above = (middle, above) if middle.mode == below.mode else (below, middle)
                options += [each for each in (below, above) if each.speed > options[-1].speed]
            if target.speed > options[-1].speed:
                options.append(target)
        return options


def least_fuel(
    legs: Sequence[Choices], time: float, warn: Callable[[str], None] = lambda _: None
) -> list[Option]:
    """An option for each leg. If they cannot be sailed within `time`, the quickest.

    `warn` is told if they are not proved to burn least.
    """
    quickest = [min(leg.feasible, key=lambda option: option.time) for leg in legs]
    if sum(option.time for option in quickest) >= time:
        return quickest
    rough, first = _solve([leg.options for leg in legs], time)
    if rough is None:  # the quickest would do, so there is an answer
        raise ShipsimError(
            f"The search for the speeds of least fuel failed: {first.message.rstrip('.')}. "
            "Narrow the free legs' speeds, or give some of them a speed."
        )
    fine, second = _solve([leg.near(speed) for leg, speed in zip(legs, rough, strict=True)], time)
    if stopped := [found for found in (first, second) if found.status not in (_OPTIMAL, _NONE)]:
        gap = max(found.get("mip_gap") or math.inf for found in stopped)
        most = f" by up to {100 * gap:.2g} %" if gap < 1 else ""
        warn(
            "The search for the free legs' speeds stopped before it had proved them the best: "
            f"others may burn less{most}."
        )
    return [leg.at(speed) for leg, speed in zip(legs, fine or rough, strict=True)]


def _solve(legs: Sequence[Sequence[Option]], time: float) -> tuple[list[float] | None, Any]:
    """The speeds, if any were found, and the solver's own result.

    The variables are a weight for each point of each piece, then a switch for each piece.
    """
    pieces = [(i, piece) for i, options in enumerate(legs) for piece in _convex_pieces(options)]
    sizes = [len(piece) for _, piece in pieces]
    speed, duration, fuel = np.array([point[:3] for _, piece in pieces for point in piece]).T
    leg_of_piece = np.array([leg for leg, _ in pieces])
    piece_of_point, points, switches = np.repeat(range(len(pieces)), sizes), len(speed), len(pieces)

    # A piece's weights add up to its switch, and a leg's switches to one.
    own = np.arange(switches)
    rows = np.concatenate([piece_of_point, own, switches + leg_of_piece])
    columns = np.concatenate([np.arange(points), points + own, points + own])
    signs = np.concatenate([np.ones(points), -np.ones(switches), np.ones(switches)])
    sums = np.append(np.zeros(switches), np.ones(len(legs)))
    found = milp(
        np.append(1e4 * len(legs) * fuel / (fuel.max() or 1.0), np.zeros(switches)),
        integrality=np.append(np.zeros(points, int), np.ones(switches, int)),
        bounds=Bounds(0, 1),
        constraints=[
            LinearConstraint(coo_array((signs, (rows, columns))), sums, sums),
            LinearConstraint(np.append(1e3 * duration / time, np.zeros(switches)), ub=1e3),
        ],
        options={"mip_rel_gap": 1e-6, "node_limit": _MOST_NODES},
    )
    if found.x is None:
        return None, found
    # Time goes with the inverse of the speed, so that is what is interpolated.
    weights, leg_of_point = np.maximum(found.x[:points], 0.0), leg_of_piece[piece_of_point]
    speeds = np.bincount(leg_of_point, weights) / np.bincount(leg_of_point, weights / speed)
    chosen = (piece for (_, piece), on in zip(pieces, found.x[points:], strict=True) if on > 0.5)
    return [
        min(max(each, piece[0].speed), piece[-1].speed)
        for each, piece in zip(speeds.tolist(), chosen, strict=True)
    ], found


def _convex_pieces(options: Sequence[Option]) -> list[list[Option]]:
    """Neighbouring pieces of one mode share their end points."""
    pieces: list[list[Option]] = []
    for before, option in pairwise([None, *options]):
        if option is None or option.mode is None:
            continue
        if before is None or before.mode != option.mode:
            pieces.append([option])
        elif len(pieces[-1]) > 1 and _bends_down(pieces[-1][-2], before, option):
            pieces.append([before, option])
        else:
            pieces[-1].append(option)
    return pieces


def _bends_down(slow: Option, middle: Option, fast: Option) -> bool:
    """Whether the middle one burns more than a blend of the other two that takes as long."""
    if slow.time <= fast.time:
        return True
    along = (slow.time - middle.time) / (slow.time - fast.time)
    return middle.fuel > (slow.fuel + along * (fast.fuel - slow.fuel)) * (1 + 1e-9)
