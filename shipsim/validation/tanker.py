"""Sui's chemical tanker."""

import shipsim
from shipsim.system.vessel import assemble
from shipsim.units import G_PER_KWH, KJ_PER_KG
from shipsim.validation.check import Check, bundled

_SOURCE = "Recomputed from Sui et al. 2019, appendices A and B"
_COLUMNS = {
    "resistance_kn": ("resistance, kN", 0.003),
    "shaft_rpm": ("shaft speed, rpm", 0.003),
    "delivered_power_kw": ("delivered power, kW", 0.003),
    "fuel_index_g_per_t_nmi": ("fuel index, g/(t·nmi)", 0.015),
}
# Constant pitch, generator sets, sea margin 0.15, shaft efficiency held at 0.99.
_POINTS = {
    9.0: (124.3, 105.4, 943, 2.247),
    12.0: (229.1, 141.8, 2321, 3.225),
    13.3: (303.4, 160.7, 3448, 4.110),
}
_SFC_AT_RATED_SPEED = {1.0: 177.0, 0.75: 174.6, 0.5: 174.8, 0.25: 183.5}
_ISO_HEATING_VALUE = 42_700 * KJ_PER_KG


def checks() -> list[Check]:
    result = shipsim.solve_steady(
        bundled("tanker"), speeds_knots=list(_POINTS), control="constant_pitch", power="aux"
    )
    found = [
        Check(_SOURCE, f"Tanker at {speed:g} knots: {quantity}", value, point[key], tolerance)
        for (speed, values), point in zip(_POINTS.items(), result.summary()["points"], strict=True)
        for value, (key, (quantity, tolerance)) in zip(values, _COLUMNS.items(), strict=True)
    ]
    (engine,) = assemble(shipsim.load(bundled("tanker"))).engines
    for load, sfc in _SFC_AT_RATED_SPEED.items():
        power = load * engine.rated_power
        iso_rate = engine.fuel_rate(engine.rated_speed, power) * engine.fuel.heating_value
        ours = iso_rate / _ISO_HEATING_VALUE / power / G_PER_KWH
        quantity = f"Tanker's engine at 167 rpm and {load:.0%} load: ISO sfc, g/kWh"
        found.append(Check(_SOURCE, quantity, sfc, ours, absolute_tolerance=0.1))
    return found
