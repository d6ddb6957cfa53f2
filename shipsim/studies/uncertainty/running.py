"""Bringing a study's cases to an end, from wherever an earlier attempt left them."""

import logging
from collections.abc import Callable, Generator, Sequence
from contextlib import closing
from dataclasses import replace
from typing import TypeAlias

from shipsim.errors import ShipsimError, refuse, suggest
from shipsim.results import Progress
from shipsim.studies.uncertainty.cases import Case, Outcome
from shipsim.studies.uncertainty.store import Store

_log = logging.getLogger("shipsim")

Runner: TypeAlias = Callable[[Sequence[Case]], Generator[Outcome, None, None]]


def complete(
    cases: Sequence[Case],
    outputs: Sequence[str],
    store: Store,
    run: Runner,
    progress: Progress | None = None,
) -> list[Outcome]:
    """The outcome of each case, in order, with the figures named in `outputs`."""
    done = {
        outcome.number: narrowed(outcome, outputs)
        for outcome in store.saved()
        if outcome.number < len(cases) and not outcome.crashed
    }
    if done:
        _log.warning("Resuming: %d of %d cases are in %s.", len(done), len(cases), store.path)
    if waiting := [case for case in cases if case.number not in done]:
        store.open()
        try:
            with closing(run(waiting)) as outcomes:
                for outcome in outcomes:
                    store.add(cases[outcome.number], outcome)
                    done[outcome.number] = narrowed(outcome, outputs)
                    if progress:
                        progress(len(done), len(cases))
        except (KeyboardInterrupt, ShipsimError) as stopped:
            if done:
                saved = f"{len(done):,} of {len(cases):,} cases are saved in {store.path}."
                stopped.add_note(f"{saved} Run the study again to resume it.")
            raise
    return [done[case.number] for case in cases]


def narrowed(outcome: Outcome, outputs: Sequence[str]) -> Outcome:
    """Refuses an output that the subject does not have, so a slip costs only one case."""
    if outcome.cause:
        return outcome
    # One design may burn a fuel, or have a unit, that another lacks.
    tables = {
        key.partition(".")[0]
        for key, value in outcome.figures.items()
        if "." in key or value is None
    }
    for key in outputs:
        if key not in outcome.figures and not ("." in key and key.partition(".")[0] in tables):
            cause = f"the subject has no figure '{key}'"
            raise refuse("outputs", cause, suggest(key, outcome.figures))
    return replace(outcome, figures={key: outcome.figures.get(key) for key in outputs})
