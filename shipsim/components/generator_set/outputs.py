"""A generator set's columns and accounts."""

from shipsim.components.generator_set.unit import Genset
from shipsim.components.outputs import Signal
from shipsim.components.prime_mover.outputs import air_signals
from shipsim.components.switchboard.outputs import GeneratingOutputs


class GensetOutputs(GeneratingOutputs):
    kind = "generator_set"

    unit: Genset

    def signals(self) -> dict[str, Signal]:
        return super().signals() | air_signals(self.unit)
