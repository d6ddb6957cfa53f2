"""A main engine in gear: fuel rack, air path, envelope and fuel. A flywheel holds its speed."""

import numpy as np
import pytest

from tests.support.rig import (
    FRICTION,
    IDLE_KG_PER_H,
    KG_PER_KWH,
    RACK_LAG,
    RATED_TORQUE,
    STIFF,
    TOP_SPEED,
    assert_follows,
    between,
    lever,
    part,
    rig,
    sail,
    shaft,
    steady_speed,
    steady_torque,
    torque_of,
)

KINDS = ["diesel", "gas_turbine"]
CRUISE, FULL, SLOW = {"speed_knots": 10}, {"lever": 1}, {"lever": 0.35}
BEFORE, SPEED = steady_torque(10), steady_speed(10) / TOP_SPEED


def ordered(order, seconds, **engine):
    """After a second of cruising, the governor goes to its stop."""
    ship = rig(engines=[part("engine", **engine)], control=STIFF)
    return sail(ship, (1, CRUISE), (seconds, order), knots=10)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("lag", [0.8, 2.5])
def test_torque_follows_the_rack_with_its_lag(kind, lag):
    time, rows = between(ordered(FULL, 8, kind=kind, rack_lag_s=lag), 1)
    torque = RATED_TORQUE + (BEFORE - RATED_TORQUE) * np.exp(-time / lag)
    assert_follows(torque_of(rows), torque, 0.01)
    assert_follows(rows["engine.load_fraction"], torque / RATED_TORQUE, 0.01)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(("air_lag", "step"), [(3, 0.1), (8, 0.25)])
def test_torque_stays_one_load_step_ahead_of_the_air(kind, air_lag, step):
    """τ_rack·M′ = air + step − M and τ_air·air′ = M − air: a ramp of step/(τ_air + τ_rack)."""
    result = ordered(FULL, 8, kind=kind, air_lag_s=air_lag, load_step_fraction=step)
    time, rows = between(result, 1)
    both = air_lag + RACK_LAG
    jump = air_lag**2 / both * (1 - np.exp(-time * both / (air_lag * RACK_LAG)))
    assert_follows(torque_of(rows), BEFORE + step * RATED_TORQUE * (time + jump) / both, 5e-3)


def test_the_air_falls_back_to_nothing_on_overrun():
    ship = rig(engines=[part("engine", load_step_fraction=0.2, air_lag_s=2)], control=STIFF)
    ship["engines"][0]["rack_lag_s"] = 0.01
    result = sail(ship, (1, CRUISE), (20, SLOW), (4, FULL), knots=10)
    time, rows = between(result, 21.5)
    first = time[torque_of(rows) > 0][0]
    # The order takes 0.5·ln 2 s or so to pass the shaft's speed; the ramp begins there.
    crossing = 0.5 * np.log((1 - 0.35) / (1 - SPEED))
    assert first < 0.2
    ramp = 0.2 * RATED_TORQUE * (1 + (time + 0.5 - crossing) / 2)
    assert_follows(torque_of(rows), ramp, 0.03)


@pytest.mark.parametrize(
    ("engine", "limit"),
    [
        ({"envelope_exponent": 2}, SPEED),
        ({"envelope_exponent": 3}, SPEED**2),
        (
            {
                "envelope_exponent": None,
                "envelope": {"engine_rpm": [180, 600], "max_power_kw": [640, 4000]},
            },
            (640 + 8 * (600 * SPEED - 180)) / 4000 / SPEED,
        ),
    ],
)
def test_torque_stops_at_the_envelope(engine, limit):
    result = ordered(FULL, 20, **engine)
    _, rows = between(result, 15)
    assert_follows(torque_of(rows), limit * RATED_TORQUE)
    assert_follows(rows["engine.load_fraction"], 1)
    # It counts as at its limit from between 99 and 99.7 % of it.
    reached = RACK_LAG * np.log((1 - BEFORE / (limit * RATED_TORQUE)) / (1 - 0.9935))
    assert result.time_at_limit_s == pytest.approx(20 - reached, abs=0.05)


def test_hot_air_lowers_the_envelope():
    hot = FULL | {"air_temperature_c": 45, "rating_temperature_c": 25}
    _, rows = between(ordered(hot, 12), 11)
    assert_follows(torque_of(rows), RATED_TORQUE * (298.15 / 318.15) ** 1.2)


def test_a_falling_envelope_cuts_the_torque_at_once():
    ship = rig(control=STIFF)
    hot = FULL | {"air_temperature_c": 45, "rating_temperature_c": 25}
    _, rows = between(sail(ship, (12, FULL), (1, hot), knots=10), 12)
    assert_follows(torque_of(rows), RATED_TORQUE * (298.15 / 318.15) ** 1.2)


@pytest.mark.parametrize("kind", KINDS)
def test_with_the_rack_shut_an_engine_brakes_with_its_friction(kind):
    time, rows = between(ordered(SLOW, 8, kind=kind), 1)
    torque = (BEFORE + FRICTION[kind]) * np.exp(-time / RACK_LAG) - FRICTION[kind]
    assert_follows(torque_of(rows), torque, 0.01)
    assert torque_of(rows)[-1] == pytest.approx(-FRICTION[kind], rel=2e-3)


def test_on_overrun_a_diesel_cuts_its_fuel_and_a_turbine_keeps_its_idle_flow():
    _, rows = between(ordered(SLOW, 10, kind="gas_turbine"), 5)
    assert_follows(rows["fuel_kg_per_h"], IDLE_KG_PER_H)

    _, rows = between(ordered(SLOW, 10), 3)
    rack = 1 + torque_of(rows) / FRICTION["diesel"]
    assert rack[0] > 0.2
    assert rack[-1] < 1e-3
    assert_follows(rows["fuel_kg_per_h"], IDLE_KG_PER_H * rack)


def test_fuel_and_nox_follow_the_work_done():
    result = ordered(FULL, 4)
    rated_kw = 4000 * SPEED
    before_kw = rated_kw * BEFORE / RATED_TORQUE
    lagging = (rated_kw - before_kw) * RACK_LAG * (1 - np.exp(-4 / RACK_LAG))
    kwh = (before_kw + 4 * rated_kw - lagging) / 3600
    assert result.units["energy_kwh"].item() == pytest.approx(kwh, rel=3e-3)
    kilograms = IDLE_KG_PER_H * 5 / 3600 + KG_PER_KWH * kwh
    assert result.fuel_t * 1e3 == pytest.approx(kilograms, rel=3e-3)
    assert result.nox_t * 1e6 == pytest.approx(9 * kwh, rel=3e-3)


@pytest.mark.parametrize(("kind", "exponent"), [("diesel", 0), ("gas_turbine", -1)])
def test_a_fixed_rack_gives_a_diesel_its_torque_and_a_turbine_its_power(kind, exponent):
    """The ship is made fast, so the screw drags the shaft down before the rack can move."""
    ship = rig(
        shafts=[shaft(2000)],
        engines=[part("engine", kind=kind, rack_lag_s=600)],
        control={"governor_gain": 0.1, "governor_reset_s": 600},
    )
    held = lever(steady_speed(10)) | {"bollard": True}
    _, rows = between(sail(ship, (1, CRUISE), (2, held), knots=10), 1)
    slowed = rows["shaft_rpm"].to_numpy() / (200 * SPEED)
    assert slowed[-1] < 0.85
    gross = (torque_of(rows) + FRICTION[kind]) / (BEFORE + FRICTION[kind])
    assert gross == pytest.approx(slowed**exponent, rel=1e-3)
