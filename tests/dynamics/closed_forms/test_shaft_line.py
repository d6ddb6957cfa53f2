"""The shaft's inertia, its losses and its brake."""

import numpy as np
import pytest

from tests.support.rig import (
    ENGINE_INERTIA,
    FLYWHEEL,
    FRICTION,
    GEAR,
    KNOT,
    RATED_TORQUE,
    RPM,
    SCREW_INERTIA,
    TOP_SPEED,
    assert_follows,
    between,
    energy,
    part,
    riccati,
    rig,
    sail,
    screw_torque,
    shaft,
    steady_speed,
    torque_of,
    torque_terms,
)

CRUISE = {"speed_knots": 10}


def running_down(time, inertia, against):
    """J·ω′ = −(a·ω² − b·ω·V) − a constant torque."""
    a, b = torque_terms()
    return riccati(time, steady_speed(10), *np.array([-against, b * 10 * KNOT, -a]) / inertia)


@pytest.mark.parametrize("clutch", [True, False])
def test_a_tripped_shaft_runs_down_with_all_that_still_turns_with_it(clutch):
    ship = rig(
        shafts=[shaft(20_000)],
        gearboxes=[{"name": "gear", "shafts": ["shaft"], "efficiency": 1, "inertia_kg_m2": 5000}],
        engines=[part("engine", clutch=clutch)],
    )
    result = sail(ship, (4, CRUISE), knots=10, events=[{"at_s": 1, "trip": "engine"}])
    time, rows = between(result, 1)
    inertia = 25_000 + SCREW_INERTIA + (0 if clutch else GEAR**2 * ENGINE_INERTIA)
    speed = running_down(time, inertia, 0 if clutch else GEAR * FRICTION["diesel"])
    assert_follows(rows["shaft_rpm"] * RPM, speed)
    assert_follows(rows["gear.torque_knm"] * 1e3, screw_torque(speed, 10))
    assert_follows(rows["delivered_power_kw"] * 1e3, screw_torque(speed, 10) * speed)
    assert_follows(rows["fuel_kg_per_h"], 0)


def torque_before(output, speed, efficiency, by_speed, constant):
    """M_loss* = k_a·M_in* + k_b·N* + k_c (Godjevac et al. 2016), solved for the torque put in."""
    lost, rated = 1 - efficiency, GEAR * RATED_TORQUE
    fixed = lost * rated * (by_speed * abs(speed) / TOP_SPEED + constant)
    return (output + fixed) / (1 - lost * (1 - by_speed - constant))


@pytest.mark.parametrize("knots", [10, -5])
def test_the_engine_also_drives_the_losses_of_shaft_gearbox_and_its_own_gear(knots):
    bearings = {"efficiency": 0.95, "speed_loss_share": 0.3, "constant_loss_share": 0.2}
    teeth = {"efficiency": 0.9, "speed_loss_share": 0.1, "constant_loss_share": 0.4}
    ship = rig(
        shafts=[shaft(2000, **bearings)],
        gearboxes=[{"name": "gear", "shafts": ["shaft"]} | teeth],
        engines=[part("engine", gear_efficiency=0.93)],
    )
    result = sail(ship, (20, {"speed_knots": knots}), knots=knots, every=1)
    _, rows = between(result)
    first = rows.iloc[0]
    speed, delivered = abs(first["shaft_rpm"]) * RPM, abs(first["gear.torque_knm"]) * 1e3
    torque = torque_before(torque_before(delivered, speed, 0.95, 0.3, 0.2), speed, 0.9, 0.1, 0.4)
    assert_follows(np.abs(rows["shaft_rpm"]) * RPM, speed, 1e-5)
    assert_follows(torque_of(rows), torque / 0.93 / GEAR, 1e-4)
    lost = (torque / 0.93 - delivered) * speed * 20
    assert energy(result, "transmission_loss") == pytest.approx(lost, rel=1e-4)


def test_cross_connected_screws_add_their_thrust_and_their_torque():
    ship = rig(
        shafts=[shaft(FLYWHEEL, name=name) for name in ("port", "starboard")],
        gearboxes=[{"name": "gear", "shafts": ["port", "starboard"], "efficiency": 1}],
    )
    _, rows = between(sail(ship, (1, CRUISE), knots=10))
    speed = rows["shaft_rpm"].iloc[0] * RPM
    assert_follows(rows["gear.torque_knm"] * 1e3, screw_torque(speed, 10))
    assert_follows(torque_of(rows), 2 * screw_torque(speed, 10) / GEAR)
    assert_follows(rows["thrust_kn"], 2 * rows["gear.thrust_kn"].iloc[0])


def test_the_brake_stops_the_shaft_with_three_times_rated_torque_and_holds_it():
    sides = ("port", "starboard")
    ship = rig(
        shafts=[shaft(2e5, name=side) for side in sides],
        engines=[part("engine", name=f"{side}-engine", drives=side) for side in sides],
        lineups=[
            {"name": "both", "engines": ["port-engine", "starboard-engine"]},
            {"name": "one", "engines": ["port-engine"], "locked_shafts": ["starboard"]},
        ],
    )
    legs = (1, CRUISE | {"power": "both"}), (9, {"lever": 0.6, "power": "one"})
    result = sail(ship, *legs, knots=10, events=[{"at_s": 1, "trip": "starboard-engine"}])
    time, rows = between(result, 1)
    speed, brake = rows["starboard.shaft_rpm"].to_numpy() * RPM, 3 * GEAR * RATED_TORQUE

    start, (a, b) = result.timeseries["starboard.shaft_rpm"].iloc[0] * RPM, torque_terms()
    terms = np.array([-brake, b * 10 * KNOT, -a]) / (2e5 + SCREW_INERTIA)
    assert_follows(speed[time < 1.5], riccati(time[time < 1.5], start, *terms))
    assert_follows(speed[time > 5], 0)
    turned = np.trapezoid(np.r_[start, speed], np.r_[0, time])
    assert energy(result, "braking") == pytest.approx(brake * turned, rel=2e-3)
