"""The plots of a comparison."""

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from shipsim.report import plots
from shipsim.report.plots.run import time_axis, turbocharged
from shipsim.report.wording import axis_label, texts
from shipsim.results import records
from shipsim.simulation.result import RunResult
from shipsim.studies.comparison import ComparisonResult
from shipsim.studies.ranking import ENERGY, FUEL, PULL

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_HISTORIES = 8
_LABELS = {FUEL: "Fuel", ENERGY: "Energy", "running_h": "Engine hours"}
_LABELS |= {"exhaust_temperature_c": "Exhaust, estimated"}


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


def _curve(run: RunResult, key: str) -> "pd.Series[float] | None":
    """The ship's, her slowest bus's, or that of her hottest main engine, or else set."""
    series = run.timeseries
    if key in series:
        return series[key]
    if key == "frequency_hz":
        buses = [column for column, signal in run._signals.items() if signal.role == "frequency"]
        return series[buses].min(axis="columns") if buses else None
    names = turbocharged(run)
    names = [engine.name for engine in run._vessel.engines if engine.name in names] or names
    return series[[f"{name}.{key}" for name in names]].max(axis="columns") if names else None


def history_keys(result: ComparisonResult) -> list[str]:
    """Those for which some case has something to show."""
    cases, runs = records(result.cases), [run for run in result.runs if run]
    held = all(case["ranked_by"] == PULL for case in cases)
    used = "fuel_t" if any(case["fuel_t"] for case in cases) else "delivered_power_kw"
    keys = ["thrust_kn" if held else "speed_knots", "shaft_rpm", "pitch_ratio"]
    keys += ["frequency_hz", "exhaust_temperature_c", used]
    return [
        key
        for key in keys
        if any((curve := _curve(run, key)) is not None and curve.any() for run in runs)
    ]


def histories(result: ComparisonResult) -> "Figure":
    """A column for each scenario that has its own reference, since their durations differ."""
    cases = records(result.cases)
    by_reference: dict[str, list[tuple[int, RunResult]]] = {}
    for index, run in enumerate(result.runs):
        if run:
            by_reference.setdefault(cases[index]["reference"], []).append((index, run))
    groups = [group[:_MOST_HISTORIES] for group in by_reference.values()][:3]
    keys = history_keys(result)
    figure, axes = plots.figure(len(keys), len(groups), 0.8 + 1.7 * len(keys), sharex="col")
    for column, group in enumerate(groups):
        panels = axes[column :: len(groups)]
        unit, label = max(time_axis(run) for _, run in group)
        for index, run in group:
            time, name = run.timeseries["time_s"] / unit, plots.shortened(cases[index]["name"])
            for panel, key in zip(panels, keys, strict=True):
                if (curve := _curve(run, key)) is not None:
                    panel.plot(time, curve, color=plots.colour(index), label=name)
                panel.set_ylabel(axis_label(key, _LABELS.get(key)))
        panels[-1].set_xlabel(label)
        panels[-1].legend(loc="upper left" if keys[-1] == "fuel_t" else "lower center")
    figure.align_ylabels()
    return figure
