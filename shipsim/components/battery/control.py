"""A battery on its bus."""

from collections.abc import Iterator

from shipsim.components.battery.equations import BatteryRecord
from shipsim.components.battery.unit import BatteryUnit
from shipsim.components.connections import Connections
from shipsim.components.switchboard.control import BusProcess
from shipsim.components.switchboard.sources import NO_SUPPORT, Support
from shipsim.core.clock import Steps
from shipsim.core.record import Variable, above, below
from shipsim.units import KW

_UNMET = 0.02  # of its rating
_WELL_BELOW = 0.02  # of its capacity: more than is spent while the sets take over
_NEARLY = 0.005  # of its capacity: a battery nears its target ever more slowly
_WORTH_USING = 0.05  # of its capacity, above the low mark


class BatteryProcess(BusProcess):
    """Always connected. It tells power management when it has run low, until it is recharged."""

    record_type = BatteryRecord

    def __init__(self, unit: BatteryUnit, to: Connections) -> None:
        self.unit, self.low, power = unit, unit.initial < unit.low, unit.rated_power
        self.record = to.context.state.new(
            BatteryRecord,
            drain_table=unit.drain,
            max_discharge=power,
            max_charge=unit.charge_power,
            empty=unit.empty,
            capacity=unit.capacity,
            taper_span=unit.taper_span,
            charge=unit.initial,
            connected=1.0,
        )
        self._variables = self.record.variables(
            charge=min(unit.capacity, 600 * power), output_energy=power, discharged_energy=power
        )
        self._support = Support(
            prime_battery=power * (unit.role == "prime"),
            shaving_battery=power * (unit.role == "peak_shaving"),
            spare_battery=power * (unit.role == "reserve"),
        )
        self._watched = False
        super().__init__(to.context, unit, to.switchboard)
        self._clock.env.process(self._report_charge())

    def connect(self, island: int) -> None:
        self.record.island = island

    def support(self) -> Support:
        return NO_SUPPORT if self.tripped or self.low or self.record.by_hand else self._support

    def refresh(self) -> None:
        to_full = self.island.ashore or self.record.by_hand
        self.record.target = self.unit.capacity if to_full else self.unit.charged

    def variables(self) -> Iterator[Variable]:
        yield from self._variables

    def _next_step(self) -> Steps:
        if self.tripped:
            yield from self.wait(until=lambda: not self.tripped)
        unit, ashore = self.unit, self.island.ashore
        self.record.connected = 1.0
        self.log.state(self.name, "online")
        enough = unit.charged - min(_NEARLY * unit.capacity, (unit.charged - unit.low) / 2)
        if ashore:  # it need not be full to be used again after the call
            enough = min(enough, unit.low + _WORTH_USING * unit.capacity)
        low, full = below(self.record, "charge", unit.low), above(self.record, "charge", enough)
        ended = yield from self.wait(
            full if self.low else low, until=lambda: self.island.ashore != ashore
        )
        if ended in (low, full):
            self.low = not self.low
            charge = f"state of charge {self.record.charge / unit.capacity:.0%}"
            self.log.event(self.name, "low" if self.low else "recharged", charge)

    def _report_charge(self) -> Steps:
        unit, record = self.unit, self.record
        margin = _NEARLY * unit.capacity
        low, empty = (
            below(record, "charge", unit.low - _WELL_BELOW * unit.capacity),
            below(record, "charge", unit.empty + margin / 5),
        )
        recharged = above(record, "charge", unit.low)
        while True:
            yield from self.wait(low, empty)
            mark = f"its low mark, {unit.low / unit.capacity:.0%} of its charge"
            self.log.warn(
                f"{self.name} falls below {mark}, at {self._clock.now:,.0f} s.", f"{self.name} low"
            )
            if (yield from self.wait(empty, recharged)) is empty:
                self.log.event(self.name, "empty", "its usable charge is spent")
                self.log.fault(f"Battery empty at {self._clock.now:,.0f} s ({self.name}).", "empty")
                yield from self.wait(above(record, "charge", unit.low + margin))

    def set_power(self, power: float | None) -> None:
        """By hand, and positive to the bus. None gives it back to power management."""
        self.record.by_hand, self.record.set_power = int(power is not None), power or 0.0
        if not self._watched:
            self._watched = True
            self._clock.env.process(self._report_unmet_power())

    def _report_unmet_power(self) -> Steps:
        level = _UNMET * self.unit.rated_power
        unmet, met = above(self.record, "unmet", level), below(self.record, "unmet", level / 2)
        while True:
            yield from self.wait(unmet)
            given, wanted = self.record.output / KW, self.record.set_power / KW
            what = f"gives {given:,.0f} kW where {wanted:,.0f} kW is set"
            self.log.event(self.name, "limited", what)
            self.log.warn(
                f"At {self._clock.now:,.0f} s {self.name} {what}: its rating, its charge or the "
                "bus allows no more.",
                topic=f"{self.name} limited",
            )
            yield from self.wait(met)

    def _cut_off(self) -> None:
        self.record.connected = 0.0
