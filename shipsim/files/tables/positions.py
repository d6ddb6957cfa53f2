"""Latitudes and longitudes as navigators write them."""

import re
from collections.abc import Sequence

from shipsim.files.tables.grid import HEADER_WITHIN, Grid, cell_at
from shipsim.files.tables.numbers import CellError, quoted

LETTERS = {"latitude_deg": "NS", "longitude_deg": "EW"}
_NUMBER = r"\d+(?:[.,]\d+)?"
_PARTS = re.compile(
    rf"(?P<before>[NSEW])?\s*(?P<sign>[-+−])?\s*(?P<degrees>{_NUMBER})"
    rf"(?:\s*(?:[°º˚:\s-]|DEG|D)\s*(?:(?P<minutes>{_NUMBER})"
    rf"(?:\s*['′’´`:\s-]\s*(?:(?P<decimals>[.,]\d+)|(?P<seconds>{_NUMBER})\s*(?:[\"″”]|['′’]{{2}})?)?)?)?)?"
    r"[\s,]*(?P<after>[NSEW])?"
)
_WRITTEN_OUT = re.compile(r"^[NSEW]\s*\d|\d.*[NSEW]$|[°º˚'′’]|\d[\s:d-]+\d", re.I)
_PAIRS = (
    re.compile(r"(\d[^NSEW]*[NS])[\s,;/-]*(\d[^NSEW]*[EW])"),
    re.compile(r"([NS][^NSEW]+?)[\s,;/]*([EW][^NSEW]+)"),
    re.compile(r"([-+]?\d+\.\d+)°?(?:\s*[,;/]\s*|\s+)([-+]?\d+\.\d+)°?"),
)
_OF_A_PAIR = re.compile(r"(pos(ition|n)?|coord(inate)?s?|lat(itude)?\W*lon(g|gitude)?)\b", re.I)
_OF_ONE = re.compile(r"(lat(?:itude)?|lon(?:g|gitude)?|lng)(?![a-z])[\s_.]*(.*)", re.I)
_HEMISPHERE = re.compile(
    r"[\[(]?(?:°|deg(?:rees)?)?[\s_]*([NSEW])(?:orth|outh|ast|est)?[\])]?", re.I
)
_MINUTES = re.compile(r"(lat|lon)?[a-z]*?[\s_\[(]*(min(ute)?s?|sec(ond)?s?|['′\"″])[\])]?", re.I)
_FORMAT = re.compile(
    r"[\[(]?(d+[°\s]*m[\w.'′\s]*|dd|ddd?\.d+|wgs[\s-]?84|dec\w*( deg\w*)?)[\])]?", re.I
)


def position_degrees(cell: str, letters: str) -> float | None:
    """None for a bare number, which is left to be read as any other."""
    if not _WRITTEN_OUT.search(cell) or cell.endswith(("-", "−")):
        return None
    example = f"Write it as 4°03.0'{letters[1]}, or as -4.05."
    if not (parts := _PARTS.fullmatch(cell.upper())):
        raise CellError(f"{quoted(cell)} is not a position", example)
    letter, whole = (parts["before"] or "") + (parts["after"] or ""), parts["degrees"]
    if letter not in ("", *letters):
        cause = f"{quoted(cell)} is not {' or '.join(letters)}"
        raise CellError(cause, "Check that latitude and longitude have not changed places.")
    minus = parts["sign"] in ("-", "−")
    if letter and minus:
        raise CellError(f"{quoted(cell)} has both a sign and a hemisphere", "Keep one.")
    texts = [whole, (parts["minutes"] or "0") + (parts["decimals"] or ""), parts["seconds"] or "0"]
    digits = len(re.split("[.,]", whole)[0])
    if letter and not parts["minutes"] and digits in (4, 5):  # as NMEA packs them: 5158.8N
        texts[:2] = whole[: digits - 2], whole[digits - 2 :]
    try:
        degrees, minutes, seconds = (float(text.replace(",", ".")) for text in texts)
    except ValueError:
        raise CellError(f"{quoted(cell)} is not a position", example) from None
    if max(minutes, seconds) >= 60 or (minutes and degrees % 1) or (seconds and minutes % 1):
        raise CellError(f"{quoted(cell)} has impossible minutes or seconds", example)
    return (degrees + minutes / 60 + seconds / 3600) * (-1 if minus or letter == letters[1] else 1)


def gather_positions(grid: Grid) -> None:
    """Makes one column of each half of a position, whether it had several or shared one."""
    for top, cells in enumerate(grid.rows[:HEADER_WITHIN]):
        if sum(bool(_OF_ONE.fullmatch(cell)) for cell in cells) > 1:
            for column, cell in enumerate(cells):
                if (named := _OF_ONE.fullmatch(cell)) and grid.rows[top][column]:
                    _join(grid, top, column, named[1], named[2])
            return
        for column, cell in enumerate(cells):
            if _OF_A_PAIR.match(cell) and _split(grid, top, column):
                return


def _put(grid: Grid, top: int, column: int, cells: Sequence[str]) -> None:
    for index, cell in enumerate(cells, start=top):
        row = grid.rows[index]
        grid.rows[index] = (*row[:column], *[""] * (column - len(row)), cell, *row[column + 1 :])


def _split(grid: Grid, top: int, column: int) -> bool:
    def halves(cell: str) -> tuple[str, ...]:
        found = (form.fullmatch(cell.upper()) for form in _PAIRS)
        return next((each.groups() for each in found if each), (cell, cell))

    cells = [cell_at(row, column) for row in grid.rows[top + 1 :]]
    if all(halves(cell) == (cell, cell) for cell in cells[:HEADER_WITHIN]):
        return False
    for index, pair in enumerate([("Latitude", "Longitude"), *map(halves, cells)], start=top):
        row = grid.rows[index]
        if len(row) > column:
            grid.rows[index] = (*row[:column], *map(str.strip, pair), *row[column + 1 :])
    return True


def _join(grid: Grid, top: int, column: int, name: str, rest: str) -> None:
    """With the minutes, seconds and hemisphere that follow it, or that its header gives."""
    letters, header = "NS" if name.lower().startswith("lat") else "EW", grid.rows[top]
    body, others = grid.rows[top + 1 :], list[int]()

    def is_hemisphere(other: int) -> bool:
        seen = {cell_at(row, other).upper() for row in body[1:HEADER_WITHIN] or body} - {""}
        return bool(seen) and seen <= set(letters)

    for other in range(column + 1, column + 4):
        text = cell_at(header, other)
        if is_hemisphere(other):
            others.append(other)
            break
        unnamed = not text and any(cell_at(row, other) for row in body[:HEADER_WITHIN])
        if not (_MINUTES.fullmatch(text) or (unnamed and other < len(header) + 2)):
            break
        others.append(other)
    if others and not any(cell_at(header, o) or is_hemisphere(o) for o in others):
        others = []  # nothing shows that they are minutes
    if column and not cell_at(header, column - 1).isalpha() and is_hemisphere(column - 1):
        others += [] if any(map(is_hemisphere, others)) else [column - 1]
    stated = _HEMISPHERE.fullmatch(rest)
    letter = stated[1].upper() if stated and stated[1].upper() in letters else ""
    if not (others or letter or _FORMAT.fullmatch(rest)):
        return
    cells = [" ".join(filter(None, (cell_at(row, c) for c in (column, *others)))) for row in body]
    if letter == letters[1]:
        cells = [f"{cell} {letter}" if cell[-1:].isdigit() else cell for cell in cells]
    if cells and not re.search(r"\d", cells[0]) and others:  # a row that names the parts
        cells[0] = ""
    _put(grid, top, column, [name, *cells])
    for other in others:
        _put(grid, top, other, [""] * (len(body) + 1))
