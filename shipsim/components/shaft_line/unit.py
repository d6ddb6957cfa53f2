"""A drive line, worked up."""

from dataclasses import dataclass

from shipsim.components.propeller.unit import Screw
from shipsim.physics.law import Values
from shipsim.physics.losses import transmission_loss


@dataclass(frozen=True, eq=False)
class DriveLine:
    """A gearbox with its shafts, or a shaft on its own: all that turns as one."""

    name: str
    shafts: tuple[str, ...]
    screw: Screw | None
    rated_speed: float
    rated_torque: float
    inertia: float
    """Of shafts, screws, gears and electric machines. Engines add theirs while in gear."""
    shaft_loss: tuple[float, float, float]
    gear_loss: tuple[float, float, float]
    exclusive: bool
    speed_ramp: float
    slowing_ramp: float
    manoeuvring_ramp: float
    """Of a fixed-pitch screw below sea speed, and of any in an emergency."""
    slew_rate: float = 0.0
    """Of an azimuth drive, in rad/s. A fixed shaft has none."""

    def faces_astern(self, lever: float) -> bool:
        return bool(self.slew_rate) and lever < 0

    def lost_torque(self, torque: Values, speed: Values) -> Values:
        """Between the drives and the propellers, which together absorb `torque`."""
        in_shafts = transmission_loss(torque, speed, *self.shaft_loss)
        return in_shafts + transmission_loss(abs(torque) + in_shafts, speed, *self.gear_loss)
