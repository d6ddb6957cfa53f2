"""Steady operating points."""

from collections.abc import Sequence
from pathlib import Path

from shipsim.api.inputs import reads_files
from shipsim.api.options import folders_of, listed
from shipsim.documents.operation import Operation
from shipsim.documents.ship import Ship
from shipsim.errors import in_file, refuse
from shipsim.files import documents
from shipsim.files.documents import Overrides, Source
from shipsim.steady.survey import SteadyResult, survey
from shipsim.system.vessel import assemble
from shipsim.units import KNOT

_FASTEST_KNOTS = 80


@reads_files
def solve_steady(
    ship: Source | Ship,
    *,
    speeds_knots: Sequence[float] | None = None,
    control: str | Sequence[str] | None = None,
    power: str | Sequence[str] | None = None,
    sea_margin: float | None = None,
    hotel_load_kw: float | None = None,
    overrides: Overrides = None,
) -> SteadyResult:
    """Fuel, fuel index and effectiveness against speed.

    Speeds, control modes and power modes that are left out are chosen to cover the ship. The sea
    margin and the hotel load default to the ship's own.
    """
    ship = documents.load(ship, Ship, overrides)
    keys = {"sea_margin": sea_margin, "hotel_load_kw": hotel_load_kw}
    operation = ship.operation.overridden_by(documents.describe(keys, Operation))
    controls, powers = listed(control), listed(power)
    folders = [Path(), *folders_of(ship)]
    curves = {
        name: documents.read_curve(name, folders)
        for name in controls or listed(operation.control) or ()
        if documents.is_curve_path(name)
    }
    with in_file(ship.file):
        return survey(assemble(ship), operation, _speeds(speeds_knots), controls, powers, curves)


def _speeds(knots: Sequence[float] | None) -> list[float] | None:
    if knots is None:
        return None
    if len(knots) == 0 or not all(abs(speed) <= _FASTEST_KNOTS for speed in knots):
        raise refuse("speeds", "are missing or out of range", f"Give up to {_FASTEST_KNOTS} knots.")
    return [float(speed) * KNOT for speed in knots]
