"""Time zones, and the changes of their clocks."""

import re
from collections.abc import Iterator, Sequence
from datetime import UTC, datetime, timedelta, timezone, tzinfo
from functools import cache, lru_cache
from itertools import pairwise
from statistics import median
from zoneinfo import ZoneInfo, available_timezones

NAME_THE_ZONE = 'Name its zone: time_zone = "Europe/Oslo" beside the file, or in the header.'

# Only abbreviations with one meaning: CST, IST and BST each have several.
_HOURS = {"z": 0, "utc": 0, "gmt": 0, "cet": 1, "cest": 2, "eet": 2, "eest": 3, "jst": 9}
_BOTH_SEASONS = {
    "cet/cest": "Europe/Brussels",
    "eet/eest": "Europe/Athens",
    "gmt/bst": "Europe/London",
}
_OFFSET = re.compile(r"(?:utc|gmt)? ?([+-])([01]?\d)(?::?([0-5]\d))?")
NAMED = re.compile(
    r"\b(?:africa|america|antarctica|arctic|asia|atlantic|australia|canada|etc|europe|indian"
    r"|pacific|us)/[\w/+-]+"
)
# Between them, they have the dates and hours at which most ships' clocks are changed.
_CHANGING = (
    *("Europe/Brussels", "Europe/London", "Europe/Athens"),
    *("America/New_York", "Australia/Sydney", "Pacific/Auckland"),
)
_HOUR, _NO_TIME = timedelta(hours=1), timedelta(0)


@lru_cache(maxsize=256)
def zone_named(text: str) -> tzinfo | None:
    """For an offset, an abbreviation, or a name of the IANA database."""
    text = text.casefold().strip("()[] ")
    if text in _HOURS:
        return timezone(timedelta(hours=_HOURS[text]))
    if (match := _OFFSET.fullmatch(text)) and int(match[2]) < 24:
        size = timedelta(hours=int(match[2]), minutes=int(match[3] or 0))
        return timezone(-size if match[1] == "-" else size)
    name = _BOTH_SEASONS.get(text) or (NAMED.fullmatch(text) and zone_names().get(text))
    return ZoneInfo(name) if name else None


@cache
def zone_names() -> dict[str, str]:
    return {name.casefold(): name for name in available_timezones()}


def offsets(moment: datetime, zone: tzinfo) -> tuple[timedelta, timedelta]:
    """By the clock before a change and by that after it; they differ only in the changed hour."""
    before, after = (zone.utcoffset(moment.replace(fold=fold)) for fold in (0, 1))
    return before or _NO_TIME, after or _NO_TIME


def second_pass(moments: Sequence[datetime]) -> int | None:
    """Which of the times in an hour that the clock repeats is the first of its second pass."""
    steps = [after - before for before, after in pairwise(moments)]
    if not steps or min(steps) > _NO_TIME:
        return None
    return 1 + steps.index(min(steps))


def unsettled(times: Sequence[datetime], zone: ZoneInfo) -> Iterator[int]:
    """The first of each group of UTC times that fall in only one pass of a repeated hour."""
    groups: dict[object, dict[int, int]] = {}
    for index, time in enumerate(times):
        local = time.replace(tzinfo=UTC).astimezone(zone)
        if len(set(offsets(local.replace(tzinfo=None), zone))) == 2:
            groups.setdefault(local.date(), {}).setdefault(local.fold, index)
    yield from (min(passes.values()) for passes in groups.values() if len(passes) == 1)


def clock_change(times: Sequence[datetime], local: bool) -> int | None:
    """The first of these times, as written, before which clocks seem to have been changed.

    Times that are said to be `local` need only span a change. Others must show it, by a step that
    is an hour off the usual one.
    """
    usual = None
    for index, (before, after) in enumerate(pairwise(times), start=1):
        step = after - before
        if before.hour == after.hour and _NO_TIME < step < _HOUR:
            continue
        if step < _HOUR * 6 and after.weekday() != 6:  # all change on a Sunday
            continue
        for zone in map(ZoneInfo, _CHANGING):
            if shift := offsets(after, zone)[1] - offsets(before, zone)[0]:
                usual = usual or median(b - a for a, b in pairwise(times))  # type: ignore[type-var]
                off = abs(step - shift - usual)
                if local or off < min(abs(step - usual), _HOUR):
                    return index
    return None
