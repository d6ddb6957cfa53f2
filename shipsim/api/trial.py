"""Calibration to a sea trial."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from shipsim.api.inputs import reads_files
from shipsim.api.options import folders_of, given
from shipsim.calibration.trial_fit import TrialFitResult, calibrate
from shipsim.documents.ship import Ship
from shipsim.documents.trial import TrialRow, TrialSettings
from shipsim.errors import InputError, Problem, refuse
from shipsim.files import documents, references
from shipsim.files.documents import Overrides, Source


@reads_files
def fit_trial(
    ship: Source | Ship,
    runs: Source | None = None,
    *,
    shaft_speed_factor: float | None = None,
    delivered_power_factor: float | None = None,
    sea_margin: float | None = None,
    loading: str | None = None,
    draught_m: float | None = None,
    speed_knots: float | None = None,
    delivered_power_kw: float | None = None,
    brake_power_kw: float | None = None,
    shaft_rpm: float | None = None,
    overrides: Overrides = None,
) -> TrialFitResult:
    """The ship corrected to a table of sea-trial speed, power and rpm, by Sui's method.

    A factor that is given is used instead of being fitted; with both, no table is needed.
    One known point, `speed_knots` with a power, may stand in for the table. `sea_margin`, and
    `loading` or `draught_m`, are those of the trial. A ship with no propeller gets the best
    B-series screw. The result's `ship` refers to no other file.
    """
    ship = documents.load(ship, Ship, overrides)
    options = {
        "shaft_speed_factor": shaft_speed_factor,
        "delivered_power_factor": delivered_power_factor,
        "sea_margin": sea_margin,
        "loading": loading,
        "draught_m": draught_m,
    }
    point = given(
        {
            "speed_knots": speed_knots,
            "delivered_power_kw": delivered_power_kw,
            "brake_power_kw": brake_power_kw,
            "shaft_rpm": shaft_rpm,
        }
    )
    settings = documents.describe(options, TrialSettings)
    rows: Sequence[TrialRow] = ()
    if runs is not None and point:
        raise refuse(next(iter(point)), "is given beside a table of runs", "Keep one of the two.")
    if runs is not None:
        rows = references.read_table(runs, TrialRow, ship)
    elif point:
        if speed_knots is None or (delivered_power_kw is None) == (brake_power_kw is None):
            remedy = "Give speed_knots, and either delivered_power_kw or brake_power_kw."
            raise refuse("the known point", "needs a speed and one power", remedy)
        rows = [documents.describe(point, TrialRow)]
    elif shaft_speed_factor is None or delivered_power_factor is None:
        remedy = (
            "Give a table of runs, or both the shaft speed and delivered power factors. Or give "
            "one point: speed_knots with a power."
        )
        raise refuse("runs", "are missing", remedy)

    def placed(problem: Problem) -> Problem:
        if runs is None or not problem.where.startswith("run"):
            return problem
        return replace(
            problem, file=str(runs), where="" if problem.where == "run" else problem.where
        )

    try:
        result = calibrate(ship, rows, settings)
    except InputError as error:
        raise InputError(*map(placed, error.problems)).in_file(ship.file) from None
    return _with_curve_inside(result, [*folders_of(ship), Path()])


def _with_curve_inside(result: TrialFitResult, folders: list[Path]) -> TrialFitResult:
    """A curve that the ship names by its path is the one thing that loading leaves outside."""
    ship, path = result.ship, result.ship.operation.control
    if path is None or not documents.is_curve_path(path):
        return result
    curve = [documents.plain(row) for row in documents.read_curve(path, folders)]
    ship = documents.load(
        ship, Ship, {"control.combinator": curve, "operation.control": "combinator"}
    )
    warning = f"The curve in {path} is the calibrated ship's control.combinator."
    return replace(result, ship=ship, warnings=(*result.warnings, warning))
