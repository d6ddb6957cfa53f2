"""The plots of a resistance curve, and the open-water diagram of a chosen or a fitted screw."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import pandas as pd

from shipsim.report import plots
from shipsim.report.wording import axis_label, label_and_unit

if TYPE_CHECKING:
    from matplotlib.figure import Figure

POWERS = ("effective_power_kw", "delivered_power_kw")


def against_speed(points: pd.DataFrame, parts: list[str]) -> "Figure":
    points = points.sort_values("speed_knots")
    speed = points["speed_knots"]
    figure, axes = plots.figure(1, 1 + ("total_kn" in points), height_in=4.2)
    if "total_kn" in points:
        if parts:
            labels = [label_and_unit(name)[0] for name in parts]
            axes[0].stackplot(speed, points[parts].T, labels=labels, alpha=0.8)
        axes[0].plot(speed, points["total_kn"], ".-", color=plots.INK, label="Total")
        axes[0].set(ylabel=axis_label("total_kn", "Resistance"))
    for name in (name for name in POWERS if name in points):
        axes[-1].plot(speed, points[name], ".-", label=label_and_unit(name)[0])
    axes[-1].set(ylabel="Power, kW")
    for panel in axes:
        panel.set(xlabel="Speed, knots")
        panel.legend(loc="upper left", reverse=True)
    return figure


def open_water_diagram(
    curves: Sequence[tuple[str, pd.DataFrame]], points: pd.DataFrame
) -> "Figure":
    """Labelled curves over `advance_ratio`, and a dot for each of `points`."""
    figure, axes = plots.figure(1, 3, height_in=4.0, sharex=True)
    panels = (("kt", "KT", 1), ("kq", "10·KQ", 10), ("open_water_efficiency", "Efficiency", 1))
    for panel, (key, label, scale) in zip(axes, panels, strict=True):
        for name, curve in curves:
            panel.plot(curve["advance_ratio"], scale * curve[key], label=name)
        if key in points:
            panel.plot(points["advance_ratio"], scale * points[key], "o", color=plots.INK, ms=4)
        panel.set(xlabel="Advance ratio J", ylabel=label)
    plots.legend_below(figure, axes[0])
    return figure
