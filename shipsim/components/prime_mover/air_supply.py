"""How fast an engine can take load: by its turbocharger and smoke limiter, or by a constant lag."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from shipsim.components.prime_mover.schema import PrimeMover
from shipsim.core.notes import Notes
from shipsim.errors import refuse
from shipsim.physics.law import Array
from shipsim.physics.tables import Curve
from shipsim.physics.turbocharger import RATED_AIR_EXCESS, AirPath
from shipsim.physics.weather import ZERO_CELSIUS

_TWO_STROKE = AirPath(
    4.45,
    4.2,
    308.0,
    706.0,
    fuel_ratio=1 / 45,
    pumped=0.0,
    blower=0.05,
    least_air=0.2,
    idle_fuel=0.01,
)
_FOUR_STROKE = AirPath(
    4.2,
    3.4,
    323.0,
    800.0,
    fuel_ratio=1 / 36.3,
    pumped=0.927,
    blower=0.0,
    least_air=0.0,
    idle_fuel=0.08,
)
_SPEEDS = np.linspace(0.1, 1.3, 13)
_HEADROOM = 1.15


@dataclass(frozen=True)
class AirSupply:
    path: AirPath | None
    """A diesel's. It limits the load only where there is no `lag`."""
    rotor_time: float
    least_air_excess: float
    lag: float | None
    step: float
    """With a lag: the fraction of the rating that it accepts at once."""

    def smoke_limit(self, envelope: Callable[[Array], Array]) -> Curve:
        """Fuel for each cycle over charge pressure, by speed, all as fractions of their ratings.

        Makers set the limiter so that the engine can reach its `envelope`, here of torque. So it is
        eased at those speeds where the steady air would otherwise not do.
        """
        nearby = np.max([envelope(_SPEEDS + shift) for shift in (-0.1, 0.0, 0.1)], axis=0)
        assert self.path is not None
        return _smoke_limit(self.path, self.least_air_excess, tuple(nearby.round(3).tolist()))


@lru_cache(maxsize=256)
def _smoke_limit(path: AirPath, least: float, envelope: tuple[float, ...]) -> Curve:
    torque, speed = np.outer(envelope, np.linspace(0.2, 1, 9)), _SPEEDS[:, None]
    steady = path.gas(path.settled(torque, speed), torque, speed).air_excess.min(axis=1)
    return Curve(_SPEEDS, RATED_AIR_EXCESS / np.minimum(least, steady / _HEADROOM))


def air_supply(
    spec: PrimeMover, power: float, two_stroke: bool, key: str, notes: Notes
) -> AirSupply:
    lag, step, diesel = None, 1.0, spec.kind == "diesel"
    if not diesel or spec.given("air_lag_s", "load_step_fraction"):
        default = notes.defaults(spec, key)
        lag = default(
            "air_lag_s", 2.5 * (power / 1e6) ** 0.35 if diesel else 3.0, "by kind and size"
        )
        step = default("load_step_fraction", 0.33 if diesel else 0.25, "typical of its kind")
    if not diesel:
        return AirSupply(None, 1.0, 1.0, lag, step)

    usual, default = (
        _TWO_STROKE if two_stroke else _FOUR_STROKE,
        notes.defaults(spec.turbocharger, f"{key}.turbocharger"),
    )
    like = f"a typical {'two' if two_stroke else 'four'}-stroke; its figures are estimates"
    charge = default("charge_pressure_bar", usual.rated_pressure, like)
    ratio = usual.exhaust_pressure / usual.rated_pressure
    behind = spec.turbocharger.exhaust_pressure_bar or ratio * charge
    if behind >= charge:
        cause = f"must be below the charge pressure, {charge:g} bar"
        raise refuse(f"{key}.turbocharger.exhaust_pressure_bar", cause, "Give both as absolute.")
    hot = default("exhaust_temperature_c", usual.exhaust_temperature - ZERO_CELSIUS, like)
    return AirSupply(
        _shared(
            replace(
                usual,
                rated_pressure=charge,
                exhaust_pressure=behind,
                exhaust_temperature=hot + ZERO_CELSIUS,
            )
        ),
        default("rotor_time_s", 1.5 * (power / 3e6) ** 0.4, "by size"),
        default("least_air_excess_ratio", 1.4),
        lag,
        step,
    )


@lru_cache(maxsize=64)
def _shared(path: AirPath) -> AirPath:
    """Equal engines share the table that a path works out."""
    return path
