"""The seaman's scales: Beaufort force, Douglas sea state, and the points of the compass."""

import re
from collections.abc import Callable, Mapping

from shipsim.files.tables.numbers import CellError, quoted
from shipsim.units import KNOT

_FORCES = (
    *("calm", "light air", "light breeze", "gentle breeze", "moderate breeze", "fresh breeze"),
    *("strong breeze", "near gale", "gale", "strong gale", "storm", "violent storm", "hurricane"),
)
# WMO code 3700: the middle of each state's range of significant height. State 9 has no top.
_SEA_STATES_M = {
    **{"glassy": 0.0, "rippled": 0.05, "smooth": 0.3, "slight": 0.875, "moderate": 1.875},
    **{"rough": 3.25, "very rough": 5.0, "high": 7.5, "very high": 11.5, "phenomenal": 14.0},
}
_GRADE = r"(\d\d?(?:[.,]\d+)?)"
_GRADES = re.compile(
    rf"(?:f|bft?|bn|force|ss)?\.? ?{_GRADE}(?: ?(?:-|–|/|to) ?{_GRADE})? ?(?:bft?|beaufort)?"
)
# The 32 points, clockwise from north.
_POINTS = (
    "n nbe nne nebn ne nebe ene ebn e ebs ese sebe se sebs sse sbe "
    "s sbw ssw swbs sw swbw wsw wbs w wbn wnw nwbw nw nwbn nnw nbw"
)
_BEARINGS = {point: 11.25 * number for number, point in enumerate(_POINTS.split())}
_COMPASS_WORDS = re.compile(r"(n)orth|(e)ast|(s)outh|(w)est|(b)y")
_NO_DIRECTION = re.compile(r"var(iable)?\.?|vrb|calm|confused", re.I)
_POINT_FIRST = re.compile(r"([A-Za-z'’]{1,9}?)[ /,-]*(F?\d.*)")
_SIDE = r"(p|ps|port|r|red|s|sb|stb|stbd|starboard|g|green)"
_OFF_THE_BOW = re.compile(rf"{_SIDE}? ?(\d+(?:[.,]\d+)?) ?°? ?{_SIDE}?")


def beaufort_knots(cell: str) -> float:
    """The mean wind of a force, 0.836 B^1.5 m/s (WMO code 1100)."""
    force = _grade(cell, {name: n for n, name in enumerate(_FORCES)}, "Beaufort force")
    return float(0.836 * force**1.5 / KNOT)


def douglas_height_m(cell: str) -> float:
    names = {"calm": 0} | {name: n for n, name in enumerate(_SEA_STATES_M)}
    state, heights = _grade(cell, names, "Douglas sea state"), list(_SEA_STATES_M.values())
    below = min(int(state), len(heights) - 2)
    return heights[below] + (state - below) * (heights[below + 1] - heights[below])


SCALES: Mapping[str, Callable[[str], float]] = {
    "Beaufort": beaufort_knots,
    "Douglas": douglas_height_m,
}
"""From a cell to knots, or to metres."""


def _grade(cell: str, names: Mapping[str, int], scale: str) -> float:
    """A number on a scale, its name, or the middle of two, as in 4-5."""
    text, top = " ".join(cell.casefold().split()), max(names.values())
    if text in names:
        return names[text]
    if match := _GRADES.fullmatch(text):
        grades = [float(grade.replace(",", ".")) for grade in match.groups() if grade]
        if max(grades) <= top:
            return sum(grades) / len(grades)
    remedy = f"Write a number from 0 to {top}, or give the header another unit."
    raise CellError(f"{quoted(cell)} is not a {scale}", remedy)


def compass_degrees(cell: str) -> float | None:
    """The bearing of a point such as NNE, `NE by E`, `SW'ly` or `north-west`."""
    text = re.sub(r"[\s.'’-]", "", cell.casefold())
    text = _COMPASS_WORDS.sub(lambda word: word[0][0], re.sub("(er)?ly$", "", text))
    return _BEARINGS.get(text.replace("x", "b"))


def split_direction(cell: str) -> tuple[str, str]:
    """The point and the rest of `NW 5` or `SSW/4-5`. The point is '' if there is none."""
    match = _POINT_FIRST.fullmatch(cell)
    if match and (compass_degrees(match[1]) is not None or has_no_direction(match[1])):
        return match[1], match[2]
    return "", cell


def has_no_direction(cell: str) -> bool:
    return bool(_NO_DIRECTION.fullmatch(cell))


def bow_angle(cell: str) -> float | None:
    """An angle with its side, as in `30 P` or `G 45`. To starboard is positive."""
    match = _OFF_THE_BOW.fullmatch(cell.casefold())
    if not match or bool(match[1]) == bool(match[3]):
        return None
    angle = float(match[2].replace(",", "."))
    return -angle if (match[1] or match[3])[0] in "pr" else angle
