"""Orders a table whose rows must rise: newest first, repeated rows, rows without a time."""

from datetime import datetime
from itertools import pairwise

from shipsim.core.description import Row
from shipsim.files.tables.clocks import judge_clock
from shipsim.files.tables.numbers import UNCALCULATED, is_placeholder
from shipsim.files.tables.table import InputTable
from shipsim.files.tables.values import parse_again


def put_in_order(table: InputTable, row: type[Row]) -> None:
    """Rows that are in no order are left so, to be refused: a clock may have been put back."""
    name = next((n for n in row.rising if n in table.values and any(table.columns[n].cells)), None)
    if name is None or table.columns[name].labels:
        return
    if row.is_log:
        _drop_timeless(table, name)
    if table.is_ais and None not in table.values[name]:
        _sort_reports(table, name)
    if _falls(table, name):
        table.keep_rows(range(len(table.row_numbers) - 1, -1, -1))
        table.notes.append(f"It is read from its last row to its first, so that {name} rises.")
        if table.columns[name].heading.field.kind is datetime:
            parse_again(table, name)  # the order tells an hour that a clock repeats
    if table.columns[name].heading.field.kind is datetime:
        judge_clock(table, name)
    if len(set(table.values[name])) < len(table.row_numbers):
        _drop_repeats(table, name, row)


def _sort_reports(table: InputTable, name: str) -> None:
    """Each of several stations hears a ship's report, and they pass it on in no order."""
    times = table.values[name]
    if (order := sorted(range(len(times)), key=times.__getitem__)) != list(range(len(times))):
        table.keep_rows(order)
        table.notes.append("Its reports are sorted by time.")
    times = table.values[name]
    again = [index for index in range(1, len(times)) if times[index] == times[index - 1]]
    table.leave_out_rows(again, "repeats an earlier row")


def _drop_timeless(table: InputTable, name: str) -> None:
    cells, values = table.columns[name].cells, table.values[name]
    blank = [index for index, value in enumerate(values) if value is None]
    gone = [i for i in blank if not cells[i] or is_placeholder(cells[i]) or cells[i] == "NaT"]
    gone = [index for index in gone if cells[index] != UNCALCULATED]
    # A time that is missing from most rows is no drop-out.
    if gone and 2 * len(gone) < len(values):
        rows = table.grid.rows_named([table.row_numbers[index] for index in gone])
        table.warn(f"Samples without a time are left out: {len(gone):,} ({rows}).")
        table.leave_out_rows(gone, "no time")


def _falls(table: InputTable, name: str) -> bool:
    values = [value for value in table.values[name] if value is not None]
    if len(values) < 2 or values[-1] >= values[0]:
        return False
    rises = sum(after > before for before, after in pairwise(values))
    return 2 * rises < sum(after < before for before, after in pairwise(values))


def _drop_repeats(table: InputTable, name: str, row: type[Row]) -> None:
    times, faulty = table.values[name], {index for index, _ in table.faults}
    seen, same, clashing = set(), [], []
    for index, values in enumerate(zip(*table.values.values(), strict=True)):
        if times[index] is None or index in faulty:
            continue
        if values in seen:
            same.append(index)
        elif row.is_log and index and times[index] == times[index - 1]:
            clashing.append(table.row_numbers[index])
        seen.add(values)
    table.leave_out_rows(same, "repeats an earlier row")
    # Where most rows share a time, the times are too coarse, and much would be lost.
    if clashing and 2 * len(clashing) <= len(table.row_numbers):
        table.warn(
            "Samples that have the time of the one before, but other values, are left out: "
            f"{len(clashing):,} ({table.grid.rows_named(clashing)})."
        )
        gone = set(clashing)
        indices = [index for index, number in enumerate(table.row_numbers) if number in gone]
        table.leave_out_rows(indices, "has the time of the row before")
