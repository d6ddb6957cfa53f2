"""Power management: the sources, the ties between buses, and who is wanted where."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache

from shipsim.components.switchboard.control import Island
from shipsim.components.switchboard.generating import GeneratingProcess
from shipsim.components.switchboard.sources import NO_SUPPORT, GeneratingUnit, Support, pooled
from shipsim.core.clock import Steps, Woken
from shipsim.core.record import Variable
from shipsim.simulation.plant import Plant
from shipsim.simulation.pms.frequency import FrequencyControl
from shipsim.simulation.pms.load_acceptance import LoadAcceptance
from shipsim.simulation.pms.load_shedding import LoadShedding
from shipsim.simulation.pms.start_stop import LoadDependentStartStop
from shipsim.steady.solver import OperatingPoint
from shipsim.system.arrangement import Arrangement
from shipsim.system.ladder import ladder, step_for


class PowerManagementSystem:
    def __init__(self, plant: Plant) -> None:
        self._plant, self._board = plant, plant.switchboard
        self._sets = [unit for unit in self._board.units if isinstance(unit, GeneratingProcess)]
        self.loads = LoadShedding(plant)
        self._start_stop = [LoadDependentStartStop(plant, own) for own in self._board.records]
        indices, rules = range(len(self._board.records)), plant.vessel.frequency
        for index in indices:
            LoadAcceptance(plant, self.loads, index)
        self.frequencies = (
            [FrequencyControl(plant, rules, self.loads, i) for i in indices] if rules else []
        )
        self._foreseen: Sequence[float] = ()
        """What the service loads on each bus are about to rise by."""
        self._groups: Sequence[tuple[int, ...]] = ()
        self._plan: Arrangement
        self._expected: Sequence[float] = ()
        """Each bus's steady load under the present order."""
        self._why = ""
        self._anticipating = self._trimming = self._same_mode = False
        plant.clock.env.process(self._grant_loads())

    def order(self, point: OperatingPoint, loads: list[float], on_shore: bool, why: str) -> None:
        self._expected, self._why, self._anticipating = point.supply.bus_loads, why, True
        self._plan = _without(point.plan, tuple(g.unit for g in self._sets if g.started_by_hand))
        self._foreseen = ()
        for unit in self._board.units:
            unit.berth(on_shore, why)
        if not self._opens_a_tie(point.plan.islands):
            self._tie(point.plan.islands)
        # As a heavy consumer does aboard, a rise beyond the present supply waits for generators.
        fits = all(
            self.loads.drawn(loads, island.buses) <= max(island.record.supply, island.record.asked)
            for island in self._board.islands
        )
        self.loads.set(loads, loads if fits else list(map(min, loads, self.loads.granted)))

    def foresee(self, loads: list[float], same_mode: bool, why: str) -> None:
        """The service loads are about to be these, so start the sets that they need now. Shaft
        generators are counted on only if the power mode stays."""
        self._same_mode = same_mode
        buses = [(bus,) for bus in range(len(self._board.buses))]
        self._foreseen = [
            self.loads.drawn(loads, bus) - self.loads.drawn(self.loads.asked, bus) for bus in buses
        ]
        self._why, self._anticipating = why, True

    def trim_frequency(self) -> None:
        """Let sets with droop give the rated frequency at the load of the present order."""
        self._trimming = True

    @property
    def lead_time(self) -> float:
        """From a start until the slowest set has taken up its load."""
        units = [genset.unit for genset in self._sets]
        return max(
            (u.start_time + u.synchronise_time + u.ramp_time + 1 for u in units), default=0.0
        )

    def variables(self) -> Iterator[Variable]:
        for control, record in zip(self.frequencies, self._board.records, strict=False):
            if record.swinging:
                yield from control.variables

    def begin(self, point: OperatingPoint) -> None:
        """Start in equilibrium at `point`, which has just been ordered."""
        self.loads.set(self.loads.asked, self.loads.asked)
        for unit in self._board.units:
            unit.begin_on_bus()
        self.refresh()
        powers = {state.unit.name: state.power for state in point.supply.sources}
        for genset in self._sets:
            if genset.wanted:
                genset.begin_online(powers.get(genset.name, genset.unit.capacity / 2))
        for record in self._board.records:
            record.staged = 0.0

    def refresh(self) -> None:
        for_split: set[GeneratingUnit] = set()
        if self._plan.islands != self._groups:
            for_split = self._needed_to_split()
            if all(genset.loaded for genset in self._sets if genset.unit in for_split):
                self._tie(self._plan.islands)
        for index, island in enumerate(self._board.islands):
            self._supervise(island, self._start_stop[index], for_split)
            island.dark = self.loads.is_dark(index)
            for control in self.frequencies[index : index + 1]:
                control.refresh(island)
            for unit in island.units:
                unit.refresh()
        self._anticipating = self._trimming = False

    def _supervise(
        self, island: Island, start_stop: LoadDependentStartStop, also: set[GeneratingUnit]
    ) -> None:
        record, (support, derating) = island.record, self._support(island.buses)
        expected = sum(self._expected[bus] for bus in island.buses) + record.set_in - record.set_out
        expected += self.loads.stepped(island.buses)
        rise = sum(self._foreseen[bus] for bus in island.buses) if self._foreseen else 0.0
        rise += support.generators if rise > 0 and not self._same_mode else 0.0
        why = self._why if self._anticipating else None
        start_stop.least_load = max(expected, record.asked) + rise if rise > 0 else 0.0
        start_stop.follow(
            self._plan, island.buses, support, derating, max(expected, record.demand), why
        )
        if why is not None or rise > 0:
            start_stop.anticipate(expected, self._why)
        if self._trimming:
            generators = derating * sum(start_stop.step.capacities) + support.generators
            record.reference_load = min(expected / max(generators, 1.0), 1.0)

        bases = dict(zip(start_stop.step.sets, start_stop.step.bases, strict=True))
        for genset in (genset for genset in self._sets if genset.bus in island.buses):
            apart = genset.unit in also or genset.started_by_hand
            if (wanted := (apart or genset.unit in bases) and not genset.tripped) != genset.wanted:
                genset.wanted, genset.reason = wanted, self._why if apart else start_stop.reason
            base = bases.get(genset.unit)
            genset.source.base_fraction = (
                -1.0 if base is None else min(base / genset.unit.capacity, 1.0)
            )

        usual, ashore = self._board.rules.start_fraction, island.ashore
        sharing = support.prime_battery + support.shaving_battery > 0
        record.discharge_above = usual if sharing and not ashore else 1.0
        record.charge_below = 1.0 if ashore else usual

    def _support(self, buses: tuple[int, ...]) -> tuple[Support, float]:
        """With the part of the sets' capacity that hot air leaves."""
        supports = (unit.support() for unit in self._board.on(buses))
        deratings = (genset.record.derating for genset in self._sets if genset.bus in buses)
        return pooled([s for s in supports if s is not NO_SUPPORT]), min(deratings, default=1.0)

    def _needed_to_split(self) -> set[GeneratingUnit]:
        needed: set[GeneratingUnit] = set()
        for buses in self._plan.islands:
            steps = ladder(self._board.rules, self._plan, buses, *self._support(buses))
            needed.update(steps[step_for(steps, sum(self._expected[bus] for bus in buses))].sets)
        return needed

    def _opens_a_tie(self, groups: Sequence[tuple[int, ...]]) -> bool:
        return not all(any(set(now) <= set(group) for group in groups) for now in self._groups)

    def _tie(self, groups: Sequence[tuple[int, ...]]) -> None:
        if groups == self._groups:
            return
        if self._groups:
            kind = "split" if self._opens_a_tie(groups) else "tie"
            self._plant.log.event(" + ".join(self._board.buses), kind, self._why)
        self._groups = groups
        self._board.tie(groups)
        for start_stop in self._start_stop:
            start_stop.stand_down()
        self.loads.publish()

    def _grant_loads(self) -> Steps:
        wait, loads = self._plant.clock.wait, self.loads

        def ready() -> bool:
            return all(island.covered for island in self._board.islands)

        while True:
            yield from wait(until=lambda: loads.granted != loads.asked)
            if (yield from wait(seconds=1e-3, until=ready)) is Woken.BY_TIME:
                self._plant.log.event("hotel load", "load_held", "its rise waits for generators")
                yield from wait(until=ready)
            loads.set(loads.asked, loads.asked)


@lru_cache(maxsize=64)
def _without(plan: Arrangement, by_hand: tuple[GeneratingUnit, ...]) -> Arrangement:
    """Sets that were started by hand are not on the ladder, but count as support."""
    others = tuple(genset for genset in plan.gensets if genset not in by_hand)
    return replace(plan, gensets=others) if by_hand else plan
