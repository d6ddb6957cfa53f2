"""The ship file's `[[buses]]`, `[[loads]]` and `[power_management]`."""

from collections.abc import Mapping
from typing import Annotated, Any, ClassVar, Literal, Self, TypeAlias

from pydantic import BeforeValidator, Field, model_validator

from shipsim.components.converter.schema import Losses
from shipsim.core.description import (
    Component,
    Description,
    Efficiency,
    Fraction,
    Name,
    NonNegative,
    Number,
    Positive,
    Row,
    invalid,
    table_of,
)


class Bus(Component):
    """A switchboard. All are tied together unless `split_buses` or `tied_buses` is set."""

    frequency_hz: Annotated[Number, Field(ge=10, le=1000)] | None = None
    """With it, a run follows the frequency, and loads are shed by it. All buses have the same."""


class OnBus(Component):
    """Anything that a bus feeds or is fed by."""

    bus: Name | None = None
    """Default: the first bus."""
    losses: Losses = ()
    """The stages between it and the bus."""


class HotelLoad(OnBus):
    """A part of the hotel load."""

    share: Positive = 1.0
    """Its weight among the loads: the shares need not sum to one."""
    shed_order: Annotated[int, Field(ge=1)] | None = None
    """1 is shed first. A load without it is essential, and is lost only in a blackout."""


def _split_names(value: Any) -> Any:
    if isinstance(value, str):
        return [name.strip() for name in value.split("+") if name.strip()]
    return value


def _split_loads(value: Any) -> Any:
    if not isinstance(value, str):
        return value
    pairs = [entry.rpartition("=") for entry in _split_names(value)]
    if not all(name.strip() for name, _, _ in pairs):
        raise ValueError(f"'{value}' does not name each set. Write it as genset-1 = 900")
    return {name.strip(): load for name, _, load in pairs}


Names: TypeAlias = Annotated[
    tuple[Name, ...], BeforeValidator(_split_names, json_schema_input_type=str | tuple[Name, ...])
]
BaseLoads: TypeAlias = Annotated[
    dict[Name, NonNegative],
    BeforeValidator(_split_loads, json_schema_input_type=dict[Name, NonNegative] | str),
]


class ScheduleRow(Row):
    """The generator sets that carry a range of load. With split buses, each bus follows the rows
    whose sets are all its own."""

    aliases: ClassVar[Mapping[str, tuple[str, ...]]] = {"generator_sets": ("online",)}

    from_kw: NonNegative | None = None
    """Where the range starts, as a check that the schedule has no gap."""
    up_to_kw: Positive
    """Where it ends."""
    generator_sets: Annotated[Names, Field(min_length=1)]
    """Those online. In a CSV cell: `genset-1 + genset-2`."""
    base_load_kw: BaseLoads = {}
    """Sets that hold a fixed load while the others swing. In a CSV cell: `genset-1 = 900`."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        self.require_order("from_kw", "up_to_kw")
        for name in self.base_load_kw:
            if name not in self.generator_sets:
                raise invalid("base_load_kw", f"'{name}' is not among this row's generator_sets")
        return self


Schedule: TypeAlias = Annotated[tuple[ScheduleRow, ...], table_of(ScheduleRow)]


class PowerManagement(Description):
    """When generator sets start and stop, and what happens when supply falls short."""

    start_load_fraction: Efficiency | None = None
    """Another set starts above this load on those online."""
    stop_load_fraction: Efficiency | None = None
    """A set stops when the others would be below this load without it."""
    start_delay_s: NonNegative | None = None
    """How long the load must stay above the threshold."""
    stop_delay_s: NonNegative | None = None
    """How long it must stay below."""
    min_run_s: NonNegative | None = None
    """A set stays online at least this long."""
    min_online: Annotated[int, Field(ge=0)] = 0
    """Generators on each bus, shaft generators included. There is always one, unless shore power
    or a prime battery carries the bus."""
    reserve_kw: NonNegative = 0.0
    """Spare capacity to keep online. A charged battery counts."""
    sharing: Literal["proportional", "base_and_swing"] = "proportional"
    """With `base_and_swing`, the last set started swings."""
    base_load_fraction: Efficiency | None = None
    """The load of the others. Default: `start_load_fraction`."""
    schedule: Schedule | None = None
    """A table by load, instead of the thresholds and `sharing`."""
    schedule_hysteresis_fraction: Annotated[Fraction, Field(gt=0, le=0.5)] | None = None
    """How far below a row's range the load must fall before the row below applies."""
    split_buses: bool = False
    """Open the ties between the buses."""
    tied_buses: tuple[Names, ...] | None = None
    """Groups of buses that are tied, such as `[["a", "b"], ["c", "d"]]`. Any other stands alone."""
    shed_delay_s: Positive | None = None
    """How long supply may fall short before each load is shed."""
    blackout_delay_s: Positive | None = None
    """How long it may fall short with nothing left to shed."""
    shed_frequency_fraction: Annotated[Number, Field(ge=0.8, lt=0.99)] | None = None
    """Where a bus has `frequency_hz`: below this part of it, loads are shed. Default: 0.95."""
    trip_frequency_fraction: Annotated[Number, Field(ge=0.8, lt=0.99)] | None = None
    """Below this part, the sets' breakers open. Default: 0.90. At 0.8 they open at once."""
    frequency_delay_s: Positive | None = None
    """How long the frequency may stay below either. Default: 5."""

    @model_validator(mode="after")
    def _has_hysteresis(self) -> Self:
        self.require_order("stop_load_fraction", "start_load_fraction")
        if self.split_buses and self.tied_buses is not None:
            raise invalid("tied_buses", "is given beside split_buses. Keep one")
        return self
