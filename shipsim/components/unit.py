"""What the system knows of any unit, whatever its kind. Speeds are in rad/s; buses go by index."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import ClassVar, NamedTuple, TypeAlias

import numpy as np

from shipsim.components.fuel.firing import Burn, Firing, FuelSystem
from shipsim.components.fuel.unit import FuelProperties
from shipsim.physics.law import Array, Values

Derating: TypeAlias = Mapping[str, float]
"""The part of its rating that hot air leaves an engine, by its `kind`. Default: all."""


@dataclass(frozen=True, eq=False)
class Unit:
    """Anything that can be started, stopped and tripped."""

    account: ClassVar[str]
    """The term of the `EnergyChain` that its steady intake counts in."""

    name: str
    rated_power: float

    def thermal_load(self, point: "UnitState") -> dict[str, float]:
        """Estimates, named as their columns are."""
        return {}

    def rated_load(self, point: "UnitState") -> Values:
        """The share of its rating, both taken at the same place."""
        return point.power / self.rated_power


@dataclass(frozen=True, eq=False)
class FuelBurner(Unit):
    kind: str
    fuel: FuelProperties
    start_time: float
    ramp_time: float
    cool_down: float
    fuel_system: FuelSystem | None = field(default=None, kw_only=True)
    """Without one it burns only its own `fuel`, and emits no CO, HC or particulates."""

    @cached_property
    def firings(self) -> Mapping[str, Firing]:
        return self.fuel_system.firings if self.fuel_system else {self.fuel.name: Firing(self.fuel)}

    def firing(self, fuel: str | None = None) -> Firing:
        return self.firings[fuel or self.fuel.name]

    def fired(self, state: "UnitState", firing: Firing) -> "UnitState":
        """A state that is in kg/s of its own fuel at equal heat, as it is under `firing`."""
        power, pilot = state.input_power, firing.pilot
        heat = state.fuel_rate * self.fuel.heating_value
        rate: Values = heat / firing.fuel.heating_value
        oil: Values = 0.0
        if firing.rate:
            speed = state.speed + 0.0 * power
            rate = firing.rate(speed, power + 0.0 * speed) * (heat > 0)
        if pilot:
            on_gas, alone = power >= pilot.least_power, heat / pilot.fuel.heating_value
            oil = np.where(on_gas, np.minimum(pilot.rate(power), rate), alone)[()]
            rate = np.where(on_gas, rate, alone)[()]
        slipped = (rate - oil) * firing.slip(power) if firing.slip else 0.0
        return state._replace(fuel_rate=rate, fired=tuple(firing.burns(rate, oil, slipped)))

    def nox_at(self, power: float) -> float:
        """In kg/s."""
        return 0.0

    def with_exhaust(self, burn: Burn, work: float, load: float, nox: float) -> Burn:
        """The main fuel of some work, with all that was emitted in doing it."""
        co = hc = pm = 0.0
        if self.fuel_system:
            co, hc, pm = self.fuel_system.emitter.emitted(burn.fuel, float(burn.mass), work, load)
        return burn._replace(co=co, hc=hc, pm=pm, nox=nox)

    def beyond_fuel_map(self, intake: float) -> bool:
        return False


class UnitState(NamedTuple):
    """A running unit at a steady point, or at an array of them.

    `power` and `limit` are brake power for a main engine, shaft power for a motor, and power at
    the bus for anything that feeds one.
    """

    unit: Unit
    power: Values
    limit: Values
    input_power: Values = 0.0
    """An engine's brake power, a machine's intake, the drain on cells or on the shore."""
    speed: Values = 0.0
    fuel_rate: Values = 0.0
    driving: bool = False
    """A shaft machine works as a motor."""
    fired: tuple[Burn, ...] = ()
    """Where it burns other than its own fuel alone."""

    def where(self, here: Array) -> "UnitState":
        """A source's state at the points where `here` is true, and nil at the others."""
        values = (self.power, self.limit, self.input_power, self.speed, self.fuel_rate)
        power, limit, intake, speed, fuel_rate = (here * value for value in values)
        return UnitState(self.unit, power, limit, intake, speed, fuel_rate)

    @property
    def burns(self) -> tuple[Burn, ...]:
        """The rate of each fuel, the main one first."""
        if self.fired or not isinstance(self.unit, FuelBurner):
            return self.fired
        return self.unit.fired(self, self.unit.firing()).fired

    def exhaust(self) -> list[Burn]:
        """At one point: the fuels that flow, with what is emitted."""
        unit, power = self.unit, float(self.input_power)
        flowing = [burn for burn in self.burns if burn.mass > 0]
        if flowing and isinstance(unit, FuelBurner):
            load = power / unit.rated_power
            flowing[0] = unit.with_exhaust(flowing[0], power, load, unit.nox_at(power))
        return flowing

    @property
    def load_fraction(self) -> float:
        return float(self.power / self.limit) if self.limit > 0 else 0.0

    @property
    def beyond_fuel_map(self) -> bool:
        return isinstance(self.unit, FuelBurner) and self.unit.beyond_fuel_map(self.input_power)
