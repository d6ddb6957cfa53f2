"""Saved cases as they were, whichever release calculated them. Nothing is run."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from shipsim.documents.study import Study
from shipsim.errors import refuse
from shipsim.studies.uncertainty.cases import Case, Outcome
from shipsim.studies.uncertainty.sampling import cases_of, samples_as_release_1
from shipsim.studies.uncertainty.store import differences, records_in

NOT_RUN = "It had not been run when the study stopped."


class Recalled(NamedTuple):
    cases: list[Case]
    """Up to the last sample of which any is saved."""
    outcomes: list[Outcome]
    found: int
    wanted: int
    has_samples: bool
    """If not, the cases have only the values of the grid."""


def recall(study: Study, path: Path, origin: Mapping[str, Any], outputs: Sequence[str]) -> Recalled:
    """The study's cases that are in `path`. Only the first keeps figures beyond `outputs`."""
    cases = cases_of(study)
    outcomes: dict[int, Outcome] = {}
    known: dict[int, Case] = {}
    for record in records_in(path):
        number = record.outcome.number
        if number < len(cases) and not differences(origin, record.origin):
            outcomes[number] = _only(record.outcome, outputs) if outcomes else record.outcome
            known |= {number: record.case} if record.case else {}
    known = known or _in_summary(study, path.with_name("summary.json"), outcomes)
    if any((c.design, c.sample) != (cases[n].design, cases[n].sample) for n, c in known.items()):
        remedy = "Put the designs back as they were, to report those cases."
        raise refuse("", "holds cases of other designs", remedy, str(path))

    last = cases[max(outcomes)].sample if outcomes else -1
    reached = [known.get(case.number, case) for case in cases if case.sample <= last]
    has_samples = known.keys() >= outcomes.keys() or not study.uncertain or samples_as_release_1()
    if not has_samples:
        grid = [each.label for each in study.grid]
        reached = [replace(c, values={label: c.values[label] for label in grid}) for c in reached]
    found = [outcomes.get(case.number) or Outcome(case.number, cause=NOT_RUN) for case in reached]
    return Recalled(reached, found, len(outcomes), len(cases), has_samples)


def _only(outcome: Outcome, outputs: Sequence[str]) -> Outcome:
    tables = {key.partition(".")[0] for key in outputs}
    kept = {key: v for key, v in outcome.figures.items() if key.partition(".")[0] in tables}
    return replace(outcome, figures=kept)


def _in_summary(study: Study, path: Path, outcomes: Mapping[int, Outcome]) -> dict[int, Case]:
    """Release 1.0 kept each case's inputs only in its results, if it got so far."""
    try:
        rows = [row for row in json.loads(path.read_bytes())["cases"] if row["case"] in outcomes]
        if any(row["fuel_t"] != outcomes[row["case"]].figures.get("fuel_t") for row in rows):
            return {}  # they are another study's
        return {
            row["case"]: Case(
                row["case"],
                row["design"],
                row["sample"],
                {each.label: row[each.label] for each in study.inputs},
            )
            for row in rows
        }
    except (OSError, ValueError, TypeError, KeyError):
        return {}
