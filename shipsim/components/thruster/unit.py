"""A tunnel thruster, worked up: T = η₁·η₂·(D·η_M·P)^⅔ in N, m and kW (DNV-ST-0111, 2021, 3.9)."""

from collections.abc import Sequence
from dataclasses import dataclass

from shipsim.components.switchboard.unit import Load, bus_index
from shipsim.components.thruster.schema import Thruster
from shipsim.core.notes import Notes
from shipsim.units import KN, KNOT, KW

_TUNNEL, _MECHANICAL_EFFICIENCY = 900.0, 0.93
_INLETS = {"broken": 1.0, "rounded": 1.07, "other": 0.93}
_NEARLY_AT_REST = 3 * KNOT


@dataclass(frozen=True, eq=False)
class TunnelThruster:
    load: Load
    most_thrust: float
    """Effective, at rated power."""
    most_power: float
    """From the bus."""


def build_thruster(spec: Thruster, buses: Sequence[str], notes: Notes) -> TunnelThruster:
    key = f"thrusters.{spec.name}"
    default = notes.defaults(spec, key)
    inlet = _INLETS[notes.default(spec.inlet, f"{key}.inlet", "broken", "a usual tunnel")]
    size = spec.diameter_m * _MECHANICAL_EFFICIENCY * spec.rated_power_kw
    effective = default("effective_fraction", 0.9, "as DNV-ST-0111 takes it")
    return TunnelThruster(
        Load(spec.name, bus_index(spec.bus, buses, key), 0.0, spec.shed_order, None),
        effective * _TUNNEL * inlet * size ** (2 / 3),
        spec.rated_power_kw * KW / default("efficiency", 0.93, "a motor with its converter"),
    )


def thruster_powers(
    thrusters: Sequence[TunnelThruster], thrust: float, speed: float, notes: Notes
) -> list[float]:
    """From their buses, when each gives the same part of its greatest thrust."""
    if not thrusters:
        if thrust:
            notes.warn("thruster_kn is not used, as the ship has no thrusters.")
        return []
    most = sum(thruster.most_thrust for thruster in thrusters)
    if thrust > most:
        notes.warn(
            f"thruster_kn is {thrust / KN:g}, but the thrusters give at most {most / KN:.1f} kN. "
            "They run at their rated power."
        )
    if thrust and abs(speed) > _NEARLY_AT_REST:
        notes.warn(
            "The thrusters' power is that for a ship at rest. Above about 3 knots they give much "
            "less than thruster_kn for it."
        )
    return [thruster.most_power * min(thrust / most, 1.0) ** 1.5 for thruster in thrusters]
