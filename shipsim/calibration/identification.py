"""Least squares over those parameters that the data can determine.

Each residual is in units of its measurement's error. Each parameter is zero at its default, and in
units of the doubt about that default. So one is determined if its standard error is below 1: the
data then say more than was known without them.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np
from scipy.optimize import least_squares

from shipsim.physics.law import Array

Residuals: TypeAlias = Callable[[Mapping[str, float]], Array]
"""Of the parameters that are set. The others are at their defaults."""
Bounds: TypeAlias = Mapping[str, tuple[float, float]]

_STEP = 0.1  # well above the noise of an adaptive integrator
_MOST_STEPS = 20
_NOTABLE_SHARE = 0.3


class Identified(NamedTuple):
    values: dict[str, float]
    errors: dict[str, float]
    """Standard errors, with the other parameters held. A misfit beyond the errors widens them."""
    at_bound: list[str]
    undetermined: dict[str, list[str]]
    """Each with the fitted ones that can mimic it; with none, if it has too little effect."""
    swamped: list[str]
    """Those of them that data which the model could meet would have determined."""
    converged: bool


def identify(residuals: Residuals, bounds: Bounds) -> Identified:
    # Slopes over the whole doubt, since a limit that does not bind at its default may bind nearby.
    slopes = {
        name: (residuals({name: high}) - residuals({name: low})) / (high - low)
        for name, (least, most) in bounds.items()
        for low, high in [(max(least, -1.0), min(most, 1.0))]
    }
    chosen, swamped = _determinable(slopes), list[str]()
    while chosen:
        fit = _fit(residuals, {name: bounds[name] for name in chosen})
        slopes |= dict(zip(chosen, fit.jacobian.T, strict=True))
        spare = len(fit.residuals) - len(chosen)
        misfit = max(math.sqrt(fit.residuals @ fit.residuals / spare), 1.0) if spare else 1.0
        if (errors := misfit * _errors(fit.jacobian)).max() <= 1:
            return Identified(
                fit.values,
                dict(zip(chosen, errors.tolist(), strict=True)),
                [name for name in chosen if np.isclose(fit.values[name], bounds[name]).any()],
                _undetermined(slopes, chosen),
                swamped,
                fit.converged,
            )
        worst = chosen.pop(int(errors.argmax()))  # determined at the defaults, but not here
        if errors.max() <= misfit:
            swamped.append(worst)
    return Identified({}, {}, [], _undetermined(slopes, []), swamped, True)


def _errors(jacobian: Array) -> Array:
    information = jacobian.T @ jacobian + 1e-9 * np.eye(jacobian.shape[1])
    return np.asarray(np.sqrt(np.abs(np.diag(np.linalg.inv(information)))))


def _determinable(slopes: Mapping[str, Array]) -> list[str]:
    """One at a time, the best determined first, for as long as all of them stay determined."""
    chosen: list[str] = []
    while others := [name for name in slopes if name not in chosen]:
        worst = {
            name: _errors(np.column_stack([slopes[each] for each in (*chosen, name)])).max()
            for name in others
        }
        if worst[best := min(others, key=worst.__getitem__)] > 1:
            break
        chosen.append(best)
    return chosen


def _undetermined(slopes: Mapping[str, Array], chosen: Sequence[str]) -> dict[str, list[str]]:
    def mimics(slope: Array) -> list[str]:
        if not chosen or (size := np.linalg.norm(slope)) <= 1:
            return []
        fitted = np.column_stack([slopes[name] for name in chosen])
        shares = np.abs(np.linalg.lstsq(fitted, slope)[0]) * np.linalg.norm(fitted, axis=0) / size
        least = min(_NOTABLE_SHARE, shares.max())
        return [name for name, share in zip(chosen, shares, strict=True) if share >= least]

    return {name: mimics(slope) for name, slope in slopes.items() if name not in chosen}


class _Optimum(NamedTuple):
    values: dict[str, float]
    residuals: Array
    jacobian: Array
    converged: bool


def _fit(residuals: Residuals, bounds: Bounds) -> _Optimum:
    low, high = np.array([*bounds.values()]).T

    def at(x: Array) -> Array:
        return residuals(dict(zip(bounds, x.tolist(), strict=True)))

    def jacobian(x: Array) -> Array:
        steps = np.where(x + _STEP > high, -_STEP, _STEP)
        return np.column_stack([at(x + step) - at(x) for step in np.diag(steps)]) / steps

    # Dogbox, as a default may lie on its bound, where the usual method starts with tiny steps.
    found = least_squares(
        at, 0 * low, jacobian, (low, high), "dogbox", ftol=1e-3, xtol=1e-2, max_nfev=_MOST_STEPS
    )
    values = dict(zip(bounds, found.x.tolist(), strict=True))
    return _Optimum(values, found.fun, np.asarray(found.jac), found.status > 0)
