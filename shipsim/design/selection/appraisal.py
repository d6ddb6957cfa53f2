"""One ship put through the general steady solver at every cell of a profile."""

from dataclasses import dataclass
from itertools import groupby
from typing import Any

from shipsim.components.switchboard.sources import GeneratingUnit
from shipsim.design.selection.profile import Cells
from shipsim.documents.operation import Operation
from shipsim.documents.ship import Ship
from shipsim.steady.solver import OperatingPoint, SteadySolver
from shipsim.steady.survey import describe
from shipsim.system.ranges import fuel_map_warnings
from shipsim.system.vessel import assemble
from shipsim.units import KG_PER_H, KNOT

_BY_SPEED = (
    "lineup",
    "feasible",
    "fuel_kg_per_h",
    "sfc_g_per_kwh",
    "delivered_power_kw",
    "shaft_rpm",
    "pitch_ratio",
    "generator_sets_online",
)


@dataclass(frozen=True)
class Appraisal:
    fuel_kg_per_h: float | None
    """The mean over the profile; None if some of it cannot be sailed."""
    reason: str | None
    """Why not."""


class Appraiser:
    def __init__(self, ship: Ship) -> None:
        self.ship, self.vessel = ship, assemble(ship)
        self.solver = SteadySolver(self.vessel)

    def at(self, speed_knots: float, operation: Operation) -> OperatingPoint:
        return self.solver.at_speed(speed_knots * KNOT, self._run(speed_knots, operation))

    def over(self, cells: Cells) -> Appraisal:
        mean = 0.0
        for speed, entries in groupby(cells.entries(), key=lambda entry: entry[0]):
            _, loads, shares = zip(*entries, strict=True)
            operation = self._run(speed, self.ship.operation)
            points = self.solver.at_hotel_loads(speed * KNOT, operation, loads)
            for load, share, point in zip(loads, shares, points, strict=True):
                if not point.feasible:
                    where = f"at {speed:g} knots and a hotel load of {load:,.0f} kW"
                    return Appraisal(None, f"{where}, {point.reasons[0]}")
                mean += share * point.supply.fuel_rate
        return Appraisal(mean / KG_PER_H, None)

    def by_speed(self, cells: Cells) -> list[dict[str, Any]]:
        """At each of the profile's speeds, with its mean hotel load. Loads are of the rating."""
        rows = []
        for speed, load, share in cells.by_speed():
            point = self._under(speed, load)
            figures, supply = describe(self.vessel, point), point.supply
            engines = [(state.power, state.unit.rated_power) for state in supply.engines]
            sets = [
                (s.power, s.limit) for s in supply.sources if isinstance(s.unit, GeneratingUnit)
            ]
            rows.append(
                {"speed_knots": speed, "time_fraction": share, "hotel_load_kw": load}
                | {key: figures[key] for key in _BY_SPEED}
                | {"main_engine_load_fraction": _load(engines), "set_load_fraction": _load(sets)}
            )
        return rows

    def fuel_map_warnings(self, cells: Cells) -> list[str]:
        points = (self._under(speed, load) for speed, load, _ in cells.by_speed())
        return fuel_map_warnings(s for p in points if p.attainable for s in p.supply.burners)

    def _under(self, speed_knots: float, load_kw: float) -> OperatingPoint:
        operation = self.ship.operation.model_copy(update={"hotel_load_kw": load_kw})
        return self.at(speed_knots, operation)

    def _run(self, speed_knots: float, operation: Operation) -> Operation:
        """At rest she is moored with her drives stopped, unless they are all that can generate."""
        if speed_knots or not (self.vessel.gensets or self.vessel.batteries):
            return operation
        moored = {"power": "off", "shore_power": None, "wind_speed_knots": None}
        return operation.model_copy(update=moored)


def _load(running: list[tuple[float, float]]) -> float | None:
    return sum(p for p, _ in running) / sum(most for _, most in running) if running else None
