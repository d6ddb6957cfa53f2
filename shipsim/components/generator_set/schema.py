"""The ship file's `[[generator_sets]]`."""

from typing import Annotated

from pydantic import Field

from shipsim.components.converter.schema import Losses
from shipsim.components.prime_mover.schema import PrimeMover
from shipsim.core.description import Name, NonNegative, Number, Positive


class GeneratorSet(PrimeMover):
    """An engine and its generator, at constant speed. Sets start in the order of the file."""

    count: Annotated[int, Field(ge=1, le=32)] = 1
    """More than one makes equal sets named `name-1`, `name-2`, …"""
    bus: Name | None = None
    """Default: the first bus."""
    rated_rpm: Positive | None = None
    """Chooses the general fuel map and the NOx limit."""
    losses: Losses = ()
    """From engine to bus. With none, the rating and the fuel figures are taken as electrical."""
    synchronise_time_s: NonNegative | None = None
    """From running until its breaker closes."""
    inertia_constant_s: Annotated[Number, Field(ge=0.1, le=30)] | None = None
    """H: the kinetic energy of engine and generator, over `rated_power_kw`."""
    droop_fraction: Annotated[Number, Field(ge=0, le=0.1)] | None = None
    """The fall in its frequency from no load to full load. Default: 0, which is isochronous."""

    @property
    def unit_names(self) -> list[str]:
        if self.count == 1:
            return [self.name]
        return [f"{self.name}-{number}" for number in range(1, self.count + 1)]
