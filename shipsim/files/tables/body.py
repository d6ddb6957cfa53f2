"""Reads the usual layout, a column for each field, telling its data from notes and totals."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from shipsim.errors import Problem
from shipsim.files.tables.ais import which_ship
from shipsim.files.tables.fields import fields_of
from shipsim.files.tables.grid import Cells, Grid, cell_at, column_letters
from shipsim.files.tables.header import Header, find_header, is_rule
from shipsim.files.tables.headings import Heading
from shipsim.files.tables.mapping import Wanted
from shipsim.files.tables.matching import match_columns
from shipsim.files.tables.numbers import (
    is_placeholder,
    looks_numeric,
    quoted,
)
from shipsim.files.tables.positions import LETTERS
from shipsim.files.tables.scales import split_direction
from shipsim.files.tables.table import Column, InputTable, LeftOut
from shipsim.files.tables.times import clocks_of
from shipsim.files.tables.totals import TOTALS, is_summary_label, leave_out_totals
from shipsim.files.tables.values import parse_columns

_NOTE = re.compile(
    r"\*|//|(notes?|sources?|remarks?|comments?|n\.?b\.?) ?:|end( of \w+)?$|\(?\d+ rows\b"
    r"|(exported|generated|printed|prepared|created) (on|by|from|at|with)\b",
    re.I,
)


def read_columns(grid: Grid, wanted: Wanted) -> InputTable:
    header = find_header(grid, wanted)
    matching = match_columns(grid, header, wanted)
    matched, problems = matching.matched, matching.problems
    headings = {column: heading for each in matched for column, heading in each.items()}
    texts = {column for column, heading in headings.items() if heading.field.kind is str}
    valued = headings.keys() - texts

    kept = [i for i in range(header.body_start, len(grid.rows)) if _is_data(grid.rows[i], header)]
    left_out = {"above the header": [n for n in grid.row_numbers if n < header.row_number]}
    rest = set(range(header.body_start, len(grid.rows))).difference(kept)
    left_out["a header, rule or comment"] = [grid.row_numbers[index] for index in rest]
    left_out["a header, rule or comment"] += [n for n in grid.comments if n != header.row_number]
    if totals := {index for index in kept if _is_summary(grid.rows[index], valued, wanted)}:
        left_out[TOTALS] = [grid.row_numbers[index] for index in totals]
        kept = [index for index in kept if index not in totals]
    placed = [c for c, h in headings.items() if h.field.required and h.field.name in LETTERS]
    if totals := {i for i in kept if placed and _is_placeless_total(grid.rows[i], placed, wanted)}:
        left_out.setdefault(TOTALS, []).extend(grid.row_numbers[index] for index in totals)
        kept = [index for index in kept if index not in totals]
    notes = count_notes(grid, kept, valued)
    left_out["a note"] = [grid.row_numbers[kept.pop()] for _ in range(notes)]
    misfits = dict(_misfits(grid, kept, header, wanted))
    problems += [*misfits.values(), *_rows_like_comments(grid, header, texts)]
    rows = [grid.rows[index] for index in kept if index not in misfits]
    row_numbers = [grid.row_numbers[index] for index in kept if index not in misfits]

    columns = [_column(each, rows, row_numbers) for each in matched]
    by_name = {column.heading.field.name: column for column in columns}
    table = InputTable(grid, header.row_number, row_numbers, by_name, problems)
    table.rows_left_out.update(left_out)
    table.columns_left_out += _others(header, matching.left_out, rows)
    _split_wind(table, wanted)
    _check_one_ship(table, header, rows)
    numeric = [
        p.cells for column in by_name.values() for p in column.parts if p.heading.field.numeric
    ]
    parse_columns(table, numeric, wanted)
    if not wanted.row.is_log:
        names = [column for column in texts if headings[column].field.name in ("name", "model")]
        unused = [column for column in range(len(header.cells)) if column not in headings]
        leave_out_totals(table, wanted.row, [_label(cells, [*names, *unused]) for cells in rows])
    return table


def _label(cells: Cells, columns: list[int]) -> str:
    filled = (cell for column in columns if (cell := cell_at(cells, column)))
    return next((cell for cell in filled if not cell.isdigit()), "")


def _split_wind(table: InputTable, wanted: Wanted) -> None:
    """A deck log gives direction and force in one cell, as NW 5."""
    wind, direction = table.columns.get("wind_speed_knots"), "wind_direction_deg"
    if wind is None or wind.others or direction in table.columns:
        return
    pairs = [split_direction(cell) for cell in wind.cells]
    if any(point for point, _ in pairs):
        field, wind.cells = fields_of(wanted.row)[direction], [rest for _, rest in pairs]
        heading = Heading(wind.heading.text, field, field.unit)
        table.columns[direction] = Column(heading, [p for p, _ in pairs], wind.row_numbers)
        if wind.heading.unit is None:
            beaufort = wind.heading.field.unit_of("Bft")
            wind.heading = replace(wind.heading, unit=beaufort, unit_from="habit")


def _check_one_ship(table: InputTable, header: Header, rows: list[Cells]) -> None:
    """An extract of AIS may hold the tracks of many."""
    for column in (c for c, cell in enumerate(header.cells) if cell.casefold() == "mmsi"):
        table.is_ais = True
        if len({cell_at(cells, column) for cells in rows} - {""}) > 1:
            raise which_ship(header.cells, rows, None, table.grid.file)


def _others(header: Header, named: dict[int, LeftOut], rows: list[Cells]) -> Iterator[LeftOut]:
    """The columns that are left out. One that is empty does not matter."""
    for column in range(max(len(header.cells), *map(len, rows[:1000]), 0)):
        filled = any(cell_at(cells, column) for cells in rows)
        if column in named:
            yield named[column] if filled else LeftOut(named[column].text, "is empty")
        elif filled and not cell_at(header.cells, column):
            yield LeftOut(column_letters(column), "has no header")


def count_notes(grid: Grid, indices: list[int], valued: set[int]) -> int:
    """How many of the last rows are notes. A row that may be data with gaps is not one."""
    count = 0
    for position in range(len(indices) - 1, 0, -1):
        index = indices[position]
        cells = grid.rows[index]
        first = _first_filled(cells)
        values = [cell for column in valued if (cell := cell_at(cells, column))]
        numbers = [v for v in values if looks_numeric(v) or v[0].isdigit() or is_placeholder(v)]
        marked = _NOTE.match(" ".join(cells).strip() if grid.separator == " " else first)
        if numbers and not (marked and len(numbers) < len(valued)):
            break
        alone = sum(map(bool, cells)) == 1 or grid.separator == " "
        set_apart = grid.row_numbers[index] > grid.row_numbers[index - 1] + 1
        if cells[0] and 0 in valued:
            is_note = set_apart or (alone and (" " in first or not re.search(r"\d", first)))
        else:  # under a column of names, it takes more to tell a note from a name
            prose = len(first.split()) > 4 or ": " in first
            bare = first.endswith(".") or (len(cells) == 1 and bool(grid.separator))
            apart_and_sparse = set_apart and (alone or (prose and len(values) < len(valued)))
            is_note = apart_and_sparse or (alone and prose and bare)
        if marked or is_note:
            count = len(indices) - position
    return count


def _is_data(cells: Cells, header: Header) -> bool:
    """False for what joined or printed files repeat: the header, its units and ruled lines."""
    if cells[0][:1].isalnum():
        return cells not in header.rows
    is_comment = cells[0].startswith("# ") and not any(cells[1:])  # as a spreadsheet quotes one
    return not (is_comment or is_rule(cells) or cells in header.rows)


def _first_filled(cells: Cells) -> str:
    return next(filter(None, cells))


def _is_summary(cells: Cells, valued: set[int], wanted: Wanted) -> bool:
    """Whether a row has a word such as Total where its first number or time should be."""
    first = _first_filled(cells)
    return cells.index(first) in valued and is_summary_label(first, wanted.row)


def _is_placeless_total(cells: Cells, placed: list[int], wanted: Wanted) -> bool:
    """A passage plan sums columns that are not read, so only the blank position tells."""
    blank = not any(cell_at(cells, column) for column in placed)
    return blank and is_summary_label(_first_filled(cells), wanted.row)


def _misfits(
    grid: Grid, indices: list[int], header: Header, wanted: Wanted
) -> Iterator[tuple[int, Problem]]:
    """The rows whose cells do not line up with the headers."""
    width = max(column for column, cell in enumerate(header.cells) if cell) + 1
    # A first column without a header holds row labels, as pandas writes them.
    unnamed = [c for c in range(1, width) if not header.cells[c] and not wanted.ignores_others]
    for index in indices:
        cells = grid.rows[index]
        if len(cells) == width and not unnamed:
            continue
        number = grid.row_numbers[index]
        # Beyond the headers of a text file, a cell means that a separator has shifted the row.
        beyond = range(width, len(cells)) if grid.separator or not wanted.ignores_others else ()
        stray = next((c for c in (*unnamed, *beyond) if cell_at(cells, c)), None)
        if grid.separator == " " and len(cells) != width:
            cause = f"has {len(cells)} cells under {width} headers, with only spaces between them"
            yield index, grid.problem(number, "", cause, "Separate them with commas or tabs.")
        elif stray is not None:
            remedy = "Give the column a header, such as notes."
            if grid.separator == ",":
                remedy += " If a number or a name holds a comma, put it in quotation marks."
            cause = f"{quoted(cells[stray])} has no header above it"
            yield index, grid.problem(number, column_letters(stray), cause, remedy)


def _rows_like_comments(grid: Grid, header: Header, texts: set[int]) -> Iterator[Problem]:
    """A leg called `#2` must not vanish as a comment."""
    for number, cells in grid.comments.items():
        fits = number > header.row_number and len(cells) == len(header.cells) > 1
        if fits and 0 in texts and cells[0][:1].isdigit():
            cause = f"{quoted('#' + cells[0])} could be a name or the start of a comment"
            remedy = "Drop the # from a name, or start a comment with ##."
            yield grid.problem(number, "", cause, remedy)


def _column(headings: dict[int, Heading], rows: list[Cells], row_numbers: list[int]) -> Column:
    parts = [[row[c] if c < len(row) else "" for row in rows] for c in headings]
    first, *others = map(partial(Column, row_numbers=row_numbers), headings.values(), parts)
    if not others or first.heading.field.numeric:
        return replace(first, others=others)
    date, clock = headings.values()
    style = date.style.under(clock.style)
    cells = [
        # A workbook's dates come with midnight attached. A missing time must not pass for it.
        f"{day.removesuffix('T00:00:00')} {time or '(no time)'}".strip() if day or time else ""
        for day, time in zip(parts[0], clocks_of(parts[1]), strict=True)
    ]
    return Column(
        replace(date, text=f"{date.text} + {clock.text}", style=style), cells, row_numbers
    )
