"""A towing tank's coefficients, extrapolated to a table of the ship's resistance (ITTC 1978)."""

import math

import numpy as np

from shipsim.components.hull.kinds import MERCHANT_KINDS
from shipsim.components.hull.resistance_schema import (
    COEFFICIENTS,
    FACTORS,
    CoefficientResistance,
    ResistanceRow,
    TableResistance,
)
from shipsim.components.hull.schema import HullParticulars
from shipsim.core.description import column
from shipsim.core.notes import Notes
from shipsim.errors import refuse
from shipsim.physics.holtrop import laden_correlation_allowance
from shipsim.physics.hull import (
    FRESH_WATER_VISCOSITY,
    SEA_WATER_VISCOSITY,
    friction_coefficient,
    usual_wetted_area,
)
from shipsim.physics.law import Array
from shipsim.units import GRAVITY, KN, KNOT, TONNE

_GREATEST = 0.05  # no ship's coefficient is larger, and none in thousandths is smaller throughout
_OF_THE_MODEL = ("model_length_m", "model_viscosity_m2_per_s")
_OF_THE_SHIP = ("form_factor", "correlation_allowance", "viscosity_m2_per_s")


def at_full_scale(
    particulars: HullParticulars, spec: CoefficientResistance, density: float, notes: Notes
) -> tuple[TableResistance, float]:
    """The table, and the wetted area that it rests on."""
    length, stated = particulars.waterline_length, particulars.stated_length
    if length is None or stated is None:
        cause = "is needed to turn Froude numbers into speeds"
        raise refuse("hull.length_m", cause, "Give it, or length_bp_m.")
    if particulars.length_m and particulars.length_bp_m:
        notes.default(spec.froude_length_m, "resistance.froude_length_m", stated, "the waterline")
    speed = column(spec.table, "froude_number") * math.sqrt(
        GRAVITY * (spec.froude_length_m or stated)
    )
    area = spec.wetted_area_m2 or _estimated_area(particulars, length, density, notes)
    total = _total_coefficient(particulars, spec, speed, length, density, notes)
    for index in np.flatnonzero(total <= 0):
        cause = f"gives the ship no resistance at {spec.table[index].froude_number:g}"
        raise refuse("resistance.table", cause, "Check that row, and the form_factor.")
    force = density / 2 * speed**2 * area * total
    rows = [
        ResistanceRow.model_construct(
            speed_knots=float(at / KNOT),
            resistance_kn=None if np.isnan(newtons) else float(newtons / KN),
            **{key: getattr(row, key) for key in FACTORS},
        )
        for row, at, newtons in zip(spec.table, speed, force, strict=True)
    ]
    shared = {key: getattr(spec, key) for key in TableResistance.model_fields}
    shared |= {"model": "table", "table": rows}
    return TableResistance.model_construct(None, **shared), area


def _estimated_area(
    particulars: HullParticulars, length: float, density: float, notes: Notes
) -> float:
    key, volume = "resistance.wetted_area_m2", particulars.volume(density)
    if not (volume and particulars.draught_m):
        raise refuse(key, "is needed to turn coefficients into forces", "Give that of the report.")
    notes.warn(f"The tank's coefficients are applied to an estimated area. Give {key}.")
    usual = usual_wetted_area(length, particulars.draught_m, volume)
    return notes.default(None, key, usual, "the formula of Denny and Mumford")


def _total_coefficient(
    particulars: HullParticulars,
    spec: CoefficientResistance,
    speed: Array,
    length: float,
    density: float,
    notes: Notes,
) -> Array:
    """C_T of the ship in each row, or NaN."""
    name, *spare = (key for key in COEFFICIENTS if any(row.given(key) for row in spec.table))
    values = column(spec.table, name)
    if np.nanmax(values) > _GREATEST:
        values = values / 1000
        notes.assume(f"resistance.table.{name}", "times 1,000", "too large to be anything else")
    unused = {"total_coefficient": (*_OF_THE_MODEL, *_OF_THE_SHIP), COEFFICIENTS[1]: _OF_THE_MODEL}
    if spare := [*spare, *spec.given(*unused.get(name, ()))]:
        notes.warn(
            f"The resistance follows from the table's {name}, so these go unused: "
            f"{', '.join(spare)}."
        )
    if name == "total_coefficient":
        return values
    default = notes.defaults(spec, "resistance")
    form = default("form_factor", 1.0, "as in the ITTC's method of 1957")
    if name == "model_total_coefficient":
        if spec.model_length_m is None:
            raise refuse("resistance.model_length_m", f"is needed with {name}", "Give it.")
        tank = default("model_viscosity_m2_per_s", FRESH_WATER_VISCOSITY, "fresh water at 15 °C")
        towed = speed * math.sqrt(spec.model_length_m / length)
        values = values - form * friction_coefficient(towed, spec.model_length_m, tank)
    usual = laden_correlation_allowance(length), "Holtrop's"
    if (kind := MERCHANT_KINDS.get(particulars.kind)) and (volume := particulars.volume(density)):
        tonnes = volume * density / TONNE
        usual = kind.allowance(tonnes, particulars.deadweight_t), "Kristensen's, with still air"
    sea = default("viscosity_m2_per_s", SEA_WATER_VISCOSITY, "sea water at 15 °C")
    friction = form * friction_coefficient(speed, length, sea)
    return np.asarray(friction + values + default("correlation_allowance", *usual))
