"""An engine's air supply in a run."""

from collections.abc import Callable

from shipsim.components.prime_mover.air_supply import AirSupply
from shipsim.components.prime_mover.equations import AirRecord
from shipsim.core.record import SELF_CORRECTING
from shipsim.core.state_vector import StateVector
from shipsim.physics.law import Array

_SIZES = (
    *("rated_pressure", "rated_head", "charge_temperature", "heating", "fuel_ratio"),
    *("turbine_area", "efficiency", "pumped", "blower", "idle_fuel"),
)


class AirControl:
    def __init__(
        self, state: StateVector, index: int, supply: AirSupply, envelope: Callable[[Array], Array]
    ) -> None:
        """`envelope` is torque by speed, both as fractions of their ratings."""
        self.record = record = state.all(AirRecord)[index]
        self._path = path = supply.path
        record.lag, record.step, record.rotor_time = (
            supply.lag or 0.0,
            supply.step,
            supply.rotor_time,
        )
        self.variables = record.variables(caught_up=SELF_CORRECTING) if supply.lag else []
        if path:
            for name in _SIZES:
                setattr(record, name, getattr(path, name))
            record.blown_through_table = state.tables.add(path.blown_through)
            self.variables += record.variables(boost=SELF_CORRECTING)
        if not supply.lag:
            record.smoke_table = state.tables.add(supply.smoke_limit(envelope))

    def settle(self, torque: float, speed: float, charged: bool = True) -> None:
        """As if it had long been at this point. One that has just fired is not yet `charged`."""
        self.record.caught_up = torque
        self.record.boost = (
            self._path.settled(float(torque), speed) if self._path and charged else 0.0
        )
