"""What a logger writes when it has no reading. In a log, such a cell is a blank."""

import re
from typing import Any

import numpy as np
from numpy.typing import NDArray

from shipsim.files.tables.numbers import (
    UNCALCULATED,
    AmbiguityError,
    CellError,
    is_placeholder,
    quoted,
)
from shipsim.files.tables.table import Column, InputTable
from shipsim.physics.law import Array

# The ends of 16- and 32-bit registers, also in tenths and hundredths, and rows of nines.
_CODES = (
    *(65535, 65534, 6553.5, 655.35, 32767, -32767, -32768, 3276.7, -3276.8, 327.67, -327.68),
    *(4294967295, 2147483647, -2147483648),
    *(999.9, 999.99, 9999, 9999.9, 9999.99, 99999, 99999.9, 999999, 9999999, -99.9, -99.99),
)
_LIKELY_READINGS = (99.9, 99.99, 999, -99)  # codes only if far beyond all other readings
_BEYOND_BOUNDS = (102.3, 1023, 511, 91, 255, 99, -1, 0)  # the first four: "not available" in AIS
_NEAR = 0.1
_SIZEABLE = {"power": 1e6, "mass flow": 2e5, "shaft speed": 1e4}  # kW, kg/h, rpm: no ship has more
_MOST_SHOWN = 3


def blank_dropouts(
    table: InputTable, column: Column, values: list[Any], errors: dict[int, CellError]
) -> dict[int, CellError]:
    """Blanks the drop-outs among `values`, and returns the errors that remain.

    If most readings are impossible, the unit or the column is wrong, and they stay as faults.
    """
    field, cells = column.heading.field, column.cells
    readings = np.array(values, dtype=float)
    low, high = field.bounds
    most = _SIZEABLE.get(field.unit.quantity, np.inf)
    beyond = (readings < max(low, -most)) | (readings > min(high, most))
    coded = _codes(table, column, readings, beyond)
    absent = {index for index in errors if _is_absent(cells[index])}
    unclear = {
        index
        for index, error in errors.items()
        if isinstance(error, AmbiguityError) or cells[index] == UNCALCULATED
    }
    wrong = {*np.flatnonzero(beyond & ~coded).tolist(), *(errors.keys() - absent - unclear)}
    sound = np.isfinite(readings) & ~beyond & ~coded
    gone = {*np.flatnonzero(coded).tolist(), *absent} - unclear
    # Nil is sound in any unit, so it is no evidence. No other unit makes a load negative.
    support = np.count_nonzero(readings[sound])
    against = len(wrong) - (
        np.count_nonzero((readings < 0) & ~coded) if low >= 0 and support else 0
    )
    if against <= max(support, 0.05 * sound.sum(), sound.any()):
        gone |= wrong
    for index in gone:
        values[index] = None
    if gone:
        table.warn(_count(table, column, sorted(gone)))
    return {index: error for index, error in errors.items() if index not in gone}


def _is_absent(cell: str) -> bool:
    """NaN, a dash, -9999, or a word such as ERR."""
    return is_placeholder(cell) or bool(re.fullmatch(r"\D+|-9+([.,]\d*)?", cell))


def _codes(
    table: InputTable, column: Column, readings: Array, beyond: NDArray[np.bool]
) -> NDArray[np.bool]:
    heading = column.heading

    def among(codes: tuple[float, ...]) -> NDArray[np.bool]:
        unit = heading.unit or heading.field.unit
        converted = unit.to(heading.field.unit, np.array(codes, dtype=float) / heading.multiplier)
        return np.isin(readings, converted)

    suspect, likely = among(_CODES), among(_LIKELY_READINGS)
    coded = np.zeros(len(readings), dtype=np.bool)
    coded[beyond & (suspect | likely | among(_BEYOND_BOUNDS))] = True
    coded[np.abs(readings) > 1e15] = True
    if heading.field.name == "longitude_deg":
        return np.logical_or(coded, among((181,)) & table.is_ais)
    others = np.flatnonzero(np.isfinite(readings) & ~suspect & ~likely & ~beyond)
    if heading.field.is_direction:
        return np.logical_or(coded, among((360,)) & _is_ais_course(table, column))
    if not len(others):
        coded[suspect] = True
        return coded
    # A power may well pass through 999.9 kW, but then a reading beside it is near.
    where = np.flatnonzero(suspect)
    after = np.searchsorted(others, where)
    beside = readings[others[np.clip([after - 1, after], 0, len(others) - 1)]]
    coded[where] |= (np.abs(beside / readings[where] - 1) > _NEAR).all(axis=0)
    greatest = np.abs(readings[others]).max()
    coded[likely & (np.abs(readings) > 2 * greatest) & (greatest > 0)] = True
    return coded


def _is_ais_course(table: InputTable, column: Column) -> bool:
    """In AIS a course of 360 is not available, but a crew writes it for north."""
    return table.is_ais and bool(re.search("cog|course", column.heading.text, re.I))


def _count(table: InputTable, column: Column, gone: list[int]) -> str:
    forms = list(dict.fromkeys(quoted(column.cells[index]) for index in gone[:1000]))
    shown = ", ".join([*forms[:_MOST_SHOWN], *["..."][: len(forms) > _MOST_SHOWN]])
    rows = table.grid.rows_named([column.row_numbers[index] for index in gone])
    what = (
        "is a drop-out or impossible, and counts as a blank"
        if len(gone) == 1
        else "are drop-outs or impossible, and count as blanks"
    )
    total = sum(map(bool, column.cells))
    name = quoted(column.heading.text)
    return f"{len(gone):,} of the {total:,} readings of {name} {what} ({shown}; {rows})."
