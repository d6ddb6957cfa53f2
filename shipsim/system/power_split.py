"""How a line-up divides the delivered power between its drive lines, going ahead."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from shipsim.components.shaft_line.unit import DriveLine
from shipsim.documents.lineup import Lineup
from shipsim.errors import refuse, suggest
from shipsim.physics.law import Array

_ROUNDING = 0.011  # three shares of 0.33 make a whole


class LinePart(NamedTuple):
    """A line with neither swings, if another is base-loaded; or else just follows the lever."""

    share: float | None = None
    """Of the delivered power."""
    base: float | None = None
    """The part of its drive's limit that it takes first."""


def line_parts(
    lineup: Lineup, drives: Mapping[DriveLine, Sequence[str]], all_available: bool
) -> list[LinePart]:
    """`drives` names those in use on each line. Lines that have lost theirs leave the split."""
    driven = [line for line, names in drives.items() if names]
    if not lineup.power_split:
        alone = {line: drives[line][0] for line in driven if driven[1:] and not drives[line][1:]}
        return [LinePart(base=lineup.base_load_fraction.get(alone.get(n, ""))) for n in drives]

    key, shares = f"lineups.{lineup.name}.power_split", dict[DriveLine, float]()
    line_of = {name: line for line in drives for name in (line.name, *line.shafts)}
    for name, share in lineup.power_split.items():
        if name not in line_of:
            raise refuse(key, f"there is no shaft or gearbox '{name}'", suggest(name, line_of))
        if all_available and share and line_of[name] not in driven:
            cause = f"nothing drives '{name}' in this line-up"
            raise refuse(key, cause, "Add its engine or motor, or drop its share.")
        shares[line_of[name]] = shares.get(line_of[name], 0.0) + share
    others, rest = [line for line in driven if line not in shares], 1 - sum(shares.values())
    if rest < -_ROUNDING or (rest > _ROUNDING and all_available and not others):
        raise refuse(key, f"its shares add up to {1 - rest:g}", "Make them add up to 1.")
    shares |= {line: max(rest, 0.0) / len(others) for line in others}
    total = sum(shares[line] for line in driven)
    return [
        LinePart(shares[line] / total) if total and line in driven else LinePart()
        for line in drives
    ]


def base_and_swing(
    total: float, bases: Sequence[float | None], limits: Array, tops: Array
) -> list[float]:
    """Each line's power. Base loads fill first, then the other lines up to their limits, then the
    base-loaded ones up to theirs, and then all up to `tops`."""
    first = [base or 0.0 for base in bases]
    second = [limit if base is None else base for base, limit in zip(bases, limits, strict=True)]
    stages = np.array([np.zeros(len(bases)), first, second, limits, tops])
    return [float(np.interp(total, stages.sum(axis=1), own)) for own in stages.T]


def missed_shares(
    lines: Sequence[str], parts: Sequence[LinePart], powers: Sequence[float]
) -> list[str]:
    """A screw at its engine's least speed, or at constant speed, cannot take less than so much."""
    total = sum(power for part, power in zip(parts, powers, strict=True) if part.share is not None)
    return [
        f"'{line}' takes {power / total:.0%} of the power, not the {part.share:.0%} of power_split"
        for line, part, power in zip(lines, parts, powers, strict=True)
        if part.share is not None and total > 1.0 and power / total > part.share + _ROUNDING
    ]
