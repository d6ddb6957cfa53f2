"""What was taken from a table file, and what was not."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Any

_MOST_RANGES = 8


@dataclass(frozen=True)
class UsedColumn:
    column: str
    """Its header."""
    key: str
    unit: str
    """That in which its numbers were read."""
    blanks: int
    """Its cells without a value, drop-outs included."""
    note: str


@dataclass(frozen=True)
class UnusedColumn:
    column: str
    reason: str


@dataclass(frozen=True)
class UnusedRows:
    rows: str
    """As a spreadsheet numbers them: `rows 2, 5-9`."""
    count: int
    reason: str


@dataclass(frozen=True)
class TableAccount:
    """The columns and rows of one table file: each was used, or left out for a reason."""

    file: str
    key: str
    """That which names the file. It is empty for a file given to a command itself."""
    row_count: int
    """Of those used."""
    rows_used: str
    columns_used: tuple[UsedColumn, ...]
    columns_left_out: tuple[UnusedColumn, ...]
    rows_left_out: tuple[UnusedRows, ...]
    notes: tuple[str, ...]
    """On the layout."""
    warnings: tuple[str, ...]
    draft: str = ""
    """A column mapping to start from, if some headers were not recognised."""
    bundled: bool = False

    @property
    def has_guesses(self) -> bool:
        """Whether the draft offers a key for any column."""
        return bool(self.draft) and "# KEY" not in self.draft

    def summary(self) -> dict[str, Any]:
        lists = ("columns_used", "columns_left_out", "rows_left_out")
        return {
            **{key: getattr(self, key) for key in ("file", "key", "row_count", "rows_used")},
            **{key: [dict(vars(entry)) for entry in getattr(self, key)] for key in lists},
            "notes": list(self.notes),
        }


def ranges(numbers: Sequence[int]) -> list[tuple[int, int]]:
    """The first and last of each run of consecutive numbers."""
    runs = groupby(enumerate(sorted(numbers)), lambda pair: pair[1] - pair[0])
    return [(run[0][1], run[-1][1]) for run in (list(pairs) for _, pairs in runs)]


def in_short(spans: Sequence[tuple[str, str]]) -> str:
    """`2, 5-9`, with only the ends of a long list."""
    texts = [first if first == last else f"{first}-{last}" for first, last in spans]
    if len(texts) > _MOST_RANGES:
        texts[_MOST_RANGES - 1 : -1] = ["..."]
    return ", ".join(texts)
