"""The columns of a diesel's air path."""

from shipsim.components.outputs import Signal
from shipsim.components.prime_mover.unit import PrimeMoverUnit


def air_signals(unit: PrimeMoverUnit) -> dict[str, Signal]:
    if unit.air.path is None:
        return {}
    return {
        "charge_pressure_bar": Signal("charge_pressure", port="air"),
        "air_excess_ratio": Signal("air_excess", role="air_excess", port="air"),
        "exhaust_temperature_c": Signal("exhaust_celsius", role="exhaust", port="air"),
    }
