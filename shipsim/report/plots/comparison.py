"""The plots of a comparison."""

from typing import TYPE_CHECKING

import numpy as np

from shipsim.report import plots
from shipsim.report.plots.run import time_axis
from shipsim.report.wording import axis_label, texts
from shipsim.results import records
from shipsim.simulation.result import RunResult
from shipsim.studies.comparison import ComparisonResult
from shipsim.studies.ranking import ENERGY, FUEL, PULL

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_HISTORIES = 8
_LABELS = {FUEL: "Fuel", ENERGY: "Energy", "running_h": "Engine hours"}


def bars(result: ComparisonResult) -> "Figure":
    """First the figure by which the cases are ranked."""
    cases, figures = result.cases, records(result.cases)
    wanted = dict.fromkeys([*cases["ranked_by"].dropna(), FUEL, "duration_h", "running_h"])
    keys = [key for key in wanted if any(case[key] for case in figures)][:3] or ["duration_h"]
    figure, axes = plots.figure(1, len(keys), height_in=1.0 + 0.35 * len(cases), sharey=True)
    rows = np.arange(len(cases))
    for panel, key in zip(axes, keys, strict=True):
        values = [case[key] for case in figures]
        colours = [plots.colour(row) for row in rows.tolist()]
        bars = panel.barh(rows, [value or 0.0 for value in values], color=colours)
        panel.bar_label(bars, texts(key, values), padding=3, fontsize=8.5)
        panel.set_xlabel(axis_label(key, _LABELS.get(key)))
        panel.margins(x=0.22)
        panel.grid(axis="y", visible=False)
    axes[0].set_yticks(rows, [plots.shortened(name) for name in cases["name"]])
    axes[0].invert_yaxis()
    return figure


def histories(result: ComparisonResult) -> "Figure":
    """A column for each scenario that has its own reference, since their durations differ."""
    cases = records(result.cases)
    by_reference: dict[str, list[tuple[int, RunResult]]] = {}
    for index, run in enumerate(result.runs):
        if run:
            by_reference.setdefault(cases[index]["reference"], []).append((index, run))
    groups = [group[:_MOST_HISTORIES] for group in by_reference.values()][:3]
    held = all(case["ranked_by"] == PULL for case in cases)
    used = "fuel_t" if any(case["fuel_t"] for case in cases) else "delivered_power_kw"
    keys = ("thrust_kn" if held else "speed_knots", "shaft_rpm", "pitch_ratio", used)
    figure, axes = plots.figure(len(keys), len(groups), height_in=7.6, sharex="col")
    for column, group in enumerate(groups):
        panels = axes[column :: len(groups)]
        unit, label = max(time_axis(run) for _, run in group)
        for index, run in group:
            series, name = run.timeseries, plots.shortened(cases[index]["name"])
            for panel, key in zip(panels, keys, strict=True):
                panel.plot(
                    series["time_s"] / unit, series[key], color=plots.colour(index), label=name
                )
                panel.set_ylabel(axis_label(key))
        panels[-1].set_xlabel(label)
        panels[-1].legend(loc="upper left" if used == "fuel_t" else "lower center")
    figure.align_ylabels()
    return figure
