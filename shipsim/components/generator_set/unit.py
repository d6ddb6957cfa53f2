"""A generator set, worked up."""

from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np

from shipsim.components.converter.unit import input_curve, stages
from shipsim.components.fuel.unit import Fuels
from shipsim.components.generator_set.schema import GeneratorSet
from shipsim.components.prime_mover.fuel_maps import Rating
from shipsim.components.prime_mover.unit import PrimeMoverUnit, prime_mover_fields
from shipsim.components.switchboard.sources import GeneratingUnit
from shipsim.components.unit import UnitState
from shipsim.core.notes import Notes
from shipsim.errors import refuse
from shipsim.physics.law import Array, Values
from shipsim.physics.tables import Curve
from shipsim.units import KW, RPM


@dataclass(frozen=True, eq=False)
class Genset(PrimeMoverUnit, GeneratingUnit):
    account: ClassVar[str] = "generator_sets"

    brake_power: Curve
    """Over power at the bus."""
    inertia_constant: float
    droop: float

    def giving(self, power: Values, limit: Values) -> UnitState:
        brake, speed = self.brake_power(power), self.rated_speed
        return UnitState(self, power, limit, brake, speed, self.fuel_rate(speed, brake))

    def fuel_knots(self) -> Array:
        return np.union1d(self.brake_power.x, self.brake_power.backwards(self.fuel_rate.y))


def build_gensets(spec: GeneratorSet, bus: int, fuels: Fuels, notes: Notes) -> list[Genset]:
    key, power = f"generator_sets.{spec.name}", spec.rated_power_kw * KW
    usual_rpm = 3600.0 if spec.kind == "gas_turbine" else 1800.0 if power < 2e6 else 720.0
    speed = notes.default(spec.rated_rpm, f"{key}.rated_rpm", usual_rpm, "by kind and size") * RPM
    rating = Rating(spec.kind, power, speed, speed, lambda _: power)
    brake_power = input_curve(stages(spec.losses, power, key, notes)[::-1], power)
    if brake_power.y[0] >= power:
        raise refuse(f"{key}.losses", "take all of the engine's power", "Check their ratings.")
    rated_outputs = [stage.rated_power_kw * KW for stage in spec.losses if stage.rated_power_kw]
    shared = prime_mover_fields(spec, rating, key, fuels, notes)
    default = notes.defaults(spec, key)
    genset = Genset(
        **shared,
        bus=bus,
        capacity=min([brake_power.backwards(power), *rated_outputs]),
        brake_power=brake_power,
        inertia_constant=default("inertia_constant_s", 1.5 if spec.kind == "diesel" else 4.0),
        droop=default("droop_fraction", 0.0, "isochronous load sharing"),
        synchronise_time=default("synchronise_time_s", 10.0),
    )
    return [replace(genset, name=name) for name in spec.unit_names]
