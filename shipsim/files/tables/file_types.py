"""Chooses a file's reader by its first bytes, since its name may say anything."""

import re
from pathlib import Path

from shipsim.errors import refuse
from shipsim.files.tables.delimited import grid_of_text
from shipsim.files.tables.grid import Grid, Recogniser
from shipsim.files.text import decode, read_bytes

_ZIP, _OLD_EXCEL, _PARQUET = b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"PAR1\x15"
_MARKUP = re.compile(r"\s*<(\?xml|!doctype|html|table|meta)\b", re.I)


def grid_of_file(path: Path, sheet: str | None, recognise: Recogniser) -> Grid:
    content, file = read_bytes(path), str(path)
    if content.startswith(_ZIP):
        from shipsim.files.tables.xlsx import grid_of_xlsx

        return grid_of_xlsx(content, file, sheet, recognise)
    if content.startswith(_OLD_EXCEL):
        from shipsim.files.tables.xls import grid_of_xls

        return grid_of_xls(content, file, sheet, recognise)
    if sheet is not None:
        raise refuse("", f"is not a workbook, so it has no sheet '{sheet}'", "Name none.", file)
    if content.startswith(_PARQUET):
        from shipsim.files.tables.parquet import grid_of_parquet

        return grid_of_parquet(content, file)
    text = decode(content, file)
    if _MARKUP.match(text):  # as many programs export under the name of .xls
        remedy = "Open it in a spreadsheet program and save it as xlsx or CSV."
        raise refuse("", "is a web page or XML, not a workbook or a table of text", remedy, file)
    return grid_of_text(text, file, recognise)
