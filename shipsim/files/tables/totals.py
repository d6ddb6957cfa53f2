"""Tells a row of totals or means from the data, by its label and by its arithmetic."""

import math
import re
from collections.abc import Sequence

import numpy as np

from shipsim.core.description import Row
from shipsim.files.tables.numbers import quoted
from shipsim.files.tables.table import InputTable

TOTALS = "a total or mean"

_TOTAL = r"(grand |sub-? ?)?(total[set]?|sum(me|ma)?|totaal|totalt|gesamt\w*|insgesamt|σ|∑)"
_MEAN = r"average|mean|avg|mittel(wert)?|gemiddelde?"
_ALL = "all|whole|entire|overall|round"
_WHOLE = rf"{_ALL}|voyage|trip|route|passage|journey|distance|time|legs|of|the|for|day|nmi?|\d+"
_ADDS_UP = re.compile(r"(distance|duration)_.*|time_(h|percent|fraction)")
_ROUNDING = 0.005


def _words(label: str) -> str:
    return " ".join(re.findall(r"[\w∑-]+", label.casefold()))


def _made_of(label: str, *kinds: str) -> bool:
    return bool(re.fullmatch(rf"((?:{'|'.join(kinds)})( |$))+", _words(label[:80])))


def _mentions(label: str, kind: str) -> bool:
    return bool(re.search(rf"(^| )(?:{kind})( |$)", _words(label[:200])))


def is_summary_label(cell: str, row: type[Row]) -> bool:
    """Of a cell that should hold a number or a time, so that the row cannot be data."""
    if not cell[:1].isalpha() and cell[:1] != "∑":
        return False
    is_extreme = row.is_log and _made_of(cell, "min(imum)?|max(imum)?")
    return is_extreme or _made_of(cell, _MEAN) or _mentions(cell, _TOTAL)


def leave_out_totals(table: InputTable, row: type[Row], labels: Sequence[str]) -> None:
    """`labels` has each row's name, or ''."""
    if len(labels) < 2:
        return
    numbers = {
        name: np.array([v if isinstance(v, int | float) else None for v in values], dtype=float)
        for name, values in table.values.items()
        if table.columns[name].heading.field.numeric
    }
    adding = [name for name in numbers if _ADDS_UP.fullmatch(name) and name not in row.rising]
    sums = _Sums(table, numbers, adding)
    found: list[int] = []
    for index, label in enumerate(labels):
        if label and _is_labelled_total(sums, index, label, found):
            found.append(index)
    rest = [index for index in range(len(labels)) if index not in found]
    if adding and len(rest) > 2 and not found and _is_bare_total(sums, rest, labels):
        found.append(rest[-1])
    table.leave_out_rows(found, TOTALS)


class _Sums:
    """The arithmetic by which one row may sum up others."""

    def __init__(
        self, table: InputTable, numbers: dict[str, np.ndarray], adding: list[str]
    ) -> None:
        self.table, self.numbers, self.adding = table, numbers, adding

    def filled(self, index: int) -> list[str]:
        return [name for name, values in self.numbers.items() if not math.isnan(values[index])]

    def is_sum(self, name: str, index: int, rows: Sequence[int]) -> bool:
        total = float(np.nansum(self.numbers[name][list(rows)]))
        return bool(total) and math.isclose(self.numbers[name][index], total, rel_tol=_ROUNDING)

    def is_mean(self, name: str, index: int, rows: Sequence[int]) -> bool:
        """Plain, or weighted by a distance or a time, to the digits in which it is written."""
        value, others = self.numbers[name][index], self.numbers[name][list(rows)]
        weights = [self.numbers[each][list(rows)] for each in self.adding]
        with np.errstate(all="ignore"):
            weights += [each / others for each in weights]  # the time that a distance takes
            means = [
                np.nansum(others * weight) / np.nansum(weight * np.isfinite(others))
                for weight in (np.ones(len(rows)), *weights)
            ]
        return any(math.isclose(value, mean, rel_tol=_ROUNDING) for mean in means)

    def where(self, index: int, label: str) -> str:
        place = self.table.grid.rows_named([self.table.row_numbers[index]]).capitalize()
        return f"{place} ({quoted(label)})" if label else place


def _is_labelled_total(sums: _Sums, index: int, label: str, found: list[int]) -> bool:
    says_total, says_mean = _mentions(label, _TOTAL), _mentions(label, _MEAN)
    plainly = _made_of(label, _TOTAL, _MEAN, _WHOLE)
    if not (says_total or (plainly and (says_mean or _mentions(label, _ALL)))):
        return False
    count, filled = len(sums.table.row_numbers), sums.filled(index)
    if not says_total and index < count - 3:
        return False
    above = [each for each in range(index) if each not in found]
    since = [each for each in above if each > max(found, default=-1)]
    spans = [rows for rows in (above, since) if rows] if index else [list(range(1, count))]
    if not says_total:
        # A leg may well be called "average", so every column must agree.
        agrees = sums.is_mean if says_mean else sums.is_sum
        names = filled if says_mean else [name for name in filled if name in sums.adding]
        enough = [rows for rows in spans if len(rows) > 1]
        return any(names and all(agrees(n, index, rows) for n in names) for rows in enough)
    names = [name for name in filled if name in sums.adding] or filled * plainly
    if any(sums.is_sum(name, index, rows) for name in names for rows in spans):
        return True
    if plainly and index == count - 1:
        cause = f"{quoted(label)} looks like a row of totals, but is not the sum of those above"
        sums.table.report(index, "", cause, "Delete the row, or give it another name.")
    else:
        place = sums.where(index, label)
        sums.table.warn(f"{place} is read as data: it is not the sum of the rows above it.")
    return False


def _is_bare_total(sums: _Sums, rows: list[int], labels: Sequence[str]) -> bool:
    """The last row may equal the others' sum by chance, as the way home does, so more is asked."""
    *above, last = rows
    filled = sums.filled(last)
    added = [name for name in filled if name in sums.adding]
    if not added or not all(sums.is_sum(name, last, above) for name in added):
        return False
    texts = [n for n, v in sums.table.values.items() if n not in sums.numbers and v[last]]
    if len(texts) > bool(labels[last]) or _in_series(labels[last], labels[above[-1]]):
        return False
    others = [name for name in filled if name not in added]
    agree = all(sums.is_mean(n, last, above) or sums.is_sum(n, last, above) for n in others)
    varied = any(len(set(sums.numbers[name][above])) > 1 for name in others)
    lacking = any(
        name not in filled and np.isfinite(values[above]).all()
        for name, values in sums.numbers.items()
    )
    named = any(labels[index] for index in above)
    place = f"{sums.where(last, labels[last])} has the sum of the {added[0]} above it"
    if agree and ((lacking and not others) or (named and (varied or not labels[last]))):
        sums.table.warn(f"{place}, and is left out as a row of totals.")
        return True
    if added[0].startswith(("distance", "duration")):
        sums.table.warn(f"{place}, but is read as data. If it is a row of totals, call it Total.")
    return False


def _in_series(label: str, before: str) -> bool:
    """As C follows B, or WP 3 follows WP 2."""
    shapes = {re.sub(r"\d+|\b[^\W\d]\b", "#", each) for each in (label, before)}
    return len(shapes) == 1 and "#" in shapes.pop()
