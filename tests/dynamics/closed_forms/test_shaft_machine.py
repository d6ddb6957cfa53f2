"""Propulsion motors and shaft generators."""

import numpy as np
import pytest

from tests.support.rig import (
    GEAR,
    KNOT,
    MACHINE_INERTIA,
    ORDER_LAG,
    RATED_TORQUE,
    RPM,
    SCREW_INERTIA,
    STIFF,
    TOP_SPEED,
    assert_follows,
    between,
    energy,
    part,
    riccati,
    rig,
    sail,
    shaft,
    steady_speed,
    steady_torque,
    torque_of,
    torque_terms,
    when,
)

CRUISE, FULL = {"speed_knots": 10}, {"lever": 1}
SPEED = steady_speed(10)
CRUISING_KW = steady_torque(10) * GEAR * SPEED / 1e3
LOSSY = {"kind": "motor", "efficiency": 0.9}


def electric(motor=(), **changes):
    usual = {"engines": [], "batteries": [part("battery")], "control": STIFF}
    return rig(**usual | {"shaft_machines": [part("machine", **dict(motor))]} | changes)


@pytest.mark.parametrize("rated_rpm", [200, 100])
def test_a_motor_has_constant_torque_up_to_its_rated_speed_and_constant_power_above(rated_rpm):
    ship = electric({"rated_shaft_rpm": rated_rpm, "losses": LOSSY})
    result = sail(ship, (5, FULL), knots=10)
    _, rows = between(result, 0.2)
    power = 2000 * min(SPEED / RPM / rated_rpm, 1)
    assert_follows(rows["machine.motor_power_kw"], power)
    assert_follows(rows["machine.load_fraction"], 1)
    assert_follows(rows["battery.power_kw"], power / 0.9)
    assert result.time_at_limit_s == pytest.approx(5, abs=0.05)
    assert energy(result, "electrical_loss") == pytest.approx(5e3 * power / 9, rel=3e-3)


def test_a_motor_speeds_up_the_shaft_and_its_own_rotor():
    time, rows = between(sail(electric(shafts=[shaft(30_000)]), (2, FULL), knots=10))
    (a, b), inertia = torque_terms(), 30_000 + SCREW_INERTIA + MACHINE_INERTIA
    terms = np.array([2000e3 / TOP_SPEED, b * 10 * KNOT, -a]) / inertia
    assert_follows(rows["shaft_rpm"] * RPM, riccati(time, SPEED, *terms), 5e-3)


def test_a_motor_brakes_into_resistors_with_its_full_torque():
    result = sail(electric(), (10, {"lever": 0.1}), knots=10)
    _, rows = between(result)
    assert_follows(rows["machine.load_fraction"], 1)
    assert_follows(rows["machine.motor_power_kw"], 0)
    assert_follows(rows["battery.power_kw"], 0)
    assert energy(result, "braking") == pytest.approx(10 * 2000e3 * SPEED / TOP_SPEED, rel=2e-3)


def test_a_motor_drives_astern():
    ship = electric(control={"governor_gain": 2, "governor_reset_s": 600})
    before = sail(ship, (1, {"speed_knots": -5}), knots=-5).timeseries.iloc[0]
    time, rows = between(sail(ship, (2, {"lever": before["lever"] - 0.1}), knots=-5))
    more = 2 * 0.1 * (1 - np.exp(-time / ORDER_LAG)) * 2000 * -before["shaft_rpm"] / 200
    assert_follows(rows["machine.motor_power_kw"] - before["machine.motor_power_kw"], more, 5e-3)


@pytest.mark.parametrize(
    "supply",
    [
        {"batteries": [part("battery", max_discharge_kw=1300)]},
        {"batteries": [], "generator_sets": [part("set", rated_power_kw=1300)]},
    ],
)
def test_motors_share_what_the_hotel_load_leaves_by_their_ratings(supply):
    motors = [
        part("machine", name=name, rated_power_kw=power, losses=LOSSY)
        for name, power in (("large", 2000), ("small", 1000))
    ]
    ship = electric(shaft_machines=motors, **supply)
    result = sail(ship, (5, FULL | {"hotel_load_kw": 400}), knots=10)
    _, rows = between(result)
    assert_follows(rows["large.motor_power_kw"], 0.9 * 600)
    assert_follows(rows["small.motor_power_kw"], 0.9 * 300)
    assert_follows(rows["hotel_load_kw"], 400)
    assert when(result, "bus", "propulsion_limited") == pytest.approx(3, abs=0.05)


def test_a_motor_gains_power_as_fast_as_the_air_of_its_set():
    """The set gives air + step, so τ·air′ = step."""
    genset = part("set", rated_power_kw=3000, load_step_fraction=0.1, air_lag_s=5)
    ship = electric(batteries=[], generator_sets=[genset])
    time, rows = between(sail(ship, (4, FULL), knots=10))
    assert_follows(rows["machine.motor_power_kw"], CRUISING_KW + 300 * (1 + time / 5), 5e-3)


def test_a_set_is_started_for_what_a_motor_asks_and_does_not_get():
    genset = part("set", count=2, load_step_fraction=0.05, air_lag_s=600)
    ship = electric(
        batteries=[],
        generator_sets=[genset],
        control={"governor_gain": 10, "governor_reset_s": 600},
        power_management={"start_delay_s": 2},
    )
    result = sail(ship, (4, {"lever": SPEED / TOP_SPEED + 0.03}), knots=10)
    asked_kw = 10 * 0.03 * 2000 * SPEED / TOP_SPEED
    passes_threshold = -ORDER_LAG * np.log(1 - (800 - CRUISING_KW) / asked_kw)
    assert when(result, "set-2", "start") == pytest.approx(passes_threshold + 2, abs=0.01)


def test_a_motor_draws_nothing_from_a_bus_that_is_short():
    idling = {"kind": "motor", "no_load_loss_kw": 50, "load_loss_kw": 0}
    ship = electric({"losses": idling}, batteries=[part("battery", max_discharge_kw=1300)])
    result = sail(ship, (2, CRUISE | {"hotel_load_kw": 1400}), knots=10)
    _, rows = between(result)
    assert_follows(rows["machine.motor_power_kw"], 0)
    assert_follows(rows["unserved_power_kw"], 100)
    assert energy(result, "electrical_loss") == pytest.approx(0, abs=1)


def with_generator(machine=(), **changes):
    generator = part("machine", use="generator", losses=LOSSY, **dict(machine))
    return rig(shaft_machines=[generator], **changes)


@pytest.mark.parametrize("knots", [10, -5])
def test_a_shaft_generator_loads_the_engine_with_its_output_and_its_loss(knots):
    leg = {"speed_knots": knots, "power": "pto", "hotel_load_kw": 270}
    result = sail(with_generator(shafts=[shaft(0)]), (20, leg), knots=knots, every=1)
    _, rows = between(result)
    speed = abs(rows["shaft_rpm"].iloc[0]) / 200
    assert_follows(rows["machine.generator_power_kw"], 270)
    assert_follows(rows["engine.power_kw"] - rows["delivered_power_kw"], 300)
    assert_follows(rows["machine.load_fraction"], 300 / (2000 * speed))
    assert energy(result, "electrical_loss") == pytest.approx(20 * 30e3, rel=1e-3)


@pytest.mark.parametrize(("rated_kw", "most_kw"), [(1000, 1000), (3500, 0.7 * 4000)])
def test_a_shaft_generator_is_bound_by_its_torque_and_by_its_engine(rated_kw, most_kw):
    battery = part("battery", role="reserve")
    ship = with_generator({"rated_power_kw": rated_kw}, batteries=[battery])
    ship["power_management"]["start_load_fraction"] = 1
    _, rows = between(sail(ship, (1, CRUISE | {"power": "pto", "hotel_load_kw": 2500}), knots=10))
    most = 0.9 * most_kw * SPEED / TOP_SPEED
    assert_follows(rows["machine.generator_power_kw"], most)
    assert_follows(rows["battery.power_kw"], 2500 - most)


@pytest.mark.parametrize(("of_spare", "comes_on"), [(0.95, True), (1.1, False)])
def test_with_fixed_pitch_a_shaft_generator_waits_for_power_to_spare(of_spare, comes_on):
    ship = with_generator(
        engines=[part("engine", rated_power_kw=1000)], generator_sets=[part("set")]
    )
    load = 0.9 * of_spare * (1000 * SPEED / TOP_SPEED - CRUISING_KW)
    order = {"lever": SPEED / TOP_SPEED, "hotel_load_kw": load}
    result = sail(ship, (1, order | {"power": "aux"}), (3, order | {"power": "pto"}), knots=10)
    assert (result.timeseries["machine.generator_power_kw"].max() > 0) == comes_on


def test_two_shaft_generators_share_the_bound_of_their_engine():
    machines = [part("machine", name=name, use="generator") for name in ("one", "other")]
    ship = rig(shaft_machines=machines, batteries=[part("battery", role="reserve")])
    _, rows = between(sail(ship, (1, CRUISE | {"power": "pto", "hotel_load_kw": 2500}), knots=10))
    each = 0.35 * GEAR * RATED_TORQUE * SPEED / 1e3
    assert_follows(rows[["one.generator_power_kw", "other.generator_power_kw"]], each)


def test_a_motor_boosts_an_engine_that_holds_its_base_load():
    ship = rig(
        engines=[part("engine", rated_power_kw=1000)],
        shaft_machines=[part("machine")],
        batteries=[part("battery")],
        control={"boost_load_fraction": 0.6},
    )
    _, rows = between(sail(ship, (10, CRUISE | {"power": "pti"}), knots=10, every=1))
    assert_follows(torque_of(rows), 0.6 * RATED_TORQUE / 4)
    assert_follows(rows["machine.motor_power_kw"], CRUISING_KW - 600 * SPEED / TOP_SPEED)
