"""Ka screws in nozzle 19A (Oosterveld 1970, 1973), from the bollard to zero thrust."""

from functools import cache, lru_cache

import numpy as np

from shipsim.bundled import DATA, read_rows
from shipsim.physics.law import Array, Values

PITCH_RATIOS = (0.6, 1.4)
AREA_RATIOS = {3: 0.65, 4: 0.70, 5: 0.75}
"""Of the screw that was tested with each number of blades."""
ASTERN_THRUST = 0.7
"""At the bollard, over that ahead at equal power (DNV-ST-0111, for fixed pitch in a duct)."""


def open_water(advance_ratio: Values, pitch_ratio: float, blades: int) -> tuple[Values, Values]:
    """KT, of screw and nozzle together, and KQ."""
    kt, kq = (_polynomial(name, pitch_ratio, blades) for name in ("KT", "KQ"))
    return np.polyval(kt, advance_ratio), np.polyval(kq, advance_ratio)


def nozzle_thrust(advance_ratio: Values, pitch_ratio: float, blades: int) -> Values:
    """KTN: the nozzle's part of KT."""
    return np.polyval(_polynomial("KTN", pitch_ratio, blades), advance_ratio)


def zero_thrust_advance_ratio(pitch_ratio: float, blades: int) -> float:
    """The J at which the polynomials end."""
    roots = np.roots(_polynomial("KT", pitch_ratio, blades))
    return float(roots.real[(roots.imag == 0) & (roots.real > 0)].min())


@lru_cache(maxsize=8)
def _polynomial(quantity: str, pitch_ratio: float, blades: int) -> Array:
    """In J, highest power first."""
    coefficient, of_pitch, of_advance = _terms(quantity, blades)
    by_power = np.bincount(of_advance.astype(int), coefficient * pitch_ratio**of_pitch)
    return np.array(by_power[::-1], dtype=float)


@cache
def _terms(quantity: str, blades: int) -> Array:
    rows = (list(row.values()) for row in read_rows(DATA / "ka_19a_polynomials.csv"))
    chosen = [row[2:] for row in rows if row[0].startswith(f"Ka{blades}") and row[1] == quantity]
    return np.array(chosen, dtype=float).T
