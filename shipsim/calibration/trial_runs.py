"""A trial's runs and a ship's predictions, brought to the same terms: rpm and delivered power."""

import math
from collections.abc import Sequence

import numpy as np
from scipy.optimize import brentq

from shipsim.components.propeller.unit import Screw
from shipsim.components.shaft_line.unit import DriveLine
from shipsim.core.notes import Notes
from shipsim.documents.ship import Ship
from shipsim.documents.trial import TrialRow
from shipsim.environment.sea import Sea
from shipsim.errors import refuse
from shipsim.physics.losses import transmission_loss
from shipsim.system.force_balance import SpeedPowerModel
from shipsim.system.vessel import Vessel, assemble
from shipsim.units import KNOT, KW, RPM

_PITCH_SLACK = 0.01


def predict(
    model: SpeedPowerModel, run: TrialRow, sea: Sea, where: str
) -> tuple[float | None, float]:
    """Shaft speed, if it is known, and delivered power at the run's speed and pitch."""
    for screw in model.screws if run.pitch_ratio is not None else ():
        _check_pitch(screw, run.pitch_ratio or 0.0, where)
    turning, (power,) = model.at_pitch(sea, np.array([run.speed_knots * KNOT]), run.pitch_ratio)
    if np.isnan(power):
        raise refuse(where, "no shaft speed gives this speed at this pitch", "Check the two.")
    return None if turning is None else float(turning[0]), float(power)


def _check_pitch(screw: Screw, pitch: float, where: str) -> None:
    low, high = screw.min_pitch, screw.max_pitch
    if not low - _PITCH_SLACK <= pitch <= high + _PITCH_SLACK:
        reach = f"runs from {low:g} to {high:g}" if screw.controllable else f"is fixed at {low:g}"
        cause = f"is {pitch:g}, but the propeller's {reach}"
        raise refuse(f"{where}, pitch_ratio", cause, "Give P/D, or correct the ship file.")


def delivered_powers(ship: Ship, runs: Sequence[TrialRow], notes: Notes) -> list[float]:
    """The measured powers less the losses on the way to the propellers, in W."""
    upstream = any(run.delivered_power_kw is None for run in runs)
    vessel = assemble(ship) if upstream and (ship.engines or ship.shaft_machines) else None
    if vessel:
        lossy = (a for a in vessel.notes.assumptions if a.key.startswith(("shafts", "gearboxes")))
        notes.assumptions += [a for a in lossy if a.key.endswith(".efficiency")]
    powers = []
    for run in runs:
        measured = (run.delivered_power_kw or run.shaft_power_kw or run.brake_power_kw or 0.0) * KW
        at_engines = run.shaft_power_kw is None
        if run.delivered_power_kw:
            powers.append(measured)
        elif vessel:
            powers.append(_through_lines(vessel, run, measured, at_engines))
        else:
            powers.append(measured * _stated_efficiency(ship, at_engines, notes))
    return powers


def _through_lines(vessel: Vessel, run: TrialRow, measured: float, at_engines: bool) -> float:
    """Each shaft takes an equal share."""
    count = sum(len(line.shafts) for line in vessel.lines)
    delivered = 0.0
    for index, line in enumerate(vessel.lines):
        power = measured * len(line.shafts) / count
        speed = run.shaft_rpm * RPM if run.shaft_rpm else line.rated_speed
        if at_engines:
            power *= _own_gear_efficiency(vessel, index, power)
        delivered += speed * _torque_left(line, power / speed, speed, at_engines)
    return delivered


def _own_gear_efficiency(vessel: Vessel, line: int, power: float) -> float:
    """Of the engines' own gear stages. All share by rating, or the largest of an 'or' gear runs."""
    engines = sorted((e for e in vessel.engines if e.line == line), key=lambda e: e.rated_power)
    engines = engines[-1:] if vessel.lines[line].exclusive else engines
    rating = sum(engine.rated_power for engine in engines)
    shares = [(engine, engine.rated_power / rating) for engine in engines]
    return sum(share * float(e.gear_efficiency(share * power)) for e, share in shares) or 1.0


def _torque_left(line: DriveLine, torque: float, speed: float, with_gear: bool) -> float:
    def excess(left: float) -> float:
        in_shafts = transmission_loss(left, speed, *line.shaft_loss)
        return float(left + (line.lost_torque(left, speed) if with_gear else in_shafts) - torque)

    return float(brentq(excess, 0.0, torque * (1 + 1e-9))) if excess(0.0) < 0 else 0.0


def _stated_efficiency(ship: Ship, with_gear: bool, notes: Notes) -> float:
    """Without machinery there is no rating to scale losses by, so efficiencies are constant."""
    stages = [("shafts", ship.shafts[0].efficiency if ship.shafts else None, 0.99)]
    if with_gear and ship.gearboxes:
        stages.append(("gearboxes", ship.gearboxes[0].efficiency, 0.98))
    return math.prod(
        notes.default(given, f"{key}.0.efficiency", usual, "typical")
        for key, given, usual in stages
    )
