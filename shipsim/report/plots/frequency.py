"""An excursion of a bus's frequency, and the power of the sources meanwhile."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import pandas as pd

from shipsim.report import plots
from shipsim.report.plots.run import MARGINS_IN, distinct_lines, supply_panels
from shipsim.simulation.pms.frequency import MOST_RECOVERY_S, MOST_TRANSIENT, RECOVERED
from shipsim.simulation.result import RunResult

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Excursion = Mapping[str, Any]

_BEFORE_S, _AFTER_S = 2.0, 6.0
_LEAST_KW = 0.1
_FEWEST_ROWS = 8  # in the time allowed for recovery


def _span(row: Excursion) -> tuple[float, float]:
    return -_BEFORE_S, max(row["recovery_s"] or 0.0, MOST_RECOVERY_S) + _AFTER_S


def _around(result: RunResult, row: Excursion) -> pd.DataFrame:
    """With time counted from its start, and one row beyond each end of its span."""
    time = result.timeseries["time_s"] - row["time_s"]
    first, last = time.to_numpy().searchsorted(_span(row))
    return result.timeseries.assign(time_s=time).iloc[max(first - 1, 0) : last + 1]


def is_resolved(result: RunResult, row: Excursion) -> bool:
    return _around(result, row)["time_s"].between(0, MOST_RECOVERY_S).sum() >= _FEWEST_ROWS


def excursion(result: RunResult, row: Excursion, nominal: float) -> "Figure":
    series = _around(result, row)
    time = series["time_s"]
    figure, (top, bottom) = plots.figure(2, 1, 4.8, margins_in=MARGINS_IN, sharex=True)
    buses = {f"{bus}.frequency_hz": bus for bus in result._vessel.buses}
    live = series[[*buses]].where(series[[*buses]] > 0)  # a dark bus has no frequency
    for legend, values in distinct_lines(live, buses):
        top.plot(time, values, label=legend)

    side = 1 if row["extreme_percent"] > 0 else -1
    limit = f"limit, {100 * MOST_TRANSIENT:g} %"
    top.axhline(nominal * (1 + side * MOST_TRANSIENT), c=plots.ALARM, lw=1, ls="--", label=limit)
    final = 1 + (row["lasting_percent"] or 0.0) / 100
    band = nominal * (final - RECOVERED), nominal * (final + RECOVERED)
    label = f"recovered, ±{100 * RECOVERED:g} %"
    top.axhspan(*band, color=plots.COLOURS[2], alpha=0.15, lw=0, label=label)
    label = f"time allowed, {MOST_RECOVERY_S:g} s"
    top.axvline(MOST_RECOVERY_S, c=plots.ALARM, lw=1, ls=":", label=label)
    top.set_ylabel("Frequency, Hz")

    sources = supply_panels(result).get("Electrical, kW", {})
    # The lines and colours are those of the whole run's plot.
    for index, (legend, whole) in enumerate(distinct_lines(result.timeseries, sources)):
        if abs(values := whole[series.index]).max() > _LEAST_KW:
            bottom.plot(time, values, c=plots.colour(index), label=legend)
    bottom.update_datalim([(0, 0)])
    bottom.set(xlabel=f"Time after {row['time_s']:,.1f} s, s", ylabel="Electrical, kW")
    bottom.set_xlim(_span(row))
    for panel in (top, bottom):
        plots.legend_beside(panel)
    return figure
