"""The list of what a run wrote, by which the next tells those files from the user's."""

import hashlib
import json
from collections.abc import Collection, Mapping
from contextlib import suppress
from pathlib import Path

MANIFEST = ".shipsim-files.json"


def manifest_of(files: Mapping[str, bytes]) -> bytes:
    digests = {name: hashlib.sha256(content).hexdigest() for name, content in files.items()}
    return json.dumps({"sha256": digests}, indent=2).encode() + b"\n"


def stale_files(directory: Path, written: Collection[str]) -> list[Path]:
    """What the last run left and this one does not write. A file changed since is the user's."""
    try:
        listed = dict(json.loads((directory / MANIFEST).read_bytes())["sha256"])
    except (OSError, ValueError, TypeError, KeyError):
        return []
    stale, home = [], directory.resolve()
    for name in listed.keys() - set(written):
        with suppress(OSError, ValueError, TypeError):
            path = home / name
            if path.resolve() == path and home in path.parents and path.is_file():
                with path.open("rb") as file:
                    if hashlib.file_digest(file, "sha256").hexdigest() == listed[name]:
                        stale.append(directory / name)
    return stale
