"""Each excursion of a bus's frequency, judged against the class limits."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import pandas as pd

from shipsim.results import records, table
from shipsim.simulation.pms.frequency import MOST_RECOVERY_S, MOST_TRANSIENT, RECOVERED, Excursion

_COLUMNS = [
    *("bus", "time_s", "cause", "extreme_hz", "extreme_percent"),
    *("recovery_s", "lasting_percent", "within_class_limits"),
]


@dataclass(frozen=True)
class FrequencyResult:
    nominal_hz: float
    excursions: pd.DataFrame
    """A row for each. One that ended in a blackout, or not at all, has no recovery."""

    @classmethod
    def of(cls, nominal: float, excursions: Iterable[Excursion]) -> "FrequencyResult":
        rows = [
            {
                "bus": each.bus,
                "time_s": each.time_s,
                "cause": each.cause,
                "extreme_hz": nominal * each.extreme,
                "extreme_percent": 100 * (each.extreme - 1),
                "recovery_s": each.recovery_s,
                "lasting_percent": each.settled and 100 * (each.settled - 1),
                "within_class_limits": each.within_limits,
            }
            for each in sorted(excursions, key=lambda each: each.time_s)
        ]
        return cls(nominal, table(rows, columns=_COLUMNS))

    def summary(self) -> dict[str, Any]:
        rows = records(self.excursions)
        return {
            "nominal_hz": self.nominal_hz,
            "greatest_deviation_percent": max(
                (abs(row["extreme_percent"]) for row in rows), default=None
            ),
            "within_class_limits": all(row["within_class_limits"] for row in rows),
            "excursions": rows,
        }

    def tables(self) -> dict[str, pd.DataFrame]:
        return {"frequency": self.excursions}

    @property
    def warnings(self) -> list[str]:
        outside = [row for row in records(self.excursions) if not row["within_class_limits"]]
        if not outside:
            return []
        worst = max(outside, key=lambda row: abs(row["extreme_percent"]))
        back = (
            "does not recover"
            if worst["recovery_s"] is None
            else f"is back after {worst['recovery_s']:.1f} s"
        )
        others = f" So are {len(outside) - 1} more excursions." if outside[1:] else ""
        return [
            f"At {worst['time_s']:,.0f} s the frequency on {worst['bus']} moves by "
            f"{worst['extreme_percent']:+.1f} % and {back}. That is outside the class limits of "
            f"{100 * MOST_TRANSIENT:.0f} %, and within {100 * RECOVERED:.0f} % after "
            f"{MOST_RECOVERY_S:.0f} s.{others}"
        ]
