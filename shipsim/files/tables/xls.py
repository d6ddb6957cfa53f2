"""Takes the cells from a sheet of an xls workbook, as Excel saved them until 2007."""

import io
import struct
from collections.abc import Iterator
from datetime import timedelta
from functools import partial
from typing import Any

import xlrd
from openpyxl.styles.numbers import is_timedelta_format

from shipsim.errors import InputError, refuse
from shipsim.files.tables.cells import cell_text
from shipsim.files.tables.grid import Grid, Recogniser
from shipsim.files.tables.numbers import UNCALCULATED
from shipsim.files.tables.workbook import Sheet, chosen_sheet, fill_merged, grid_of_rows

_FORMULA, _END_OF_SHEET, _NOT_CALCULATED = 0x06, 0x0A, 0x5E  # kinds of record
_LAST_DAY = 2_900_000  # short of the year 10000


def grid_of_xls(content: bytes, file: str, name: str | None, recognise: Recogniser) -> Grid:
    try:
        with xlrd.open_workbook(
            file_contents=content,
            formatting_info=True,
            on_demand=True,  # which keeps the records, for `_uncalculated`
            ragged_rows=True,
            logfile=io.StringIO(),
        ) as book:
            sheets = [
                Sheet(each.name, not each.visibility, partial(_rows, each, set()))
                for each in book.sheets()
            ]
            sheet = book.sheet_by_name(chosen_sheet(sheets, file, name, recognise).title)
            grid = grid_of_rows(_rows(sheet, _uncalculated(sheet)), f"{file}, sheet '{sheet.name}'")
            for top, bottom, left, _ in sheet.merged_cells:
                fill_merged(grid, left + 1, top + 1, bottom)
            return grid
    except InputError:
        raise
    except Exception as error:  # an xlsx workbook with a password begins as an xls one does
        cause = "has a password, or is damaged, or is not a workbook"
        raise refuse("", cause, "Save it as xlsx without a password, or as CSV.", file) from error


def _rows(sheet: Any, unknown: set[tuple[int, int]]) -> Iterator[list[str]]:
    for row in range(sheet.nrows):
        yield [
            UNCALCULATED if (row, column) in unknown else _text(cell, sheet.book)
            for column, cell in enumerate(sheet.row(row))
        ]


def _text(cell: Any, book: Any) -> str:
    value = cell.value
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return str(xlrd.error_text_from_code[value])
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return cell_text(bool(value))
    if cell.ctype not in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
        return cell_text(value)
    shown = book.format_map.get(book.xf_list[cell.xf_index].format_key)
    number_format = (shown and shown.format_str) or ""
    if is_timedelta_format(number_format):
        return cell_text(timedelta(milliseconds=round(value * 86_400_000)))
    if cell.ctype == xlrd.XL_CELL_DATE and 0 <= value < _LAST_DAY:
        moment = xlrd.xldate_as_datetime(value, book.datemode)
        return cell_text(moment.time() if value < 1 else moment)
    return cell_text(int(value) if value == int(value) else value, number_format)


def _uncalculated(sheet: Any) -> set[tuple[int, int]]:
    """All of its formulas, if none has a result but zero or blank, which is what libraries store.

    xlrd gives a formula's result as any other value, so their places are taken from the records.
    """
    records, at = sheet.book.mem, sheet.book._sh_abs_posn[sheet.number]
    places, kinds = set(), set()
    while _END_OF_SHEET not in kinds:
        kind, size = struct.unpack_from("<HH", records, at)
        if kind == _FORMULA:
            places.add(struct.unpack_from("<HH", records, at + 4))
        kinds.add(kind)
        at += 4 + size
    calculated = _NOT_CALCULATED not in kinds and any(sheet.cell_value(*p) for p in places)
    return set() if calculated else places
