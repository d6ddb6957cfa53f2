"""The mark of a function that serves both NumPy callers and the compiled kernel."""

from collections.abc import Callable
from typing import Any, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[np.float64]
Values: TypeAlias = Any
"""A float or an array of them; a law returns the kind that it is given."""

_Function = TypeVar("_Function", bound=Callable[..., Any])

LAWS: list[Callable[..., Any]] = []


def law(function: _Function) -> _Function:
    """List `function` for compilation. Listing it here spares static commands Numba's import."""
    LAWS.append(function)
    return function


def anywhere(holds: Values) -> bool:
    """`np.any`, but quick on a single truth value."""
    return bool(holds.any() if isinstance(holds, np.ndarray) else holds)
