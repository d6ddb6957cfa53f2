"""The parts of a plant, ready for calculation. Speeds are in rad/s, and buses go by index."""

from dataclasses import dataclass

from shipsim.physics.law import Values
from shipsim.physics.losses import transmission_loss
from shipsim.physics.sharing import machine_torque_limit
from shipsim.physics.tables import Curve
from shipsim.plant.fuel_maps import FuelMap
from shipsim.plant.fuels import FuelProperties
from shipsim.plant.screw import Screw


@dataclass(frozen=True, eq=False)
class Unit:
    """Anything that can be started, stopped and tripped."""

    name: str
    rated_power: float


@dataclass(frozen=True, eq=False)
class FuelBurner(Unit):
    """A diesel or a gas turbine. `rated_power` is brake power."""

    kind: str
    fuel: FuelProperties
    rated_speed: float
    fuel_rate: FuelMap
    nox_rate: Curve
    """In kg/s, over brake power."""
    air_lag: float
    load_step: float
    """As a fraction of the rating."""
    start_time: float
    ramp_time: float
    cool_down: float


@dataclass(frozen=True, eq=False)
class MainEngine(FuelBurner):
    line: int
    gear_ratio: float
    gear_efficiency: Curve
    """Over brake power."""
    min_speed: float
    max_speed: float
    torque_limit: Curve
    """The envelope, over engine speed."""
    friction: float
    """The torque that it takes to turn it without fuel."""
    inertia: float
    rack_lag: float
    clutch: bool
    reversible: bool
    reversing_speed: float

    @property
    def rated_torque(self) -> float:
        return self.rated_power / self.rated_speed

    def power_limit(self, speed: Values) -> Values:
        return self.torque_limit(speed) * speed


@dataclass(frozen=True, eq=False)
class Genset(FuelBurner):
    bus: int
    capacity: float
    """At the bus."""
    brake_power: Curve
    """Over power at the bus."""
    synchronise_time: float

    def fuel_rate_at(self, bus_power: Values) -> Values:
        return self.fuel_rate(self.rated_speed, self.brake_power(bus_power))


@dataclass(frozen=True, eq=False)
class Machine(Unit):
    """A shaft generator or motor. `rated_power` is at the shaft, and speeds are the shaft's."""

    line: int
    bus: int
    can_drive: bool
    can_generate: bool
    variable_speed: bool
    rated_speed: float
    band: tuple[float, float]
    """The speeds between which it may generate."""
    drawn: Curve
    """As a motor: power from the bus, over power at the shaft."""
    taken: Curve
    """As a generator: power from the shaft, over power at the bus."""
    inertia: float
    synchronise_time: float
    ramp_time: float

    def power_limit(self, speed: Values) -> Values:
        return machine_torque_limit(speed, self.rated_power, self.rated_speed) * abs(speed)

    def in_band(self, speed: float) -> bool:
        return self.band[0] <= abs(speed) <= self.band[1]


@dataclass(frozen=True, eq=False)
class Storage(Unit):
    """A battery. `rated_power` is its greatest discharge at the bus; charges are in J."""

    bus: int
    role: str
    capacity: float
    charge_power: float
    drain: Curve
    """Power from the cells, over power to the bus. Both are negative while it charges."""
    empty: float
    low: float
    charged: float
    initial: float


@dataclass(frozen=True, eq=False)
class Shore(Unit):
    bus: int
    supplied: Curve
    """Power from the shore, over power at the bus."""
    connect_time: float


@dataclass(frozen=True, eq=False)
class Load:
    name: str
    bus: int
    share: float
    """Of the hotel load."""
    shed_order: int | None
    drawn: Curve | None
    """Power from the bus over useful power, if there are losses between them."""

    def bus_power(self, useful: float) -> float:
        if self.drawn is None:
            return useful
        # Beyond the table the efficiency is held, so that an absurd load is not quietly cut.
        return float(self.drawn(useful) * max(1.0, useful / self.drawn.x[-1]))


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

    def lost_torque(self, torque: Values, speed: Values) -> Values:
        """Between the drives and the propellers, which together absorb `torque`."""
        in_shafts = transmission_loss(torque, speed, *self.shaft_loss)
        return in_shafts + transmission_loss(abs(torque) + in_shafts, speed, *self.gear_loss)
