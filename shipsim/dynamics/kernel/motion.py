"""Propellers, shafts and the ship's surge."""

import math
from collections.abc import Sequence

from shipsim.dynamics.kernel.records import Line, Ship
from shipsim.dynamics.kernel.smooth import sign
from shipsim.physics.law import Array, law
from shipsim.physics.losses import transmission_loss
from shipsim.physics.propeller import blade_inflow
from shipsim.physics.tables import read_curve, read_surface

_CREEP = 2e-4  # of rated speed: friction and brakes take hold within about this
_REJOIN_S = 10.0  # a ship that is off her track comes back to it with this lag


@law
def _wave_inflow(time: float, ship: Ship, tables: Array) -> float:
    inflow = 0.0
    for component in range(ship.wave_count):
        at = ship.waves_table + 4 * component
        amplitude, frequency, wave_number = tables[at], tables[at + 1], tables[at + 2]
        inflow += amplitude * math.cos(
            frequency * time - wave_number * ship.position + tables[at + 3]
        )
    return inflow


@law
def turn_propellers(time: float, ship: Ship, lines: Sequence[Line], tables: Array) -> None:
    wake = read_curve(tables, ship.wake_table, ship.speed)
    rotative_efficiency = read_curve(tables, ship.rotative_efficiency_table, ship.speed)
    ship.advance_speed = ship.speed * (1 - wake) + _wave_inflow(time, ship, tables)
    ship.thrust = ship.delivered_power = ship.transmission_loss_rate = 0.0
    ship.braking_loss_rate = 0.0
    for line in lines:
        angle, force = blade_inflow(ship.advance_speed, line.speed, line.diameter, ship.density)
        force *= line.screws
        line.thrust = read_surface(tables, line.thrust_table, angle, line.pitch) * force
        torque = read_surface(tables, line.torque_table, angle, line.pitch) * force * line.diameter
        torque /= rotative_efficiency

        in_shafts = transmission_loss(
            torque,
            line.speed,
            line.shaft_loss_per_torque,
            line.shaft_loss_per_speed,
            line.shaft_loss_constant,
        )
        in_gears = transmission_loss(
            abs(torque) + in_shafts,
            line.speed,
            line.gear_loss_per_torque,
            line.gear_loss_per_speed,
            line.gear_loss_constant,
        )
        against = sign(line.speed, _CREEP * line.rated_speed)
        line.turning = abs(line.speed)
        line.propeller_torque = torque
        line.load_torque = torque + (in_shafts + in_gears + line.brake) * against
        line.drive_torque = line.engine_limit = line.generators = 0.0

        ship.thrust += line.thrust
        ship.delivered_power += torque * line.speed
        ship.transmission_loss_rate += (in_shafts + in_gears) * against * line.speed
        ship.braking_loss_rate += line.brake * against * line.speed


@law
def accelerate_shafts(lines: Sequence[Line]) -> None:
    for line in lines:
        line.acceleration = (line.drive_torque - line.load_torque) / line.inertia


@law
def surge(ship: Ship, tables: Array) -> None:
    speed = ship.speed
    calm = read_curve(tables, ship.resistance_table, speed) * speed * abs(speed)
    added = read_curve(tables, ship.added_resistance_table, speed)
    ship.resistance = ship.resistance_factor * calm + added
    push = ship.thrust * (1 - read_curve(tables, ship.thrust_deduction_table, speed))
    ship.acceleration = (push - ship.resistance) / ship.mass
    ship.ground_speed = speed + ship.current
    ship.thrust_power = push * speed
    ship.resistance_power = ship.resistance * speed
    if ship.on_track:
        keep_to_track(ship)


@law
def keep_to_track(ship: Ship) -> None:
    """An outside force, as of tugs, lines or rudder, makes up what the propellers do not give."""
    wanted = ship.track_acceleration + (ship.track_speed - ship.speed) / _REJOIN_S
    power = ship.mass * (wanted - ship.acceleration) * ship.speed
    ship.towing_power, ship.restraint_power = max(power, 0.0), max(-power, 0.0)
    ship.acceleration = wanted
