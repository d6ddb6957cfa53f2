"""The plots of a fuel-rate fit."""

from typing import TYPE_CHECKING

import numpy as np

from shipsim.calibration.engine_fit import EngineFitResult
from shipsim.report import plots

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def curves(result: EngineFitResult) -> "Figure":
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
