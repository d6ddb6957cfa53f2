"""The plots of the fits to data sheets, to operating points and to a sea trial."""

from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from shipsim.calibration.engine_fit import EngineFitResult
from shipsim.calibration.loss_fit import LossFitResult
from shipsim.calibration.propeller_fit import PropellerFitResult
from shipsim.calibration.trial_manoeuvre_fit import ManoeuvreCurves
from shipsim.report import plots
from shipsim.report.wording import axis_label

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def fuel_curves(result: EngineFitResult) -> "Figure":
    figure, (rates, sfcs) = plots.figure(1, 2)
    given = result.residuals.astype(float)
    low, high = given["power_kw"].min(), given["power_kw"].max()
    top = max(high, result.rated_power_kw)
    for power, style in ((np.linspace(0, top, 201), "--"), (np.linspace(low, high, 201), "-")):
        rate = np.polynomial.polynomial.polyval(power, result.coefficients_kg_per_h)
        loaded = power >= min(0.1 * top, low or top)
        rates.plot(power, rate, style, color=plots.colour(0))
        sfcs.plot(power[loaded], 1e3 * rate[loaded] / power[loaded], style, color=plots.colour(0))
    labels = {"fuel_kg_per_h": "Fuel rate, kg/h", "sfc_g_per_kwh": "SFC, g/kWh"}
    for panel, (key, label) in zip((rates, sfcs), labels.items(), strict=True):
        panel.plot(given["power_kw"], given[key], "o", color=plots.colour(1))
        panel.set(xlabel="Power, kW", ylabel=label, xlim=(0, None))
    return figure


def loss_curves(result: LossFitResult) -> "Figure":
    figure, (losses, efficiencies) = plots.figure(1, 2)
    given, efficiency = result.residuals["load_fraction"], result.residuals["efficiency"]
    load = np.linspace(0, max(given.max(), 1.0), 201)
    loaded = load[load >= min(0.1, given.min())]
    losses.plot(100 * load, 100 * result.loss(load))
    losses.plot(100 * given, 100 * given * result.power_factor * (1 / efficiency - 1), "o")
    losses.set(xlabel="Load, %", ylabel="Loss, % of rating", xlim=(0, None), ylim=(0, None))
    efficiencies.plot(100 * loaded, 100 * result.efficiency(loaded))
    efficiencies.plot(100 * given, 100 * efficiency, "o")
    efficiencies.set(xlabel="Load, %", ylabel="Efficiency, %", xlim=(0, None))
    return figure


def propeller_errors(result: PropellerFitResult) -> "Figure":
    figure, axes = plots.figure(1, 2, height_in=3.4)
    panels = (("power_error", "Power error, %", 100), ("pitch_error", "P/D error", 1))
    for panel, (key, label, scale) in zip(axes, panels, strict=True):
        panel.axhline(0, color=plots.GREY, lw=0.8)
        for name, marker, points in (
            ("Fitted", "o", result.residuals),
            ("Predicted", "x", result.predicted),
        ):
            if key in points and len(known := points.dropna(subset=key)):
                panel.plot(known["pitch_ratio"], scale * known[key], marker, ms=5, label=name)
        panel.set(xlabel="P/D", ylabel=label)
    plots.legend_beside(axes[-1])
    return figure


def against_trial(runs: pd.DataFrame) -> "Figure":
    runs = runs.sort_values("speed_knots").astype("Float64").astype(float)
    keys = [
        key for key in ("delivered_power_kw", "shaft_rpm") if runs[f"after_{key}"].notna().any()
    ]
    figure, axes = plots.figure(1, len(keys))
    speed = runs["speed_knots"]
    for panel, key in zip(axes, keys, strict=True):
        panel.plot(speed, runs[f"before_{key}"], ".--", color=plots.GREY, label="Before")
        panel.plot(speed, runs[f"after_{key}"], ".-", label="Calibrated")
        panel.plot(speed, runs[key], "o", color=plots.colour(1), mfc="none", label="Trial")
        panel.set(xlabel="Speed, knots", ylabel=axis_label(key))
    plots.legend_beside(axes[-1])
    return figure


def against_manoeuvre(track: ManoeuvreCurves) -> "Figure":
    figure, axes = plots.figure(1, 2, height_in=3.0)
    row = track.manoeuvre
    trial: dict[str, Any] = {"color": plots.colour(1), "mfc": "none"}
    for panel, key in zip(axes, ("speed_knots", "shaft_rpm"), strict=True):
        panel.plot(track.before["time_s"], track.before[key], "--", c=plots.GREY, label="Before")
        panel.plot(track.after["time_s"], track.after[key], label="Fitted")
        panel.plot(track.measured["time_s"], track.measured[key], "o", ms=4, label="Trial", **trial)
        panel.set(xlabel="Time, s", ylabel=axis_label(key))
    if row.time_s:
        axes[0].plot(
            [0, row.time_s], [row.initial_speed_knots, row.final_speed_knots], "o", **trial
        )
    if row.astern_time_s:
        axes[1].axvline(row.astern_time_s, c=plots.colour(1), ls=":", label="Trial: astern")
    plots.legend_beside(axes[-1])
    return figure
