"""Routes are read as chart systems and navigators write them."""

import zipfile
from datetime import datetime
from itertools import pairwise

import pytest

import shipsim
from shipsim.physics.sailings import Position, TrackLine

RTZ = """<?xml version="1.0" encoding="UTF-8"?>
<route xmlns="http://www.cirm.org/RTZ/1/{version}"><routeInfo routeName="r"/>
<waypoints><defaultWaypoint><leg geometryType="Orthodrome" draughtAft="6"/></defaultWaypoint>
<waypoint id="9" name="A"><position lat="0" lon="179"/></waypoint>
<waypoint id="2" name="B"><position lat="0" lon="-179"/><leg geometryType="Loxodrome"/></waypoint>
<waypoint id="5"><position lat="1" lon="-179"/></waypoint></waypoints>
<schedules><schedule id="1" name="plan"><manual>
<scheduleElement waypointId="9" etd="2026-03-01T01:00:00+01:00"/>
<scheduleElement waypointId="2" speed="10" stay="PT1H30M"/>
<scheduleElement waypointId="5" speed="8"/></manual></schedule>
<schedule id="2" name="other"><calculated>
<scheduleElement waypointId="9" etd="2026-03-01T00:00:00Z"/>
<scheduleElement waypointId="5" eta="2026-03-01T20:00:00Z"/></calculated></schedule>
</schedules></route>"""
EQUATOR_NMI, MERIDIAN_NMI = 111_319.49 / 1852, 110_574.39 / 1852  # of one degree, on WGS 84


@pytest.fixture
def load(tmp_path):
    def load(content, name="r.txt", keys="", top=""):
        if content is not None:
            (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        text = f'format = 1\nship = "tanker"\n{top}\n[route]\nfile = "{name}"\n{keys}'
        (tmp_path / "s.toml").write_text(text, encoding="utf-8")
        return shipsim.load(tmp_path / "s.toml")

    return load


def test_sailings():
    ends = Position(51.98, 4.05), Position(40.45, -73.8)
    assert TrackLine(*ends, great_circle=True).length / 1852 == pytest.approx(3156.27, abs=0.01)
    rhumb = TrackLine(*ends)
    # Short geodesics between its points add up to it, and all have its course.
    points = [rhumb.at(rhumb.length * step / 400)[0] for step in range(401)]
    hops = [TrackLine(a, b, great_circle=True) for a, b in pairwise(points)]
    assert sum(hop.length for hop in hops) == pytest.approx(rhumb.length, rel=1e-6)
    assert [hop.at(hop.length / 2)[1] for hop in hops] == pytest.approx([rhumb.at(0)[1]] * 400)
    assert points[-1] == pytest.approx(ends[1])
    assert TrackLine(Position(60, 0), Position(60, 1)).length == pytest.approx(55_800, abs=1)


@pytest.mark.parametrize("version", "012")
def test_rtz(load, version):
    scenario = load(RTZ.format(version=version))
    first, stay, last = scenario.legs
    assert (first.name, stay.name, last.name) == ("A to B", "Stay at B", "B to WP 3")
    assert (first.distance_nmi, last.distance_nmi) == pytest.approx((2 * EQUATOR_NMI, MERIDIAN_NMI))
    assert (first.ground_speed_knots, stay.duration, last.ground_speed_knots) == (10, 5400, 8)
    assert [each.sailing.great_circle for each in scenario.passage_plan.stages[::2]] == [
        False,
        True,
    ]
    assert scenario.start == datetime(2026, 3, 1)
    left_out = {each.column for each in scenario.tables_read[-1].columns_left_out}
    assert left_out == {"draughtAft", "schedule other"}


def test_a_schedule_of_times_gives_the_speed(load):
    legs = load(RTZ.format(version=1), keys='schedule = "other"').legs
    knots = (2 * EQUATOR_NMI + MERIDIAN_NMI) / 20
    assert [leg.ground_speed_knots for leg in legs] == pytest.approx([knots, knots])


def test_the_scenario_comes_before_the_file(load):
    scenario = load(RTZ.format(version=1), keys="speed_knots = 12\nat.3.speed_knots = 6")
    assert [(leg.speed_knots, leg.ground_speed_knots) for leg in scenario.legs[::2]] == [
        (12, None),
        (6, None),
    ]
    assert "give way to route.speed_knots" in scenario.passage_plan.notes.warnings[0]


def test_rtzp(load, tmp_path):
    with zipfile.ZipFile(tmp_path / "r.rtzp", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("../r.rtz", RTZ.format(version=2).encode("utf-16"))
        archive.writestr("notes.txt", "an attachment")
    assert len(load(None, "r.rtzp").legs) == 3


@pytest.mark.parametrize(
    ("outer", "point", "later", "knots"),
    [
        ("<rte>{}</rte>", "rtept", "06:00:00", EQUATOR_NMI / 6),
        ("<rte>{}</rte>", "rtept", "00:00:04", None),
        ("<trk><trkseg>{}</trkseg></trk>", "trkpt", "05:00:00", EQUATOR_NMI / 5),
    ],
)
def test_gpx_times_count_if_a_ship_could_keep_them(load, outer, point, later, knots):
    points = "".join(
        f'<{point} lon="{east}" lat="0"><time>2026-03-01T{time}Z</time></{point}>'
        for east, time in enumerate(["00:00:00", later])
    )
    text = f'<gpx xmlns="http://www.topografix.com/GPX/1/1">{outer.format(points)}</gpx>'
    (leg,) = load(text, keys="" if knots else "speed_knots = 9").legs
    assert leg.ground_speed_knots == pytest.approx(knots)


@pytest.mark.parametrize(
    "table",
    [
        "lat,lon\n-51.98,-4.05\n1,1",
        "Latitude;Longitude\n-51,98;-4,05\n1,5;1,5",
        "WP,Lat,Long\nA,51°58.8'S,004°03.0'W\nB,01°00.0'N,001°00.0'E",
        "Lat;Lon\nS 51 58,8;W 4 03,0\nN 1 0;E 1 0",
        "Lat\tLon\n51°58′48″ S\t4° 3' 0'' w\n1N\t1E",
        "Lat,Lon\n51-58.8S,004-03.0W\n1,1",
        "Lat,Lon\n51°58'.8 S,4°03'.0 W\n1,1",
        "Lat,N/S,Lon,E/W\n5158.8,S,00403.0,W\n0100.0,N,00100.0,E",
        "Lat,,,Lon,,\n51,58.8,S,4,3,W\n1,0,N,1,0,E",
        "Lat deg,Lat min,NS,Lon deg,Lon min,EW\n51,58.8,S,4,3,W\n1,0,N,1,0,E",
        "WP,Lat,Lon,Distance\nA,-51.98,-4.05,\nB,1,1,3200\nTotal,,,3200",
        "Lat (°S),Lon (°W)\n51.98,4.05\n1,1",
        "No,Position,Course,Distance\n1,51°58.8'S 004°03.0'W,,\n2,01°00.0'N 001°00.0'E,5,3200",
    ],
)
def test_positions_as_navigators_write_them(load, table):
    first = load(table, keys="speed_knots = 9").route.waypoints[0]
    assert (first.latitude_deg, first.longitude_deg) == pytest.approx((-51.98, -4.05))


@pytest.mark.parametrize("speeds", [("", 10, 8), (10, 8, "")])
def test_a_leg_may_stand_beside_either_of_its_ends(load, speeds):
    rows = "".join(f"0,{east},{knots}\n" for east, knots in enumerate(speeds))
    assert [leg.speed_knots for leg in load(f"Lat,Lon,Speed\n{rows}").legs] == [10, 8]


BOMB = '<!DOCTYPE gpx [<!ENTITY a "aa"><!ENTITY b "&a;&a;">]><gpx>&b;</gpx>'


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (BOMB, "entities"),
        ('<!DOCTYPE gpx [<!ENTITY a SYSTEM "s.toml">]><gpx>&a;</gpx>', "entities"),
        ("<gpx>" + "<a>" * 50 + "</a>" * 50 + "</gpx>", "nests more than"),
        ("<gpx><rte>", "not well-formed"),
        ("<kml/>", "neither RTZ nor GPX"),
        ("<gpx/>", "no waypoints"),
        ('<gpx><wpt lat="95" lon="0"/><wpt lat="0" lon="0"/></gpx>', "waypoint 1, lat"),
        ("<gpx>" + '<rte><rtept lat="0" lon="0"/></rte>' * 2 + "</gpx>", "route.name"),
        ("Lat,Lon\n4°03'E,51°58'N\n1,1", "changed places"),
        ("Lat,Lon\n51°68'N,4E\n1,1", "impossible minutes"),
        ("Lat,Lon\n51,4.05-\n1,1", "not a number"),
        ("Lat,Lon\n1,1\n1,1", "in one place"),
        ("Lat,Lon\n0,0\n1,1", "gives no speed"),
        ("Lat,Lon,ETA\n0,0,2026-03-02 00:00\n1,1,2026-03-01 00:00", "leaves -24.00 h"),
        (b"PK\x03\x04 cut short", "damaged"),
    ],
)
def test_bad_routes(load, content, said):
    with pytest.raises(shipsim.InputError, match=said):
        load(content)


@pytest.mark.parametrize(
    ("limit", "said"),
    [
        ("MAX_XML_BYTES", "limit is"),
        ("MAX_ZIP_MEMBERS", "files"),
        ("MAX_UNZIPPED_BYTES", "unpacks"),
    ],
)
def test_limits_on_zips(load, tmp_path, monkeypatch, limit, said):
    with zipfile.ZipFile(tmp_path / "r.rtzp", "w") as archive:
        archive.writestr("r.rtz", RTZ.format(version=2))
    monkeypatch.setattr(f"shipsim.limits.{limit}", 0)
    with pytest.raises(shipsim.InputError, match=said):
        load(None, "r.rtzp")
