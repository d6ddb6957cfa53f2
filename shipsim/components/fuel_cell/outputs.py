"""A fuel cell's columns and accounts."""

from shipsim.components.outputs import Signal
from shipsim.components.switchboard.outputs import GeneratingOutputs
from shipsim.units import KW


class FuelCellOutputs(GeneratingOutputs):
    kind = "fuel_cell"

    def signals(self) -> dict[str, Signal]:
        return super().signals() | {"dumped_power_kw": Signal("dumped", KW)}
