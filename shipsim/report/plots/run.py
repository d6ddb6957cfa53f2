"""The plots of a run."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from shipsim.components.engine.unit import MainEngine
from shipsim.physics.law import Array
from shipsim.report import plots
from shipsim.report.wording import axis_label, capitalised, texts, words
from shipsim.simulation.result import RunResult
from shipsim.units import HOUR, KW, RPM

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MOST_SHADED_LEGS = 60
MARGINS_IN = (0.85, 1.95)
_LEGEND_LETTERS = 20
_LEGEND_LINE_IN = 0.2
_LETTER_IN = 0.085
_AMPLE_AIR = 5.0  # an air excess ratio beyond which the figure is of no interest
BARRED_STYLE: dict[str, Any] = {
    "color": plots.ALARM,
    "alpha": 0.1,
    "lw": 0,
    "label": "barred range",
}
_AIR_PATH = {
    "Charge air, bar abs.": "charge_pressure_bar",
    "Air excess ratio": "air_excess_ratio",
    "Exhaust, °C": "exhaust_temperature_c",
}
_STATE_COLOURS = {
    "online": plots.COLOURS[0],
    "driving": plots.COLOURS[2],
    "generating": plots.COLOURS[4],
    "idling": "#b6c2cd",
    "tripped": plots.ALARM,
}


def time_axis(result: RunResult) -> tuple[float, str]:
    """Seconds in the unit of time that suits the run, and its label."""
    duration = result.totals["duration_s"]
    if duration > 20 * 24 * HOUR:
        return 24 * HOUR, "Time, days"
    if duration > 5 * HOUR:
        return HOUR, "Time, h"
    return (60.0, "Time, min") if duration > 0.5 * HOUR else (1.0, "Time, s")


def alike(curves: Mapping[str, Array]) -> list[list[str]]:
    """The names in groups whose curves would hide each other."""
    groups: list[list[str]] = []
    for name, values in curves.items():
        near = 1e-3 * np.abs(np.nan_to_num(values)).max()
        twins = (g for g in groups if np.allclose(curves[g[0]], values, 0, near, equal_nan=True))
        if twin := next(twins, None):
            twin.append(name)
        else:
            groups.append([name])
    return groups


def named(group: list[str], most: int, between: str = "\n") -> str:
    first, *rest = (plots.shortened(name, most) for name in group)
    if not rest:
        return first
    return f"{first}{between}and {rest[0] if len(rest) == 1 else f'{len(rest)} more alike'}"


def distinct_lines(series: pd.DataFrame, legends: Mapping[str, str]) -> list[tuple[str, Array]]:
    """Each with its legend. Columns that coincide share one."""
    curves = {column: series[column].to_numpy(float) for column in legends}
    return [
        (named([legends[column] for column in group], _LEGEND_LETTERS), curves[group[0]])
        for group in alike(curves)
    ]


def _histories(
    result: RunResult,
    series: pd.DataFrame,
    panels: dict[str, dict[str, str]],
    *,
    from_zero: bool = False,
) -> "Figure":
    """A panel for each axis label, with the columns that it maps to their legends."""
    unit, label = time_axis(result)
    drawn = {name: distinct_lines(series, columns) for name, columns in panels.items()}
    lines = [sum(1 + legend.count("\n") for legend, _ in curves) for curves in drawn.values()]
    heights = [max(1.55, _LEGEND_LINE_IN * (count + 1)) for count in lines]
    figure, axes = plots.figure(
        len(drawn),
        1,
        0.6 + sum(heights),
        margins_in=MARGINS_IN,
        sharex=True,
        height_ratios=heights,
    )
    time = series["time_s"].to_numpy() / unit
    for panel, (name, curves) in zip(axes, drawn.items(), strict=True):
        factor = 100 if name.endswith("%") else 1
        for index, (legend, values) in enumerate(curves):
            # Lines often coincide for a while, so each is a little thinner than the one below it.
            width = 1.5 if len(curves) == 1 else max(2.2 - 0.4 * index, 1.0)
            style = "-" if index < len(plots.COLOURS) else "--"
            panel.plot(time, values * factor, style, c=plots.colour(index), lw=width, label=legend)
        if from_zero:
            panel.update_datalim([(0, 0)])
        panel.set_ylabel(name)
        panel.yaxis.set_label_coords(-0.09, 0.5)
        panel.locator_params("y", nbins=5)
        plots.legend_beside(panel)
        _shade_legs(result, panel, unit)
    axes[-1].set(xlabel=label, xlim=(0, max(time[-1], 1e-3)))
    return figure


def is_shaded(result: RunResult) -> bool:
    return 1 < len(result.legs) <= _MOST_SHADED_LEGS


def _shade_legs(result: RunResult, axes: "Axes", unit: float) -> None:
    if is_shaded(result):
        spans = (result.legs[["start_s", "duration_s"]].to_numpy() / unit)[1::2].tolist()
        across = axes.get_xaxis_transform()
        axes.broken_barh(spans, (0, 1), transform=across, color="#f2f5f8", zorder=0)


def propulsion(result: RunResult) -> "Figure":
    lines, series = result._vessel.lines, result.timeseries

    def by_line(quantity: str) -> dict[str, str]:
        return {f"{line.name}.{quantity}": line.name if lines[1:] else "" for line in lines}

    speeds = {"speed_knots": ""}
    if (series["ground_speed_knots"] - series["speed_knots"]).abs().max() > 0.01:
        speeds = {"speed_knots": "through water", "ground_speed_knots": "over ground"}
    panels = {"Speed, knots": speeds, "Shaft speed, rpm": by_line("shaft_rpm")}
    if any(line.screw and line.screw.controllable for line in lines):
        panels["P/D"] = by_line("pitch_ratio")
    panels["Force, kN"] = {"thrust_kn": "thrust", "resistance_kn": "resistance"}
    figure = _histories(result, series, panels)
    shaft = figure.axes[1]
    barred = {
        tuple(edge / engine.gear_ratio / RPM for edge in engine.barred)
        for engine in engines_used(result)
        if engine.barred
    }
    for low, high in sorted(barred):
        shaft.axhspan(low, high, **BARRED_STYLE)
        plots.legend_beside(shaft)
    return figure


def supply_panels(result: RunResult) -> dict[str, dict[str, str]]:
    """Those that have something to show."""
    series = result.timeseries

    def used(role: str) -> dict[str, str]:
        columns = (name for name, signal in result._signals.items() if signal.role == role)
        return {c: c.rpartition(".")[0] for c in columns if series[c].abs().max() > 1e-3}

    driving, feeding = used("drive"), used("source")
    if series["unserved_power_kw"].max() > 1e-3:
        feeding["unserved_power_kw"] = "unserved"
    panels = {
        "Propulsion, kW": driving and driving | {"delivered_power_kw": "delivered"},
        "Electrical, kW": feeding,
        "Charge, %": used("charge"),
        "Fuel rate, kg/h": {"fuel_kg_per_h": ""} if series["fuel_kg_per_h"].any() else {},
    }
    return {name: columns for name, columns in panels.items() if columns}


def supply(result: RunResult) -> "Figure":
    return _histories(result, result.timeseries, supply_panels(result), from_zero=True)


def turbocharged(result: RunResult) -> list[str]:
    """The units with an air path that burnt fuel."""
    names = (c.rpartition(".")[0] for c, each in result._signals.items() if each.role == "exhaust")
    return [name for name in names if result.timeseries[f"{name}.fuel_kg_per_h"].any()]


def air_path(result: RunResult) -> "Figure":
    """A line is broken while its engine burns nothing."""
    series, names = result.timeseries, turbocharged(result)
    firing = {
        f"{name}.{key}": series[f"{name}.{key}"].where(series[f"{name}.fuel_kg_per_h"] > 0)
        for name in names
        for key in _AIR_PATH.values()
    }
    panels = {label: {f"{name}.{key}": name for name in names} for label, key in _AIR_PATH.items()}
    figure = _histories(result, series[["time_s"]].assign(**firing), panels)
    excess = figure.axes[1]
    if excess.dataLim.ymin < _AMPLE_AIR - 1:
        excess.set_ylim(min(excess.dataLim.ymin, 1.0), min(excess.get_ylim()[1], _AMPLE_AIR))
    return figure


def engines_used(result: RunResult) -> list[MainEngine]:
    series = result.timeseries
    return [e for e in result._vessel.engines if series[f"{e.name}.fuel_kg_per_h"].max() > 0]


def draw_envelope(axes: "Axes", engine: MainEngine) -> None:
    knots = engine.torque_limit.x
    inside = knots[(knots > engine.min_speed) & (knots < engine.max_speed)]
    speed = np.r_[engine.min_speed, inside, engine.max_speed]
    outline = (np.r_[speed[0], speed, speed[-1]] / RPM, np.r_[0, engine.power_limit(speed), 0] / KW)
    axes.plot(*outline, color=plots.INK, lw=1.2, label="envelope")
    axes.set(xlabel=axis_label("engine_rpm"), ylabel="Brake power, kW")


def energy(result: RunResult) -> "Figure":
    flows = result.energy
    total = flows.loc[flows["side"] == "in", "energy_kwh"].sum() or 1.0
    shown = flows[flows["energy_kwh"].abs() > 5e-4 * total]
    shown = shown.sort_values(["side", "energy_kwh"], ascending=[True, False])
    figure, (axes,) = plots.figure(height_in=0.7 + 0.3 * len(shown), margins_in=(1.6, 0.1))
    useful = shown["item"].isin(["resistance", "hotel_load", "battery_charge", "kinetic_gain"])
    kinds = np.where(shown["side"] == "in", "input", np.where(useful, "put to use", "lost"))
    rows, values = np.arange(len(shown)), shown["energy_kwh"].to_numpy()
    amounts = texts("energy_kwh", values.tolist())
    for kind, colour in (
        ("input", plots.GREY),
        ("put to use", plots.COLOURS[2]),
        ("lost", plots.COLOURS[1]),
    ):
        if (own := kinds == kind).any():
            bars = axes.barh(rows[own], values[own], color=colour, label=kind)
            labels = [f"{amounts[row]} kWh, {100 * values[row] / total:.1f} %" for row in rows[own]]
            axes.bar_label(bars, labels, padding=4, fontsize=8.5)
    axes.set_yticks(rows, [capitalised(words(item)) for item in shown["item"]])
    axes.set(xticks=[], xlim=(min(values.min(initial=0), 0), 1.25 * total))
    axes.spines["bottom"].set_visible(False)
    figure.subplots_adjust(bottom=0.02)
    axes.invert_yaxis()
    axes.grid(axis="y", visible=False)
    if len(shown):
        axes.legend(loc="lower right")
    return figure


def timeline(result: RunResult) -> "Figure":
    from matplotlib.patches import Patch

    names, (unit, label) = list(result._vessel.units), time_axis(result)
    labels = [plots.shortened(name, 30) for name in names]
    margins = (max(0.3 + _LETTER_IN * max(map(plots.letters, labels)), MARGINS_IN[0]), 1.2)
    figure, (axes,) = plots.figure(height_in=max(0.7 + 0.28 * len(names), 1.9), margins_in=margins)
    for (name, state), periods in result.timeline.groupby(["unit", "state"]):
        spans = np.column_stack([periods["start_s"], periods["end_s"] - periods["start_s"]]) / unit
        colour = _STATE_COLOURS[str(state)]
        axes.broken_barh(spans.tolist(), (names.index(str(name)) - 0.3, 0.6), color=colour, lw=0.4)
    states = set(result.timeline["state"])
    handles: list[Any] = [Patch(color=c, label=s) for s, c in _STATE_COLOURS.items() if s in states]
    for kind, style in (("shed", ":"), ("blackout", "--")):
        times = result.events.loc[result.events["kind"] == kind, "time_s"] / unit
        lines = [
            axes.axvline(time, color=plots.ALARM, ls=style, lw=1, label=kind)
            for time in times[:100]
        ]
        handles += lines[:1]
    axes.set_yticks(range(len(names)), labels)
    axes.set(xlabel=label, ylim=(len(names) - 0.5, -0.5))
    axes.set_xlim(0, max(result.totals["duration_s"] / unit, 1e-3))
    axes.grid(axis="y", visible=False)
    plots.legend_beside(axes, handles)
    return figure
