"""A hull ready for calculation, whatever its data came from."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from shipsim.components.hull.geometry import Flotation, HullGeometry
from shipsim.components.hull.schema import HullParticulars
from shipsim.components.rotor_sail.unit import Rotors
from shipsim.core.notes import Notes
from shipsim.physics.law import Values
from shipsim.physics.tables import Curve


@dataclass(frozen=True, eq=False)
class Hull:
    """Curves are over speed through the water in m/s, signed: they cover astern as well."""

    density: float
    mass: float | None
    """Displacement in kg, in the ship file's own condition. Static calculations do without."""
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
    geometry: HullGeometry
    """Always that of the ship file's own condition."""
    flotation: Flotation = field(default_factory=Flotation)
    loadings: Mapping[str, "Hull"] = field(default_factory=dict)
    """The same hull in each of her named loading conditions."""
    other_speeds: tuple[float, float] | None = None
    """The speeds that the data of one loading or another cover."""
    rotors: tuple[Rotors, ...] = ()

    @property
    def widest_speed_range(self) -> tuple[float, float]:
        return self.other_speeds or self.speed_range

    def advance_speed(self, speed: Values, own_wake: float | None = None) -> Values:
        return speed * (1 - (self.wake(speed) if own_wake is None else own_wake))

    def table_power(self, speed: Values) -> Values:
        """The calm-water power of a speed-power table."""
        assert self.delivered_power_coefficient is not None
        return self.delivered_power_coefficient(speed) * abs(speed) ** 3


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
        geometry=HullGeometry(HullParticulars(), None, (), notes),
    )
