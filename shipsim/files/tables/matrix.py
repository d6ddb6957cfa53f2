"""Reads a table that is laid out as a matrix, into one row for each of its cells.

The corner may name the axes as `down \\ across`. In Sharoubim's layout (MSc thesis, TU Delft,
tables 4.4 and 4.6) it names the axis across, the cell below it names the axis down, and a label
stands above each block of values:

    J      0.0    0.1
    P/D
           KT
    2.0    0.784  0.7895
           10 KQ
    2.0    2.045  2.07
"""

import re
from dataclasses import dataclass, replace
from typing import TypeAlias

from shipsim.core.description import Row
from shipsim.errors import InputError, suggest
from shipsim.files.tables.body import count_notes
from shipsim.files.tables.fields import fields_of
from shipsim.files.tables.grid import HEADER_WITHIN, Cells, Grid, cell_at, column_letters
from shipsim.files.tables.header import is_rule
from shipsim.files.tables.headings import Heading, understand
from shipsim.files.tables.mapping import Wanted
from shipsim.files.tables.numbers import CellError, looks_numeric, parse_number, quoted
from shipsim.files.tables.table import Column, InputTable
from shipsim.files.tables.values import parse_columns

_Point: TypeAlias = tuple[str, str]


@dataclass(frozen=True)
class _Cell:
    text: str
    row_number: int
    column: int


def is_axis(cells: Cells) -> bool:
    """Whether a row is a corner followed by numbers."""
    across = [cell for cell in cells[1:] if cell]
    return bool(across) and not looks_numeric(cells[0]) and all(map(looks_numeric, across))


def find_axis(grid: Grid, row: type[Row]) -> int | None:
    """The index of the matrix's top row, if the grid holds a matrix and not a column per field."""
    if row.matrix is None:
        return None
    top = None
    for index, cells in enumerate(grid.rows[:HEADER_WITHIN]):
        named = {heading.field.name for cell in cells if (heading := understand(cell, row))}
        if len(named) > 1 or (named and not is_axis(cells) and sum(map(bool, cells)) > 2):
            return None
        if looks_numeric(cells[0]):
            return top
        if is_axis(cells):
            top = index
    return None


def read_matrix(grid: Grid, row: type[Row], top: int) -> InputTable:
    assert row.matrix is not None
    down, across, start = _axes(grid, row, top)
    points, blocks = _blocks(grid, row, top, start)
    table = InputTable(
        grid, grid.row_numbers[top], [c.row_number for c, _ in points.values()], {}, []
    )
    for heading, side in ((down, 0), (across, 1)):
        table.columns[heading.field.name] = _column(heading, [p[side] for p in points.values()])
    for heading, block in blocks.items():
        lines = {down_key: cell.row_number for (down_key, _), cell in block.items()}
        cells = [
            block.get(key, _Cell("", lines.get(key[0], left.row_number), above.column))
            for key, (left, above) in points.items()
        ]
        table.columns[heading.field.name] = _column(heading, cells)
    for name in row.matrix[2:]:
        if name not in table.columns and fields_of(row)[name].required:
            remedy = f"Add its values under a row that says {name}."
            table.problems.append(grid.problem(table.header_row, "", f"has no {name}", remedy))
    parse_columns(table, [column.cells for column in table.columns.values()], Wanted(row, {}))
    table.notes.append(
        f"It is a matrix, with {down.field.name} down and {across.field.name} across."
    )
    used = {number for column in table.columns.values() for number in column.row_numbers}
    rest = [number for number in (*grid.row_numbers, *grid.comments) if number not in used]
    table.rows_left_out["a label, note or comment"] = rest
    return table


def _column(heading: Heading, cells: list[_Cell]) -> Column:
    labels = [column_letters(cell.column) for cell in cells]
    return Column(heading, [c.text for c in cells], [c.row_number for c in cells], labels)


def _declared(row: type[Row], name: str) -> Heading:
    field = fields_of(row)[name]
    return Heading(name, field, field.unit)


def _labelled(grid: Grid, row: type[Row], index: int, text: str, names: Cells) -> Heading:
    heading = understand(text, row)
    if heading and heading.field.name in names and not heading.fault:
        return heading
    fault = heading and heading.fault
    cause, remedy = fault or (f"{quoted(text)} is not a known label here", suggest(text, names))
    raise InputError(grid.problem(grid.row_numbers[index], "", cause, remedy))


def _axes(grid: Grid, row: type[Row], top: int) -> tuple[Heading, Heading, int]:
    """The fields down and across, and the index of the first row below their labels."""
    assert row.matrix is not None
    names, corner, start = row.matrix[:2], grid.rows[top][0], top + 1
    below = understand(grid.rows[start][0], row)
    if below and below.field.name in names:
        labels, start = [below.text, corner], start + 1
        if any(grid.rows[top + 1][1:]):  # the first block's label shares the row
            grid.rows[top + 1], start = ("", *grid.rows[top + 1][1:]), top + 1
    elif (whole := understand(corner, row)) and not whole.fault:
        labels = ["" if whole.field.name in row.matrix[2:] else corner, ""]
    else:
        divider = r"\\" if "\\" in corner else " / " if " / " in corner else r"/(?![^\[(]*[\])])"
        labels = [*re.split(divider, corner, maxsplit=1), ""][:2]
    down, across = (
        _labelled(grid, row, top, label.strip(), names) if label else None for label in labels
    )
    down, across = down or _declared(row, names[0]), across or _declared(row, names[1])
    if down.field == across.field:
        cause = "does not show which quantity runs down and which across"
        remedy = f"Write the corner as down \\ across, such as {names[0]} \\ {names[1]}."
        raise InputError(grid.problem(grid.row_numbers[top], "A", cause, remedy))
    return down, across, start


def _blocks(
    grid: Grid, row: type[Row], top: int, start: int
) -> tuple[dict[_Point, tuple[_Cell, _Cell]], dict[Heading, dict[_Point, _Cell]]]:
    """Each filled point's two axis cells, and each block's cells by point."""
    assert row.matrix is not None
    names, axis = row.matrix[2:], grid.rows[top]
    points: dict[_Point, tuple[_Cell, _Cell]] = {}
    blocks: dict[Heading, dict[_Point, _Cell]] = {}
    heading = _first_block(grid, row, top)
    indices = [i for i in range(start, len(grid.rows)) if not is_rule(grid.rows[i])]
    notes = count_notes(grid, indices, set(range(len(axis))))
    for index in indices[: len(indices) - notes]:
        cells, number = grid.rows[index], grid.row_numbers[index]
        filled = [cell for cell in cells if cell]
        if cells == axis:
            continue
        if len(filled) == 1 and (understand(filled[0], row) or not looks_numeric(filled[0])):
            heading = _labelled(grid, row, index, filled[0], names)
            continue
        if heading is None:
            remedy = f"Put a row above each block that names it: {', '.join(names)}."
            raise InputError(grid.problem(number, "", "the values have no label", remedy))
        if grid.separator == " " and len(cells) != len(axis):
            cause = f"has {len(cells)} cells under {len(axis)}, with only spaces between them"
            raise InputError(grid.problem(number, "", cause, "Separate them with commas or tabs."))
        block = blocks.setdefault(heading, {})
        for column in (column for column in range(1, len(cells)) if cells[column]):
            above = _Cell(cell_at(axis, column), grid.row_numbers[top], column)
            key = _key(cells[0], grid), _key(above.text, grid)
            if key in block:
                cause = f"repeats the point at {quoted(cells[0])} and {quoted(above.text)}"
                raise InputError(grid.problem(number, column_letters(column), cause, "Keep one."))
            points.setdefault(key, (_Cell(cells[0], number, 0), above))
            block[key] = _Cell(cells[column], number, column)
    return points, blocks


def _first_block(grid: Grid, row: type[Row], top: int) -> Heading | None:
    """What the first values are, by the corner or the title, or because there is no choice."""
    assert row.matrix is not None
    names = row.matrix[2:]
    for index in range(top, -1, -1):
        heading = understand(text := next(filter(None, grid.rows[index])), row)
        if heading and heading.field.name in names:
            heading = _labelled(grid, row, index, text, names)
            return replace(heading, unit=heading.unit or heading.field.unit)
    return _declared(row, names[0]) if len(names) == 1 else None


def _key(cell: str, grid: Grid) -> str:
    """The same for 2, 2.0 and 2,00."""
    try:
        return repr(parse_number(cell, grid.mark))
    except CellError:  # reported when the axis is parsed
        return cell
