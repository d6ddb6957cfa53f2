"""Designing combinator curves."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from shipsim.api.inputs import reads_files
from shipsim.api.options import below, folders_of, listed
from shipsim.bundled import SCENARIOS, read_rows
from shipsim.components.propulsion_control.schema import CombinatorRow
from shipsim.design.combinator.problem import KEY, pose
from shipsim.design.combinator.result import CombinatorResult, combinator_result
from shipsim.documents.combinator_design import MODES, InceptionRow
from shipsim.documents.ship import Ship
from shipsim.errors import in_file, refuse, suggest
from shipsim.files import documents
from shipsim.files.documents import Overrides, Source
from shipsim.system.vessel import assemble

_ILLUSTRATIVE = SCENARIOS / "inception-illustrative.csv"
_NOT_REAL = (
    "The inception diagram is illustrative and belongs to no real propeller, so the cavitation "
    f"curve and figures show only the method. Give your propeller's lines as {KEY}.inception."
)


@reads_files
def design_combinator(
    ship: Source | Ship,
    *,
    mode: str | Sequence[str] | None = None,
    curves: Source | Sequence[Source] = (),
    speeds_knots: Sequence[float] | None = None,
    astern_speeds_knots: Sequence[float] | None = None,
    power: str | None = None,
    hotel_load_kw: float | None = None,
    sea_margin: float | None = None,
    other_sea_margins: Sequence[float] | None = None,
    engine_margin: float | None = None,
    monotonic: bool | None = None,
    overrides: Overrides = None,
) -> CombinatorResult:
    """Shaft speed and pitch for each lever position, in one mode, several, or by default all.

    `curves` are scored beside them: table files, or `"combinator"` for the ship's own. The other
    options stand for the keys of the ship's `[combinator_design]`.
    """
    modes = _modes(mode)
    options = {
        "speeds_knots": speeds_knots,
        "astern_speeds_knots": astern_speeds_knots,
        "power": power,
        "hotel_load_kw": hotel_load_kw,
        "sea_margin": sea_margin,
        "other_sea_margins": other_sea_margins,
        "engine_margin": engine_margin,
        "monotonic": monotonic,
    }
    ship = _load(ship, {**(overrides or {}), **below(KEY, options)})
    brought = _brought(ship, [curves] if isinstance(curves, str | Path) else curves)

    design, illustrative = ship.combinator_design, _illustrative()
    weighed = "weighted" in modes and design.weights and design.weights.cavitation
    inception = design.inception or (illustrative if "cavitation" in modes or weighed else None)
    with in_file(ship.file):
        vessel = assemble(ship)
        if mode is None and not vessel.has_gas_engines:
            modes.remove("co2e")  # it would repeat the curve of least fuel
        result = combinator_result(pose(vessel, modes, inception), modes, brought)
    if inception == illustrative:
        return replace(result, warnings=(_NOT_REAL, *result.warnings))
    return result


def _modes(mode: str | Sequence[str] | None) -> list[str]:
    if (modes := listed(mode)) is None:
        return list(MODES)
    for name in modes or [""]:
        if name not in MODES:
            raise refuse("mode", f"there is no mode '{name}'", suggest(name, MODES))
    return list(dict.fromkeys(modes))


def _load(source: Source | Ship, overrides: Mapping[str, Any]) -> Ship:
    """Lists that go with the file's own lever speeds are interpolated to overriding ones."""
    ship = documents.load(source, Ship, overrides)
    design = ship.combinator_design
    if f"{KEY}.speeds_knots" not in overrides or design.speeds_knots is None:
        return ship
    others = {key: value for key, value in overrides.items() if not key.startswith(f"{KEY}.")}
    before = documents.load(source, Ship, others).combinator_design.speeds_knots
    if before is None:
        return ship
    carried = {
        key: tuple(np.interp(design.speeds_knots, before, values).tolist())
        for key in ("manual_engine_rpm", "manual_shaft_rpm", "time_shares")
        if len(values := getattr(design, key) or ()) == len(before)
        and f"{KEY}.{key}" not in overrides
    }
    return ship.model_copy(update={KEY: design.model_copy(update=carried)})


def _illustrative() -> tuple[InceptionRow, ...]:
    return tuple(InceptionRow.model_validate(row) for row in read_rows(_ILLUSTRATIVE))


def _brought(ship: Ship, sources: Sequence[Source]) -> dict[str, Sequence[CombinatorRow]]:
    folders = [Path(), *folders_of(ship)]
    curves: dict[str, Sequence[CombinatorRow]] = {}
    for source in sources:
        rows = ship.control.combinator
        if source != "combinator":
            rows = documents.read_curve(source, folders)
        if rows is None:
            remedy = "Give the path of a curve."
            raise refuse("control.combinator", "the ship has no curve", remedy, ship.file)
        name = Path(source).stem
        while name in curves or name in MODES:
            name += "-given"
        curves[name] = rows
    return curves
