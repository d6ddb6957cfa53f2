"""A table's cells as text, before any meaning is given to them."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain, zip_longest
from typing import TypeAlias

from shipsim import limits
from shipsim.core.table_account import in_short, ranges
from shipsim.errors import Problem, refuse
from shipsim.files.tables.numbers import decimal_marks

Cells: TypeAlias = tuple[str, ...]
Recogniser: TypeAlias = Callable[[Cells], int]
"""Counts the cells of a row that are headers of the table sought."""

HEADER_WITHIN = 200
"""The header must be among this many filled rows."""


@dataclass
class Grid:
    """The filled rows of a file or sheet. Cells are trimmed, and an empty one is ''."""

    file: str
    separator: str = ""
    """Between the cells of a text file; a space stands for any blanks."""
    rows: list[Cells] = field(default_factory=list)
    row_numbers: list[int] = field(default_factory=list)
    """Of each row, as a spreadsheet shows it."""
    comments: dict[int, Cells] = field(default_factory=dict)
    """The rows that start with `#`, by row number."""
    across: bool = False
    """The file's columns are the rows here, and `row_numbers` counts them from 1."""

    def decimal_mark(self, rows: Iterable[Sequence[str]]) -> str | None:
        """The one decimal mark that `rows` show, if they do."""
        marks = decimal_marks(chain.from_iterable(rows))
        return marks.pop() if len(marks) == 1 else None

    def usual_mark(self, cells: Iterable[str]) -> str | None:
        """The mark to go by if no cell shows it: between commas, 1.234 has a decimal point."""
        return "." if self.separator == "," and not any("," in cell for cell in cells) else None

    def problem(self, row_number: int, column: str, cause: str, remedy: str = "") -> Problem:
        where = self.rows_named([row_number])
        if column:
            where += f", {'row' if self.across else 'column'} {column}"
        return Problem(where, cause, remedy, self.file)

    def span(self, numbers: Sequence[int]) -> str:
        """Rows as a spreadsheet shows them: `2, 5-9`."""
        name = (lambda number: column_letters(number - 1)) if self.across else str
        return in_short([(name(first), name(last)) for first, last in ranges(numbers)])

    def rows_named(self, numbers: Sequence[int]) -> str:
        word = ("column" if self.across else "row") + "s" * (len(numbers) > 1)
        return f"{word} {self.span(numbers)}"

    def header_score(self, recognise: Recogniser) -> tuple[int, Cells]:
        """The row most like a header, after the number of headers recognised in it."""
        rows = chain(self.rows[:HEADER_WITHIN], self.commented_header().values())
        scores = [(recognise(cells), cells) for cells in rows]
        if (down := recognise(self.side)) > 1:  # a table that runs across the page
            scores.append((down, max(self.rows[:HEADER_WITHIN], key=len)))
        return max(scores, key=lambda pair: pair[0], default=(0, ()))

    @property
    def side(self) -> Cells:
        """The first column of a short table, beside rows that hold more."""
        rows = [] if self.rows[HEADER_WITHIN:] else [r for r in self.rows if sum(map(bool, r)) > 1]
        return tuple(next(filter(None, cells)) for cells in rows if any(map(_is_value, cells)))

    def turned(self) -> "Grid":
        """With its columns as rows. A title or a note, alone in its row, is not taken along."""
        rows = [cells for cells in self.rows if sum(map(bool, cells)) > 1]
        columns = enumerate(zip_longest(*rows, fillvalue=""), start=1)
        filled = {number: cells for number, cells in columns if any(cells)}
        return Grid(self.file, self.separator, [*filled.values()], [*filled], across=True)

    def commented_header(self) -> dict[int, Cells]:
        """The comment just above the first row, which is where NumPy and loggers put a header."""
        above = [n for n in self.comments if self.rows and n < self.row_numbers[0]]
        return {n: self.comments[n] for n in above[-1:]}

    @cached_property
    def mark(self) -> str | None:
        """The decimal mark of the whole file, if it shows one."""
        return self.decimal_mark(self.rows) or self.usual_mark(chain.from_iterable(self.rows))


def _is_value(cell: str) -> bool:
    return cell[:1].isdigit()


def cell_at(cells: Cells, column: int) -> str:
    return cells[column] if column < len(cells) else ""


def column_letters(column: int) -> str:
    """A for column 0, as in a spreadsheet."""
    before, last = divmod(column, 26)
    return (column_letters(before - 1) if before else "") + chr(ord("A") + last)


def check_row_count(count: int, file: str) -> None:
    if count > limits.MAX_TABLE_ROWS:
        cause = f"has more than {limits.MAX_TABLE_ROWS:,} rows, which is the limit"
        raise refuse("", cause, "Split it, or thin it out.", file)
