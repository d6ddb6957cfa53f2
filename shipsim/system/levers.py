"""Single-lever control: the shaft speed and pitch that each lever position orders."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from shipsim.components.propeller.unit import Screw
from shipsim.components.propulsion_control.schema import CombinatorRow
from shipsim.core.description import column
from shipsim.documents.lineup import CONTROL_MODES, MATCHED_PITCH
from shipsim.errors import refuse, suggest
from shipsim.physics.law import Array
from shipsim.physics.tables import Curve
from shipsim.system.arrangement import Arrangement, Duty
from shipsim.system.vessel import Vessel
from shipsim.units import RPM

Curves = Mapping[str, Sequence[CombinatorRow]]

JUST_IN_GEAR = 1e-6
"""The least lever that is not "stop"."""

LEVER_STEP = 1e-6
"""Within twice this, the ordered speed jumps across a barred range."""

_CLEAR_OF_EDGE = 0.005
_ROUNDING = 0.005  # a curve may overstep a limit by this fraction: its figures are rounded


@dataclass(frozen=True, eq=False)
class LeverLaw:
    """Over the lever, from −1 to 1."""

    speed: Curve
    pitch: Curve

    def mirrored(self) -> "LeverLaw":
        """Astern as ahead, for an azimuth drive."""
        return self._read_at(np.abs)

    def one_sided(self, astern: bool) -> "LeverLaw":
        """At "stop" on the other side, so that a speed pilot cannot run on through it."""
        return self._read_at(lambda x: np.minimum(x, 0.0) if astern else np.maximum(x, 0.0))

    def _read_at(self, lever: Callable[[Array], Array]) -> "LeverLaw":
        def moved(curve: Curve) -> Curve:
            knots = np.unique(np.concatenate((curve.x, -curve.x, [0.0])))
            return Curve(knots, curve(lever(knots)))

        return LeverLaw(moved(self.speed), moved(self.pitch))

    def geared(self, lever: float, own: float) -> "LeverLaw":
        """The law of a line that is at `own` when the ship's lever is at `lever`, both ahead."""
        ship, line = [-1.0, 0.0, lever, max(1.0, lever + LEVER_STEP)], [-1.0, 0.0, own, 1.0]

        def moved(curve: Curve) -> Curve:
            knots = np.union1d(np.interp(curve.x, line, ship), ship)
            return Curve(knots, curve(np.interp(knots, ship, line)))

        return LeverLaw(moved(self.speed), moved(self.pitch))


def usual_control(vessel: Vessel, arrangement: Arrangement) -> str:
    """The control mode where the operation names none."""
    if arrangement.lineup.control:
        return arrangement.lineup.control
    for duty in arrangement.duties:
        controllable = duty.line.screw is not None and duty.line.screw.controllable
        if controllable and any(not machine.variable_speed for machine in duty.generators):
            return "constant_speed"
    return "combinator" if vessel.ship.control.combinator else "constant_pitch"


def control_modes(vessel: Vessel) -> tuple[str, ...]:
    """The built-in modes that differ on this ship."""
    controllable = any(line.screw and line.screw.controllable for line in vessel.lines)
    return CONTROL_MODES if controllable else ("constant_pitch",)


def check_control(vessel: Vessel, control: str, curves: Curves) -> None:
    if control not in (*curves, *CONTROL_MODES, MATCHED_PITCH):
        cause = f"there is no mode or curve '{control}'"
        raise refuse("control", cause, suggest(control, [*CONTROL_MODES, MATCHED_PITCH, *curves]))
    modes = control_modes(vessel)
    if vessel.has_propellers and modes != CONTROL_MODES and control not in (*modes, "combinator"):
        cause = f"'{control}' needs a controllable-pitch propeller"
        raise refuse("control", cause, "Use constant_pitch.")


def lever_law(vessel: Vessel, duty: Duty, screw: Screw, control: str, curves: Curves) -> LeverLaw:
    law = _shaft_law(vessel, duty, screw, control, curves)
    return law.mirrored() if duty.line.slew_rate else law


def _shaft_law(vessel: Vessel, duty: Duty, screw: Screw, control: str, curves: Curves) -> LeverLaw:
    low, high = duty.speed_range
    if not screw.controllable:
        astern = min([high, *(e.max_astern_speed / ratio for e, ratio in duty.engines.items())])
        levers = sorted({-1.0, -astern / high, 1.0})
        speeds = Curve.through(levers, np.maximum(np.multiply(levers, high), -astern))
        return around_barred_ranges(
            LeverLaw(speeds, Curve.constant(screw.design_pitch)), duty, screw
        )
    zero, design = screw.zero_thrust_pitch, screw.design_pitch
    rows = curves.get(control) or (control == "combinator" and vessel.ship.control.combinator)
    if rows:
        points = _from_rows(vessel, duty, screw, rows, control)
    elif control == "constant_speed":
        held = _generating_speed(duty)
        points = [(-1, held, screw.min_pitch), (0, held, zero), (1, held, screw.max_pitch)]
    elif control == "constant_pitch":
        knee = min(max(low / high, 0.02), 0.98)
        low = max(low, knee * high)
        points = [(-1, high, screw.min_pitch), (-knee, low, screw.min_pitch)]
        points += [(0, duty.speed_range[0], zero), (knee, low, design), (1, high, design)]
    else:
        span = high - low
        points = [
            (0, low + 0.25 * span, zero),
            (0.5, low + 0.6 * span, zero + 0.8 * (design - zero)),
        ]
        points += [(0.9, high, design), (1, high, screw.max_pitch)]
    if points[0][0] == 0:
        _, idle, _ = points[0]
        points = [(-1, high, screw.min_pitch), (-0.6, idle, screw.min_pitch), *points]
    lever, speed, pitch = zip(*points, strict=True)
    law = LeverLaw(Curve.through(lever, speed), Curve.through(lever, pitch))
    return around_barred_ranges(law, duty, screw)


def around_barred_ranges(law: LeverLaw, duty: Duty, screw: Screw) -> LeverLaw:
    """An order inside a range moves to its nearer edge. With controllable pitch it moves to the
    upper edge, and pitch comes off, so that every speed of the ship is still to be had."""
    for low, high in duty.barred:
        low, high = low * (1 - _CLEAR_OF_EDGE), high * (1 + _CLEAR_OF_EDGE)
        jump = low if screw.controllable else (low + high) / 2 * (1 + 1e-4)
        jump = jump if low > duty.speed_range[0] else 0.0
        x, y = law.speed.x, law.speed.y
        levers = [x, law.pitch.x]
        for level in (low, jump, high, -low, -jump, -high):
            at = np.flatnonzero((y[:-1] - level) * (y[1:] - level) < 0)
            crossings = x[at] + (level - y[at]) / np.diff(y)[at] * np.diff(x)[at]
            levers += [crossings - LEVER_STEP, crossings + LEVER_STEP]
        lever = np.unique(np.concatenate(levers))
        speed, zero = law.speed(lever), screw.zero_thrust_pitch
        size = np.abs(speed)
        moved = np.where(
            (size > min(low, jump)) & (size < high), np.where(size > jump, high, low), size
        )
        pitch = zero + (law.pitch(lever) - zero) * (size / np.maximum(moved, 1e-9)) ** 1.5
        law = LeverLaw(
            Curve(lever, np.copysign(moved, speed)),
            Curve(lever, pitch) if screw.controllable else law.pitch,
        )
    return law


def _generating_speed(duty: Duty) -> float:
    """Top speed, unless a shaft generator without a converter needs another."""
    low, high = duty.speed_range
    needed = [machine.rated_speed for machine in duty.generators if not machine.variable_speed]
    return max(min([high, *needed]), low)


def _from_rows(
    vessel: Vessel, duty: Duty, screw: Screw, rows: Sequence[CombinatorRow], name: str
) -> list[tuple[float, float, float]]:
    index = vessel.lines.index(duty.line)
    installed = [engine.gear_ratio for engine in vessel.engines if engine.line == index]
    ratio = next(iter([*duty.engines.values(), *installed]), 1.0)
    shaft_rpm = column(rows, "shaft_rpm")
    speed = np.where(np.isnan(shaft_rpm), column(rows, "engine_rpm") / ratio, shaft_rpm) * RPM
    lever, pitch = column(rows, "lever"), column(rows, "pitch_ratio")
    lever = lever / max(lever[-1], -lever[0], 1.0)

    low, high = duty.speed_range
    for what, values, least, most, scale, unit in (
        ("shaft speed", speed, low, high, high, RPM),
        ("pitch ratio", pitch, screw.min_pitch, screw.max_pitch, screw.max_pitch, 1.0),
    ):
        if np.abs(values - np.clip(values, least, most)).max() > _ROUNDING * scale:
            vessel.notes.warn(
                f"Curve '{name}' orders a {what} outside {least / unit:.4g} to {most / unit:.4g} "
                f"on '{duty.line.name}'; the order is held at the limit."
            )
    speed, pitch = np.clip(speed, low, high), np.clip(pitch, screw.min_pitch, screw.max_pitch)
    points = list(zip(lever.tolist(), speed.tolist(), pitch.tolist(), strict=True))
    if lever[0] > 0:
        points.insert(0, (0.0, points[0][1], screw.zero_thrust_pitch))
    return points
