"""Whether an engine's fuel figures can be believed, and which fuel they are of."""

import numpy as np

from shipsim.components.fuel.unit import FuelProperties
from shipsim.core.notes import Assumption, Notes, show
from shipsim.errors import refuse
from shipsim.physics.law import Array
from shipsim.units import KJ_PER_KG, KW, RPM

_POSSIBLE = (0.02, 0.7)
_LIKELY = {  # assumed, with a little room beyond the best and the worst that are built
    "slow-speed diesel": (0.28, 0.56),
    "medium- or high-speed diesel": (0.28, 0.53),
    "gas turbine": (0.15, 0.46),
}
_SLOW_SPEED = 300 * RPM
_LIKE_OIL = 0.065  # residual fuel is 6 % below ISO's heating value, and butane 7 % above


def check_efficiency(
    kind: str, rated_speed: float, power: Array, efficiency: Array, key: str, notes: Notes
) -> None:
    """The first point is the rating. Elsewhere an engine may be as poor as it likes."""
    if not _POSSIBLE[0] <= efficiency[0] <= _POSSIBLE[1]:
        cause = f"makes the engine {efficiency[0]:.0%} efficient at its rating"
        raise refuse(key, cause, "Check the figures and their units.")
    name = "slow-speed diesel" if rated_speed <= _SLOW_SPEED else "medium- or high-speed diesel"
    name = name if kind == "diesel" else "gas turbine"
    (worst, best), peak = _LIKELY[name], int(np.argmax(efficiency))
    at = 0 if not worst <= efficiency[0] <= best else peak
    if not worst <= efficiency[at] <= best:
        notes.warn(
            f"{key}: an efficiency of {efficiency[at]:.1%} at {power[at] / KW:,.0f} kW is "
            f"unlikely, as a {name} has {worst:.0%} to {best:.0%}. Check the figures, their "
            "units, and which fuel they are of."
        )


def state_rescaling(
    reference: float, stated: bool, fuel: FuelProperties, key: str, notes: Notes
) -> None:
    """Oil engines are quoted on ISO fuel. For any other fuel that is a guess, unless `stated`."""
    factor = reference / fuel.heating_value
    if abs(factor - 1) < 1e-9:
        return
    rescaling = (
        f"rescaled by {factor:.3f} to {fuel.name} of {fuel.heating_value / KJ_PER_KG:,.0f} kJ/kg, "
        "at equal efficiency"
    )
    value = show(reference / KJ_PER_KG)
    reason = f"the fuel figures are {rescaling}" if stated else f"default: ISO fuel, {rescaling}"
    notes.assumptions.append(Assumption(f"{key}.heating_value_kj_per_kg", value, reason))
    if not stated and abs(1 / factor - 1) > _LIKE_OIL:
        notes.warn(
            f"The figures of engines that burn {fuel.name} are taken as of ISO diesel, with a "
            f"heating value of {value} kJ/kg, and {rescaling}. If they are of {fuel.name} itself, "
            'give each engine sfc_basis = "own_fuel"; if not, sfc_basis = "iso".'
        )
