"""The service loads: shedding by priority, blackout and recovery."""

import math
from collections.abc import Sequence
from functools import partial

from shipsim.components.switchboard.generating import GeneratingProcess
from shipsim.core.clock import Steps, Woken
from shipsim.core.record import above, below
from shipsim.simulation.plant import Plant
from shipsim.units import KW

_NOTICEABLE = 1.0  # W
_RESTORE_MARGIN = 1.05
_RESTORE_DELAY_S = 5.0
_LASTING_LIMIT_S = 3.0
_STARVED = 0.03  # of the motors' rating


class LoadShedding:
    def __init__(self, plant: Plant) -> None:
        self._plant, self._board = plant, plant.switchboard
        self._loads, self._records = plant.vessel.loads, plant.switchboard.records
        self._wait, self._log = plant.clock.wait, plant.log
        self.asked = [0.0] * len(self._loads)
        """The useful power of each load, as the scenario wants it."""
        self.granted = self.asked
        """The same, but for a rise that still waits for generators."""
        self._dropped: set[int] = set()
        self._dark: set[int] = set()
        """The loads lost in a blackout. Islands cannot stand for them, as ties may close."""
        self._version = 0
        for index in range(len(self._records)):
            plant.clock.env.process(self._protect(index))
            if any(machine.can_drive for machine in plant.vessel.machines):
                plant.clock.env.process(self._report_limiting(index))

    def drawn(self, useful: Sequence[float], buses: Sequence[int]) -> float:
        """What the loads on `buses` would draw."""
        pairs = zip(self._loads, useful, strict=True)
        return sum(load.bus_power(power) for load, power in pairs if load.bus in buses)

    def set(self, asked: list[float], granted: list[float]) -> None:
        if (asked, granted) != (self.asked, self.granted):
            self.asked, self.granted = asked, granted
            self.publish()

    def is_dark(self, index: int) -> bool:
        own = self._in_shedding_order(index)
        return bool(own) and self._dark.issuperset(own)

    def publish(self) -> None:
        self._version += 1
        connected = [0.0 if i in self._dropped else power for i, power in enumerate(self.granted)]
        for index, record in enumerate(self._records):
            buses = self._buses(index)
            own = [i for i, load in enumerate(self._loads) if load.bus in buses]
            record.asked = self.drawn(self.asked, buses)
            record.service = sum(
                self._loads[i].bus_power(connected[i]) for i in own if i not in self._dropped
            )
            record.useful = sum(connected[i] for i in own)
            record.dropped = sum(self.asked[i] - connected[i] for i in own)

    def _buses(self, index: int) -> Sequence[int]:
        islands = self._board.islands
        return islands[index].buses if index < len(islands) else ()

    def _on_firm_power_only(self, index: int) -> bool:
        """Its batteries are too low to reconnect a load on, and there are sets to do without."""
        units = self._board.on(self._buses(index))
        return any(u.low for u in units) and any(isinstance(u, GeneratingProcess) for u in units)

    def _name(self, index: int) -> str:
        return " + ".join(self._plant.vessel.buses[bus] for bus in self._buses(index))

    def _in_shedding_order(self, index: int) -> list[int]:
        own = [i for i, load in enumerate(self._loads) if load.bus in self._buses(index)]
        return sorted(own, key=lambda i: self._loads[i].shed_order or math.inf)

    def _changed_since(self, version: int, index: int, firm_only: bool) -> bool:
        return self._version != version or self._on_firm_power_only(index) != firm_only

    def _protect(self, index: int) -> Steps:
        record = self._records[index]
        short = above(record, "shortfall", _NOTICEABLE)
        while True:
            firm_only = self._on_firm_power_only(index)
            changed = partial(self._changed_since, self._version, index, firm_only)
            waiting = [i for i in self._in_shedding_order(index) if i in self._dropped]
            guards = [short]
            if waiting:
                needed = self._loads[waiting[-1]].bus_power(self.granted[waiting[-1]])
                room = _RESTORE_MARGIN * needed + _NOTICEABLE
                guards.append(
                    above(record, "firm" if firm_only else "supply", record.service + room)
                )
            ended = yield from self._wait(*guards, until=changed)
            if ended is short:
                yield from self._relieve(index)
            elif ended is not Woken.BY_CONDITION:
                no_room = above(record, "shortfall", -needed)
                ended = yield from self._wait(no_room, seconds=_RESTORE_DELAY_S)
                if ended is Woken.BY_TIME:
                    self._restore(index, waiting[-1])

    def _relieve(self, index: int) -> Steps:
        record, rules = self._records[index], self._plant.vessel.rules
        connected = [i for i in self._in_shedding_order(index) if i not in self._dropped]
        sheddable = [i for i in connected if self._loads[i].shed_order]
        dead, relieved = below(record, "supply", _NOTICEABLE), below(record, "shortfall", 0.0)
        delay = rules.shed_delay if sheddable else rules.blackout_delay
        islands = self._board.islands
        ended = yield from self._wait(
            relieved, dead, seconds=delay, until=lambda: self._board.islands is not islands
        )
        if ended in (relieved, Woken.BY_CONDITION):
            return
        lack = f"supply is {record.shortfall / KW:,.0f} kW short"
        if sheddable and ended is not dead:
            self._dropped.add(sheddable[0])
            self._log.event(self._loads[sheddable[0]].name, "shed", lack)
        else:
            self._dropped.update(connected)
            self._dark.update(self._in_shedding_order(index))
            self._log.event(self._name(index), "blackout", "no supply" if ended is dead else lack)
            at = f"{self._plant.clock.now:,.0f} s"
            self._log.fault(f"Blackout on {self._name(index)} at {at}.", topic="blackout")
            for unit in self._board.on(self._buses(index)):
                unit.black_out()
        self.publish()

    def _restore(self, index: int, load: int) -> None:
        self._dropped.discard(load)
        if load in self._dark:
            self._dark.difference_update(self._in_shedding_order(index))
            self._log.event(self._name(index), "recovery", "supply is back")
        self._log.event(self._loads[load].name, "reconnect", "there is room for it")
        self.publish()

    def _report_limiting(self, index: int) -> Steps:
        """The kernel holds the motors back by itself; this only enters it in the log."""
        record, machines = self._records[index], self._plant.vessel.machines
        level = _STARVED * min(machine.rated_power for machine in machines if machine.can_drive)
        starved, fed = above(record, "starved", level), below(record, "starved", level / 10)
        while True:
            yield from self._wait(starved)
            if (yield from self._wait(fed, seconds=_LASTING_LIMIT_S)) is fed:
                continue
            self._log.event(self._name(index), "propulsion_limited", "the bus has no more to give")
            while True:
                yield from self._wait(fed)
                yield from self._wait(until=lambda: not self.is_dark(index))
                if (yield from self._wait(starved, seconds=10 * _LASTING_LIMIT_S)) is not starved:
                    break
            self._log.event(
                self._name(index), "propulsion_restored", "the motors have what they ask"
            )
