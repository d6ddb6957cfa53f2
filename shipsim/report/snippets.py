"""Keys for users to paste into their files."""

import json
from collections.abc import Mapping, Sequence
from typing import Any

import tomli_w

from shipsim.components.propeller.schema import Propeller
from shipsim.components.switchboard.schema import ScheduleRow
from shipsim.design.dispatch.schedule import schedule_table
from shipsim.report.content import Verbatim
from shipsim.results import records

PROPELLER_FILE = "propeller.toml"


def inline_table(keys: Mapping[str, Any]) -> str:
    """As TOML on one line, for numbers, text and lists of them."""
    pairs = (f"{key} = {json.dumps(value, ensure_ascii=False)}" for key, value in keys.items())
    return f"{{ {', '.join(pairs)} }}"


def propeller_block(propeller: Propeller, comment: str) -> str:
    """The `[propeller]` table, to paste into a ship file."""
    keys = {"model": propeller.model, **propeller.model_dump(exclude_unset=True)}
    return f"# {comment}\n" + tomli_w.dumps({"propeller": keys})


def schedule_block(schedule: Sequence[ScheduleRow]) -> Verbatim:
    rows = [
        inline_table({key: value for key, value in row.items() if value and key != "from_kw"})
        for row in records(schedule_table(schedule))
    ]
    lines = ["[power_management]", "schedule = [", *(f"    {row}," for row in rows), "]"]
    return Verbatim("\n".join(lines), on_terminal=True)
