"""A propeller's cavitation inception lines, at any pitch (Sharoubim 2021, section 6.4)."""

from collections.abc import Sequence

import numpy as np
from scipy.interpolate import RegularGridInterpolator, make_interp_spline

from shipsim.core.description import column
from shipsim.documents.combinator_design import INCEPTION_LINES, InceptionRow
from shipsim.physics.law import Array, Values


class Inception:
    """The lines are straight between the given points, and carry straight on beyond them."""

    def __init__(self, rows: Sequence[InceptionRow]) -> None:
        pitch, number = column(rows, "pitch_ratio"), column(rows, "cavitation_number")
        pitches, numbers = np.unique(pitch), np.unique(number)

        def line(name: str, at_pitch: float) -> Array:
            ratio = column(rows, name)
            given = np.flatnonzero((pitch == at_pitch) & ~np.isnan(ratio))
            given = given[np.argsort(number[given])]
            return np.asarray(make_interp_spline(number[given], ratio[given], k=1)(numbers))

        grid = np.array([[line(name, at) for name in INCEPTION_LINES] for at in pitches])
        self.pitch_range = float(pitches[0]), float(pitches[-1])
        self._lines = RegularGridInterpolator(
            (pitches, numbers), grid.swapaxes(1, 2), bounds_error=False, fill_value=None
        )

    def lines(self, pitch: Values, cavitation_number: Values) -> tuple[Array, Array]:
        """The advance ratios between which the blades are free: suction side, pressure side."""
        pitch, number = np.broadcast_arrays(pitch, cavitation_number)
        ratios = self._lines(np.column_stack((pitch.ravel(), number.ravel())))
        return ratios[:, 0].reshape(pitch.shape), ratios[:, 1].reshape(pitch.shape)
