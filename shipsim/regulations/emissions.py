"""What follows from the fuel burnt: emissions, volume, cost, and standing under the rules."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass
from typing import Any, TypeVar

from shipsim.components.fuel.unit import FuelProperties, known_fuels
from shipsim.core.notes import Assumption, Notes
from shipsim.documents.ship import Ship
from shipsim.errors import refuse, suggest
from shipsim.regulations import compliance
from shipsim.regulations.compliance import Cii, FuelEu, NotApplicable
from shipsim.regulations.exhaust import EXHAUST, POLLUTANTS, greenhouse, with_slip
from shipsim.units import TONNE

_Verdict = TypeVar("_Verdict")
BY_MASS = ("co2_t", "sox_t", "fuel_volume_m3", "fuel_cost")
"""The figures that follow from a mass of fuel alone."""


@dataclass(frozen=True)
class Emissions:
    """Of a voyage or a year. A figure is None if a fuel that was burnt lacks its factor."""

    fuel_t: float
    co2_t: float
    sox_t: float | None
    nox_t: float | None
    fuel_volume_m3: float | None
    fuel_cost: float | None
    shore_cost: float | None
    by_fuel: tuple[dict[str, Any], ...]
    """A row for each fuel burnt: `fuel`, `fuel_t`, and the figures of `BY_MASS` and `EXHAUST`."""
    cii: Cii | None
    cii_reason: str | None
    """Why there is no CII."""
    fueleu: FuelEu | None
    fueleu_reason: str | None
    warnings: tuple[str, ...]
    assumptions: tuple[Assumption, ...]
    ch4_t: float | None = None
    co2e_t: float | None = None
    """From tank to wake."""
    co2e_well_to_wake_t: float | None = None
    co_t: float | None = None
    hc_t: float | None = None
    pm_t: float | None = None

    def summary(self) -> dict[str, Any]:
        """The figures, to merge into a command's JSON. Warnings and assumptions are left out."""
        figures = asdict(self)
        del figures["warnings"], figures["assumptions"]
        figures["emissions_by_fuel"] = list(figures.pop("by_fuel"))
        return figures


def emissions(
    ship: Ship,
    fuel_by_type_t: Mapping[str, float],
    distance_nmi: float,
    *,
    shore_energy_kwh: float = 0.0,
    nox_t: float | None = None,
    exhaust: Sequence[Mapping[str, Any]] = (),
) -> Emissions:
    """`distance_nmi` is over the ground. NOx depends on the engines, so the caller gives it.

    So do slip and the other pollutants: `exhaust` has them, in rows as `burn_row` makes them.
    """
    fuels, notes = known_fuels(ship.fuels), Notes()
    for name in fuel_by_type_t:
        if name not in fuels:
            raise refuse("fuel", f"there is no fuel '{name}'", suggest(name, fuels), ship.file)
    burnt = [(fuels[name], float(mass)) for name, mass in fuel_by_type_t.items() if mass > 0]
    by_fuel = {name: [row for row in exhaust if row["fuel"] == name] for name in fuel_by_type_t}
    burnt = [
        (with_slip(fuel, sum(row["slipped_t"] for row in own) / mass) if own else fuel, mass)
        for fuel, mass in burnt
        for own in [by_fuel[fuel.name]]
    ]
    notes.warnings += [text for fuel, _ in burnt if fuel.parts for text in fuel.notes.warnings]
    neat = [(part, mass * s) for fuel, mass in burnt for part, s in fuel.parts or [(fuel, 1.0)]]
    for fuel, _ in neat:
        if ship.regulations.ship_type:
            notes.assumptions += fuel.notes.assumptions
            notes.warnings += [text for text in fuel.notes.warnings if text not in notes.warnings]
        for key, value in fuel.typical:
            notes.default(None, f"fuels.{fuel.name}.{key}", value, "typical of its kind")
    rows = [{"fuel": fuel.name, "fuel_t": mass, **from_mass(fuel, mass)} for fuel, mass in burnt]
    for row, (fuel, mass) in zip(rows, burnt, strict=True):
        own = by_fuel[fuel.name]
        row |= greenhouse(fuel, mass)
        row |= sums_by_mass(own, POLLUTANTS) if own else dict.fromkeys(POLLUTANTS)
    figures = sums_by_mass(rows, (*BY_MASS, *EXHAUST))
    cii, cii_reason = _judge(lambda: compliance.cii(ship, burnt, distance_nmi, notes))
    fueleu, fueleu_reason = _judge(
        lambda: compliance.fueleu(ship.regulations, neat, shore_energy_kwh, notes)
    )
    return Emissions(
        fuel_t=sum((mass for _, mass in burnt), 0.0),
        **figures,
        nox_t=nox_t,
        shore_cost=shore_cost(ship, shore_energy_kwh),
        by_fuel=tuple(rows),
        cii=cii,
        cii_reason=cii_reason,
        fueleu=fueleu,
        fueleu_reason=fueleu_reason,
        warnings=tuple(notes.warnings),
        assumptions=tuple(dict.fromkeys(notes.assumptions)),
    )


def from_mass(fuel: FuelProperties, mass_t: float) -> dict[str, Any]:
    """The figures of `BY_MASS`."""
    volume_per_t = None if fuel.density is None else TONNE / fuel.density
    factors = (fuel.co2_factor, fuel.sox_factor, volume_per_t, fuel.price_per_t)
    return {
        key: None if factor is None else mass_t * factor
        for key, factor in zip(BY_MASS, factors, strict=True)
    }


def sums_by_mass(
    rows: Sequence[Mapping[str, Any]], keys: Sequence[str] = BY_MASS
) -> dict[str, Any]:
    """The sums of `keys` over rows that have `fuel_t`. What burnt nothing needs no factors."""
    return {key: _sum(row[key] for row in rows if row["fuel_t"] > 0) for key in keys}


def shore_cost(ship: Ship, energy_kwh: float) -> float | None:
    """Several connections share the energy by their ratings."""
    if energy_kwh <= 0:
        return 0.0
    connections = ship.shore_connections
    weighted = _sum(c.price_per_kwh and c.price_per_kwh * c.rated_power_kw for c in connections)
    if weighted is None or not connections:
        return None
    return energy_kwh * weighted / sum(c.rated_power_kw for c in connections)


def _sum(values: Iterable[float | None]) -> float | None:
    total = 0.0
    for value in values:
        if value is None:
            return None
        total += value
    return total


def _judge(rule: Callable[[], _Verdict]) -> tuple[_Verdict | None, str | None]:
    try:
        return rule(), None
    except NotApplicable as reason:
        return None, str(reason)
