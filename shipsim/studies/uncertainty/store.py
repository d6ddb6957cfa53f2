"""The finished cases of a study, kept on disk as they come so that it can be resumed."""

import hashlib
import json
import os
import shutil
from collections import deque
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path
from time import monotonic
from typing import Any, NamedTuple

from shipsim.errors import InputError, refuse
from shipsim.studies.uncertainty.cases import Case, Outcome

SAVED_CASES = "saved-cases.jsonl"
WORDING = "wording"
"""The one part of an origin that may differ from case to case: the text of the user's files."""
_SYNC_EVERY_S = 2.0


def digest(data: Any) -> str:
    text = json.dumps(data, sort_keys=True, default=str)
    return hashlib.sha256(text.encode()).hexdigest()[:16]


class SavedCase(NamedTuple):
    origin: dict[str, Any]
    outcome: Outcome
    case: Case | None
    """Release 1.0 did not keep it."""


def records_in(path: Path) -> Iterator[SavedCase]:
    """A line that a kill cut short is passed over."""
    with _explained(path), suppress(FileNotFoundError), path.open("rb") as file:
        for line in file:
            try:
                data = json.loads(line)
                case = Case(**data["case"]) if "case" in data else None
                record = SavedCase(dict(data["origin"]), Outcome(**data["outcome"]), case)
            except (ValueError, TypeError, KeyError):
                continue
            yield record


def origin_in(path: Path) -> dict[str, Any] | None:
    """That of the last case."""
    return next((record.origin for record in deque(records_in(path), maxlen=1)), None)


def differences(ours: Mapping[str, Any], theirs: Mapping[str, Any]) -> list[str]:
    return [
        key for key in {**ours, **theirs} if key != WORDING and ours.get(key) != theirs.get(key)
    ]


def changed(path: Path, what: list[str]) -> InputError:
    cause = f"holds cases from before a change to the {' and the '.join(what)}"
    remedy = "They cannot be mixed with new ones. Add --fresh to set them aside, or change --out."
    return refuse("", cause, remedy, str(path))


class Store:
    """A line of JSON for each case.

    `origin` names all that the outcomes depend on. Each line carries it, so that not even files
    that were joined by hand can be mixed.
    """

    def __init__(self, path: Path, origin: Mapping[str, Any]) -> None:
        self.path = path
        self.origin = dict(origin)
        self._synced = monotonic()

    def saved(self) -> Iterator[Outcome]:
        """Refuses those of another origin."""
        for origin, outcome, _ in records_in(self.path):
            if what := differences(self.origin, origin):
                raise changed(self.path, what)
            yield outcome

    def open(self) -> None:
        """Make sure that it can be written, and end a line that was cut short."""
        with _explained(self.path):
            self.path.parent.mkdir(parents=True, exist_ok=True)
            with self.path.open("a+b") as file:
                if file.tell():
                    file.seek(-1, os.SEEK_END)
                    if file.read(1) != b"\n":
                        file.write(b"\n")

    def add(self, case: Case, outcome: Outcome) -> None:
        line = json.dumps({"origin": self.origin, "case": vars(case), "outcome": vars(outcome)})
        with _explained(self.path), self.path.open("ab") as file:
            file.write(line.encode() + b"\n")
            if monotonic() - self._synced > _SYNC_EVERY_S:  # against a power cut; a kill needs none
                file.flush()
                os.fsync(file.fileno())
                self._synced = monotonic()

    def set_aside(self) -> Path:
        """Moves the cases to a new folder beside them, from which they can still be reported."""
        folders = (self.path.with_name(f"earlier-{number}") for number in count(1))
        folder = next(each for each in folders if not os.path.lexists(each))
        with _explained(self.path):
            folder.mkdir()
            with suppress(FileNotFoundError):  # the only record of release 1.0's samples
                shutil.copy2(self.path.with_name("summary.json"), folder)
            self.path.rename(folder / self.path.name)
        return folder

    def discard(self) -> None:
        with _explained(self.path):
            self.path.unlink(missing_ok=True)


@contextmanager
def _explained(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        cause = f"the finished cases cannot be kept here ({error.strerror or error})"
        raise refuse("", cause, "Choose another folder with --out.", str(path)) from None
