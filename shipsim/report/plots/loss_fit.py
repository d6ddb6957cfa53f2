"""The plots of a loss fit."""

from typing import TYPE_CHECKING

import numpy as np

from shipsim.calibration.loss_fit import LossFitResult
from shipsim.report import plots

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def curves(result: LossFitResult) -> "Figure":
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
