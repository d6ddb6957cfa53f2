"""RTZ, the route exchange format of IEC 61174, in versions 1.0 to 1.2."""

import re
from datetime import timedelta
from typing import Any
from xml.etree.ElementTree import Element

from pydantic import TypeAdapter, ValidationError

from shipsim.errors import refuse, suggest
from shipsim.files.routes.markup import RouteText

_OF_A_LEG = {
    "geometryType": "sailing",
    "speedMin": "min_speed_knots",
    "speedMax": "max_speed_knots",
}
_OF_A_SCHEDULE = {
    "speed": "ground_speed_knots",
    "eta": "arrival_time",
    "etd": "departure_time",
    "stay": "stay_h",
}
_DAYS_HOURS_MINUTES = re.compile(r"(?:(\d{1,4})[.:])?(\d\d?)[.:](\d\d)")
_DRAUGHTS = ("draughtForward", "draughtAft")


def read_rtz(root: Element, schedule: str | None, file: str) -> RouteText:
    found = RouteText(sources={"name": "name", "latitude_deg": "lat", "longitude_deg": "lon"})
    found.sources |= {key: name for name, key in (_OF_A_LEG | _OF_A_SCHEDULE).items()}
    usual = _attributes(root.find("waypoints/defaultWaypoint/leg"))
    timings = _schedule(root, schedule, found, file)
    for index, element in enumerate(root.iterfind("waypoints/waypoint")):
        position = _attributes(element.find("position"))
        # A leg belongs to the waypoint that it ends at.
        leg = usual | _attributes(element.find("leg")) if index else {}
        timing = timings.pop(element.get("id", "").strip(), {})
        keys: dict[str, Any] = {
            "name": element.get("name"),
            "latitude_deg": position.get("lat"),
            "longitude_deg": position.get("lon"),
            **{key: leg.get(name) for name, key in _OF_A_LEG.items()},
            **{key: timing.get(name) for name, key in _OF_A_SCHEDULE.items()},
        }
        keys["sailing"] = keys["sailing"] and keys["sailing"].lower()
        keys["stay_h"] = keys["stay_h"] and _hours(keys["stay_h"])
        for key in ("min_speed_knots", "max_speed_knots"):  # chart systems write 0 for none
            keys[key] = None if re.fullmatch(r"0*\.?0*", keys[key] or "") else keys[key]
        found.waypoints.append(keys)
        for name in sorted((leg | timing).keys() - {*_OF_A_LEG, *_OF_A_SCHEDULE, "waypointId"}):
            found.left_out[name] = (
                "give draught_m in the scenario" if name in _DRAUGHTS else "is not modelled"
            )
    if timings:
        ids = ", ".join(list(timings)[:10])
        found.warnings.append(f"The schedule names waypoints that the route lacks: {ids}.")
    return found


def _attributes(element: Element | None) -> dict[str, str]:
    given = {} if element is None else element.attrib
    return {name: text.strip() for name, text in given.items() if text.strip()}


def _schedule(
    root: Element, name: str | None, found: RouteText, file: str
) -> dict[str, dict[str, str]]:
    """By waypoint. What the navigator entered comes before what the chart system worked out."""
    schedules = root.findall("schedules/schedule")
    titles = [each.get("name") or each.get("id", "") for each in schedules]
    named = [each for each in schedules if name in (None, each.get("name"), each.get("id"))]
    if not named:
        if name is None:
            return {}
        raise refuse("", f"has no schedule '{name}'", suggest(name, titles) or "Name none.", file)
    for title, each in zip(titles, schedules, strict=True):
        if each is not named[0]:
            found.left_out[f"schedule {title}"] = "route.schedule chooses another"
    timings: dict[str, dict[str, str]] = {}
    for part in ("calculated", "manual"):
        for element in named[0].iterfind(f"{part}/*"):
            if element.tag in ("scheduleElement", "sheduleElement"):  # as version 1.0 spells it
                keys = _attributes(element)
                timings.setdefault(keys.get("waypointId", ""), {}).update(keys)
    return timings


def _hours(text: str) -> float | str:
    """An ISO duration, or days, hours and minutes. Other text is left to be refused."""
    if re.fullmatch(r"\d\d:\d\d:\d\d|P.+", text):
        try:
            return TypeAdapter(timedelta).validate_python(text) / timedelta(hours=1)
        except ValidationError:
            return text
    if parts := _DAYS_HOURS_MINUTES.fullmatch(text):
        return 24 * int(parts[1] or 0) + int(parts[2]) + int(parts[3]) / 60
    return f"{text} (no unit)"
