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
from shipsim.files.tables.grid import Cells, Grid, cell_at, check_row_count

_GZIP, _ZSTD = b"\x1f\x8b", b"\x28\xb5\x2f\xfd"
_LONGEST_LINE = 100_000
_MOST_LISTED, _ENOUGH_TO_LIST = 8, 200_000
_NAMES = ("name", "vesselname", "shipname")


def grid_of_ais(path: Path, mmsi: str | None) -> Grid | None:
    """None unless it is plain or packed text whose first line is a header with an MMSI."""
    if not path.is_file() or is_workbook(path):
        return None
    with _unpacked(path) as stream:
        first = stream.readline(_LONGEST_LINE).decode("utf-8-sig", errors="replace")
        separator = max(",;\t", key=first.count)
        header = _cells(first.lstrip("# "), separator)
        if (column := mmsi_column(header)) is None or "\r" in first.rstrip():
            return None
        grid, ships, wanted = Grid(str(path), separator, [header], [1]), Counter[str](), mmsi
        names: dict[str, str] = {}
        name_column = next((c for c, h in enumerate(header) if squash(h) in _NAMES), len(header))
        size = 0
        for number, line in enumerate(iter(lambda: stream.readline(_LONGEST_LINE), b""), start=2):
            size += len(line)
            if not number % 1000:
                check_unpacked(size, path)
            listing = number < _ENOUGH_TO_LIST and (not mmsi or len(grid.rows) == 1)
            if not listing and len(ships) > 1 and not mmsi:
                break
            if mmsi and not listing and mmsi.encode() not in line:
                continue
            cells = _cells(line.decode(errors="replace"), separator)
            if not (ship := plain_mmsi(cell_at(cells, column))).isdigit():
                if any(cells) and not mmsi and ship.casefold() != "mmsi":
                    return None  # notes or blanks, which the reader of any table judges
                continue
            ships[ship] += 1
            names[ship] = cell_at(cells, name_column) or names.get(ship, "")
            if ship == (wanted := wanted or ship):
                grid.rows.append(cells)
                grid.row_numbers.append(number)
                check_row_count(len(grid.rows), grid.file)
    if len(grid.rows) == 1 if mmsi else len(ships) > 1:
        raise which_ship(ships, names, mmsi, grid.file)
    return grid


def one_ship(grid: Grid, mmsi: str | None) -> None:
    """The same for a grid that has been read whole, as from a workbook."""
    for number, cells in grid.commented_header().items():
        if mmsi_column(cells) is not None:
            grid.rows.insert(0, grid.comments.pop(number))
            grid.row_numbers.insert(0, number)
    found = ((top, mmsi_column(cells)) for top, cells in enumerate(grid.rows[:200]))
    top, column = next(((top, column) for top, column in found if column is not None), (0, None))
    if column is None:
        if mmsi:
            raise refuse("", "has no column MMSI to choose a ship by", "Drop mmsi.", grid.file)
        return
    if mmsi:
        ships = [plain_mmsi(cell_at(cells, column)) for cells in grid.rows]
        if mmsi not in ships:
            raise which_ship(Counter(filter(str.isdigit, ships)), {}, mmsi, grid.file)
        kept = [index for index, ship in enumerate(ships) if index <= top or ship == mmsi]
        grid.rows = [grid.rows[index] for index in kept]
        grid.row_numbers = [grid.row_numbers[index] for index in kept]
    if "typeofmobile" in map(squash, header := grid.rows[top]):  # the Danish layout
        dated = re.match(r"\d\d/\d\d/\d{4}", cell_at(grid.rows[-1], 0))
        if dated and squash(header[0]) == "timestamp":
            grid.rows[top] = ("Timestamp [dd/mm/yyyy]", *header[1:])


def which_ship(
    ships: Counter[str], names: dict[str, str], mmsi: str | None, file: str
) -> InputError:
    listed = [
        f"{ship} {names.get(ship, '')}".strip() for ship, _ in ships.most_common(_MOST_LISTED)
    ]
    cause = f"has no report of MMSI {mmsi}" if mmsi else f"names {len(ships):,} ships"
    remedy = f"Choose one with log.mmsi. Those with the most reports: {', '.join(listed)}."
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
