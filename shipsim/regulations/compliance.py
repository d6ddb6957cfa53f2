"""A voyage or a year against the IMO's carbon intensity indicator and FuelEU Maritime."""

from collections.abc import Sequence
from dataclasses import dataclass

from shipsim.bundled import DATA, read_rows
from shipsim.components.fuel.unit import FuelProperties
from shipsim.core.notes import Notes
from shipsim.documents.regulations import Regulations
from shipsim.documents.ship import Ship
from shipsim.physics import regulations as rules

_LEAST_GROSS_TONNAGE = 5000
_DEFAULT_YEAR = 2026
_LAST_RFNBO_REWARD_YEAR = 2033
_MJ_PER_KWH = 3.6
_BOUNDARIES = ("a_to_b", "b_to_c", "c_to_d", "d_to_e")


class NotApplicable(Exception):
    """The rule gives no figure here. The message says why."""


@dataclass(frozen=True)
class Cii:
    """The tonne of the units is one of `capacity`: deadweight, or gross tonnage."""

    year: int
    ship_type: str
    capacity: float
    capacity_measure: str
    reduction_percent: float
    attained_g_per_t_nmi: float
    required_g_per_t_nmi: float
    rating: str
    boundaries_g_per_t_nmi: dict[str, float]
    rating_by_year: dict[str, str]
    """What the same attained CII earns in each year for which the IMO has set a reduction."""
    co2_t: float
    """As the rule counts it: a certified biofuel's is less than leaves the funnel."""
    carbon_factors: dict[str, float]
    """In t/t, by fuel."""


@dataclass(frozen=True)
class FuelEu:
    """Intensities are of CO2 equivalent, from well to wake."""

    year: int
    intensity_g_per_mj: float
    limit_g_per_mj: float
    compliant: bool
    energy_in_scope_mj: float
    compliance_balance_t: float
    """Negative for a deficit."""
    penalty_eur: float
    limit_by_year_g_per_mj: dict[str, float]
    """Each holds from its year until the next."""


def cii(
    ship: Ship, burnt_t: Sequence[tuple[FuelProperties, float]], distance_nmi: float, notes: Notes
) -> Cii:
    spec = ship.regulations
    _check_bound(spec, notes, at_threshold=True)
    lines = [r for r in read_rows(DATA / "cii_reference.csv") if r["ship_type"] == spec.ship_type]
    if not lines:
        raise NotApplicable("the IMO has no reference line for this type of ship")
    capacity = _capacity(ship, lines[0]["measure"])
    if distance_nmi <= 0:
        raise NotApplicable("no distance was sailed")
    line = max(
        (row for row in lines if float(row["from_size"]) <= capacity),
        key=lambda row: float(row["from_size"]),
    )
    reductions = _by_year("cii_reduction.csv", "year")
    year = _year(spec, notes)
    reduction = spec.cii_reduction_percent
    if reduction is None and (reduction := reductions.get(year)) is None:
        raise NotApplicable(
            f"the IMO has set no reduction for {year}. Give regulations.cii_reduction_percent"
        )
    if line["doubt"]:
        notes.warn(f"The CII reference line for this ship is uncertain: {line['doubt']}.")

    def required(percent: float) -> float:
        size = float(line["fixed_capacity"] or capacity)
        return rules.required_cii(size, float(line["a"]), float(line["c"]), percent)

    def boundaries(percent: float) -> list[float]:
        return [required(percent) * float(line[name]) for name in _BOUNDARIES]

    co2_t = sum((fuel.cii_factor * mass for fuel, mass in burnt_t), 0.0)
    attained = rules.attained_cii(co2_t, capacity, distance_nmi)
    return Cii(
        year=year,
        ship_type=line["ship_type"],
        capacity=capacity,
        capacity_measure=line["measure"],
        reduction_percent=reduction,
        attained_g_per_t_nmi=attained,
        required_g_per_t_nmi=required(reduction),
        rating=rules.cii_rating(attained, boundaries(reduction)),
        boundaries_g_per_t_nmi=dict(zip(_BOUNDARIES, boundaries(reduction), strict=True)),
        rating_by_year={
            str(when): rules.cii_rating(attained, boundaries(percent))
            for when, percent in reductions.items()
        },
        co2_t=co2_t,
        carbon_factors={fuel.name: fuel.cii_factor for fuel, _ in burnt_t},
    )


def fueleu(
    spec: Regulations,
    burnt_t: Sequence[tuple[FuelProperties, float]],
    shore_energy_kwh: float,
    notes: Notes,
) -> FuelEu:
    """Shore electricity counts as energy that emits nothing."""
    _check_bound(spec, notes, at_threshold=False)
    year = _year(spec, notes)
    limits = {
        when: rules.FUELEU_REFERENCE * (1 - percent / 100)
        for when, percent in _by_year("fueleu_reduction.csv", "from_year").items()
    }
    if year < min(limits):
        raise NotApplicable(f"its limits start in {min(limits)}")
    energy, grams, reward = shore_energy_kwh * _MJ_PER_KWH, 0.0, 0.0
    for fuel, mass in burnt_t:
        if (pathway := fuel.pathway) is None:
            remedy = ". Give the value from its certificate" if fuel.renewable else ""
            raise NotApplicable(f"fuels.{fuel.name}.well_to_tank_g_per_mj is not given{remedy}")
        if pathway.placeholder:
            notes.warn(
                f"FuelEU: the CH4 and N2O factors of {fuel.name} are placeholders. Give "
                f"fuels.{fuel.name}.ch4_t_per_t and n2o_t_per_t."
            )
        its_energy = mass * 1e3 * pathway.heating_value_mj_per_kg
        energy += its_energy
        grams += its_energy * pathway.well_to_wake_g_per_mj
        reward += its_energy * (pathway.rfnbo and year <= _LAST_RFNBO_REWARD_YEAR)
    if energy <= 0:
        raise NotApplicable("no fuel or shore energy was used")
    intensity = grams / (energy + reward)
    limit = limits[max(when for when in limits if when <= year)]
    scope = notes.default(
        spec.fueleu_scope_fraction, "regulations.fueleu_scope_fraction", 1.0, "between EU ports"
    )
    balance = rules.compliance_balance(limit, intensity, energy * scope)
    return FuelEu(
        year=year,
        intensity_g_per_mj=intensity,
        limit_g_per_mj=limit,
        compliant=intensity <= limit,
        energy_in_scope_mj=energy * scope,
        compliance_balance_t=balance,
        penalty_eur=rules.fueleu_penalty(balance, intensity),
        limit_by_year_g_per_mj={str(when): value for when, value in limits.items()},
    )


def _check_bound(spec: Regulations, notes: Notes, *, at_threshold: bool) -> None:
    """The CII binds ships of 5,000 gross tonnage and above; FuelEU only those above."""
    if spec.ship_type is None:
        raise NotApplicable("regulations.ship_type is not given")
    size = spec.gross_tonnage
    if spec.indicative:
        return
    if size is None:
        notes.default(None, "regulations.gross_tonnage", "above 5,000", "bound by the rules")
    elif size < _LEAST_GROSS_TONNAGE or (size == _LEAST_GROSS_TONNAGE and not at_threshold):
        raise NotApplicable(
            f"a ship of {size:,.0f} gross tonnage is too small to be bound by it. "
            "Set regulations.indicative to see the figure"
        )


def _capacity(ship: Ship, measure: str) -> float:
    if measure == "gross_tonnage":
        key, size = "regulations.gross_tonnage", ship.regulations.gross_tonnage
    else:
        key, size = "hull.deadweight_t", ship.regulations.deadweight_t or ship.hull.deadweight_t
    if size is None:
        raise NotApplicable(f"{key} is not given")
    return size


def _year(spec: Regulations, notes: Notes) -> int:
    reason = "a fixed year, so that results repeat"
    return notes.default(spec.year, "regulations.year", _DEFAULT_YEAR, reason)


def _by_year(file: str, column: str) -> dict[int, float]:
    return {int(row[column]): float(row["reduction_percent"]) for row in read_rows(DATA / file)}
