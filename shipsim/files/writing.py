"""Writes results: whole or not at all, never over an input, and with users' text kept as text."""

import io
import math
import os
import re
import shutil
import uuid
from collections.abc import Iterable, Mapping, Sequence
from contextlib import ExitStack, suppress
from datetime import datetime, timedelta
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from shipsim.errors import refuse
from shipsim.files.locking import locked
from shipsim.files.manifest import MANIFEST, manifest_of, stale_files

if TYPE_CHECKING:
    import pandas as pd

_STAGE = ".shipsim-stage-"
_DIGITS = 10  # enough for a year in steps of 0.01 s, and short of rounding noise
_ROWS_AT_ONCE = 5000  # a cell takes ten times the memory as an object that it takes as text
_SHEET_ROWS = 1_048_576
_LIKE_FORMULA = re.compile(r"\s*'*[=+\-@]")
_NEEDS_QUOTES = re.compile(r'[",;\t\n\r]|^\s*#')
_CONTROL = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def replace_results(
    directory: Path, files: Mapping[str, str | bytes], *, inputs: Sequence[Path]
) -> None:
    """As `write_results`, under the folder's lock, and in place of all that the last run wrote."""
    contents = {name: _encoded(content) for name, content in files.items()}
    contents[MANIFEST] = manifest_of(contents)
    with locked(directory):
        stale = [path for path in stale_files(directory, files) if not _is_among(path, inputs)]
        write_results(directory, contents, inputs=inputs, remove=stale)
        for stage in directory.glob(f"{_STAGE}*"):  # of runs that were killed
            shutil.rmtree(stage, ignore_errors=True)
        for folder in {path.parent for path in stale} - {directory}:
            _remove_if_empty(folder)


def write_results(
    directory: Path,
    files: Mapping[str, str | bytes],
    *,
    inputs: Iterable[Path],
    remove: Sequence[Path] = (),
) -> None:
    """Writes all of `files` into `directory`, or leaves it as it was. Text is written as UTF-8."""
    try:
        _check_targets(directory, files, list(inputs))
        with ExitStack() as undo:
            _make_folder(directory, undo)
            # Not `mkdtemp`: on Windows, files keep the private access of the folder that it makes.
            stage = directory / f"{_STAGE}{uuid.uuid4().hex[:12]}"
            stage.mkdir()
            undo.callback(shutil.rmtree, stage, ignore_errors=True)
            for number, content in enumerate(files.values()):
                _write(stage / str(number), content)
            for number, path in enumerate(remove):
                undo.callback(path.replace(stage / f"{number}.stale").replace, path)
            for number, name in enumerate(files):
                _make_folder((directory / name).parent, undo)
                _move_in(stage / str(number), directory / name, undo)
            undo.pop_all()
        shutil.rmtree(stage, ignore_errors=True)
    except OSError as error:
        cause = f"cannot be written to ({error.strerror or error}), so nothing in it was changed"
        remedy = "Close its files in other programs, or choose another folder."
        raise refuse("", cause, remedy, str(directory)) from None


def _check_targets(directory: Path, names: Iterable[str], inputs: list[Path]) -> None:
    for name in names:
        target = directory / name
        if Path(name).anchor or ".." in Path(name).parts or "\0" in name:
            raise refuse(
                "", f"{name!r} is not a name within it", "Use a plain name.", str(directory)
            )
        if target.exists() and not target.is_file():
            raise refuse("", "is a folder or a device", "Give the name of a file.", str(target))
        if _is_among(target, inputs):
            cause = "is an input of this run, and would be overwritten"
            raise refuse("", cause, "Write the results somewhere else.", str(target))


def _is_among(path: Path, others: Iterable[Path]) -> bool:
    return path.exists() and any(other.exists() and path.samefile(other) for other in others)


def _make_folder(folder: Path, undo: ExitStack) -> None:
    if not folder.is_dir():
        if folder.exists():
            raise refuse("", "is a file, not a folder", "Choose another name.", str(folder))
        if folder.parent != folder:
            _make_folder(folder.parent, undo)
        folder.mkdir(exist_ok=True)
        undo.callback(_remove_if_empty, folder)


def _remove_if_empty(folder: Path) -> None:
    with suppress(OSError):
        folder.rmdir()


def _encoded(content: str | bytes) -> bytes:
    return content.encode(errors="replace") if isinstance(content, str) else content


def _write(path: Path, content: str | bytes) -> None:
    with path.open("wb") as file:
        file.write(_encoded(content))
        file.flush()
        os.fsync(file.fileno())


def _move_in(new: Path, target: Path, undo: ExitStack) -> None:
    """Replaces `target` in one step, so that even a killed process leaves no file missing."""
    previous = new.with_suffix(".previous")
    if existed := os.path.lexists(target):
        try:
            os.link(target, previous, follow_symlinks=False)
        except (OSError, NotImplementedError):  # a file system without hard links
            shutil.copy2(target, previous, follow_symlinks=False)

    def restore() -> None:
        if new.exists():
            return
        if existed:
            previous.replace(target)
        else:
            target.unlink()

    undo.callback(restore)
    new.replace(target)


def csv_text(frame: "pd.DataFrame") -> str:
    """`frame` as CSV, without its index. Text that a spreadsheet would run gets an apostrophe."""
    parts = [",".join(_csv_cell(str(name)) for name in frame.columns) + "\n"]
    for start in range(0, len(frame), _ROWS_AT_ONCE):
        rows = frame.iloc[start : start + _ROWS_AT_ONCE]
        columns = [map(_csv_cell, _values(each)) for _, each in rows.items()]
        parts.append("".join(",".join(cells) + "\n" for cells in zip(*columns, strict=True)))
    return "".join(parts)


def xlsx_bytes(sheets: "Mapping[str, pd.DataFrame]") -> bytes:
    """A workbook with a sheet for each frame. A frame too long for one goes on in the next."""
    from openpyxl import Workbook

    book = Workbook(write_only=True)
    for name, frame in sheets.items():
        for start in range(0, max(len(frame), 1), _SHEET_ROWS - 1):
            sheet = book.create_sheet(_sheet_title(name, book.sheetnames))
            _fill_sheet(sheet, frame.iloc[start : start + _SHEET_ROWS - 1])
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def _values(column: "pd.Series[Any]") -> list[Any]:
    """Python's own values, with None for what is missing."""
    pairs = zip(column.tolist(), column.isna().tolist(), strict=True)
    return [None if gap else v.item() if isinstance(v, np.generic) else v for v, gap in pairs]


def _csv_cell(value: Any) -> str:
    if isinstance(value, float):
        return f"{value + 0.0:.{_DIGITS}g}"  # adding zero turns -0 into 0
    if value is None:
        return ""
    if isinstance(value, int):
        return str(value).lower()
    if isinstance(value, datetime):
        return value.isoformat(sep=" ")
    text = _CONTROL.sub(" ", str(value))
    if _LIKE_FORMULA.match(text):
        text = "'" + text.lstrip()
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text


def _sheet_title(name: str, taken: list[str]) -> str:
    base = re.sub(r"[\[\]:*?/\\]", "_", _CONTROL.sub(" ", name))[:31].strip("' ") or "Sheet"
    title, number = base, 1
    while title.casefold() in map(str.casefold, taken):
        number += 1
        title = f"{base[:25]} ({number})"
    return title


def _fill_sheet(sheet: Any, frame: "pd.DataFrame") -> None:
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    def cell(value: Any) -> Any:
        if isinstance(value, float) and math.isfinite(value):
            return float(_csv_cell(value))
        if isinstance(value, datetime):  # a workbook has no time zones
            return value.replace(tzinfo=None) - (value.utcoffset() or timedelta(0))
        if value is None or isinstance(value, int):
            return value
        text = WriteOnlyCell(sheet, _CONTROL.sub(" ", str(value)))
        text.data_type = "s"  # or openpyxl stores "=..." as a formula
        return text

    columns = [_values(column) for _, column in frame.items()]
    for number, (name, values) in enumerate(zip(frame.columns, columns, strict=True), start=1):
        widest = max(len(_csv_cell(value)) for value in (name, *values[:1000]))
        sheet.column_dimensions[get_column_letter(number)].width = min(max(widest + 2, 8), 60)
    sheet.freeze_panes = "A2"
    headers = [cell(str(name)) for name in frame.columns]
    for header in headers:
        header.font = Font(bold=True)
    sheet.append(headers)
    for row in zip(*columns, strict=True):
        sheet.append([cell(value) for value in row])
