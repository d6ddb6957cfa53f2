"""The dispatch of a load series."""

from collections.abc import Mapping
from typing import Any

from numpy.typing import ArrayLike

from shipsim.api.inputs import reads_files
from shipsim.design.dispatch.series import DispatchResult, dispatch_series
from shipsim.design.dispatch.station import station_of
from shipsim.documents.fuel_study import DispatchRules
from shipsim.documents.ship import Ship
from shipsim.errors import in_file
from shipsim.files import documents
from shipsim.files.documents import Overrides, Source


@reads_files
def dispatch(
    ship: Source | Ship,
    loads_kw: ArrayLike,
    *,
    durations_s: ArrayLike | None = None,
    optimal: bool | Mapping[str, Any] = False,
    lineup: str | None = None,
    bus: str | None = None,
    allow_overload: bool = False,
    overrides: Overrides = None,
) -> DispatchResult:
    """Which generator sets carry each load of a series, and what they burn.

    Loads are at the bus, and each is a steady state. The ship file needs only its sets.
    `durations_s`, one number or one for each load, gives totals. `optimal` is true, or the keys of
    `dispatch_rules`, for the dispatch of least fuel instead of the ship's. `lineup` takes that
    line-up's sets or schedule, and `bus` names the bus of a split plant. A load that cannot be
    carried is an error, unless `allow_overload` is set: then it shows in `unserved_kw`.
    """
    ship = documents.load(ship, Ship, overrides)
    rules = None
    if isinstance(optimal, Mapping) or optimal:
        rules = documents.describe(optimal if isinstance(optimal, Mapping) else {}, DispatchRules)
    with in_file(ship.file):
        station = station_of(ship, lineup, bus)
    return dispatch_series(station, rules, loads_kw, durations_s, allow_overload)
