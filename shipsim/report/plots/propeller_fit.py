"""The plots of a screw fitted to operating points."""

from typing import TYPE_CHECKING

from shipsim.calibration.propeller_fit import PropellerFitResult
from shipsim.report import plots

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def errors(result: PropellerFitResult) -> "Figure":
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
