"""How good a setting is. Every indicator is turned into a cost, of which less is better."""

from dataclasses import dataclass

import numpy as np

from shipsim.design.combinator.drive import Drivetrain, Points
from shipsim.design.combinator.inception import Inception
from shipsim.physics.cavitation import cavitation_number, effective_angle_of_attack
from shipsim.physics.law import Array
from shipsim.units import HOUR, TONNE

INDICATORS = {
    "propeller_efficiency": ("open_water_efficiency", -1.0),
    "engine_efficiency": ("engine_efficiency", -1.0),
    "fuel": ("total_fuel_t_per_h", 1.0),
    "co2e": ("co2e_t_per_h", 1.0),
    "angle_of_attack": ("angle_of_attack_error_deg", 1.0),
    "cavitation": ("inception_distance", 1.0),
}
"""For each, its column in a curve, and the sign that makes that a cost."""

_CAVITATING = 1.0  # in J: more than any free point lies from the pressure side


@dataclass(frozen=True)
class Judge:
    drivetrain: Drivetrain
    target_angle: float
    inception: Inception | None
    pressure_side_factor: float

    @property
    def indicators(self) -> list[str]:
        """Without gas engines, CO2e says no more than fuel does."""
        vessel = self.drivetrain.plant.vessel
        weights = vessel.ship.combinator_design.weights
        wanted = {
            "cavitation": self.inception,
            "co2e": vessel.has_gas_engines or (weights and weights.co2e),
        }
        return [name for name in INDICATORS if wanted.get(name, True)]

    def cost(self, name: str, points: Points) -> Array:
        """In the unit of the indicator's column. `design_pitch` is served too."""
        match name:
            case "propeller_efficiency":
                return -points.open_water_efficiency
            case "engine_efficiency":
                return -points.engine_efficiency
            case "fuel":
                return points.fuel_rate * HOUR / TONNE
            case "co2e":
                return points.co2e_rate * HOUR / TONNE
            case "angle_of_attack":
                angle = np.sign(points.speed) * angle_of_attack(self.drivetrain, points)
                return np.where(points.speed == 0, 0.0, np.degrees(abs(angle - self.target_angle)))
            case "cavitation":
                suction, pressure = self.cavitation_margins(points)
                outside = -np.minimum(suction, 0.0) - np.minimum(pressure, 0.0)
                distance = np.abs(pressure) + np.where(outside > 0, _CAVITATING + outside, 0.0)
                return np.where(points.speed > 0, distance, 0.0)
        ahead, astern = self.drivetrain.screw.design_pitch, self.drivetrain.pitch_range[0]
        held = np.abs(points.pitch - np.where(points.speed > 0, ahead, astern))
        return np.where(points.speed == 0, 0.0, held)

    def advance_ratios(self, points: Points) -> tuple[Array, Array]:
        """J in the mean wake; and c·J without a wake, the most that a blade meets in a turn."""
        per_turn = points.shaft_speed / (2 * np.pi) * self.drivetrain.screw.diameter
        return points.advance_speed / per_turn, self.pressure_side_factor * points.speed / per_turn

    def cavitation_number(self, points: Points) -> Array:
        screw, density = self.drivetrain.screw, self.drivetrain.hull.density
        number = cavitation_number(points.shaft_speed, screw.diameter, screw.immersion, density)
        return np.asarray(number)

    def cavitation_margins(self, points: Points) -> tuple[Array, Array]:
        """In J, to the suction side and to the pressure side. Negative means cavitation."""
        assert self.inception is not None
        suction, pressure = self.inception.lines(points.pitch, self.cavitation_number(points))
        mean, greatest = self.advance_ratios(points)
        return mean - suction, pressure - greatest


def angle_of_attack(drivetrain: Drivetrain, points: Points) -> Array:
    screw = drivetrain.screw
    return np.asarray(
        effective_angle_of_attack(
            points.pitch,
            points.advance_speed,
            points.shaft_speed,
            screw.diameter,
            screw.inflow_factor,
        )
    )


@dataclass(frozen=True)
class Span:
    """An indicator's best and worst cost within the limits, at each of some speeds."""

    best: Array
    worst: Array

    def regret(self, cost: Array) -> Array:
        """0 for the best and 1 for the worst. Differences too small to matter count for little."""
        least = 1e-3 * np.abs(self.best) + 1e-6
        return np.asarray((cost - self.best) / np.maximum(self.worst - self.best, least))
