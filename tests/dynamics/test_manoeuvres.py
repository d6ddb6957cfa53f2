"""Bollard pull, track reach, and the effectiveness of legs that are not steady."""

import math

import pytest

import shipsim
from shipsim.files.documents import describe

FACTORS = [
    *("engine_efficiency", "hub_distribution_factor", "transmission_efficiency"),
    *("propulsive_efficiency", "effective_power_effectiveness"),
]
ASTERN = {"lever": -1, "until_speed_knots": 0}


def sail(*legs, ship="tanker", changes=None, **keys):
    ship = shipsim.load(ship, overrides=changes)
    return shipsim.run(describe({"ship": ship, "legs": list(legs), **keys}, shipsim.Scenario))


def test_bollard_pull_is_the_steady_thrust_of_all_propellers_with_its_sign():
    held = {"bollard": True, "duration_s": 300}
    result = sail(held | {"lever": 0.6}, held | {"lever": -0.3}, ship="roro")
    ahead, astern = result.summary()["legs"]
    assert ahead["bollard_pull_kn"] == pytest.approx(2 * ahead["peak_thrust_kn"], rel=0.03)
    assert astern["bollard_pull_kn"] == pytest.approx(result.timeseries["thrust_kn"].iloc[-1])
    assert astern["bollard_pull_kn"] < 0
    assert result.bollard_pull_t == pytest.approx(ahead["bollard_pull_kn"] / 9.81)
    assert not any("settled" in text for text in result.warnings)


def test_a_pull_that_is_still_rising_is_warned_of():
    result = sail({"bollard": True, "lever": 1, "duration_s": 10})
    assert any("may not have settled" in text for text in result.warnings)


def test_track_reach_counts_from_the_order_to_dead_in_the_water():
    plain = sail(ASTERN, initial_speed_knots=12)
    assert plain.track_reach_m == pytest.approx(plain.distance_nmi * 1852)
    assert plain.stopping_time_s == pytest.approx(plain.duration_s)
    approach, beyond = {"speed_knots": 12, "duration_s": 60}, {"lever": -1, "duration_s": 600}
    longer = sail(approach, beyond, initial_speed_knots=12, output_interval_s=45)
    assert longer.track_reach_m == pytest.approx(plain.track_reach_m, rel=0.005)
    assert longer.stopping_time_s is None


def test_a_passage_and_an_unfinished_stop_have_no_track_reach():
    passage = sail({"speed_knots": 12, "distance_nmi": 3}, ASTERN, initial_speed_knots=12)
    unfinished = sail({"lever": -1, "duration_s": 60}, initial_speed_knots=12)
    assert passage.track_reach_m is unfinished.track_reach_m is None


def test_kinetic_energy_never_passes_for_efficiency():
    legs = {leg["name"]: leg for leg in shipsim.run("roro-trip").summary()["legs"]}
    for name in ("Easing off", "Slowing", "Stopping"):
        assert legs[name]["propulsive_efficiency"] is None
        assert legs[name]["energy_conversion_effectiveness"] is None
    for name in ("Leaving port", "Cruise", "Entering port"):
        leg = legs[name]
        assert all(0 < leg[key] < 1 for key in FACTORS[:-1])
        product = math.prod(leg[key] for key in FACTORS)
        assert product == pytest.approx(leg["energy_conversion_effectiveness"])


def test_the_propellers_are_credited_with_the_way_that_they_give_her():
    result = sail({"lever": 0.9, "until_speed_knots": 10}, output_interval_s=0.5)
    out, delivered = result.energy_out_kwh, result.timeseries["delivered_power_kw"]
    delivered_kwh = delivered.mean() * result.duration_h
    gained = (out["resistance"] + out["kinetic_gain"]) / delivered_kwh
    assert result.propulsive_efficiency == pytest.approx(gained, rel=0.02)


def test_a_base_load_that_divides_nothing_is_named():
    lineup = {"name": "a", "engines": ["main-engine"], "base_load_fraction": {"main-engine": 0.7}}
    result = sail({"speed_knots": 5, "duration_s": 1}, changes={"lineups": [lineup]})
    assert any("base_load_fraction.main-engine is ignored" in text for text in result.warnings)
