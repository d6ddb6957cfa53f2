"""NumPy's functions of two arguments, but several times quicker on plain floats.

The kernel is compiled with the second of each pair in `ON_FLOATS` instead.
"""

import math
from collections.abc import Callable

import numpy as np

from shipsim.physics.law import Values


def minimum(a: Values, b: Values) -> Values:
    if isinstance(a, np.ndarray) or isinstance(b, np.ndarray):
        return np.minimum(a, b)
    return b if b < a else a


def maximum(a: Values, b: Values) -> Values:
    if isinstance(a, np.ndarray) or isinstance(b, np.ndarray):
        return np.maximum(a, b)
    return b if b > a else a


def arctan2(a: Values, b: Values) -> Values:
    if isinstance(a, np.ndarray) or isinstance(b, np.ndarray):
        return np.arctan2(a, b)
    return math.atan2(a, b)


ON_FLOATS: list[tuple[Callable[..., Values], Callable[..., Values]]] = [
    (minimum, lambda a, b: min(a, b)),
    (maximum, lambda a, b: max(a, b)),
    (arctan2, lambda a, b: math.atan2(a, b)),
]
