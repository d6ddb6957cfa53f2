"""The keys of a ship that her manoeuvres can identify."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from shipsim.design.selection.bare_ship import data_of
from shipsim.documents.ship import Ship
from shipsim.system.vessel import Vessel
from shipsim.units import RPM

NAMES = (
    "added_mass_fraction",
    "shaft_ramp_rpm_per_s",
    "pitch_stroke_s",
    "reversing_rpm",
    "astern_torque_fraction",
)
_DIGITS = 4

Path = tuple[str, ...]
"""To a table of the ship file: its key, and in a list the entry's name."""


@dataclass(frozen=True)
class Parameter:
    """One key, in each table that has it. All of them are scaled alike."""

    name: str
    starts: Mapping[Path, float]
    doubt: float
    """Assumed: how far a default may be out, as the logarithm of a ratio."""
    plausible: tuple[float, float]
    """The range of the first."""
    offset: float = 0.0
    """What is scaled is the value plus this."""
    only_astern: bool = False

    def values(self, doubts: float) -> dict[Path, float]:
        scale = math.exp(self.doubt * doubts)
        return {
            at: (start + self.offset) * scale - self.offset for at, start in self.starts.items()
        }

    @property
    def bounds(self) -> tuple[float, float]:
        """In doubts from the start, which they always include."""
        start = next(iter(self.starts.values())) + self.offset
        low, high = (math.log((end + self.offset) / start) / self.doubt for end in self.plausible)
        return min(low, 0.0), max(high, 0.0)

    def key(self, path: Path) -> str:
        return ".".join((*path, self.name))


def parameters_of(ship: Ship, vessel: Vessel, stopping: bool) -> Iterator[Parameter]:
    """Those that this ship has. `stopping` says which of her default ramps to start from."""
    mass: dict[Path, float] = {("hull",): vessel.hull.added_mass}
    yield Parameter("added_mass_fraction", mass, 0.05, (0.02, 0.3), offset=1.0)

    line = vessel.lines[0]
    ramp, rated = (line.slowing_ramp if stopping else line.speed_ramp) / RPM, line.rated_speed / RPM
    yield Parameter("shaft_ramp_rpm_per_s", {("control",): ramp}, 0.7, (rated / 1e3, rated / 4))

    own = {shaft.name for shaft in ship.shafts if shaft.propeller}
    strokes: dict[Path, float] = {
        ("shafts", shaft, "propeller") if shaft in own else ("propeller",): (
            (screw.max_pitch - screw.min_pitch) / screw.pitch_rate
        )
        for each in vessel.lines
        if (screw := each.screw) and screw.controllable
        for shaft in each.shafts
    }
    if strokes:
        yield Parameter("pitch_stroke_s", strokes, 0.5, (5.0, 240.0))

    reversing = {
        ("engines", engine.name): engine
        for engine in vessel.engines
        if engine.reversible
        if (screw := vessel.lines[engine.line].screw) and not screw.controllable
    }
    if reversing:
        rated = next(iter(reversing.values())).rated_speed / RPM
        speeds: dict[Path, float] = {at: e.reversing_speed / RPM for at, e in reversing.items()}
        yield Parameter("reversing_rpm", speeds, 0.4, (0.1 * rated, 0.7 * rated), only_astern=True)
        shares: dict[Path, float] = {at: e.astern_torque for at, e in reversing.items()}
        most = next(iter(shares.values())) / max(shares.values())
        yield Parameter("astern_torque_fraction", shares, 0.25, (0.4, most), only_astern=True)


def with_values(ship: Ship, parameters: Sequence[Parameter], doubts: Mapping[str, float]) -> Ship:
    """The parameters that `doubts` leaves out stay as they are, stated or not."""
    data = data_of(ship)
    for parameter in (each for each in parameters if each.name in doubts):
        for path, value in parameter.values(doubts[parameter.name]).items():
            _table_at(data, path)[parameter.name] = rounded(value)
            data.get("assumed", {}).pop(parameter.key(path), None)
    return Ship.model_validate(data)


def rounded(value: float) -> float:
    return float(f"{round(value, 9):.{_DIGITS}g}")


def _table_at(data: Any, path: Path) -> Any:
    for step in path:
        if isinstance(data, list):
            data = next(entry for entry in data if entry["name"] == step)
        else:
            data = data.setdefault(step, {})
    return data
