"""An engine out of gear: starting air, its own governor, the clutch, and reversing on air."""

import numpy as np
import pytest

from tests.support.rig import (
    ENGINE_INERTIA,
    FRICTION,
    GEAR,
    IDLE_KG_PER_H,
    RATED_TORQUE,
    RPM,
    SCREW_INERTIA,
    assert_follows,
    between,
    energy,
    part,
    riccati,
    rig,
    sail,
    shaft,
    torque_terms,
    when,
)

LEAST = 180 * RPM
FIRING = 0.6 * LEAST
STARTER = RATED_TORQUE + FRICTION["diesel"]  # so that it gains speed with the torque of its limit
BERTH, DEAD_SLOW = {"berth": True}, {"bollard": True, "lever": 0.3}


def started(seconds, shaft_inertia=1e5, every=0.02, **engine):
    """It is ordered at 1 s, and the air comes on at 2 s."""
    ship = rig(shafts=[shaft(shaft_inertia)], engines=[part("engine", **engine)])
    return sail(ship, (1, BERTH), (seconds, DEAD_SLOW), every=every)


def test_starting_air_turns_the_engine_up_to_its_firing_speed():
    result = started(5, inertia_kg_m2=8000)
    gain = RATED_TORQUE / 8000
    time, rows = between(result, 2, 2 + FIRING / gain - 0.02)
    assert_follows(rows["engine.engine_rpm"] * RPM, gain * time, 2e-3)
    assert_follows(rows["fuel_kg_per_h"], 0)
    assert energy(result, "starting") == pytest.approx(STARTER * FIRING**2 / (2 * gain), rel=2e-3)


def test_out_of_gear_its_governor_is_critically_damped():
    result = started(8, rack_lag_s=0.5)
    fired = 2 + FIRING * ENGINE_INERTIA / RATED_TORQUE
    time, rows = between(result, fired, fired + 1.6)  # then its clutch begins to grip
    short = (LEAST - FIRING) * (1 + time / (2 * 0.5)) * np.exp(-time / (2 * 0.5))
    assert_follows(rows["engine.engine_rpm"] * RPM, LEAST - short, 2e-3)


def test_with_the_lever_at_stop_an_engine_idles_at_its_least_speed():
    _, rows = between(sail(rig(), (20, {"lever": 0}), every=1))
    assert_follows(rows["engine.engine_rpm"], 180)
    assert_follows(rows["fuel_kg_per_h"], IDLE_KG_PER_H)


def test_out_of_gear_it_gains_speed_no_faster_than_its_air_allows():
    result = started(5, inertia_kg_m2=4000, rack_lag_s=0.01, load_step_fraction=0.1, air_lag_s=2)
    fired = 2 + FIRING * 4000 / RATED_TORQUE
    time, rows = between(result, fired, fired + 1.5)
    gained = 0.1 * RATED_TORQUE / 4000 * (time + time**2 / (2 * 2))
    assert_follows(rows["engine.engine_rpm"] * RPM, FIRING + gained, 0.025)


def test_a_clutch_slips_at_nine_tenths_of_the_limit_and_turns_the_slip_into_heat():
    result = started(12, 2e5, rack_lag_s=0.01)
    locked, clutch = when(result, "engine", "online"), 0.9 * RATED_TORQUE
    series = result.timeseries
    turning = series[series["shaft_rpm"] > 5].iloc[0]
    time, rows = between(result, turning["time_s"], locked)
    terms = np.array([GEAR * clutch, 0, -torque_terms()[0]]) / (2e5 + SCREW_INERTIA)
    assert_follows(rows["shaft_rpm"] * RPM, riccati(time, turning["shaft_rpm"] * RPM, *terms))
    assert_follows(rows["engine.engine_rpm"].iloc[len(rows) // 2 :], 180)
    slip_rpm = rows["engine.engine_rpm"] - GEAR * rows["shaft_rpm"]
    assert slip_rpm.iloc[-1] == pytest.approx(0.02 * 600, abs=0.6)

    # With little load, as much is lost as the shaft gains. The screw's torque adds to that.
    fine = np.linspace(0, 10, 10_001)
    slip = LEAST - GEAR * riccati(fine, 0, *terms)
    heat = clutch * np.trapezoid(slip[slip > 0.02 * 600 * RPM], dx=1e-3)
    assert energy(result, "clutch_slip") == pytest.approx(heat, rel=0.01)


def test_an_engine_is_brought_up_to_a_turning_shaft_before_its_clutch_closes():
    ship = rig(
        engines=[part("engine", name="first"), part("engine", rack_lag_s=0.5)],
        lineups=[
            {"name": "one", "engines": ["first"]},
            {"name": "two", "engines": ["first", "engine"]},
        ],
    )
    legs = ((seconds, {"speed_knots": 10, "power": n}) for seconds, n in ((1, "one"), (9, "two")))
    result = sail(ship, *legs, knots=10)
    fired = 2 + FIRING * ENGINE_INERTIA / RATED_TORQUE
    time, rows = between(result, fired, when(result, "engine", "online"))
    target = GEAR * rows["shaft_rpm"].iloc[0] * RPM
    short = (target - FIRING) * (1 + time) * np.exp(-time)
    assert_follows(rows["engine.engine_rpm"] * RPM, target - short, 2e-3)
    assert short[-1] == pytest.approx(0.02 * 600 * RPM, rel=0.1)


def test_starting_air_brakes_a_direct_engine_and_then_turns_it_astern():
    ship = rig(shafts=[shaft(1e5)], engines=[part("engine", clutch=False, start_time_s=0)])
    astern = {"bollard": True, "lever": -0.3}
    result = sail(ship, (1, {"speed_knots": 6}), (40, astern), knots=6, every=0.02)
    air_on, inertia = when(result, "engine", "start"), 1e5 + SCREW_INERTIA + 9 * ENGINE_INERTIA
    time, rows = between(result, air_on)
    speed = rows["shaft_rpm"].to_numpy() * RPM
    ahead = np.cumprod(speed > 0.1).astype(bool)
    terms = np.array([-GEAR * (STARTER + FRICTION["diesel"]), 0, -torque_terms()[0]]) / inertia
    assert_follows(speed[ahead], riccati(time[ahead], 150 * RPM / GEAR, *terms))
    turned = np.trapezoid(np.r_[150 * RPM, GEAR * speed[ahead]], np.r_[0, time[ahead]])
    assert energy(result, "braking") == pytest.approx(STARTER * turned, rel=3e-3)
    assert speed[-1] == pytest.approx(-LEAST / GEAR, rel=0.1)
