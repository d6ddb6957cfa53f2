"""The lever that gives a shaft speed, a delivered power or an acceleration."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np
from scipy.optimize import brentq

from shipsim.environment.sea import Sea
from shipsim.physics.tables import Curve
from shipsim.steady.propulsion import (
    Balance,
    Propulsor,
    at_lever_and_speed,
    lever_for_speed,
    speed_for_lever,
)
from shipsim.units import KW, RPM

_NEAR = 0.01  # of the rating: a smaller miss is within what a log can tell
_LEVERS = (1.0, 0.75, 0.5, 0.35, 0.2, 0.1, 1e-6)  # the last is just in gear


def lever_for_shaft_speed(sea: Sea, propulsors: Sequence[Propulsor], shaft_speed: float) -> Balance:
    """Where the ship settles on the least lever that turns the first line so fast."""
    first = next((propulsor for propulsor in propulsors if propulsor.duty.driven), None)
    if first is None:
        return replace(speed_for_lever(sea, propulsors, 0.0), miss="no shaft is driven")
    law, sense = first.law.speed, -1.0 if shaft_speed < 0 else 1.0
    levers = [0.0, *sorted((at for at in law.x.tolist() if sense * at > 0), key=abs)]
    wanted, lever = abs(shaft_speed), 0.0
    for near, far in pairwise(levers):
        low, high = abs(law(near)), abs(law(far))
        if high > low and wanted > abs(law(lever)):
            lever = near + (far - near) * min((wanted - low) / (high - low), 1.0)
    balance = speed_for_lever(sea, propulsors, lever)
    if first is not propulsors[0]:  # so that a line-up which does drive it is chosen
        return replace(balance, miss=f"'{propulsors[0].duty.line.name}' is not driven")
    given = balance.shafts[0].speed if balance.shafts[0].driven else 0.0
    if abs(given - shaft_speed) <= _NEAR * first.duty.line.rated_speed:
        return balance
    miss = f"the lever nearest to {shaft_speed / RPM:.0f} shaft rpm gives {given / RPM:.0f}"
    return replace(balance, miss=miss)


def lever_for_power(
    sea: Sea, propulsors: Sequence[Propulsor], power: float, speed: float
) -> Balance:
    """The greatest lever that delivers `power` while the ship makes `speed`. Negative is astern.

    A lesser one may take the same power, but to brake her.
    """

    def at(lever: float) -> Balance:
        return at_lever_and_speed(sea, propulsors, lever, speed)

    def excess(lever: float) -> float:
        return sum(shaft.power for shaft in at(lever).shafts if shaft.driven) - abs(power)

    levers = np.copysign(_LEVERS, power).tolist()
    if excess(levers[0]) > 0:
        for far, near in pairwise(levers):
            if excess(near) <= 0:
                # Just above the root, lest no power be taken for a propeller that drives.
                return at(brentq(excess, near, far, xtol=1e-8) * (1 + 1e-5))
    lever = min([0.0, *levers], key=lambda lever: abs(excess(lever)))
    rating = sum(p.duty.line.rated_torque * p.duty.line.rated_speed for p in propulsors)
    if abs(off := excess(lever)) <= _NEAR * rating:
        return at(lever)
    wanted, given = abs(power) / KW, (abs(power) + off) / KW
    return replace(at(lever), miss=f"the lever nearest to {wanted:,.0f} kW delivers {given:,.0f}")


def lever_for_force(
    sea: Sea, propulsors: Sequence[Propulsor], speed: float, force: float
) -> Balance:
    """The lever that leaves `force` over at `speed`, to accelerate the ship."""
    added = sea.added_resistance
    burdened = replace(sea, added_resistance=Curve(added.x, added.y + force))
    return lever_for_speed(burdened, propulsors, speed)
