"""Dividing a line's torque, or an island's power, among its units."""

from collections.abc import Sequence

from shipsim.core.record import Record, state
from shipsim.physics.law import law
from shipsim.physics.sharing import fill, planned_portion, topped_up


class Share(Record):
    """A unit's part in the torque of a line, or in the power of an island."""

    group: int
    base_fraction: float  # negative for a unit that swings

    engagement: float = state("engagement_rate")  # from 0 to 1 as it takes up load
    engagement_rate: float

    capacity: float
    ready: float
    braking: float
    portion: float


@law
def _base_and_swing(share: Share) -> tuple[float, float]:
    if share.base_fraction < 0:
        return 0.0, share.capacity
    return share.base_fraction * share.capacity, 0.0


@law
def divide(shares: Sequence[Share], group: int, demand: float) -> tuple[float, float, float]:
    """Set the portions of a group. Returns their sum, what is ready, and the capacity.

    A negative demand is shared by those that can brake.
    """
    all_base = all_swing = ready = capacity = braking = 0.0
    for share in shares:
        if share.group == group:
            base, swing = _base_and_swing(share)
            all_base += base
            all_swing += swing
            ready += share.ready
            capacity += share.capacity
            braking += share.braking
    planned = 0.0
    for share in shares:
        if share.group == group:
            base, swing = _base_and_swing(share)
            portion = planned_portion(demand, base, swing, all_base, all_swing)
            share.portion = min(portion, share.ready)
            planned += share.portion
    given = 0.0
    for share in shares:
        if share.group == group:
            share.portion = topped_up(share.portion, share.ready, demand - planned, ready - planned)
            share.portion -= share.braking * fill(-demand, braking)
            given += share.portion
    return given, ready, capacity


@law
def base_and_room(shares: Sequence[Share], group: int) -> tuple[float, float]:
    """What a group's base-loaded units give, and what more the others have ready."""
    base = room = 0.0
    for share in shares:
        if share.group == group:
            if share.base_fraction < 0:
                room += share.ready - share.portion
            else:
                base += share.portion
    return base, room
