"""The best curve on which neither shaft speed nor pitch falls as the lever leaves stop."""

import numpy as np

from shipsim.physics.law import Array

_ROUNDING = 1e-8
_SEARCH_ERROR = 1e-5  # of P/D, or of the top shaft speed: an optimum is found no more closely


def is_monotonic(
    levers: Array, shaft_speed: Array, pitch: Array, *, strictly: bool = False
) -> bool:
    """Unless `strictly`, a fall that is only the search's own error does not count."""
    away = np.where(levers[1:] > 0, 1.0, -1.0)
    rise = away * np.diff(shaft_speed) / np.abs(shaft_speed).max()
    return bool(
        min(rise.min(), np.diff(pitch).min()) >= -(_ROUNDING if strictly else _SEARCH_ERROR)
    )


def cheapest_monotonic(levers: Array, shaft_speeds: Array, pitch: Array, cost: Array) -> Array:
    """The choice among `shaft_speeds` for each lever that has the least total cost.

    `pitch` and `cost` have a row for each lever. Dynamic programming makes the choice exact. One
    always exists, since pitch rises with the ship's speed at any one shaft speed.
    """
    change = shaft_speeds[:, None] - shaft_speeds  # to the row's from the column's
    total, came_from = cost[0], []
    for index in range(1, len(levers)):
        allowed = change >= 0 if levers[index] > 0 else change <= 0
        allowed &= pitch[index][:, None] >= pitch[index - 1] - _ROUNDING
        before = np.where(allowed, total, np.inf)
        came_from.append(before.argmin(axis=1))
        total = cost[index] + before.min(axis=1)
    path = [total.argmin()]
    for choices in reversed(came_from):
        path.append(choices[path[-1]])
    return shaft_speeds[path[::-1]]
