"""The report of a comparison."""

from functools import partial
from typing import Any

from shipsim.report.content import Block, Plot, Report, Section, Table, crossed
from shipsim.report.plots import comparison as draw
from shipsim.results import records
from shipsim.studies.comparison import ComparisonResult

_HEADINGS = {
    "name": "Case",
    "reference": "Against",
    "running_h": "Engine hours",
    "corrected_fuel_t": "Fuel, at equal charge",
    "corrected_shore_energy_kwh": "ShoreUnit, at equal charge",
    "fuel_difference_t": "Fuel",
    "fuel_difference_percent": "Fuel",
    "fuel_index_difference_percent": "Fuel index",
    "duration_difference_percent": "Duration",
    "co2_difference_percent": "CO₂",
    "running_difference_h": "Engine hours",
}
_SPARE = ["co2_t", "co2_difference_percent", "starts", "fuel_index_difference_percent", "running_h"]
_SAME_DISTANCE = 0.98


def page(result: ComparisonResult) -> Report:
    scenarios = list(dict.fromkeys(run.scenario.name for run in result.runs))
    varied = f", varying {' and '.join(result.varied[0])}" if result.varied[0] else ""
    histories = Plot(
        partial(draw.histories, result), "Speed, the first shaft, and the fuel so far."
    )
    return Report(
        title=f"{', '.join(scenarios[:3])}{', …' if scenarios[3:] else ''}: comparison",
        subtitle=f"{len(result.cases)} cases{varied}.",
        headline=_headline(result, len(scenarios) == 1),
        headings={"least_fuel_case": "Burns least", "saving_percent": "Saving on the first case"},
        sections=[
            Section("Cases", _cases(result)),
            Section("Running time", [_running_times(result)]),
            Section("Time histories", [histories]),
        ],
        warnings=result.warnings,
        assumptions=result.assumptions,
    )


def _headline(result: ComparisonResult, one_scenario: bool) -> dict[str, Any]:
    """There is no winner among cases that do different jobs."""
    distances = [run.totals["distance_nmi"] for run in result.runs]
    one_job = one_scenario or min(distances) >= _SAME_DISTANCE * max(distances)
    if result.cases["reference"].nunique() > 1 or not one_job:
        return {}
    best = min(records(result.cases), key=lambda case: case["corrected_fuel_t"])
    change = best["fuel_difference_percent"]
    return {
        "least_fuel_case": best["name"],
        "its_fuel_t": best["corrected_fuel_t"],
        "saving_percent": -change if change else None,
    }


def _cases(result: ComparisonResult) -> list[Block]:
    cases = result.cases.assign(distance_nmi=[run.totals["distance_nmi"] for run in result.runs])
    batteries = any(run.totals["battery_energy_kwh"] for run in result.runs)
    shown = ["name", "fuel_t", *(["corrected_fuel_t"] if batteries else [])]
    if cases["corrected_shore_energy_kwh"].abs().max() > 0:
        shown.append("corrected_shore_energy_kwh")
    shown += [
        "co2_t",
        "fuel_index_g_per_t_nmi",
        "distance_nmi",
        "duration_h",
        "running_h",
        "starts",
    ]
    others = cases[cases["name"] != cases["reference"]]
    differences, caption = (
        ["name", *(key for key in _HEADINGS if "difference" in key)],
        "Differences",
    )
    if others["reference"].nunique() == 1:
        caption += f" from: {others['reference'].iloc[0]}"
    else:
        differences.insert(1, "reference")
    blocks: list[Block] = [
        Table(cases[shown], "", _HEADINGS, True, _SPARE),
        Table(others[differences], caption, _HEADINGS, True, _SPARE),
    ]
    if batteries:
        blocks.append("Differences in fuel and CO₂ are corrected to equal battery charge.")
    return [*blocks, Plot(partial(draw.bars, result), "The cases side by side.")]


def _running_times(result: ComparisonResult) -> Table:
    """Whichever are fewer, the cases or the units, go across."""
    units = result.units.rename(columns={"name": "unit"})
    down, across = sorted(("case", "unit"), key=lambda key: -units[key].nunique())
    return crossed(units.pivot_table("running_h", down, across, sort=False), "_h")
