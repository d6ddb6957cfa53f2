"""Finds the header row, and the row of units below it."""

import re
from bisect import bisect_right
from dataclasses import dataclass
from datetime import datetime

from shipsim.errors import InputError, refuse
from shipsim.files.tables.fields import fields_of
from shipsim.files.tables.grid import HEADER_WITHIN, Cells, Grid, cell_at
from shipsim.files.tables.groups import joined_headers, spans_columns
from shipsim.files.tables.guesses import draft_mapping, likely_key, with_draft
from shipsim.files.tables.mapping import Wanted
from shipsim.files.tables.numbers import looks_numeric, quoted
from shipsim.files.tables.times import time_style
from shipsim.files.tables.units import is_unit

_RULE = re.compile(r"[-=_+:| ]{3,}|```\w*")


@dataclass(frozen=True)
class Header:
    cells: Cells
    units: Cells
    """The row of units, if there is one."""
    row_number: int
    body_start: int
    """The index of the grid's first row below the header and its units."""
    rows: tuple[Cells, ...]
    """All of it as it is written, which a printed file repeats on each page."""

    @property
    def texts(self) -> list[str]:
        """Each header with its unit from the row below."""
        texts = []
        for column, cell in enumerate(self.cells):
            unit = cell_at(self.units, column).strip("[]() ")
            repeated = unit == cell or cell.endswith((f"[{unit}]", f"({unit})"))
            text = f"{cell} [{unit}]" if cell and unit and not repeated else cell
            texts.append(" ".join(text.split()))
        return texts


def find_header(grid: Grid, wanted: Wanted) -> Header:
    """The first of the rows that name the most fields."""
    rows = dict(zip(grid.row_numbers[:HEADER_WITHIN], grid.rows, strict=False))
    rows |= grid.commented_header()
    number = max(rows, key=lambda number: wanted.recognise(rows[number]))
    if not wanted.recognise(rows[number]):
        raise _no_header(grid, wanted)
    cells, written = rows[number], [rows[number]]
    for top in (number - 1, number) if grid.separator != " " else ():
        if {top, top + 1} <= rows.keys() - grid.comments.keys():
            upper, lower = rows[top], rows[top + 1]
            is_units = _holds_units(lower, upper, wanted) and not spans_columns(upper, lower)
            if not is_units and (joined := joined_headers(upper, lower, wanted)):
                number, cells, written = top, joined, [upper, lower]
                break
    below = bisect_right(grid.row_numbers, number + len(written) - 1)
    if below < len(grid.rows) and _holds_units(units := grid.rows[below], cells, wanted):
        if grid.separator == " " and len(units) != len(cells):
            cause = "the row of units has gaps, so it is not clear which column each belongs to"
            remedy = "Write - for a column without a unit."
            raise InputError(grid.problem(grid.row_numbers[below], "", cause, remedy))
        return Header(cells, units, number, below + 1, (*written, units))
    return Header(cells, (), number, below, tuple(written))


def upright(grid: Grid, wanted: Wanted) -> Grid:
    """The grid with its headers at the top, if it has them down its side."""
    down = wanted.recognise(grid.side)
    if down < 2 or any(wanted.recognise(cells) >= down for cells in grid.rows[:HEADER_WITHIN]):
        return grid
    return grid.turned()


def _no_header(grid: Grid, wanted: Wanted) -> InputError:
    start = quoted(", ".join(grid.rows[0]))
    cause = f"has no header that names a known column (it starts {start})"
    fields = fields_of(wanted.row)
    names = [text for texts in wanted.named.values() for text in texts]
    names = names or sorted(fields, key=lambda name: not fields[name].required)
    remedy = f"Put a row above the data with names from: {', '.join(names)}."
    top = (*grid.commented_header().values(), *grid.rows[:HEADER_WITHIN])
    worded = [cells for cells in top if not any(cell[:1].isdigit() for cell in cells)]
    if wanted.key and (cells := max(worded, key=lambda r: sum(map(bool, r)), default=()))[1:]:
        guesses = {text: likely_key(text, wanted.row) for text in cells if text}
        remedy = with_draft(wanted.key, draft_mapping(wanted.key, wanted.row, {}, guesses))
    return refuse("", cause, remedy, grid.file)


def is_rule(cells: Cells) -> bool:
    """Whether a row is a line drawn with dashes. A dash alone stands for a missing value."""
    return all(_RULE.fullmatch(cell) for cell in cells if cell)


def _holds_units(cells: Cells, header: Cells, wanted: Wanted) -> bool:
    """Whether the row has a unit, and no value, under the headers of numbers and times."""
    has_unit = False
    for cell, name in zip(cells, header, strict=False):
        heading = wanted.heading(name)
        if cell in ("", "-") or not heading or heading.field.kind in (str, bool):
            continue
        is_layout = heading.field.kind is datetime and time_style(cell)
        if is_layout or (is_unit(cell) and not cell.isdigit()):
            has_unit = True
        elif looks_numeric(cell.strip("()")) or cell[0].isdigit():
            return False
        elif cell[0] in "[(":
            has_unit = True
    return has_unit or set(cells) <= {"", "-"}
