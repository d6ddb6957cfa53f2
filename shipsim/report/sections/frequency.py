"""Each excursion of a bus's frequency, against the class limits."""

from functools import partial
from typing import Any

import pandas as pd

from shipsim.report.content import Block, Plot, Section, Table
from shipsim.report.plots import frequency as draw
from shipsim.simulation.pms.frequency import (
    MOST_LASTING,
    MOST_RECOVERY_S,
    MOST_TRANSIENT,
    RECOVERED,
)
from shipsim.simulation.result import RunResult

HEADINGS = {
    "frequency_deviation_percent": "Greatest frequency deviation",
    "within_class_limits": "Frequency within class limits",
}
_COLUMNS = {"extreme_percent": "Deviation", "lasting_percent": "Lasting change"}
_TITLE = "Bus frequency"
_MOST_PLOTS, _TERMINAL_ROWS = 3, 4
_LIMITS = (
    f"Class rules allow a transient deviation of {100 * MOST_TRANSIENT:g} % and a lasting one of "
    f"{100 * MOST_LASTING:g} %. The frequency must be back within {100 * RECOVERED:g} % of its "
    f"final value in {MOST_RECOVERY_S:g} s."
)


def figures(result: RunResult) -> dict[str, Any]:
    """For the headline."""
    if "frequency" not in result.findings:
        return {}
    found = result.findings["frequency"].summary()
    return {
        "frequency_deviation_percent": found["greatest_deviation_percent"],
        "within_class_limits": found["within_class_limits"] if found["excursions"] else None,
    }


def section(result: RunResult) -> Section:
    if "frequency" not in result.findings:
        return Section(_TITLE, [])
    found = result.findings["frequency"].summary()
    if not (rows := found["excursions"]):
        calm = (
            f"The sets never let it stray by {100 * RECOVERED:g} %, so there is nothing to judge."
        )
        return Section(_TITLE, [calm])
    worst = sorted(rows, key=lambda row: (row["within_class_limits"], -abs(row["extreme_percent"])))
    frame = pd.DataFrame([row | {"verdict": _verdict(row)} for row in worst])
    blocks: list[Block] = [
        _LIMITS,
        Table(
            frame.drop(columns="within_class_limits"),
            "Frequency excursions, the worst first",
            _COLUMNS,
            on_terminal=True,
            spare=["cause", "lasting_percent", "extreme_hz"],
            terminal_rows=_TERMINAL_ROWS,
        ),
    ]
    for row in worst[:_MOST_PLOTS]:
        caption = f"At {row['time_s']:,.1f} s on {row['bus']} ({row['cause']}): {_verdict(row)}."
        if draw.is_resolved(result, row):
            blocks.append(Plot(partial(draw.excursion, result, row, found["nominal_hz"]), caption))
        else:
            blocks.append(
                f"The time series is too coarse to draw the excursion at {row['time_s']:,.1f} s. "
                "To see it, shorten the output interval, or run that part alone."
            )
    return Section(_TITLE, blocks)


def _verdict(row: dict[str, Any]) -> str:
    if row["within_class_limits"]:
        return "within limits"
    faults = {
        "too deep": row["extreme_percent"] < -100 * MOST_TRANSIENT,
        "too high": row["extreme_percent"] > 100 * MOST_TRANSIENT,
        "no recovery": row["recovery_s"] is None,
        "too slow": (row["recovery_s"] or 0.0) > MOST_RECOVERY_S,
        "too much droop": abs(row["lasting_percent"] or 0.0) > 100 * MOST_LASTING,
    }
    return ", ".join(fault for fault, found in faults.items() if found)
