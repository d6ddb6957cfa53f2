"""The report of the validation."""

from typing import Protocol

import pandas as pd

from shipsim.report.content import Report, Section, Table
from shipsim.report.wording import capitalised
from shipsim.results import records


class Checked(Protocol):
    @property
    def checks(self) -> pd.DataFrame: ...


def page(result: Checked) -> Report:
    checks = result.checks
    by_source = [
        Table(readable(rows).drop(columns="source"), capitalised(str(source)))
        for source, rows in checks.groupby("source", sort=False)
    ]
    publication = checks["source"].str.partition(", ")[0].map(capitalised).rename("source")
    counts = checks.groupby(publication, sort=False)["holds"].agg(
        values="size", within_tolerance="sum"
    )
    return Report(
        title="Validation",
        subtitle="Published values beside ours. What is allowed is in the unit of the value.",
        headline={"values": len(checks), "within_tolerance": int(checks["holds"].sum())},
        sections=[
            Section("Sources", [Table(counts.reset_index(), on_terminal=True)]),
            Section("Values", by_source),
        ],
        warnings=[
            f"{row['quantity']} is out of tolerance." for row in records(checks[~checks["holds"]])
        ],
    )


def readable(checks: pd.DataFrame) -> pd.DataFrame:
    """As text, since each row has its own unit and so its own digits."""
    return pd.DataFrame(
        {
            "source": row["source"],
            "quantity": row["quantity"],
            "published": f"{row['published']:,.6g}",
            "ours": f"{row['ours']:,.5g}" if abs(row["ours"]) < 1e5 else f"{row['ours']:,.0f}",
            "difference": _signed(row["difference"], row["difference_percent"]),
            "allowed": f"{float(format(row['tolerance'], '.2g')):,g}",
            "holds": row["holds"],
            "note": row["note"],
        }
        for row in records(checks)
    )


def _signed(difference: float, percent: float | None) -> str:
    if percent is None:
        return f"{round(difference, 4) + 0.0:+.4f}"
    return f"{round(percent, 2) + 0.0:+.2f} %"
