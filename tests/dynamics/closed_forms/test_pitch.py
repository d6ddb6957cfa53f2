"""The pitch servo of a controllable-pitch propeller, and the controls that hold it back."""

import math

import numpy as np
import pytest
from scipy.integrate import cumulative_trapezoid

from tests.support.rig import (
    CONTROLLABLE,
    DIAMETER,
    KNOT,
    ORDER_LAG,
    WAKE,
    assert_follows,
    between,
    lagged_ramp,
    part,
    rig,
    sail,
    shaft,
)

RATE = 2 / 20  # from stop to stop, over the stroke's time
LOAD_CONTROL = 0.1  # of the design pitch a second, for each unit of load to spare
SET_POINT = 0.999
QUICK = {"pitch_lag_s": 0.01}
TIGHT = {"governor_gain": 50, "governor_reset_s": 0.2}


def pitched(rpm=180, propeller=(), control=(), **changes):
    """The lever is the pitch ratio over 1.2, at one shaft speed."""
    curve = {"lever": [-2 / 3, 1], "shaft_rpm": [rpm, rpm], "pitch_ratio": [-0.8, 1.2]}
    return rig(
        propeller=CONTROLLABLE | dict(propeller),
        control={"combinator": curve} | dict(control),
        **changes,
    )


def pitch(ratio, control="none", **keys):
    return {"lever": ratio / 1.2, "control": "combinator", "pitch_control": control} | keys


def governed(rpm=180, engine=(), **changes):
    """A light shaft, whose speed the governor holds closely."""
    engines = [part("engine", rack_lag_s=0.01, **dict(engine))]
    return pitched(rpm, QUICK, TIGHT, shafts=[shaft(0)], engines=engines, **changes)


@pytest.mark.parametrize("lag", [1.5, 4])
def test_the_blades_follow_a_small_step_with_their_lag(lag):
    ship = pitched(propeller={"pitch_lag_s": lag})
    time, rows = between(sail(ship, (80, pitch(0.6)), (12, pitch(0.64)), knots=8), 80)
    left = (lag * np.exp(-time / lag) - ORDER_LAG * np.exp(-time / ORDER_LAG)) / (lag - ORDER_LAG)
    assert_follows(rows["pitch_ratio"], 0.64 - 0.04 * left)


@pytest.mark.parametrize(("first", "second"), [(0.1, 1.1), (0.8, -0.6)])
def test_the_blades_follow_a_large_step_at_their_rate_limit(first, second):
    result = sail(pitched(), (40, pitch(first)), (40, pitch(second)), knots=8)
    time, rows = between(result, 40, 49)
    moved = lagged_ramp(time, math.copysign(RATE, second - first), 1.5)
    assert_follows(rows["pitch_ratio"], first + moved)
    assert_follows(between(result, 75)[1]["pitch_ratio"], second)


def test_with_no_drive_the_blades_go_to_their_ahead_stop():
    events = [{"at_s": 1, "trip": "engine"}]
    _, rows = between(sail(pitched(), (40, pitch(0.6)), knots=8, events=events), 35)
    assert_follows(rows["pitch_ratio"], 1.2)


@pytest.mark.parametrize("target", [1.2, -0.8])
def test_load_control_lets_pitch_grow_in_proportion_to_the_load_to_spare(target):
    """It brings the engine to just inside its envelope, at the ordered speed, ahead and astern."""
    side, small = math.copysign(1, target), {"rated_power_kw": 1200}
    legs = (30, pitch(0.3 * side, bollard=True)), (150, pitch(target, "load", bollard=True))
    _, rows = between(sail(governed(engine=small), *legs), 30)
    spare = SET_POINT - rows["engine.load_fraction"].to_numpy()
    grown = side * LOAD_CONTROL * cumulative_trapezoid(spare, dx=0.1, initial=0)
    assert_follows(rows["pitch_ratio"] - rows["pitch_ratio"].iloc[0], grown, 0.01)
    assert spare[0] > 0.3
    assert spare[-1] == pytest.approx(0, abs=1e-4)
    assert rows["shaft_rpm"].iloc[-1] == pytest.approx(180, rel=1e-4)


@pytest.mark.parametrize("side", [1, -1])
def test_load_control_sheds_an_overload_no_faster_than_the_rate_limit(side):
    """The flywheel keeps the shaft below its order, so the governor asks for far too much."""
    curve = {
        "lever": [-1, -0.5, 0.5, 1],
        "shaft_rpm": [200, 150, 150, 200],
        "pitch_ratio": [-0.8, -0.8, 0.8, 0.8],
    }
    ship = pitched(propeller=QUICK, control={"combinator": curve, "governor_gain": 100})
    legs = (30, pitch(0.6 * side)), (6, pitch(1.2 * side, "load"))
    time, rows = between(sail(ship, *legs, knots=4), 31)
    shed = -side * RATE * (time - time[0])
    assert_follows(rows["pitch_ratio"] - rows["pitch_ratio"].iloc[0], shed)


@pytest.mark.parametrize("motor_kw", [0, 150])
def test_load_control_keeps_clear_of_a_step_in_the_envelope_just_below(motor_kw):
    """Its margin is at most the dip that would overload the engine, over 15 % of rated speed.

    Of an engine's base load, only what a motor could not take over counts.
    """
    envelope = {"engine_rpm": [180, 490, 530, 600], "max_power_kw": [360, 1000, 4000, 4000]}
    ship = governed(engine={"envelope_exponent": None, "envelope": envelope})
    if motor_kw:
        ship["shaft_machines"] = [part("machine", rated_power_kw=motor_kw, rated_shaft_rpm=180)]
        ship["batteries"] = [part("battery")]
    hot = {"bollard": True, "air_temperature_c": 45, "rating_temperature_c": 25}
    hot["power"] = "pti" if motor_kw else "aux"
    _, rows = between(sail(ship, (30, pitch(0.82, **hot)), (2, pitch(1.2, "load", **hot))), 30.5)
    kw_per_rpm = (rows["engine.power_kw"].to_numpy() - motor_kw) / 540 / (298.15 / 318.15) ** 1.2
    lost_at = (75 * 490 - 1000) / (75 - kw_per_rpm)
    room = (540 - lost_at) / (0.15 * 600)
    assert (room < SET_POINT - rows["engine.load_fraction"]).all()
    grown = LOAD_CONTROL * cumulative_trapezoid(room, dx=0.1, initial=0)
    assert_follows(rows["pitch_ratio"] - rows["pitch_ratio"].iloc[0], grown, 0.01)


def test_pitch_holds_while_the_shaft_races():
    """Its rate follows the speed that the shaft will have a second later, and is nil at 103.5 %."""
    ship = pitched(200, QUICK, shafts=[shaft(5000)], engines=[part("engine", rack_lag_s=600)])
    time, rows = between(sail(ship, (6, pitch(0, "load")), knots=12, every=0.01))
    speed = rows["shaft_rpm"].to_numpy() / 200
    soon = speed + (1 + QUICK["pitch_lag_s"]) * np.gradient(speed, time)
    shed = cumulative_trapezoid(RATE * np.clip((soon - 1.035) / 0.025, -1, 1), time, initial=0)
    assert_follows(rows["pitch_ratio"] - rows["pitch_ratio"].iloc[0], shed, 0.05)
    assert speed[-1] == pytest.approx(1.035, abs=2e-3)


def test_pitch_waits_while_the_shaft_dips_under_a_shaft_generator():
    """The margin is then 1 − dip/3 %. The flywheel holds the shaft 2.4 % below its order."""
    curve = {"lever": [0, 0.5, 1], "shaft_rpm": [170, 170, 174.8], "pitch_ratio": [0, 1, 1.2]}
    control = {"combinator": curve, "governor_gain": 0.1, "governor_reset_s": 600}
    ship = pitched(propeller=QUICK, control=control)
    ship["shaft_machines"] = [part("machine", use="generator")]
    leg = pitch(1.2, "load", power="pto", hotel_load_kw=200)
    time, rows = between(sail(ship, (12, leg), knots=8), 6)
    grown = LOAD_CONTROL * (1 - 0.024 / 0.03) * (time - time[0])
    assert_follows(rows["pitch_ratio"] - rows["pitch_ratio"].iloc[0], grown, 2e-3)


def test_pitch_holds_the_angle_of_attack_of_the_steady_point():
    """α = atan(P/0.7πD) − atan(c₁·Va/0.7πnD) (Vrijdag 2009). The ship is still at 6 knots."""

    def angle(ratio):
        return math.atan(ratio / (0.7 * math.pi))

    def inflow_angle(knots):
        return angle(0.8 * knots * KNOT * (1 - WAKE) / (3 * DIAMETER))

    steady = sail(pitched(), (1, {"speed_knots": 11}), knots=11).timeseries["pitch_ratio"].iloc[0]
    leg = {"speed_knots": 11, "pitch_control": "angle_of_attack"}
    _, rows = between(sail(pitched(), (40, leg), knots=6), 35)
    blade = angle(steady) - inflow_angle(11) + inflow_angle(6)
    assert_follows(rows["pitch_ratio"], 0.7 * math.pi * math.tan(blade))


def test_holding_the_angle_of_attack_never_takes_the_pitch_astern():
    leg = {"speed_knots": 3, "pitch_control": "angle_of_attack"}
    _, rows = between(sail(pitched(), (40, leg), knots=-6), 35)
    at_rest = sail(pitched(), (40, pitch(rows["pitch_ratio"].iloc[-1], bollard=True))).timeseries
    assert at_rest["thrust_kn"].iloc[-1] == pytest.approx(0, abs=0.5)
