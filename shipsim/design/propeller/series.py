"""The series of screws that the search can choose from."""

from collections.abc import Callable
from typing import NamedTuple

from shipsim.physics import b_series, ka_series
from shipsim.physics.law import Values


class ScrewSeries(NamedTuple):
    """Its functions end with the pitch ratio, the area ratio and the number of blades."""

    title: str
    pitch_ratios: tuple[float, float]
    open_water: Callable[[Values, float, float, int], tuple[Values, Values]]
    zero_thrust_advance_ratio: Callable[[float, float, int], float]
    nozzle_thrust: Callable[[float, float, float, int], float]
    area_ratios: dict[int, float] | None = None
    """By number of blades, if only these were tested."""


SERIES = {
    "b_series": ScrewSeries(
        "B-series",
        b_series.PITCH_RATIOS,
        b_series.open_water,
        b_series.zero_thrust_advance_ratio,
        lambda *_: 0.0,
    ),
    "ka_series": ScrewSeries(
        "Ka-series",
        ka_series.PITCH_RATIOS,
        lambda j, pitch, _, blades: ka_series.open_water(j, pitch, blades),
        lambda pitch, _, blades: ka_series.zero_thrust_advance_ratio(pitch, blades),
        lambda j, pitch, _, blades: float(ka_series.nozzle_thrust(j, pitch, blades)),
        ka_series.AREA_RATIOS,
    ),
}
