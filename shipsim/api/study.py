"""Studies: many cases of a scenario, an endurance file or an annual file."""

from collections.abc import Generator, Sequence
from pathlib import Path

import numpy as np
import scipy

from shipsim import __version__
from shipsim.api.documents import check
from shipsim.api.inputs import reads_files
from shipsim.api.options import given
from shipsim.api.study_subjects import Subjects, blamed, subjects_of
from shipsim.cache import cache_folder
from shipsim.errors import InputError, in_file, refuse
from shipsim.files import documents
from shipsim.files.documents import Overrides, Source
from shipsim.model.base import Document
from shipsim.model.scenario import Scenario
from shipsim.model.study import Study
from shipsim.plant.notes import Assumption, stated_assumptions
from shipsim.plant.vessel import assemble
from shipsim.results import Progress
from shipsim.studies.uncertainty.cases import Case, Outcome, attempt
from shipsim.studies.uncertainty.cluster import run_on_cluster
from shipsim.studies.uncertainty.processes import run_locally, usable_cores
from shipsim.studies.uncertainty.result import OWN_COLUMNS, StudyResult, study_result
from shipsim.studies.uncertainty.running import complete, narrowed
from shipsim.studies.uncertainty.sampling import cases_of
from shipsim.studies.uncertainty.store import Store, digest

_SAVED_CASES = "saved-cases.jsonl"
_MOST_TRIALS = 64
_MOST_WORKERS_PER_CORE = 16


@reads_files
def study(
    source: Source | Study,
    *,
    samples: int | None = None,
    seed: int | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    directory: Source | None = None,
    fresh: bool = False,
    overrides: Overrides = None,
    progress: Progress | None = None,
) -> StudyResult:
    """Run a grid or an uncertainty study.

    `samples` and `seed` default to the file's. The cases run in `workers` processes (default: one
    for each core), or on the Dask cluster at the address `scheduler`; the result is the same.

    Finished cases are saved in `directory`, and are not run again unless `fresh` is true. Without
    it, they are kept in the user's cache until the study is complete.

    A key of `overrides` that a study file does not have goes to the subject. `progress` is called
    after each case with the number done and their total.
    """
    _check_workers(workers, scheduler)
    plan = _load(source, {**(overrides or {}), **given({"samples": samples, "seed": seed})})
    with in_file(plan.file):
        subjects, cases, outputs, examples = _prepare(plan)
        store = _store(plan, subjects, directory)

        def run(waiting: Sequence[Case]) -> Generator[Outcome, None, None]:
            if scheduler is not None:
                return run_on_cluster(subjects, waiting, scheduler)
            if subjects.model is Scenario:
                from shipsim.dynamics.kernel.compiled import kernel

                kernel()  # once, and not in every worker at the same time
            return run_locally(subjects, waiting, workers or usable_cores())

        if fresh:
            store.discard()
        outcomes = complete(cases, outputs, store, run, progress)
    if directory is None:
        store.discard()
    return study_result(plan, outputs, cases, outcomes, _assumptions(plan, examples))


def check_study(plan: Study) -> list[str]:
    """Check one case of each design; and run one, if that is needed to check the outputs."""
    subjects, cases, outputs, examples = _prepare(plan)
    if plan.outputs:
        narrowed(attempt(subjects, cases[0]), outputs)
    return list(dict.fromkeys(warning for example in examples for warning in check(example)))


def _check_workers(workers: int | None, scheduler: str | None) -> None:
    if workers is None:
        return
    if scheduler is not None:
        raise refuse("workers", "is given beside a scheduler, which has its own", "Keep one.")
    most = _MOST_WORKERS_PER_CORE * usable_cores()
    if not 1 <= workers <= most:
        remedy = f"Give 1 to {most}; more than the {usable_cores()} cores here gain nothing."
        raise refuse("workers", f"is {workers}", remedy)


def _load(source: Source | Study, overrides: dict[str, object]) -> Study:
    own = {key: v for key, v in overrides.items() if key.split(".")[0] in Study.model_fields}
    plan = documents.load(source, Study, own)
    if subjects := {key: value for key, value in overrides.items() if key not in own}:
        # By way of `load`, so that a path counts from where it does in any other override.
        return documents.load(plan, Study, {"overrides": plan.overrides | subjects})
    return plan


def _prepare(plan: Study) -> tuple[Subjects, list[Case], list[str], list[Document]]:
    """All that a study needs before it runs, with a valid case of each design."""
    subjects = subjects_of(plan)
    outputs = list(dict.fromkeys([*(plan.outputs or subjects.usual_outputs), "fuel_t"]))
    for each in plan.inputs:
        if each.label in OWN_COLUMNS or each.label in outputs:
            raise refuse(f"inputs.{each.label}", "is the name of a result", "Give it another name.")
    cases, count = cases_of(plan), len(plan.alternatives)
    examples = [_first_valid(plan, subjects, cases[index::count]) for index in range(count)]
    return subjects, cases, outputs, examples


def _first_valid(plan: Study, subjects: Subjects, cases: Sequence[Case]) -> Document:
    """A value out of range fails its own case. A mistyped key fails them all, and is refused."""
    errors = []
    for index in np.unique(np.linspace(0, len(cases) - 1, _MOST_TRIALS, dtype=int)):
        try:
            document = subjects.document(cases[index])
            check(document)
        except InputError as error:
            errors.append(error)
        else:
            return document
    raise blamed(errors[0], plan, cases[0].design, "the subject, with its inputs")


def _store(plan: Study, subjects: Subjects, directory: Source | None) -> Store:
    origin = {
        "version": f"shipsim {__version__}, NumPy {np.__version__}, SciPy {scipy.__version__}",
        "seed": plan.seed,
        "study's inputs": digest([each.model_dump() for each in plan.inputs]),
        "subject, its files or its designs": digest(
            [(key, variant.text) for key, variant in subjects.variants.items()]
        ),
    }
    if directory is not None:
        return Store(Path(directory) / _SAVED_CASES, origin)
    if (cache := cache_folder("studies")) is None:
        cause = "no cache folder can be written, to keep finished cases in"
        raise refuse("", cause, "Give a folder for the results, or set SHIPSIM_CACHE_DIR.")
    return Store(cache / f"{digest(origin)}.jsonl", origin)


def _assumptions(plan: Study, examples: Sequence[Document]) -> list[Assumption]:
    found = stated_assumptions(plan)
    for example in examples:
        found += stated_assumptions(example)
        ship = example.ship  # type: ignore[attr-defined]
        found += assemble(ship, under_way=False).notes.assumptions
    return list(dict.fromkeys(found))
