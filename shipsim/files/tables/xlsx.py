"""Takes the cells from a sheet of an xlsx workbook."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any

import openpyxl
from openpyxl.utils import range_boundaries

from shipsim.errors import InputError, refuse
from shipsim.files.tables.cells import cell_text
from shipsim.files.tables.formulas import uncalculated
from shipsim.files.tables.grid import Grid, Recogniser
from shipsim.files.tables.numbers import UNCALCULATED
from shipsim.files.tables.workbook import Sheet, chosen_sheet, fill_merged, grid_of_rows
from shipsim.files.text import check_size

_MERGED = re.compile(rb'mergeCell ref="([A-Z]+\d+:[A-Z]+\d+)"')


def grid_of_xlsx(content: bytes, file: str, name: str | None, recognise: Recogniser) -> Grid:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive, warnings.catch_warnings():
            check_size(sum(part.file_size for part in archive.infolist()), file, "unzips to")
            warnings.filterwarnings("ignore", module="openpyxl")  # of styles that it leaves out
            book: Any = openpyxl.load_workbook(
                io.BytesIO(content), read_only=True, data_only=True, keep_links=False
            )
            sheets = [
                Sheet(each.title, each.sheet_state == "visible", partial(_rows, each, {}))
                for each in book.worksheets
            ]
            sheet = book[chosen_sheet(sheets, file, name, recognise).title]
            xml = archive.read(sheet._worksheet_path)
            settings = (part for part in archive.namelist() if part.endswith("workbook.xml"))
            unknown = uncalculated(xml, b"".join(map(archive.read, settings)))
            grid = grid_of_rows(_rows(sheet, unknown), f"{file}, sheet '{sheet.title}'")
            for reference in _MERGED.findall(xml):
                left, top, _, bottom = (
                    bound or 0 for bound in range_boundaries(reference.decode())
                )
                fill_merged(grid, left, top, bottom)
            return grid
    except InputError:
        raise
    except Exception as error:  # a damaged workbook can fail anywhere in zipfile or openpyxl
        remedy = "Open it in a spreadsheet program and save it as xlsx or CSV."
        raise refuse("", "is not an xlsx workbook, or is damaged", remedy, file) from error


def _rows(sheet: Any, unknown: Mapping[int, list[int]]) -> Iterator[list[str]]:
    sheet.reset_dimensions()  # the size that a sheet declares is often wrong, either way
    for number, cells in enumerate(sheet.rows, start=1):
        texts = ["" if c.value is None else cell_text(c.value, c.number_format) for c in cells]
        for column in unknown.get(number, ()):
            texts += [""] * (column - len(texts))
            texts[column - 1] = UNCALCULATED
        yield texts
