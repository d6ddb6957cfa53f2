"""What a drive line's governor and pitch servo may do with the drives that it has just now."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from shipsim.components.engine.control import EngineProcess
from shipsim.components.engine.unit import MainEngine
from shipsim.components.propulsion_control.drives import LineDrives
from shipsim.components.propulsion_control.schema import Control
from shipsim.components.shaft_machine.control import MachineProcess
from shipsim.system.arrangement import barred_ranges, shaft_speed_range

_LOAD_CONTROL_PER_S = 0.1  # of the design pitch, for each unit of load that is spare
_USUAL_GAIN = 10.0  # rated torques for the rated speed
# How many times faster lead can make a rack. Much of a diesel's lag is the wait for a stroke.
_MOST_LEAD = {"diesel": 2.0, "gas_turbine": 12.0}
_MOTOR_LAG_S = 0.05
_INSIDE_BAND = 0.01


class _Hold(NamedTuple):
    """The orders as they were when a transfer began."""

    speed: float
    pitch: float


class Governor:
    def __init__(
        self,
        drives: LineDrives,
        engines: Sequence[EngineProcess],
        machines: Sequence[MachineProcess],
        control: Control,
    ) -> None:
        self._drives, self._engines, self._machines = drives, engines, machines
        self._record, self._control = drives.governor, control
        self._load_control = self.emergency = False
        self._ordered_speed = 0.0
        self._situation: object = None
        self._for_generator: _Hold | None = None
        self._for_successor: _Hold | None = None

    def new_order(self, speed: float, load_control: bool) -> None:
        self._ordered_speed, self._load_control, self._situation = speed, load_control, None

    def refresh(self) -> None:
        situation = (
            self.emergency,
            [(e.in_gear, e.ratio, e.tripped) for e in self._engines],
            [
                (m.record.mode, m.wanted_mode, m.tripped, m.generating and m.island.covered)
                for m in self._machines
            ],
        )
        if situation != self._situation or not self._drives.driven:
            self._situation = situation
            self._set_limits()

    def _set_limits(self) -> None:
        record, drives, screw = self._record, self._drives, self._drives.screw
        geared = {engine.unit: engine.record.ratio for engine in self._engines if engine.in_gear}
        self._tune(geared)

        low, high = shaft_speed_range(drives.line, geared)
        if not (geared or screw.controllable):
            low = -high  # motors reverse
        barred = barred_ranges(geared)
        record.barred_low, record.barred_high = (barred[0][0], barred[-1][1]) if barred else (0, 0)
        line = drives.line
        record.speed_ramp = line.manoeuvring_ramp if self.emergency else line.speed_ramp
        record.manoeuvring_ramp = record.speed_ramp if screw.controllable else line.manoeuvring_ramp
        record.slowing_ramp = line.slowing_ramp
        generators = (machine.unit for machine in self._machines if machine.generating)
        record.safe_speed = min(
            [high, *(g.rated_speed for g in generators if not g.variable_speed)]
        )
        record.min_pitch, record.max_pitch = screw.min_pitch, screw.max_pitch
        record.min_speed, record.max_speed = self._with_generators(*self._in_changeover(low, high))
        driven = drives.driven
        if not driven:
            record.min_pitch = record.max_pitch = drives.resting_pitch()
        limiting = driven and self._load_control and screw.controllable
        record.load_control = _LOAD_CONTROL_PER_S * screw.design_pitch if limiting else 0.0

    def _tune(self, geared: dict[MainEngine, float]) -> None:
        """A gain that holds speed within a few per cent, unless the file sets one.

        The loop is well damped if the torque lags by less than J/(1.5·K). Where a rack is slower,
        it gets the lead that makes up for that, and where that cannot, the gain is lowered.
        """
        record, drives, control = self._record, self._drives, self._control
        direction = math.copysign(1.0, next(iter(geared.values()), 1.0))
        if direction != drives.record.direction:
            drives.record.direction, record.integral = direction, -record.integral

        torque = sum(engine.rated_torque * abs(ratio) for engine, ratio in geared.items())
        torque += sum(m.unit.rated_power / m.unit.rated_speed for m in self._machines if m.in_gear)
        per_unit, inertia = torque / drives.line.rated_speed, drives.record.inertia
        least_lag = max((e.rack_lag / _MOST_LEAD[e.kind] for e in geared), default=_MOTOR_LAG_S)
        gain = min(max(inertia / (1.5 * least_lag), per_unit), _USUAL_GAIN * per_unit)
        lag = max(inertia / (1.5 * gain), least_lag) if gain else least_lag
        # A generator takes constant power, so its torque rises in a dip and deepens it.
        for machine in self._machines:
            if machine.generating and machine.ordered_load:
                gain += 2 * machine.ordered_load / machine.ordered_speed**2
        stated = control.governor_gain
        for engine in self._engines:
            engine.record.lead = 0.0 if stated else max(engine.unit.rack_lag / lag - 1, 0.0)
        slowest = max((engine.rack_lag for engine in geared), default=0.0)
        record.gain = stated * per_unit if stated else gain
        usual = max(1.5, 3 * slowest) if stated else max(1.0, 5 * min(slowest, lag))
        record.reset_time = control.governor_reset_s or usual

    def _held(self, hold: _Hold | None, holding: bool) -> _Hold | None:
        if not holding:
            return None
        return hold or _Hold(abs(self._record.speed_order), self._drives.propeller.pitch_order)

    def _hold_pitch_down(self, hold: _Hold) -> None:
        self._record.max_pitch = max(hold.pitch, self._drives.screw.zero_thrust_pitch)

    def _in_changeover(self, low: float, high: float) -> tuple[float, float]:
        """Drives that are about to be relieved are not asked for more than they were giving,
        except to bring the shaft up to their successors' least speed."""
        drives = self._drives
        hold = self._for_successor = self._held(self._for_successor, drives.all_leaving)
        if hold is None:
            return low, high
        self._hold_pitch_down(hold)
        coming = {e.unit: e.wanted_ratio for e in self._engines if e.wanted_ratio is not None}
        speed = max(hold.speed, shaft_speed_range(drives.line, coming)[0])
        return max(low, -speed), max(min(high, speed), low)

    def _with_generators(self, low: float, high: float) -> tuple[float, float]:
        """While a shaft generator is on the bus, speed stays inside its band. And until the bus
        can do without it, speed is held up and pitch is held down, lest the ship bolt."""
        holding = False
        for machine in self._machines:
            if machine.generating:
                lowest, highest = machine.unit.band
                wanted = machine.stays_on_bus
                ordered = machine.ordered_speed if wanted else (lowest + highest) / 2
                low = max(low, min(lowest * (1 + _INSIDE_BAND), ordered))
                high = min(high, max(highest * (1 - _INSIDE_BAND), ordered))
                holding |= not (wanted and machine.island.covered)
        hold = self._for_generator = self._held(self._for_generator, holding)
        if hold and self._ordered_speed < hold.speed * (1 - _INSIDE_BAND):
            low = max(low, hold.speed)
            self._hold_pitch_down(hold)
        return min(low, high), high
