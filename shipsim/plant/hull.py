"""A hull ready for calculation, whatever its data came from."""

from dataclasses import dataclass

from shipsim.model.hull import HullParticulars
from shipsim.physics.law import Values
from shipsim.physics.tables import Curve
from shipsim.plant.exposure import Exposure
from shipsim.plant.notes import Notes


@dataclass(frozen=True, eq=False)
class Hull:
    """Curves are over speed through the water in m/s, signed: they cover astern as well."""

    density: float
    mass: float | None
    """Displacement in kg. Static calculations do without."""
    added_mass: float
    """As a fraction of `mass`."""
    deadweight: float | None
    """In kg."""
    resistance_coefficient: Curve | None
    """R/(V·|V|) in calm water, so that quadratic resistance is exact down to rest. None when the
    ship has only a speed-power table and no propeller to work it back through."""
    wake: Curve
    thrust_deduction: Curve
    rotative_efficiency: Curve
    delivered_power_coefficient: Curve | None
    """P/V³ from a speed-power table: the power delivered to all propellers, in calm water."""
    shaft_speed: Curve | None
    """In rad/s, if the speed-power table gives it."""
    speed_range: tuple[float, float]
    """The speeds that the data or the method cover."""
    exposure: Exposure

    def advance_speed(self, speed: Values) -> Values:
        return speed * (1 - self.wake(speed))

    def thrust_needed(self, resistance: Values, speed: Values) -> Values:
        """Of all propellers together."""
        return resistance / (1 - self.thrust_deduction(speed))


def no_hull(notes: Notes) -> Hull:
    """For a power plant alone, which is always held fast: a point mass that meets no force."""
    none = Curve.constant(0.0)
    return Hull(
        density=1.0,
        mass=1.0,
        added_mass=0.0,
        deadweight=None,
        resistance_coefficient=none,
        wake=none,
        thrust_deduction=none,
        rotative_efficiency=Curve.constant(1.0),
        delivered_power_coefficient=None,
        shaft_speed=None,
        speed_range=(0.0, 0.0),
        exposure=Exposure(HullParticulars(), None, (), notes),
    )
