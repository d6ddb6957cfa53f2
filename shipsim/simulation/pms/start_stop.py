"""Load-dependent start and stop of the generator sets on one island."""

import math
from collections.abc import Sequence
from functools import partial

from shipsim.components.switchboard.equations import IslandRecord
from shipsim.components.switchboard.sources import NO_SUPPORT, Support
from shipsim.core.clock import Steps, Woken
from shipsim.core.record import Guard, above, below
from shipsim.simulation.plant import Plant
from shipsim.system.arrangement import Arrangement
from shipsim.system.ladder import Step, ladder, step_for
from shipsim.units import KW

_RESET = 0.002  # of a threshold: the load must come back this far for its timer to be reset
_SPARE_STOP_S = 1800.0  # assumed
_ANY_LOAD = 1.0  # W
_NO_SETS = (Step((), (), math.inf),)
_WITHIN, _HIGH, _LOW = 0, 1, -1


class LoadDependentStartStop:
    """Keeps a step of the dispatch ladder, and moves along it with delays and hysteresis."""

    def __init__(self, plant: Plant, record: IslandRecord) -> None:
        self._rules, self._clock, self.record = plant.vessel.rules, plant.clock, record
        self._machines = plant.vessel.machines
        self._situation: tuple[Arrangement, tuple[int, ...], Support, float] | None = None
        self._steps: Sequence[Step] = _NO_SETS
        self.step = self._steps[0]
        self.reason = ""
        self.least_load = 0.0
        """One that is planned, and that the sets must be ready for."""
        self._support, self._derating = NO_SUPPORT, 1.0
        self._zone, self._since = _WITHIN, 0.0
        self._log = plant.log
        plant.clock.env.process(self._watch())
        plant.clock.env.process(self._watch_the_spare())

    def follow(
        self,
        plan: Arrangement,
        buses: tuple[int, ...],
        support: Support,
        derating: float,
        load: float,
        why: str | None,
    ) -> None:
        """Take up a new ladder if the plant has changed. It acts at once, for this is no dither."""
        if (plan, buses, support, derating) == self._situation:
            return
        why = why or self._change(support, derating)
        self._situation, self._support, self._derating = (
            (plan, buses, support, derating),
            support,
            derating,
        )
        self._steps = ladder(self._rules, plan, buses, support, derating)
        needed = step_for(self._steps, load)
        kept = (s for s in self._steps[needed:] if s.sets == self.step.sets and load > s.down_below)
        self._take(next(kept, self._steps[needed]), why)

    def _change(self, support: Support, derating: float) -> str:
        """Why the sets must be chosen anew, in words for the log."""
        last, generator = self._support, "the shaft generator"
        if not any(unit.can_generate for unit in self._machines):
            generator = "a set started by hand"
        for now, before, what in (
            (support.generators, last.generators, generator),
            (support.shore, last.shore, "shore power"),
            (support.batteries, last.batteries, "the battery"),
        ):
            if now != before:
                return f"{what} {'takes over' if now > before else 'can no longer be counted on'}"
        if derating != self._derating:
            return "the air temperature has changed"
        return "the buses have been rearranged"

    def stand_down(self) -> None:
        """Its bus has been tied to another."""
        self._situation, self._steps, self._support = None, _NO_SETS, NO_SUPPORT
        self.record.demand = 0.0
        self._take(self._steps[0], "")

    def anticipate(self, load: float, why: str) -> None:
        """Start now what an order or a planned load will need, if the present sets could not carry
        it at all."""
        if (load := max(load, self.least_load)) > self._capacity():
            self._climb(load, why)

    def _capacity(self) -> float:
        support = self._support
        others = (
            support.generators + support.shore + support.prime_battery + support.shaving_battery
        )
        return float(self._derating * sum(self.step.capacities) + others)

    def _position(self) -> int:
        return next(i for i, step in enumerate(self._steps) if step is self.step)

    def _climb(self, load: float, why: str) -> None:
        next_up = min(self._position() + 1, len(self._steps) - 1)
        self._take(self._steps[max(next_up, step_for(self._steps, load))], why)

    def _descend(self, load: float, why: str) -> None:
        if self.least_load:
            return
        position = self._position() - 1
        while load < self._steps[position].down_below:
            position -= 1
        self._take(self._steps[position], why)

    def _take(self, step: Step, why: str) -> None:
        if step.sets != self.step.sets:
            self._zone, self.reason = _WITHIN, why
        self.step = step

    def _has_left(self, step: Step) -> bool:
        return self.step is not step

    def _watch(self) -> Steps:
        while True:
            step, record = self.step, self.record
            up_to = step.up_to * (1 + 1e-6) + _ANY_LOAD
            exits: dict[Guard, int | None]
            if self._zone == _HIGH and step.up_to < math.inf:
                overload = above(record, "demand", max(self._capacity(), up_to))
                exits = {below(record, "demand", up_to * (1 - _RESET)): _WITHIN, overload: None}
                left = self._rules.start_delay + self._since - self._clock.now
            elif self._zone == _LOW and step.down_below > 0:
                exits = {above(record, "demand", step.down_below * (1 + _RESET)): _WITHIN}
                left = self._rules.stop_delay + self._since - self._clock.now
            else:
                self._zone, left = _WITHIN, None
                exits = {
                    above(record, "demand", up_to): _HIGH,
                    below(record, "demand", step.down_below): _LOW,
                }

            ended = yield from self._clock.wait(
                *exits,
                seconds=left,
                until=partial(self._has_left, step),
            )
            if self._has_left(step):
                continue
            if not isinstance(ended, Woken) and (zone := exits[ended]) is not None:
                self._zone, self._since = zone, self._clock.now
                continue
            load, zone, self._zone = record.demand, self._zone, _WITHIN
            if zone == _HIGH:
                self._climb(load, f"load of {load / KW:,.0f} kW is above {step.up_to / KW:,.0f} kW")
            else:
                level = step.down_below / KW
                self._descend(load, f"load of {load / KW:,.0f} kW is below {level:,.0f} kW")

    def _watch_the_spare(self) -> Steps:
        """A set may run on although the step below would carry the load. If the user has chosen
        that hysteresis it is timed; otherwise the set is stopped after a while, as by the watch."""
        rules, wait = self._rules, self._clock.wait
        while True:
            step, lower = self.step, self._steps[max(self._position() - 1, 0)]
            left, level, patience = partial(self._has_left, step), lower.up_to * (1 - _RESET), None
            spare = " and ".join(genset.name for genset in step.sets if genset not in lower.sets)
            if rules.spare_stop_fraction and self._situation and not self._situation[0].schedule:
                level = step.down_below * rules.spare_stop_fraction / rules.stop_fraction
                patience = max(_SPARE_STOP_S, rules.stop_delay)
            carried = [below(self.record, "demand", level)] if spare else []
            if (yield from wait(*carried, until=left)) is Woken.BY_CONDITION:
                continue
            needed = above(self.record, "demand", level * (1 + _RESET))
            if patience is None:
                self._log.timer("spare", spare, running=True)
                yield from wait(needed, until=left)
                self._log.timer("spare", spare, running=False)
            elif (
                yield from wait(needed, seconds=patience, until=left)
            ) is Woken.BY_TIME and not self.least_load:
                self._take(lower, f"the load has long been below {level / KW:,.0f} kW")
