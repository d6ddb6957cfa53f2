"""Holding a track across a current: V_g = √(V² − c_across²) + c_along."""

import math

import pytest

import shipsim
from shipsim.documents.operation import Operation
from shipsim.environment.sea import sea_for
from shipsim.system.vessel import assemble
from shipsim.units import KNOT

ABEAM = {"heading_deg": 0, "current_knots": 3, "current_direction_deg": 90}


def sail(leg, knots=6, **keys):
    keys |= {"ship": shipsim.load("tanker"), "initial_speed_knots": knots, "legs": [ABEAM | leg]}
    return shipsim.run(shipsim.Scenario.model_validate(keys))


@pytest.mark.parametrize(
    ("sets_to", "made_good"), [(90, math.sqrt(27)), (330, math.sqrt(33.75) + math.sqrt(6.75))]
)
def test_the_time_follows_from_the_triangle_of_velocities(sets_to, made_good):
    result = sail({"speed_knots": 6, "distance_nmi": 24, "current_direction_deg": sets_to})
    assert result.duration_h == pytest.approx(24 / made_good, rel=1e-4)
    assert not any("track" in text for text in result.warnings)


def test_a_speed_over_ground_takes_more_through_the_water():
    result = sail({"ground_speed_knots": 8, "distance_nmi": 8, "current_knots": 6}, knots=10)
    assert result.duration_h == pytest.approx(1, rel=1e-4)
    assert result.timeseries["speed_knots"].iloc[-1] == pytest.approx(10, rel=1e-4)


def test_a_track_that_cannot_be_held_is_said_to_be():
    leg = {"speed_knots": 6, "current_knots": 7}
    with pytest.raises(shipsim.InputError, match=r"track cannot be held at 6 knots.* 7 knots"):
        sail(leg | {"distance_nmi": 24})
    result = sail(leg | {"duration_h": 1})
    assert result.totals["distance_nmi"] == pytest.approx(0, abs=1e-9)
    assert any("track cannot be held" in text for text in result.warnings)


def test_a_deadline_allows_for_it():
    leg = {"free_speed": True, "distance_nmi": 80, "current_knots": 6}
    arrival = sail(leg, knots=10, deadline_h=10).summary()["arrival"]
    assert arrival["on_time"]
    assert arrival["legs"][0]["speed_knots"] == pytest.approx(10, abs=0.01)
    assert arrival["legs"][0]["min_speed_knots"] >= 6


@pytest.mark.parametrize(
    ("headers", "cells"),
    [("sog,heading_deg", "8,0"), ("stw,heading_deg", "10,0"), ("sog,heading_deg,cog", "8,323,0")],
)
def test_a_replay_allows_for_it(tmp_path, headers, cells):
    rows = [f"{time},{cells},6,90" for time in (0, 1800, 3600)]
    header = f"time_s,{headers},current_knots,current_direction_deg"
    (tmp_path / "log.csv").write_text("\n".join([header, *rows]))
    (tmp_path / "s.toml").write_text('format = 1\nship = "tanker"\nlog = "log.csv"\n')
    result = shipsim.run(tmp_path / "s.toml")
    assert result.timeseries["speed_knots"].iloc[-1] == pytest.approx(10, rel=1e-3)
    assert result.totals["distance_nmi"] == pytest.approx(8, rel=1e-3)
    assert result.summary()["replay"]["logged_distance_nmi"] == pytest.approx(8)


def test_she_meets_the_wind_with_her_speed_over_ground_and_her_bow_turned():
    """At 6 knots she heads 30° to port, and makes √27 knots northwards through still air."""
    hull = assemble(shipsim.load("tanker")).hull
    crabbing = sea_for(hull, Operation(wind_speed_knots=0, **ABEAM))
    felt = sea_for(hull, Operation(wind_speed_knots=math.sqrt(27), wind_direction_deg=30))
    still_air = sea_for(hull, Operation(wind_speed_knots=6)).wind_resistance(0.0)
    expected = felt.wind_resistance(0.0) - still_air
    assert crabbing.wind_resistance(6 * KNOT) == pytest.approx(expected)
