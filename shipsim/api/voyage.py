"""Sailing a scenario, once or at several cruise levers."""

from collections.abc import Sequence

from shipsim.api.inputs import reads_files
from shipsim.api.options import below
from shipsim.documents.scenario import Scenario
from shipsim.errors import in_file
from shipsim.files import documents
from shipsim.files.documents import Overrides, Source
from shipsim.results import Progress
from shipsim.simulation.result import RunResult
from shipsim.studies.trip import TripResult, sail_levers
from shipsim.studies.voyage.passage import sail


@reads_files
def run(
    scenario: Source | Scenario, *, overrides: Overrides = None, progress: Progress | None = None
) -> RunResult:
    """Sail a scenario in the time domain.

    `scenario` is a path, a bundled name or a `Scenario`. `overrides` maps dotted keys to values, as
    `--set` does. `progress` is called after each leg with the number done and their total.
    """
    return sail(documents.load(scenario, Scenario, overrides), progress)


@reads_files
def sail_trip(
    scenario: Source | Scenario,
    *,
    levers: Sequence[float] | None = None,
    control: str | None = None,
    deadline_h: float | None = None,
    trips_per_year: float | None = None,
    fuel_price_per_t: float | None = None,
    overrides: Overrides = None,
    progress: Progress | None = None,
) -> TripResult:
    """Sail a scenario once for each cruise lever: fuel against time, and the cheapest in time.

    `control` is a mode or a curve's path. The other options stand for the keys of its `[trip]`.
    """
    options = {
        "levers": levers,
        "deadline_h": deadline_h,
        "trips_per_year": trips_per_year,
        "fuel_price_per_t": fuel_price_per_t,
    }
    changes = {**below("trip", options), **below("operation", {"control": control})}
    scenario = documents.load(scenario, Scenario, {**(overrides or {}), **changes})
    with in_file(scenario.file):
        return sail_levers(scenario, progress)
