"""One writer at a time in a folder of results, be the other a process or a thread.

The operating system holds the lock, so a killed run leaves nothing to clear up. The lock's file is
empty and stays: if it were removed, two that waited could each lock a different one.
"""

import logging
import os
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from filelock import BaseFileLock, FileLock, Timeout

from shipsim.errors import refuse

_log = logging.getLogger("shipsim")

LOCK_FILE = ".shipsim.lock"
PATIENCE_S = 10.0
"""Enough for another run to write its files. A study holds its folder for as long as it runs."""
_SILENT_S = 1.0


class _Held(threading.local):
    def __init__(self) -> None:
        self.releases: ExitStack | None = None
        self.files: set[Path] = set()


_held = _Held()


@contextmanager
def keeping_locks() -> Iterator[ExitStack]:
    """The locks that this thread takes inside it are kept until the outermost one ends."""
    if _held.releases is not None:
        yield _held.releases
        return
    try:
        with ExitStack() as _held.releases:
            yield _held.releases
    finally:
        _held.releases, _held.files = None, set()


@contextmanager
def locked(folder: Path, name: str = LOCK_FILE, *, patient: bool = False) -> Iterator[None]:
    """Makes the folder if need be. If it stays in use, it is refused, unless one is `patient`."""
    with keeping_locks() as releases:
        try:
            # A folder that cannot be written needs no lock, and whoever writes will say why.
            with suppress(FileExistsError, NotADirectoryError):
                folder.mkdir(parents=True, exist_ok=True)
            if folder.is_dir() and (file := folder.resolve() / name) not in _held.files:
                releases.callback(_acquired(file, patient).release)
                _held.files.add(file)
        except Timeout:
            cause = "is in use by another run or study, so nothing in it was changed"
            raise refuse("", cause, "Wait for it, or choose another folder.", str(folder)) from None
        except OSError as error:
            if folder.is_dir() and os.access(folder, os.W_OK):
                cause = f"cannot be locked against other runs ({error.strerror or error})"
                remedy = f"If none is using it, remove its {name}; or choose another folder."
                raise refuse("", cause, remedy, str(folder)) from None
        yield


def _acquired(file: Path, patient: bool) -> BaseFileLock:
    lock = FileLock(file)
    try:
        lock.acquire(timeout=min(_SILENT_S, PATIENCE_S))
    except Timeout:
        _log.warning("Waiting for another run or study that is using %s.", file.parent)
        lock.acquire(timeout=-1 if patient else PATIENCE_S)
    return lock
