"""Headers in two rows: a group's name above, over the names of its columns."""

import re
from collections import Counter

from shipsim.files.tables.grid import Cells, cell_at
from shipsim.files.tables.headings import name_and_note
from shipsim.files.tables.mapping import Wanted
from shipsim.files.tables.numbers import looks_numeric
from shipsim.files.tables.times import time_style
from shipsim.files.tables.units import is_unit

# Under one of these, Speed is never the ship's.
_OF_NATURE = re.compile(r"\b(wind|waves?|sea|swell|current|tide|stream)\b", re.I)
_NEEDS_SUBJECT = re.compile(r"(speed|dir|direction|height|period|angle|force|heading)\b", re.I)
# Under one of these, a quantity is not what it would be alone.
_OF_A_PART = re.compile(r"\b(aux|a/?e|dg|gen|boiler|port|stbd|starboard|rel|app|fwd|aft)", re.I)
_NOTES = ("note", "comment", "remark")


def spans_columns(upper: Cells, lower: Cells) -> bool:
    """Whether a cell above stands for several columns, merged or repeated."""
    return any(
        lower[column] and lower[column - 1] and cell_at(upper, column) in ("", upper[column - 1])
        for column in range(1, min(len(lower), len(upper) + 1))
        if upper[column - 1]
    )


def joined_headers(upper: Cells, lower: Cells, wanted: Wanted) -> Cells | None:
    """One header for each column, or None if the two rows are not one header."""
    is_title = not any(upper[1:]) and not _OF_NATURE.fullmatch(upper[0])
    if is_title or any(looks_numeric(cell) or cell.endswith(":") for cell in (*upper, *lower)):
        return None
    repeated = {name for name, count in Counter(lower).items() if count > 1}
    texts, group, gained = [], "", False
    for column in range(max(len(upper), len(lower))):
        own, name = cell_at(upper, column), cell_at(lower, column)
        if name in ("", own):
            texts.append(own)
            group = ""
            continue
        group = own or group
        text = _joined(group, name, wanted, shared=name in repeated) if group else name
        texts.append(text)
        gained |= _meaning(text, wanted) not in (
            None,
            _meaning(name, wanted),
            _meaning(own, wanted),
        )
        gained |= text != name and bool(_meaning(name, wanted))
    apart = max(wanted.recognise(upper), wanted.recognise(lower))
    together = wanted.recognise(tuple(texts))
    return tuple(texts) if together > apart or (gained and together == apart) else None


def _joined(group: str, name: str, wanted: Wanted, *, shared: bool) -> str:
    """The two in the order that is known, or else the lower alone if that is enough."""
    (subject, group_unit), (quantity, unit) = name_and_note(group), name_and_note(name)
    if not (is_unit(group_unit) or time_style(group_unit)):  # as in Wind (relative)
        subject, group_unit = f"{group_unit} {subject}".strip(), ""
    if is_unit(quantity) and not unit and not wanted.heading(f"{subject} {quantity}"):
        quantity, unit = "", quantity
    unit = f" [{unit or group_unit}]" if unit or group_unit else ""
    forward = f"{subject} {quantity}".strip() + unit
    for text in (forward, f"{quantity} {subject}{unit}"):
        if wanted.heading(text):
            return text
    of_nature = _OF_NATURE.search(group) and _NEEDS_SUBJECT.match(name)
    if name.casefold().rstrip("s") in _NOTES:
        return name
    if shared or not quantity or of_nature or _OF_A_PART.search(group):
        return forward
    alone = name if name_and_note(name)[1] else quantity + unit
    return alone if wanted.heading(alone) else forward


def _meaning(text: str, wanted: Wanted) -> tuple[object, ...] | None:
    heading = wanted.heading(text) if text else None
    return None if heading is None else (heading.field, heading.unit)
