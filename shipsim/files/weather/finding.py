"""Tells the gridded files in a scenario's `weather` from its table, by their first bytes."""

import glob
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from shipsim.core.description import invalid
from shipsim.core.weather_file import WeatherFile
from shipsim.errors import InputError
from shipsim.files.archives import ZIP, first_bytes, is_workbook, names_in
from shipsim.files.locate import find_table, label, note_inputs
from shipsim.files.toml import Text
from shipsim.files.weather.opening import format_of, open_weather

_SUFFIXES = (".nc", ".nc4", ".cdf", ".grib", ".grib2", ".grb", ".grb2", ".zip")


def find_weather_files(given: Any) -> tuple[tuple[WeatherFile, ...], Any]:
    """The files, and what is left: rows, the reference to a table, or nothing."""
    files: dict[Path, WeatherFile] = {}
    rest = []
    for entry in given if isinstance(given, list | tuple) else [given]:
        alone = isinstance(entry, Mapping) and entry.keys() == {"file"}
        name = entry["file"] if alone else entry
        try:
            paths = list(_paths(name)) if isinstance(name, str) else []
            gridded = [path for path in paths if _is_gridded(path)]
        except InputError as error:
            if entry is given:  # it is reported as that of any table is
                return (), given
            problem = error.problems[0]
            raise invalid("weather", f"{problem.cause}. {problem.remedy}") from None
        files |= {p.absolute(): WeatherFile(p.absolute(), label(p), open_weather) for p in gridded}
        rest += [] if gridded else [entry]
    if not files:
        return (), given
    if len(rest) > 1 and any(isinstance(entry, str) for entry in rest):
        raise invalid("weather", "names more than one table beside its maps. Join them")
    only = rest[0] if len(rest) == 1 else None
    is_reference = isinstance(only, str) or (isinstance(only, Mapping) and "file" in only)
    return tuple(files.values()), only if is_reference else rest


def _paths(name: str) -> Iterator[Path]:
    folders = [name.folder] if isinstance(name, Text) else []
    if "*" in name:
        folder = folders[0] if folders else Path()
        pattern = "*".join(map(glob.escape, name.replace("\\", "/").split("*")))
        matches = sorted(folder / each for each in glob.glob(pattern, root_dir=folder))  # noqa: PTH207
        if found := [path for path in matches if path.is_file()]:
            note_inputs(*found)
            yield from found
            return
    yield find_table(name, folders)


def _is_gridded(path: Path) -> bool:
    start = first_bytes(path, 200)
    if start.startswith(ZIP):
        return not is_workbook(path) and (bool(names_in(path)) or path.suffix.lower() in _SUFFIXES)
    return format_of(start) is not None or path.suffix.lower() in _SUFFIXES
