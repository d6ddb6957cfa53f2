"""The report of a run."""

import math
from functools import partial
from typing import Any

import pandas as pd

from shipsim.report.content import Block, Plot, Report, Section, Table
from shipsim.report.plots import run as draw
from shipsim.report.sections import emissions
from shipsim.report.sections.voyage import voyage_sections
from shipsim.simulation.result import RunResult
from shipsim.units import HOUR, NMI

_MANOEUVRE_S = 2 * 3600  # a run shorter than this is told in seconds, and by its peaks
_MOST_REACH_M = 10_000
_PEAKS = [
    *("peak_thrust_kn", "peak_torque_knm", "peak_shaft_rpm", "overspeed_fraction"),
    *("least_envelope_margin_fraction", "time_at_limit_s"),
]
_FACTORS = [
    *("engine_efficiency", "hub_distribution_factor", "transmission_efficiency"),
    *("propulsive_efficiency", "effective_power_effectiveness", "energy_conversion_effectiveness"),
]
_HEADINGS = {
    "name": "Leg",
    "least_envelope_margin_fraction": "Least margin to envelope",
    "corrected_fuel_t": "Fuel, at equal charge",
}
_TERMINAL_LEGS, _TERMINAL_UNITS = 12, 6


def page(result: RunResult) -> Report:
    scenario, short = result.scenario, result.totals["duration_s"] < _MANOEUVRE_S
    return Report(
        title=scenario.name,
        subtitle=". ".join(filter(None, [scenario.ship.name, scenario.description])),
        headline=_headline(result, short),
        headings=_HEADINGS,
        sections=[
            Section("Time histories", _histories(result)),
            Section("Legs", _legs(result, short)),
            *voyage_sections(result),
            Section("Engine envelope", _envelope(result)),
            Section("Where the energy went", _energy(result)),
            Section("Machinery", _machinery(result, short)),
            emissions.emissions_section(result.emissions, _nox_by_fuel(result), brief=short),
        ],
        warnings=result.warnings,
        assumptions=result.assumptions,
    )


def _under_way(result: RunResult) -> bool:
    return bool(result.totals["distance_nmi"] or result.totals["peak_shaft_rpm"])


def _headline(result: RunResult, short: bool) -> dict[str, Any]:
    totals, fuel = result.totals, ["fuel_t", "co2_t", "fuel_index_g_per_t_nmi"]
    if not _under_way(result):
        keys = [*fuel, "duration_s" if short else "duration_h"]
    elif short:
        reach = _reach(result)
        totals = {**totals, **reach}
        keys = ["duration_s", *reach, "final_speed_knots", *_PEAKS[:2], *fuel]
    else:
        keys = [*fuel, _FACTORS[-1], "distance_nmi", "duration_h", "mean_speed_knots"]
    if abs(totals["corrected_fuel_t"] - totals["fuel_t"]) > 1e-4 * totals["fuel_t"]:
        keys.insert(keys.index("fuel_t") + 1, "corrected_fuel_t")
    totals = {**totals, "time_at_limit_h": totals["time_at_limit_s"] / HOUR}
    at_limit = "time_at_limit_h" if totals["time_at_limit_h"] > 1 else "time_at_limit_s"
    least = {at_limit: 0.05, "shore_energy_kwh": 1e-3, "unserved_energy_kwh": 1e-3}
    keys += [key for key, floor in least.items() if totals[key] > floor]
    figures = {key: totals[key] for key in keys}
    return figures if short else figures | emissions.figures(result.emissions)


def _reach(result: RunResult) -> dict[str, float]:
    """A manoeuvre is measured in metres, and judged in ship lengths."""
    distance, length = result.totals["distance_nmi"] * NMI, result.scenario.ship.hull.length_m
    if distance > _MOST_REACH_M:
        return {"distance_nmi": distance / NMI}
    return {"distance_m": distance} | ({"ship_lengths": distance / length} if length else {})


def _by_leg(result: RunResult, columns: list[str], caption: str = "", **options: Any) -> Table:
    """The legs, and below them the whole."""
    legs = result.legs[["name", *columns]]
    if totalled := len(legs) > 1:
        whole = {"name": "Whole run"} | {key: result.totals.get(key) for key in columns}
        legs = pd.DataFrame([*legs.to_dict("records"), whole])
    return Table(
        legs, caption, _HEADINGS, totalled=totalled, terminal_rows=_TERMINAL_LEGS, **options
    )


def _legs(result: RunResult, short: bool) -> list[Block]:
    spare = ["fuel_cost", "co2_t", "fuel_index_g_per_t_nmi"]
    columns = ["lineup", "duration_s" if short else "duration_h", "distance_nmi"]
    columns += ["final_speed_knots", "fuel_t", "co2_t", "fuel_index_g_per_t_nmi"]
    columns += [] if result.totals["fuel_cost"] is None else ["fuel_cost"]
    legs = _by_leg(result, columns, on_terminal=len(result.legs) > 1, spare=spare)
    if not _under_way(result):
        return [legs]
    caption = "Peaks and margins (thrust and torque for one propeller)"
    return [legs, _by_leg(result, _PEAKS, caption, on_terminal=short)]


def _histories(result: RunResult) -> list[Block]:
    shading = " Shading marks alternate legs." * draw.is_shaded(result)
    caption = "The power supplied, and the fuel it took. A line that units share is that of each."
    supply = Plot(partial(draw.supply, result), caption)
    if not _under_way(result):
        return [supply]
    return [Plot(partial(draw.propulsion, result), f"Propulsion.{shading}"), supply]


def _envelope(result: RunResult) -> list[Block]:
    if not draw.engines_used(result):
        return []
    caption = "Each engine's track under its power limit. Dots mark where the legs ended."
    return [Plot(partial(draw.envelopes, result), caption)]


def _energy(result: RunResult) -> list[Block]:
    error = max(abs(result.totals["energy_balance_error"]), 1e-9)
    blocks: list[Block] = [
        Plot(partial(draw.energy, result), "What came in, and what it became."),
        f"The two sides agree within 1 part in {10 ** max(int(-math.log10(error)), 0):,}. Each "
        "loss is that of its own component; none is a balancing figure.",
    ]
    if result.totals["distance_nmi"]:
        lacking = "A leg that covers no distance has none."
        if result.totals[_FACTORS[-1]] is None:
            lacking = "It needs the ship's deadweight, and energy that was put in."
        blocks += [
            _by_leg(result, _FACTORS, "Energy conversion effectiveness and its factors"),
            "Effectiveness is the deadweight's weight times the distance, over the energy put in "
            f"(Sui et al. 2019). {lacking}",
        ]
    return blocks


def _nox_by_fuel(result: RunResult) -> dict[str, float]:
    return {str(fuel): rows["nox_t"].sum() for fuel, rows in result.fuels.groupby("fuel")}


def _machinery(result: RunResult, short: bool) -> list[Block]:
    units = result.units.assign(running_s=result.units["running_h"] * HOUR)
    ran = (units["running_h"] > 0) | (units["starts"] > 0)
    columns = ["name", "running_s" if short else "running_h", "starts", "energy_kwh"]
    columns += ["mean_load_fraction", "fuel", "fuel_t", "sfc_g_per_kwh"]
    blocks: list[Block] = [
        Table(
            units.loc[ran, columns],
            headings={"name": "Unit", "running_s": "Running time"},
            on_terminal=True,
            spare=["fuel", "energy_kwh"],
            terminal_rows=_TERMINAL_UNITS,
        )
    ]
    if not ran.all():
        blocks.append(f"Did not run: {', '.join(units.loc[~ran, 'name'])}.")
    if len(result.timeline):
        blocks.append(Plot(partial(draw.timeline, result), "When each unit ran."))
    events = result.events.rename(columns={"kind": "event"})
    if not short:
        events.insert(0, "time_h", events["time_s"] / HOUR)
    return [*blocks, Table(events, "Event log")]
