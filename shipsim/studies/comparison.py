"""Runs side by side."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from shipsim.core.notes import Assumption
from shipsim.documents.scenario import Scenario
from shipsim.results import Progress, records, remarks, table
from shipsim.simulation.result import RunResult
from shipsim.studies.voyage.passage import sail

_FIGURES = (
    "fuel_t",
    "corrected_fuel_t",
    "fuel_index_g_per_t_nmi",
    "duration_h",
    "distance_nmi",
    "co2_t",
    "corrected_co2_t",
    "shore_energy_kwh",
    "corrected_shore_energy_kwh",
    "energy_conversion_effectiveness",
    "time_at_limit_s",
    "unserved_energy_kwh",
    "energy_balance_error",
)
# Fuel and CO2 are compared at equal battery charge, or emptying a battery would pass for a saving.
_DIFFERENCES = {
    "fuel": ("corrected_fuel_t", "_t"),
    "fuel_index": ("corrected_fuel_index_g_per_t_nmi", "_g_per_t_nmi"),
    "duration": ("duration_h", "_h"),
    "co2": ("corrected_co2_t", "_t"),
    "running": ("running_h", "_h"),
}


@dataclass(frozen=True)
class Case:
    name: str
    scenario: Scenario
    varied: Mapping[str, Any]
    reference: int
    """The position of the case that it is measured against."""


@dataclass(frozen=True)
class ComparisonResult:
    """Runs side by side with their differences, from `compare`."""

    cases: pd.DataFrame
    """A row for each case, with its differences from its `reference`."""
    units: pd.DataFrame
    """Each unit's hours, starts and fuel in each case."""
    runs: tuple[RunResult, ...]
    varied: tuple[Mapping[str, Any], ...]
    """The keys that were varied, for each case."""
    warnings: tuple[str, ...]
    assumptions: tuple[Assumption, ...]

    def tables(self) -> dict[str, pd.DataFrame]:
        return {"cases": self.cases, "units": self.units}

    def summary(self) -> dict[str, Any]:
        cases = [
            {
                **row,
                "varied": dict(varied),
                "units": records(run.units),
                "warnings": [*run.warnings],
            }
            for row, varied, run in zip(records(self.cases), self.varied, self.runs, strict=True)
        ]
        return {"cases": cases, **remarks(self)}


def compare_cases(cases: Sequence[Case], progress: Progress | None = None) -> ComparisonResult:
    runs = []
    for case in cases:
        runs.append(sail(case.scenario))
        if progress:
            progress(len(runs), len(cases))
    figures = [_figures(run) for run in runs]
    rows = [
        {"name": case.name, "reference": cases[case.reference].name}
        | own
        | _differences(own, figures[case.reference])
        for case, own in zip(cases, figures, strict=True)
    ]
    named = [(case.name, run) for case, run in zip(cases, runs, strict=True)]
    everywhere = [text for text in runs[0].warnings if all(text in run.warnings for run in runs)]
    own_warnings = [
        f"{n}: {text}" for n, run in named for text in run.warnings if text not in everywhere
    ]
    return ComparisonResult(
        cases=table(rows),
        units=table([{"case": name} | unit for name, run in named for unit in records(run.units)]),
        runs=tuple(runs),
        varied=tuple(case.varied for case in cases),
        warnings=(*everywhere, *own_warnings),
        assumptions=_assumptions(runs),
    )


def _assumptions(runs: Sequence[RunResult]) -> tuple[Assumption, ...]:
    """One that does not hold for every ship names those that it holds for."""
    ships: dict[Assumption, dict[str, None]] = {}
    for run in runs:
        for each in run.assumptions:
            ships.setdefault(each, {})[run.scenario.ship.name] = None
    count = len({run.scenario.ship.name for run in runs})
    return tuple(
        each if len(own) == count else replace(each, reason=f"{each.reason} ({', '.join(own)})")
        for each, own in ships.items()
    )


def _figures(run: RunResult) -> dict[str, Any]:
    figures = {key: run.totals[key] for key in _FIGURES}
    fuel, index = figures["fuel_t"], figures["fuel_index_g_per_t_nmi"]
    corrected = index * figures["corrected_fuel_t"] / fuel if index and fuel else index
    burners = run.units[run.units["fuel"].notna()]
    return figures | {
        "corrected_fuel_index_g_per_t_nmi": corrected,
        "running_h": float(burners["running_h"].sum()),
        "starts": int(burners["starts"].sum()),
    }


def _differences(own: Mapping[str, Any], reference: Mapping[str, Any]) -> dict[str, Any]:
    differences = {}
    for name, (key, unit) in _DIFFERENCES.items():
        known = own[key] is not None and reference[key] is not None
        differences[f"{name}_difference{unit}"] = own[key] - reference[key] if known else None
        differences[f"{name}_difference_percent"] = (
            100 * (own[key] / reference[key] - 1) if known and reference[key] > 0 else None
        )
    return differences
