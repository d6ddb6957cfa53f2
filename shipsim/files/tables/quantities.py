"""A cell as a quantity in its field's unit: a number, a duration, a grade or a bearing."""

import re
from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

import numpy as np

from shipsim.files.tables import numbers, scales
from shipsim.files.tables.fields import Field, squash
from shipsim.files.tables.headings import Heading
from shipsim.files.tables.numbers import AmbiguityError, CellError, quoted
from shipsim.files.tables.positions import LETTERS, position_degrees
from shipsim.files.tables.table import Column
from shipsim.files.tables.units import Measure, clear_spellings

_DURATION = re.compile(r"([0-9]{1,9}):([0-5][0-9])(?::([0-5][0-9](?:[.,][0-9]+)?))?")
_NOT_PLAIN = {mark: re.compile(rf"[^0-9eE+\n{mark}-]") for mark in ".,"}
_SECOND = Measure("time", "s")
_Sizer: TypeAlias = Callable[[Measure], Measure]
"""Gives a unit the size that it has for this ship."""


class NoUnitError(Exception):
    """Neither a number nor its header has a unit."""


def plain_numbers(column: Column, mark: str | None) -> tuple[list[Any], Sequence[int]]:
    """The quick way, for well-formed decimal numbers. Also returns where the other cells are."""
    heading, cells = column.heading, column.cells
    if not mark or not heading.unit or heading.unit.needs or heading.field.kind is int:
        return [None] * len(cells), range(len(cells))
    if (is_odd := _NOT_PLAIN[mark].search)("\n".join(cells)):
        cells = ["inf" if is_odd(cell) else cell for cell in cells]
    cells = cells if mark == "." else [cell.replace(",", ".") for cell in cells]
    given = np.array([_float(cell) for cell in cells])
    odd = np.isin(given, numbers.PLACEHOLDERS) | (np.abs(given) > 1e100)
    given[odd] = np.nan
    converted = heading.unit.to(heading.field.unit, given / heading.multiplier)
    values = np.where(np.isnan(given), np.array(None), converted)
    return values.tolist(), np.flatnonzero(odd).tolist()


def _float(cell: str) -> float:
    try:
        return float(cell or "nan")
    except ValueError:
        return np.inf


def quantity(cell: str, heading: Heading, mark: str | None, sized: _Sizer) -> float | str | None:
    target, unit = heading.field, heading.unit
    if target.words and (word := chosen_word(cell, target)):
        return word
    if target.unit.quantity == "time" and (duration := _DURATION.fullmatch(cell)):
        return _SECOND.to(target.unit, _seconds(duration, unit))
    if (letters := LETTERS.get(target.name)) and (
        angle := position_degrees(cell, letters)
    ) is not None:
        return angle
    if target.is_direction and not cell.replace(".", "").isdigit():
        if scales.has_no_direction(cell):
            return None
        off_the_bow = target.name.startswith("relative") or target.stem.endswith("angle")
        if (
            angle := (scales.bow_angle if off_the_bow else scales.compass_degrees)(cell)
        ) is not None:
            return angle
        if cell.isalpha() and not numbers.is_placeholder(cell):
            example = "30 P" if off_the_bow else "NNE"
            raise CellError(
                f"{quoted(cell)} is not a direction", f"Write degrees, or as {example}."
            )
    if target.name.endswith(("wind_speed_knots", "wave_height_m")) and cell.casefold() == "calm":
        return 0.0
    if unit and unit.needs in scales.SCALES and not _has_other_unit(cell, target, mark):
        return scales.SCALES[unit.needs](cell)
    value, spelling = numbers.parse_number(cell, mark)
    if spelling and not (unit := target.unit_of(spelling)):
        if clear_spellings(spelling, target.unit):
            raise AmbiguityError(*target.unit_fault(spelling))
        remedy = f"Write one number, in one of: {target.unit.choices}."
        raise CellError(f"{quoted(cell)} is not a number with a known unit", remedy)
    if unit is None:
        raise NoUnitError
    if unit.needs in scales.SCALES:
        return scales.SCALES[unit.needs](f"{value:g}")
    unit = sized(unit) if unit.needs else unit
    value = unit.to(target.unit, value / heading.multiplier)
    if target.kind is int:
        if not value.is_integer() or abs(value) > 1e15:
            raise CellError(f"{quoted(cell)} is not a whole number", "Give a count.")
        return int(value)
    return value


def _has_other_unit(cell: str, target: Field, mark: str | None) -> bool:
    """Whether a cell under a scale's header says otherwise, as `25 kn` does."""
    try:
        return target.takes(numbers.parse_number(cell, mark)[1])
    except CellError:
        return False


def _seconds(duration: re.Match[str], unit: Measure | None) -> float:
    first, second = int(duration[1]), int(duration[2])
    if duration[3]:
        return first * 3600 + second * 60 + float(duration[3].replace(",", "."))
    if unit and unit.name in ("h", "min"):
        return (first * 60 + second) * unit.size / 60
    cause = f"{quoted(duration[0])} could be hours and minutes, or minutes and seconds"
    raise CellError(cause, "Write it as h:mm:ss.")


def chosen_word(cell: str, target: Field) -> str | None:
    return next((word for word in target.words if squash(word) == squash(cell)), None)
