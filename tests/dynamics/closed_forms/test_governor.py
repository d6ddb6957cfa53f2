"""The ramp of ordered speed, the speed governor and the speed pilot."""

import numpy as np
import pytest
from scipy import signal

from tests.support.rig import (
    DIAMETER,
    DRAG,
    ENGINE_INERTIA,
    GEAR,
    KNOT,
    ORDER_LAG,
    RACK_LAG,
    RATED_TORQUE,
    RPM,
    SCREW_INERTIA,
    TOP_SPEED,
    assert_follows,
    between,
    lever,
    part,
    rig,
    sail,
    shaft,
    steady_speed,
    torque_of,
    torque_terms,
)


@pytest.mark.parametrize(("gain", "reset", "inertia"), [(2, 4, 5000), (6, 1.5, 30_000)])
def test_a_small_step_of_order_follows_the_linear_loop(gain, reset, inertia):
    """(J·s + c)·ω = K·(1 + 1/(T·s))/(1 + τ·s)·(order − ω), where c is the screw's dQ/dω."""
    speed, step = steady_speed(10), 0.002 * TOP_SPEED
    control = {"governor_gain": gain, "governor_reset_s": reset}
    ship = rig(shafts=[shaft(inertia)], control=control)
    time, rows = between(sail(ship, (15, lever(speed + step)), knots=10))

    (a, b), s = torque_terms(), np.poly1d([1, 0])
    load = (inertia + SCREW_INERTIA + GEAR**2 * ENGINE_INERTIA) * s + 2 * a * speed - b * 10 * KNOT
    forward = (reset * s + 1) * (gain * GEAR * RATED_TORQUE / TOP_SPEED)
    loop = (load * (reset * s) * (RACK_LAG * s + 1) + forward) * (ORDER_LAG * s + 1)
    _, response = signal.step((forward.coeffs, loop.coeffs), T=np.r_[0, time[:-1]])
    assert_follows(rows["shaft_rpm"].iloc[:-1] * RPM - speed, step * response[1:], 0.01)


@pytest.mark.parametrize("knots", [10, -5])
def test_a_lasting_error_gives_proportional_and_integral_torque_ahead_and_astern(knots):
    ship = rig(engines=[part("engine", rack_lag_s=0.01)])
    before = sail(ship, (1, {"speed_knots": knots}), knots=knots).timeseries.iloc[0]
    order = {"lever": before["shaft_rpm"] / 200 + np.sign(knots) * 0.02}
    time, rows = between(sail(ship, (10, order), knots=knots))
    error = 0.02 * (1 - np.exp(-(time - 0.01) / ORDER_LAG))
    integral = (0.02 * (time - 0.01) - ORDER_LAG * error) / 4
    assert_follows(torque_of(rows) - torque_of(before), 2 * RATED_TORQUE * (error + integral), 2e-3)


def test_the_integral_does_not_wind_up_at_the_limit():
    """However long it was there, the torque leaves the limit as soon as the error changes sign."""
    ship = rig(engines=[part("engine", rack_lag_s=0.01)], control={"governor_reset_s": 2})
    speed = steady_speed(10) / TOP_SPEED
    result = sail(ship, (100, {"lever": speed + 0.05}), (4, {"lever": speed - 0.05}), knots=10)
    time, rows = between(result, 100 + ORDER_LAG * np.log(2))
    error = -0.05 * (1 - np.exp(-(time - 0.01) / ORDER_LAG))
    integral = (-0.05 * (time - 0.01) - ORDER_LAG * error) / 2
    assert_follows(torque_of(rows), RATED_TORQUE * (1 + 2 * (error + integral)), 5e-3)


@pytest.mark.parametrize(("knots", "order", "rate"), [(8, 0.9, 2), (13, 0.7, -0.5)])
def test_ordered_speed_moves_at_its_ramp(knots, order, rate):
    control = {"shaft_ramp_rpm_per_s": abs(rate), "governor_gain": 50, "governor_reset_s": 0.2}
    ship = rig(shafts=[shaft(0)], engines=[part("engine", rack_lag_s=0.01)], control=control)
    time, rows = between(sail(ship, (100, {"lever": order}), knots=knots, every=1))
    start = steady_speed(knots) / RPM
    ramp = np.clip(start + rate * time, *sorted([start, 200 * order]))
    clear_of_the_corner = np.abs(time - (200 * order - start) / rate) > 2
    assert_follows(rows["shaft_rpm"][clear_of_the_corner], ramp[clear_of_the_corner], 3e-3)


@pytest.mark.parametrize(("order", "engine_rpm"), [(0.1, 180), (1, 540)])
def test_ordered_speed_stays_inside_the_range_of_the_engine(order, engine_rpm):
    ship = rig(
        shafts=[shaft(0)],
        engines=[part("engine", max_rpm=540, rack_lag_s=0.1)],
        control={"shaft_ramp_rpm_per_s": 3},
    )
    _, rows = between(sail(ship, (100, {"lever": order}), knots=5, every=1), 90)
    assert_follows(rows["engine.engine_rpm"], engine_rpm)


def piloted(knots, order, seconds, tonnes):
    ship = rig(
        hull={"displacement_t": tonnes},
        shafts=[shaft(0)],
        engines=[part("engine", rack_lag_s=0.1)],
        control={"shaft_ramp_rpm_per_s": 3},
    )
    leg = {"speed_knots": order, "speed_pilot": True}
    return between(sail(ship, (seconds, leg), knots=knots, every=0.5))


@pytest.mark.parametrize("order", [10.2, 9.8])
def test_the_speed_pilot_trims_the_lever_by_the_error_alone_while_she_closes(order):
    """No key sets its tuning: three levers for the top speed."""
    _, rows = piloted(10, order, 100, 2000)
    trim = 3 / (TOP_SPEED * DIAMETER / 7) * (order - rows["speed_knots"]) * KNOT
    assert_follows(rows["lever"], steady_speed(order) / TOP_SPEED + trim, 0.05)


def test_the_speed_pilot_integrates_an_error_that_lasts():
    """The engine is too weak, so she all but holds her speed. K·e/T, with T = m·V/(3.3·R)."""
    weak = [part("engine", rated_power_kw=400, rack_lag_s=0.1)]
    ship = rig(hull={"displacement_t": 2000}, shafts=[shaft(0)], engines=weak)
    legs = ((3000, {"speed_knots": 12}), (20, {"speed_knots": 12, "speed_pilot": True}))
    time, rows = between(sail(ship, *legs, knots=5, every=1), 3000)
    error = (12 - rows["speed_knots"].mean()) * KNOT
    reset = 2000e3 * 1.1 / (3.3 * DRAG * 12 * KNOT)
    slope = 3 / (TOP_SPEED * DIAMETER / 7) * error / reset
    assert error > KNOT
    assert np.polyfit(time[1:6], rows["lever"][1:6], 1)[0] == pytest.approx(slope, rel=0.01)


def test_the_speed_pilot_adds_a_tenth_at_most_and_settles_on_its_order():
    _, rows = piloted(6, 12, 1500, 1000)
    assert rows["lever"].iloc[0] == pytest.approx(1.1 * steady_speed(12) / TOP_SPEED, rel=1e-3)
    assert rows["speed_knots"].max() < 12.1
    assert rows["speed_knots"].iloc[-1] == pytest.approx(12, rel=1e-4)
