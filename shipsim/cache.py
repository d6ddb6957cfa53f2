"""Where shipsim keeps what it can make again.

The cache holds machine code, so it must be one that nobody else can write. Windows has no modes to
judge by: there the user's own folders are private as they come.
"""

import getpass
import logging
import os
import stat
import sys
import tempfile
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path

from platformdirs import user_cache_path

_log = logging.getLogger("shipsim")

_OTHERS_WRITE = stat.S_IWGRP | stat.S_IWOTH
_OTHERS_ENTER = stat.S_IXGRP | stat.S_IXOTH


def cache_folder(name: str) -> Path | None:
    """A folder that this user alone can write, or None if there is none."""
    for given in _roots():
        with suppress(OSError):
            _make(given)
            root = given.resolve()  # so that no link can be turned elsewhere afterwards
            folder = root / name
            if exposed := _exposed(root, folder):
                _warn_once(given, exposed)
                continue
            folder.mkdir(exist_ok=True, mode=0o700)
            folder.chmod(0o700)  # what is put in it then needs no mode of its own
            tempfile.TemporaryFile(dir=folder).close()
            return folder
    return None


def _roots() -> Iterator[Path]:
    if chosen := os.environ.get("SHIPSIM_CACHE_DIR"):
        yield Path(chosen)
    else:
        with suppress(RuntimeError):  # a user without a home gets this, or a literal "~"
            if (own := user_cache_path("shipsim")).is_absolute():
                yield own
    with suppress(OSError):
        user = os.geteuid() if hasattr(os, "geteuid") else getpass.getuser()
        yield Path(tempfile.gettempdir()) / f"shipsim-{user}"


def _make(folder: Path) -> None:
    """With its parents, which `mkdir` alone would leave as open as the umask does."""
    for each in (*reversed(folder.parents), folder):
        if not each.is_dir():
            each.mkdir(exist_ok=True, mode=0o700)


def _exposed(root: Path, folder: Path) -> Path | None:
    """A file or folder through which somebody else could change what `folder` holds."""
    if sys.platform == "win32":
        return None
    for parent in root.parents:
        status = parent.stat()
        others = stat.S_IWOTH if _is_own_group(status.st_gid) else _OTHERS_WRITE
        if status.st_mode & others and not status.st_mode & stat.S_ISVTX:
            return parent
    inside = [folder, *folder.rglob("*")] if os.path.lexists(folder) else []
    shut: set[Path] = set()  # folders that others cannot enter, and all within them
    for path in (root, *inside):
        with suppress(FileNotFoundError):  # another run's temporary file
            status = path.lstat()
            open_to_others = status.st_mode & _OTHERS_WRITE and path.parent not in shut
            if open_to_others or status.st_uid != os.geteuid() or stat.S_ISLNK(status.st_mode):
                return path
            if path.parent in shut or not status.st_mode & _OTHERS_ENTER:
                shut.add(path)
    return None


def _is_own_group(group: int) -> bool:
    """Many systems give each user a group of their own, and let it write in their home."""
    import grp
    import pwd

    try:
        entry, user = grp.getgrgid(group), pwd.getpwuid(os.geteuid()).pw_name
    except KeyError:
        return False
    return entry.gr_name == user and set(entry.gr_mem) <= {user}


@cache
def _warn_once(root: Path, exposed: Path) -> None:
    _log.warning(
        "The cache in %s is not used, as others can write to %s. "
        "Set SHIPSIM_CACHE_DIR to a folder of your own.",
        root,
        exposed,
    )
