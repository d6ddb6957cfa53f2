"""Takes one ship's reports from an AIS file, which may be packed, and far larger than memory."""

import csv
import gzip
import io
import re
import zlib
from collections import Counter
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import IO, Any

from shipsim.errors import InputError, refuse
from shipsim.files.archives import (
    ZIP,
    check_unpacked,
    first_bytes,
    is_workbook,
    names_in,
    opened_zip,
)
from shipsim.files.tables.fields import squash
from shipsim.files.tables.grid import HEADER_WITHIN, Cells, Grid, cell_at, check_row_count

_GZIP, _ZSTD = b"\x1f\x8b", b"\x28\xb5\x2f\xfd"
_LARGE = 20_000_000
_LONGEST_LINE = 100_000
_MOST_LISTED, _ENOUGH_TO_LIST = 8, 50_000
_NAMES = ("name", "vesselname", "shipname")


def grid_of_ais(path: Path, mmsi: str | None) -> Grid | None:
    """Line by line. None unless it is large or packed, and starts with a header that has MMSI."""
    if not path.is_file() or is_workbook(path):
        return None
    if path.stat().st_size < _LARGE and not first_bytes(path).startswith((ZIP, _GZIP, _ZSTD)):
        return None
    with _unpacked(path) as stream:
        first = stream.readline(_LONGEST_LINE).decode("utf-8-sig", errors="replace")
        separator = max(",;\t", key=first.count)
        header = _cells(first.lstrip("# "), separator)
        if (column := mmsi_column(header)) is None or re.search("[\r\0]", first.rstrip()):
            return None
        grid, size = Grid(str(path), separator, [header], [1]), 0
        others: list[Cells] = []  # enough of them to tell the user what there is
        chosen, sought = mmsi, (mmsi or "").encode()
        for number, line in enumerate(iter(lambda: stream.readline(_LONGEST_LINE), b""), start=2):
            size += len(line)
            if not number % 1000:
                check_unpacked(size, path)
            if number > _ENOUGH_TO_LIST and sought not in line:
                continue
            cells = _cells(line.decode(errors="replace"), separator)
            if not (ship := plain_mmsi(cell_at(cells, column))).isdigit():
                continue
            if ship == (chosen := chosen or ship):
                grid.rows.append(cells)
                grid.row_numbers.append(number)
                check_row_count(len(grid.rows), grid.file)
            elif len(others) < _ENOUGH_TO_LIST:
                others.append(cells)
            elif not mmsi:
                break
    if not grid.rows[1:] if mmsi else others:
        raise which_ship(header, [*grid.rows[1:], *others], mmsi, grid.file)
    return grid


def one_ship(grid: Grid, mmsi: str | None) -> None:
    """Keeps that ship's rows, and adds what the providers' headers leave unsaid."""
    for number, cells in grid.commented_header().items():
        if mmsi_column(cells) is not None:
            grid.rows.insert(0, grid.comments.pop(number))
            grid.row_numbers.insert(0, number)
    found = ((top, mmsi_column(cells)) for top, cells in enumerate(grid.rows[:HEADER_WITHIN]))
    top, column = next(((top, column) for top, column in found if column is not None), (0, None))
    if column is None:
        if mmsi:
            raise refuse("", "has no column MMSI to choose a ship by", "Drop mmsi.", grid.file)
        return
    header = list(grid.rows[top])
    if mmsi:
        ships = [plain_mmsi(cell_at(cells, column)) for cells in grid.rows]
        if mmsi not in ships:
            raise which_ship(grid.rows[top], grid.rows[top + 1 :], mmsi, grid.file)
        kept = [i for i, ship in enumerate(ships) if i <= top or ship == mmsi]
        grid.rows = [grid.rows[index] for index in kept]
        grid.row_numbers = [grid.row_numbers[index] for index in kept]
    names = [squash(cell) for cell in header]
    if "sog" in names:
        header = [f"{h} [m]" if h.casefold() in ("draft", "draught") else h for h in header]
    is_danish = names[:2] == ["timestamp", "typeofmobile"]
    if is_danish and re.match(r"\d\d/\d\d/\d{4}", cell_at(grid.rows[-1], 0)):
        header[0] = "Timestamp [dd/mm/yyyy]"
    grid.rows[top] = tuple(header)


def which_ship(header: Cells, rows: list[Cells], mmsi: str | None, file: str) -> InputError:
    column = mmsi_column(header) or 0
    named = next((c for c, cell in enumerate(header) if squash(cell) in _NAMES), len(header))
    ships = Counter(filter(None, (cell_at(cells, column) for cells in rows)))
    names = {cell_at(cells, column): name for cells in rows if (name := cell_at(cells, named))}
    most = (ship for ship, _ in ships.most_common(_MOST_LISTED))
    listed = ", ".join(f"{ship} {names.get(ship, '')}".strip() for ship in most)
    part = " in its first rows" * (len(rows) >= _ENOUGH_TO_LIST)
    cause = f"has no report of MMSI {mmsi}" if mmsi else f"names {len(ships):,} ships{part}"
    remedy = f"Choose one with log.mmsi. Those with the most reports{part}: {listed}."
    return refuse("", cause, remedy if listed else "Check the file.", file)


def mmsi_column(header: Cells) -> int | None:
    return next((column for column, cell in enumerate(header) if squash(cell) == "mmsi"), None)


def plain_mmsi(cell: str) -> str:
    return cell.removesuffix(".0").lstrip("0") or cell


def _cells(line: str, separator: str) -> Cells:
    try:
        cells = next(csv.reader([line], delimiter=separator)) if '"' in line else None
    except csv.Error:
        cells = None
    return tuple(map(str.strip, cells or line.split(separator)))


@contextmanager
def _unpacked(path: Path) -> Iterator[IO[bytes]]:
    start, file = first_bytes(path), str(path)
    faults: tuple[type[Exception], ...] = (gzip.BadGzipFile, zlib.error, EOFError)
    with ExitStack() as stack:
        stream: Any = stack.enter_context(path.open("rb"))
        if start.startswith(_GZIP):
            stream = stack.enter_context(gzip.open(stream))
        elif start.startswith(_ZSTD):
            try:
                import zstandard
            except ImportError:
                cause = "is packed with Zstandard, which is not installed"
                remedy = "Install it with: pip install 'shipsim[zstd]'"
                raise refuse("", cause, remedy, file) from None
            reader: Any = zstandard.ZstdDecompressor().stream_reader(
                stream, read_across_frames=True
            )
            stream, faults = io.BufferedReader(reader), (zstandard.ZstdError,)
        elif start.startswith(ZIP) and (
            tables := [n for n in names_in(path) if n.endswith(".csv")]
        ):
            archive, members = stack.enter_context(opened_zip(path))
            members = [each for each in members if each.filename.lower() in tables]
            if len(members) != 1:
                cause = f"is a zip of {len(members):,} tables"
                raise refuse("", cause, "Unzip it, and name one.", file)
            stream = io.BufferedReader(stack.enter_context(archive.open(members[0])))
        try:
            yield stream
        except faults:
            raise refuse("", "is damaged or unfinished", "Fetch it again.", file) from None
