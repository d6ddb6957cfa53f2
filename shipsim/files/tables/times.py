"""Dates and times in their usual spellings, brought to UTC."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import UTC, datetime, timedelta, timezone, tzinfo
from functools import lru_cache
from typing import NamedTuple

from shipsim.files.tables import zones
from shipsim.files.tables.numbers import CellError, is_placeholder, placeholder_error, quoted

_MONTH_NAMES = (
    "january february march april may june july august september october november december"
)
_MONTHS = {
    spelling: number
    for number, name in enumerate(_MONTH_NAMES.split(), start=1)
    for spelling in (name, name[:3], name[:4])
} | {"mrt": 3, "mär": 3, "mrz": 3, "mei": 5, "mai": 5, "okt": 10, "dez": 12, "des": 12}
_CLOCK = re.compile(
    r"(?<![\d:])(\d\d?)(?::(\d\d)(?::(\d\d(?:[.,]\d+)?))?|(?= ?[ap]\.?m\b))"
    r" ?(?:([ap])\.?m\b\.?)? ?(.*)"
)
_HHMM = r"(\d\d?)h?(\d\d)(\d\d)?(?: ?(?:hrs|h)\b)? ?((?:[a-z(\[+-].*)?)"
LOCAL = re.compile(r"(?<![a-z])(?:lt|local|lokal\w*|ship'?s? ?time|smt)(?![a-z])")
_NUMERIC_DATE = re.compile(r"(?:[A-Za-z]+,? )?(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d+)")
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*")
_LAYOUT = re.compile(r"([dmy])\1*[-/. ]+([dmy])\2*[-/. ]+([dmy])\3*")
_OTHER_NOTES = re.compile(r"h+:?mm(:?ss)?|\b(iso( ?8601)?|local|lt|date|time)\b|^[-–]$|[,_]")
_NUMBER = re.compile(r"[0-9]+(?:[.,][0-9]+)?")
_USE_ISO = "Write it as 2026-03-14 15:30."


class TimeStyle(NamedTuple):
    """What a header such as `Time [dd/mm/yyyy UTC+1]` says of its column."""

    order: str = ""
    zone: tzinfo | None = None

    def under(self, other: "TimeStyle") -> "TimeStyle":
        """With what `other` says in its place."""
        return TimeStyle(other.order or self.order, other.zone or self.zone)


def time_style(note: str) -> TimeStyle | None:
    """The style that `note` states, or None if it is not about dates."""
    note = note.casefold().strip("[]() ")
    named = zones.NAMED.search(note)
    note = zones.NAMED.sub("", note)
    layout = _LAYOUT.search(note)
    order = "".join(layout.groups()) if layout else ""
    rest = _OTHER_NOTES.sub("", _LAYOUT.sub("", note)).strip("[]() ")
    rest = f"{named[0]}{rest}" if named else rest
    zone = zones.zone_named(rest)
    known = order in ("", "dmy", "mdy", "ymd") and (zone is not None or not rest)
    return TimeStyle(order, zone) if known else None


def is_clock(cell: str) -> bool:
    """Whether `cell` is a time of day without a date: 06:00, or 0600 with or without its zeros."""
    if len(cell) == 5 and cell.isdigit():  # a spreadsheet's day number
        return False
    if compact := re.fullmatch(_HHMM, cell.casefold().zfill(3)):
        return bool(cell) and not compact[4][:2].lstrip("-").isdigit()  # not 2026-03-14
    return bool(_CLOCK.fullmatch(cell.casefold()))


def clocks_of(cells: Sequence[str]) -> list[str]:
    """A spreadsheet drops the zeros of 0030. Where no time is longer, they are whole hours."""
    longer = any(len(cell) > 2 for cell in cells)
    short = {cell for cell in cells if len(cell) <= 2 and cell.isdigit()}
    return [(c.zfill(3) if longer else f"{c}:00") if c in short else c for c in cells]


def zone_of(cell: str, style: TimeStyle) -> tzinfo | None:
    """That of a cell which has been read."""
    for order in ("dmy", "mdy", "ymd"):
        with suppress(CellError, ValueError, OverflowError):
            return _parse(cell, order)[1] or style.zone
    return style.zone


def parse_times(
    cells: Sequence[str], style: TimeStyle
) -> tuple[list[datetime | None], dict[int, CellError]]:
    """A column's times in UTC, without a zone, and its errors by position."""
    times: list[datetime | None] = [None] * len(cells)
    errors: dict[int, CellError] = {}
    first_with_zone: dict[bool, int] = {}
    repeated: dict[object, list[tuple[int, datetime, timedelta]]] = {}
    order, order_reported = style.order or _order(cells), False
    for index, cell in enumerate(cells):
        if not cell:
            continue
        try:
            moment, zone = _parse(cell, order)
            zone = zone or style.zone
            first_with_zone.setdefault(zone is not None, index)
            if zone is None or isinstance(zone, timezone):
                times[index] = moment - zone.utcoffset(None) if zone else moment
                continue
            before, after = zones.offsets(moment, zone)
            if after > before:
                cause = f"{quoted(cell)} never was in {zone}, whose clocks skipped that hour"
                raise CellError(cause, "Check the zone, or write each time with its offset.")
            times[index] = moment - before
            if after < before:
                repeated.setdefault(moment.date(), []).append((index, moment, after))
        except _UnknownOrderError as error:
            if not order_reported:
                errors[index], order_reported = error, True
        except CellError as error:
            errors[index] = error
        except (ValueError, OverflowError):
            errors[index] = (
                placeholder_error(cell)
                if is_placeholder(cell)
                else CellError(f"{quoted(cell)} is not a date and time", _USE_ISO)
            )
    known = [time for time in times if time] if repeated else []
    sense = -1 if known and known[-1] < known[0] else 1  # newest first
    for hour in (hour[::sense] for hour in repeated.values()):
        second = zones.second_pass([moment for _, moment, _ in hour])
        if second is None:  # one pass only: a column that begins in it goes on from the second
            second = 0 if times[hour[0][0]] == min(known) else len(hour)
        for index, moment, after in hour[second:]:
            times[index] = moment - after
    if len(first_with_zone) == 2:
        index = first_with_zone[False]
        cause = f"{quoted(cells[index])} has no time zone, but others in the column have one"
        errors[index] = CellError(cause, "Give the zone in every row, or in the header.")
    return times, errors


class _UnknownOrderError(CellError):
    """Reported once for a column, because one remedy mends all its rows."""


def _order(cells: Sequence[str]) -> str:
    """Day or month first, if the column's dates allow only one of them."""
    starts = {cell[:11] if cell[:1].isdigit() else cell[:22] for cell in cells}
    dates = {match.groups() for start in starts if (match := _NUMERIC_DATE.match(start))}
    pairs = {(int(first), int(second)) for first, _, second, _ in dates}
    orders = {"dmy" if a > 12 else "mdy" for a, b in pairs if (a > 12) != (b > 12)}
    firsts, signs, _, lasts = ({date[part] for date in dates} for part in range(4))
    short_years = all(len(last) == 2 for last in lasts)
    if short_years and len(firsts) == 1 and orders == {"dmy"} and (len(lasts) > 1 or "-" in signs):
        return ""  # 26-03-14, 26-03-15: the year may come first
    if not orders and signs == {"."}:
        return "dmy"  # dates with dots are written day first
    return orders.pop() if len(orders) == 1 else ""


def _parse(cell: str, order: str) -> tuple[datetime, tzinfo | None]:
    if (cell[4:5] == "-" and cell[13:14] == ":") or cell[8:9] == "T":
        try:
            moment = datetime.fromisoformat(cell)
        except ValueError:
            pass
        else:
            return (moment.replace(tzinfo=None), moment.tzinfo) if moment.tzinfo else (moment, None)
    if len(cell) > 80:
        raise ValueError
    if _NUMBER.fullmatch(cell):
        moment = _from_number(cell)
        return moment.replace(tzinfo=None), moment.tzinfo
    text = " ".join(cell.casefold().split())
    text = _compact(text) or text
    if not (clock := _CLOCK.search(text)):
        return _date(text, order), None
    if clock.start() == 0:
        raise CellError(f"{quoted(cell)} does not start with a date", _USE_ISO)
    zone = zones.zone_named(clock[5])
    if zone is None and LOCAL.sub("", clock[5]).strip("() "):
        remedy = "Write it as +01:00, or as Europe/Oslo."
        raise CellError(f"{quoted(cell)} ends in no known time zone", remedy)
    day = _date(text[: clock.start()].rstrip(" ,_-").removesuffix(" at").removesuffix("t"), order)
    return day + _time_of_day(clock), zone


def _compact(text: str) -> str | None:
    """With colons, if a whole date is followed by a time such as 0600."""
    for split in re.finditer(r"[ _,]+|(?<=\d)t", text):
        date, clock = text[: split.start()], re.fullmatch(_HHMM, text[split.end() :])
        if clock and ":" not in date and len(_parts(date)) == 3:
            if clock[3] and len(clock[1]) == 1:  # 60000 is no plain time
                return None
            return f"{date} {clock[1]}:{clock[2]}:{clock[3] or '00'} {clock[4]}".strip()
    return None


def _time_of_day(clock: re.Match[str]) -> timedelta:
    hour, minute = int(clock[1]), int(clock[2] or 0)
    second = float(clock[3].replace(",", ".")) if clock[3] else 0
    if clock[4]:
        if hour > 12:
            raise ValueError
        hour = hour % 12 + (12 if clock[4] == "p" else 0)
    seconds = hour * 3600 + minute * 60 + second
    if minute > 59 or second >= 61 or seconds > 86_400:
        raise ValueError
    return timedelta(0, seconds)


@lru_cache(maxsize=4096)
def _parts(text: str) -> tuple[str, ...]:
    plain = re.sub(r"(?<=\d)(?:st|nd|rd|th)\b|[年月日]", " ", _WEEKDAY.sub("", text))
    parts = re.findall(r"\d+|[^\W\d_]+", plain)
    if len(parts) == 1 and len(parts[0]) == 8:
        parts = [parts[0][:4], parts[0][4:6], parts[0][6:]]
    elif len(parts) == 1 and len(parts[0]) == 5 and parts[0].isdigit():  # a day number
        parts = f"{_from_number(parts[0]):%Y %m %d}".split()
    return tuple(parts)


@lru_cache(maxsize=4096)
def _date(text: str, order: str) -> datetime:
    first, second, _ = parts = _parts(text)
    if len(first) == 4 and first.isdigit():
        order = "ymd"
    elif first in _MONTHS:
        order = "mdy"
    elif second in _MONTHS:
        order = order if order == "ymd" else "dmy"
    elif not order:
        if not "".join(parts).isdigit() or min(int(first), int(second)) > 12:
            raise ValueError
        if int(first) != int(second):
            raise _UnknownOrderError(
                f"the column does not show which part of {quoted(text)} is the day",
                "Add [dd/mm/yyyy] or [mm/dd/yyyy] to the header, or write dates as 2026-03-14.",
            )
        order = "dmy"
    year, month, day = (parts[order.index(letter)] for letter in "ymd")
    if len(year) not in (2, 4):
        raise ValueError
    century = 0 if len(year) == 4 else 2000 if int(year) < 70 else 1900
    return datetime(century + int(year), _MONTHS.get(month) or int(month), int(day))


def _from_number(cell: str) -> datetime:
    """A spreadsheet's day number, Unix time or yyyymmddhhmmss. Their ranges do not overlap."""
    value = float(cell.replace(",", "."))
    if 25_569 <= value < 73_051:  # 1970 to 2099
        seconds = value * 86_400
        # Day numbers are often saved with five decimals, which is to within 0.432 s.
        coarse = len(cell) <= len("46000.00000000")
        return datetime(1899, 12, 30) + timedelta(0, round(seconds, 0 if coarse else 3))
    for per_second in (1, 1000):
        if 6e8 <= value / per_second < 4e9 and not cell.startswith("20"):
            return datetime(1970, 1, 1, tzinfo=UTC) + timedelta(0, value / per_second)
    if cell.isdigit() and len(cell) in (8, 12, 14):
        return datetime.fromisoformat(f"{cell[:8]}T{cell[8:] or '00'}")
    remedy = f"{_USE_ISO} For elapsed time, give the header a unit, such as [s]."
    raise CellError(f"{quoted(cell)} is not a date and time", remedy)
