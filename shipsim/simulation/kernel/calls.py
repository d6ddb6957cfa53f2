"""The three functions that are compiled. `slots` says where in `values` each state lies."""

from typing import Any

from shipsim.physics.law import Array, law
from shipsim.simulation.kernel.assembly import evaluate

_DIFFERENCE = 1e-7  # of a state's scale


@law
def _evaluate_at(state: Array, time: float, values: Array, tables: Array, slots: Any) -> None:
    for k in range(len(slots)):
        values[slots[k]] = state[k]
    evaluate(time, values, tables)


def rates(state: Array, time: float, values: Array, tables: Array, slots: Any, out: Array) -> Array:
    _evaluate_at(state, time, values, tables, slots)
    for k in range(len(slots)):
        out[k] = values[slots[k] + 1]
    return out


def jacobian(
    state: Array,
    time: float,
    values: Array,
    tables: Array,
    slots: Any,
    unchanged: Array,
    scales: Array,
    out: Array,
) -> Array:
    """By differences, and transposed. Totals come last and have no scale: nothing depends on them.

    `unchanged` is scratch space.
    """
    for changed in range(-1, len(scales)):
        step = _DIFFERENCE * scales[changed]
        for k in range(len(slots)):
            values[slots[k]] = state[k] + (step if k == changed else 0.0)
        evaluate(time, values, tables)
        for k in range(len(slots)):
            if changed < 0:
                unchanged[k] = values[slots[k] + 1]
            else:
                out[changed, k] = (values[slots[k] + 1] - unchanged[k]) / step
    return out


def observe(
    states: Array, times: Array, values: Array, tables: Array, slots: Any, watched: Any, out: Array
) -> None:
    """The `watched` slots at each row of `states`. It leaves `values` at the last row."""
    for row in range(len(times)):
        _evaluate_at(states[row], times[row], values, tables, slots)
        for k in range(len(watched)):
            out[row, k] = values[watched[k]]
