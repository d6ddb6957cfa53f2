"""How a component's equations take their place in the right-hand side."""

from collections.abc import Callable
from enum import IntEnum, auto
from typing import TypeVar

from shipsim.physics.law import law

_Function = TypeVar("_Function", bound=Callable[..., None])


class Stage(IntEnum):
    """An equation may read the states, and whatever an earlier stage has worked out. Within a
    stage it may rely only on what those above it in its file do with the same record."""

    INFLOW = auto()
    """The water that reaches the propellers, and the lever."""
    LOADS = auto()
    """What the sea asks of the hull and the screws."""
    OFFER_TORQUE = auto()
    """What the engines could give, which bounds the shaft generators."""
    OFFER_POWER = auto()
    """What each source could give to its bus, which bounds the motors."""
    OFFER_MOTOR_TORQUE = auto()
    GOVERN = auto()
    """What the governors ask of each drive."""
    DRIVE = auto()
    """What the drives give, and what consumers draw from the buses."""
    BALANCE = auto()
    """What the switchboard asks of each source."""
    GENERATE = auto()
    """What the sources give, and what that costs them."""
    ACCELERATE = auto()
    """Newton's second law, for the hull, the shafts, the turbochargers and the buses."""
    CORRECT = auto()
    """The controllers that look at an acceleration, and act through a state of their own."""


EQUATIONS: list[tuple[Stage, Callable[..., None]]] = []


def equation(stage: Stage) -> Callable[[_Function], _Function]:
    """Have the kernel call a function at `stage`, for each record of its first argument's type.

    Its other arguments are supplied by their annotations: a record that the first is linked to, at
    any remove; a `single` record; a `Sequence` of all the records of a type; `tables`; or `time`.
    """

    def enter(function: _Function) -> _Function:
        EQUATIONS.append((stage, function))
        return law(function)

    return enter
