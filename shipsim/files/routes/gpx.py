"""GPX 1.0 and 1.1: a route; or else a track; or else the loose waypoints, in their order."""

from datetime import UTC, datetime
from itertools import pairwise
from typing import Any
from xml.etree.ElementTree import Element

from shipsim.files.routes.markup import RouteText, choose
from shipsim.physics.sailings import Position, TrackLine
from shipsim.units import KNOT

_FASTEST = 60 * KNOT
_SLOWEST_PLAN = 1 * KNOT


def read_gpx(root: Element, name: str | None, file: str) -> RouteText:
    routes, tracks = _lines(root, "rte", "rtept"), _lines(root, "trk", "trkseg/trkpt")
    lines = (tracks | routes if name else routes or tracks) or {"waypoints": root.findall("wpt")}
    points = choose(lines, name, "route", file)
    found = RouteText(sources={"name": "name", "latitude_deg": "lat", "longitude_deg": "lon"})
    found.sources["arrival_time"] = "time"
    found.waypoints = [
        {
            "name": point.findtext("name"),
            "latitude_deg": point.get("lat"),
            "longitude_deg": point.get("lon"),
            "arrival_time": point.findtext("time"),
        }
        for point in points
    ]
    for title, other in (*routes.items(), *tracks.items()):
        if other is not points:
            found.left_out[title] = "route.name chooses another"
    for tag in sorted({child.tag for point in points for child in point} - {"name", "time"}):
        found.left_out[tag] = "is not modelled"
    timed = [each for each in found.waypoints if each["arrival_time"]]
    if timed and not _is_schedule(timed, sailed=points[0].tag == "trkpt"):
        reason = "no ship could keep these times, which may be when the points were drawn"
        found.left_out["time"] = reason
        for each in timed:
            each["arrival_time"] = None
    return found


def _lines(root: Element, tag: str, points: str) -> dict[str, list[Element]]:
    lines: dict[str, list[Element]] = {}
    for number, line in enumerate(root.iterfind(tag), start=1):
        title = (line.findtext("name") or "").strip()
        if found := line.findall(points):
            lines[title if title and title not in lines else f"{title or tag} {number}"] = found
    return lines


def _is_schedule(waypoints: list[dict[str, Any]], sailed: bool) -> bool:
    try:
        times = [datetime.fromisoformat(each["arrival_time"].strip()) for each in waypoints]
        places = [Position(float(w["latitude_deg"]), float(w["longitude_deg"])) for w in waypoints]
        lengths = [TrackLine(*ends).length for ends in pairwise(places)]
    except (ValueError, TypeError):
        return True  # the fault is reported with its waypoint
    times = [time if time.tzinfo else time.replace(tzinfo=UTC) for time in times]
    spans = [(after - before).total_seconds() for before, after in pairwise(times)]
    if not spans or any(d > _FASTEST * t for d, t in zip(lengths, spans, strict=True)):
        return False
    return sailed or sum(lengths) > _SLOWEST_PLAN * sum(spans)
