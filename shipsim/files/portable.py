"""A document as data that needs no file, and whose keys still change as `--set` changes them.

`documents.plain` does not serve for this. It has copied each `like` entry, so that a change to
the first would no longer reach the rest, and it has turned some tables into lists.
"""

from collections.abc import Iterator
from typing import Any, TypeAlias

from shipsim.core.description import Document
from shipsim.core.notes import value_at
from shipsim.errors import refuse
from shipsim.files import documents
from shipsim.files.documents import Overrides, Source
from shipsim.files.overrides import as_held, positions
from shipsim.files.toml import KeyPath

Place: TypeAlias = tuple[KeyPath, Any]
"""Where a key leads, and the value there: written, inherited or a default. None if it has none."""


def self_contained(source: Source, overrides: Overrides, loaded: Document) -> dict[str, Any]:
    """The data of `source` as written, with the tables and curves that `loaded` read from files."""
    read = documents.plain(loaded)
    data: dict[str, Any] = _inlined(documents.as_written(source, overrides), read)
    data.setdefault("name", loaded.name)  # which may be that of the file
    if getattr(loaded, "weather_files", ()):  # too large to take along, so by their full paths
        data["weather"] = read["weather"]
    if "curves" in read:  # with those that `control` keys name by their paths
        data["curves"] = read["curves"] | data.get("curves", {})
    return data


def _inlined(written: Any, read: Any) -> Any:
    names_file = isinstance(written, str) or (isinstance(written, dict) and "file" in written)
    if names_file:
        return read if isinstance(read, list | dict) else written
    if isinstance(written, dict):
        if isinstance(read, list) and len(read) == 1:  # a single entry needs no list
            read = read[0]
        if isinstance(read, dict):
            return {key: _inlined(value, read.get(key)) for key, value in written.items()}
    if isinstance(written, list) and isinstance(read, list) and len(written) == len(read):
        return [_inlined(*pair) for pair in zip(written, read, strict=True)]
    return written


def places(data: dict[str, Any], loaded: Document, key: str) -> list[Place]:
    """All that a dotted key names in `data`."""
    return [
        (path, value_at(loaded, list(map(str, path))) if value is None else value)
        for path, value in _follow(data, key.split("."), key, ())
    ]


def _follow(holder: Any, steps: list[str], key: str, path: KeyPath) -> Iterator[Place]:
    if not steps:
        yield path, holder
        return
    step, *rest = as_held(holder, steps)
    if isinstance(holder, list):
        for index in positions(holder, step, key):
            entry = holder[index]
            # An entry that copies this key gets the change from the one that it is like.
            copies = isinstance(entry, dict) and "like" in entry and rest and rest[0] not in entry
            if not (step == "*" and copies):
                yield from _follow(entry, rest, key, (*path, index))
    elif isinstance(holder, dict | None):
        yield from _follow((holder or {}).get(step), rest, key, (*path, step))
    else:
        raise refuse(key, f"'{step}' is below a plain value", "Shorten the key.")


def put(data: Any, path: KeyPath, value: Any) -> None:
    for step in path[:-1]:
        data = data[step] if isinstance(step, int) else data.setdefault(step, {})
    data[path[-1]] = value
