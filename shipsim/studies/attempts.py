"""Sailing several cases, so that one that fails loses none of the others."""

from collections.abc import Mapping
from dataclasses import replace

from shipsim.documents.scenario import Scenario
from shipsim.errors import InputError, Problem, ShipsimError
from shipsim.results import Progress
from shipsim.simulation.result import RunResult
from shipsim.studies.voyage.passage import sail


def sail_each(
    scenarios: Mapping[str, Scenario], progress: Progress | None
) -> tuple[dict[str, RunResult], dict[str, str]]:
    """The runs, and the messages of those that failed, by name. It raises only if all fail."""
    runs: dict[str, RunResult] = {}
    errors: dict[str, ShipsimError] = {}
    for done, (name, scenario) in enumerate(scenarios.items(), start=1):
        try:
            runs[name] = sail(scenario)
        except ShipsimError as error:
            errors[name] = error
        if progress:
            progress(done, len(scenarios))
    if not runs:
        raise _as_one(errors)
    return runs, {name: " ".join(str(error).splitlines()) for name, error in errors.items()}


def _as_one(errors: Mapping[str, ShipsimError]) -> ShipsimError:
    if len({str(error) for error in errors.values()}) == 1:
        return next(iter(errors.values()))
    problems: list[Problem] = []
    for name, error in errors.items():
        if not isinstance(error, InputError):
            return ShipsimError("\n".join(f"{name}: {error}" for name, error in errors.items()))
        problems += [replace(p, where=f"{name}: {p.where}".rstrip(": ")) for p in error.problems]
    return InputError(*problems)
