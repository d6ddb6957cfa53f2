"""How units on one shaft line or one bus divide a demand. It serves torques and powers alike.

Base-loaded units fill up to their set points first, then swing units fill in proportion to their
capacity. What is still left goes to whoever has room. With no base loads this is proportional
sharing; with an engine base-loaded beside a swinging motor it is a PTI boost.
"""

from collections.abc import Sequence

from shipsim.physics.elementwise import maximum, minimum
from shipsim.physics.law import Values, law

_TINY = 1e-9
_TAKE_OFF_SHARE = 0.7


@law
def fill(need: Values, room: Values) -> Values:
    """The fraction of `room` that `need` fills."""
    return minimum(maximum(need, 0.0), room) / maximum(room, _TINY)


@law
def planned_portion(
    demand: Values, base: Values, swing: Values, all_base: Values, all_swing: Values
) -> Values:
    """A unit's portion before anything is left over. One of its `base` and `swing` is zero."""
    return base * fill(demand, all_base) + swing * fill(demand - all_base, all_swing)


@law
def topped_up(portion: Values, most: Values, left_over: Values, all_spare: Values) -> Values:
    """The portion with the unit's part of what the plan left over."""
    return portion + (most - portion) * fill(left_over, all_spare)


@law
def battery_output(
    demand: Values, discharge_above: Values, charge_below: Values, most_out: Values, most_in: Values
) -> Values:
    """Power from storage to the bus: it covers demand above one level and charges below another."""
    out = minimum(maximum(demand - discharge_above, 0.0), most_out)
    return out - minimum(maximum(charge_below - demand, 0.0), most_in)


@law
def machine_torque_limit(speed: Values, rated_power: float, rated_speed: float) -> Values:
    """An electric machine has constant torque up to its rated speed and constant power above."""
    return rated_power / maximum(abs(speed), rated_speed)


@law
def take_off_limit(machine_limit: Values, engine_limit: Values) -> Values:
    """The most that a shaft generator may take: never so much that the engines cannot turn the
    propeller as well."""
    return minimum(machine_limit, _TAKE_OFF_SHARE * engine_limit)


def share(
    demand: Values,
    capacities: Sequence[Values],
    bases: Sequence[Values | None],
    limits: Sequence[Values] | None = None,
) -> list[Values]:
    """Each unit's portion of `demand`. It, the capacities and the bases may be arrays.

    `limits` are for units that cannot reach their capacity just now. An overload is spread in
    proportion to what each can give, so that it shows in the result.
    """
    limits = capacities if limits is None else limits
    fixed = [
        0.0 if base is None else minimum(base, most)
        for base, most in zip(bases, capacities, strict=True)
    ]
    swings = [most if base is None else 0.0 for base, most in zip(bases, capacities, strict=True)]
    all_fixed, all_swing, total = sum(fixed), sum(swings), sum(limits)
    portions = [
        minimum(planned_portion(demand, base, swing, all_fixed, all_swing), most)
        for base, swing, most in zip(fixed, swings, limits, strict=True)
    ]
    planned = sum(portions)
    overload = maximum(demand - total, 0.0) / maximum(total, 1e-9)
    return [
        topped_up(portion, most, demand - planned, total - planned) + overload * most
        for portion, most in zip(portions, limits, strict=True)
    ]
