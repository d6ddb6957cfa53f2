"""Load programmes, envelopes, barred ranges, astern and power limits, and overspeed trips."""

import numpy as np
import pytest

import shipsim
from tests.support.invariants import assert_sound
from tests.support.ships import at, events, sail, ship, steady

BARRED = [76.3, 91.4]


def engine(name="tanker", **keys):
    data = ship(name)
    data["engines"][0] |= keys
    data["engines"][0] = {
        key: value for key, value in data["engines"][0].items() if value is not None
    }
    return data


def test_a_controllable_screw_is_loaded_by_its_programme():
    """MAN's for a large bore: 50 to 75 % in 30 minutes, and on to 100 % in 60."""
    data = engine(load_programme={"load_fraction": [0.5, 0.75, 1], "time_s": [0, 1800, 5400]})
    leg = {"lever": 1, "duration_s": 5600, "control": "combinator", "power": "aux"}
    result = sail(data, leg, initial_speed_knots=10.3, output_interval_s=20)
    loads = [at(result, time, "main-engine.rated_load_fraction") for time in (1800, 3600, 5400)]
    assert loads == pytest.approx([0.75, 0.875, 1.0], abs=0.012)
    assert not any("load_programme" in warning for warning in result.warnings)

    urgent = sail(data, leg | {"emergency": True, "duration_s": 200}, initial_speed_knots=10.3)
    assert urgent.timeseries["main-engine.rated_load_fraction"].iloc[-1] > 0.98


def test_a_fixed_screw_is_loaded_by_speed():
    data = engine(
        "tanker-fixed-pitch", load_programme={"load_fraction": [0.9, 1], "time_s": [0, 1800]}
    )
    result = sail(
        data,
        {"lever": 1, "duration_s": 1900, "sea_margin": 0},
        initial_speed_knots=11,
        output_interval_s=20,
    )
    speeds = [at(result, time, "main-engine.engine_rpm") / 167 for time in (900, 1800)]
    assert speeds == pytest.approx([0.95, 1.0], abs=0.004)


def test_a_run_without_a_programme_says_so():
    result = shipsim.run("tanker-acceleration")
    assert any("no load_programme" in warning for warning in result.warnings)


def test_a_barred_range_is_passed_and_never_held():
    result = shipsim.run("tanker-barred-range", overrides={"output_interval_s": 0.05})
    rpm = result.timeseries["main-engine.engine_rpm"]
    assert result.time_in_barred_range_s == pytest.approx(
        0.05 * rpm.between(*BARRED).sum(), abs=0.15
    )
    assert len(events(result, "barred_range")) == 2
    assert result.time_in_barred_range_s < (BARRED[1] - BARRED[0]) / 1.5  # one passage at its ramp


@pytest.mark.parametrize(("knots", "edge"), [(6.5, 0), (7.2, 1)])
def test_an_order_inside_a_barred_range_moves_to_the_nearer_edge(knots, edge):
    data = engine("tanker-fixed-pitch", barred_rpm=BARRED)
    assert "barred range" in steady(data, knots, power=["aux"])["reason"]
    result = sail(
        data, {"speed_knots": knots, "duration_s": 3000, "speed_pilot": True}, initial_speed_knots=5
    )
    rpm = result.timeseries["main-engine.engine_rpm"].iloc[-1]
    assert rpm == pytest.approx(BARRED[edge], rel=0.006)
    assert not BARRED[0] < rpm < BARRED[1]
    assert any("barred range" in warning for warning in result.warnings)


def test_with_controllable_pitch_every_speed_is_had_outside_the_barred_range():
    data = shipsim.Ship.model_validate(engine(barred_rpm=[105, 125]))
    points = shipsim.solve_steady(data, speeds_knots=np.arange(4, 12, 0.25), power=["aux"]).points
    assert points["feasible"].all()
    assert not points["shaft_rpm"].between(105, 125).any()


def test_the_combinator_designer_keeps_out_of_a_barred_range():
    def speeds(**overrides):
        result = shipsim.design_combinator("opv", mode="fuel", overrides=overrides)
        return result.curves["fuel"]["engine_rpm"]

    free = speeds()
    low, high = 0.95 * free.median(), 1.05 * free.median()
    barred = {f"engines.{index}.barred_rpm": [low, high] for index in range(2)}
    assert not speeds(**barred).between(low, high).any()


def test_astern_speed_and_power_are_limited():
    data = engine("tanker-fixed-pitch", max_astern_rpm=100, power_limit_kw=2500)
    legs = {"lever": 1, "duration_s": 1500, "emergency": True}, {"lever": -1, "duration_s": 2500}
    result = sail(data, *legs)
    rows = result.timeseries
    assert rows["main-engine.power_kw"].max() == pytest.approx(2500, rel=1e-3)
    assert rows["shaft_rpm"].iloc[-1] == pytest.approx(-100, rel=1e-3)
    assert "the limit" in steady(data, 12.5, power=["aux"])["reason"]


def test_a_two_stroke_has_the_makers_lines():
    """At the bollard a heavy screw rides the limit."""
    data = engine("tanker-fixed-pitch", envelope_exponent=None)
    data["engines"][0]["rated_power_kw"] = 3300
    data["engines"][0] |= {"consumption": None, "sfc_g_per_kwh": 170}
    lines = {False: (0.2, 0.36, 0.96), True: (0.24, 0.4, 1.023)}
    for emergency, powers in lines.items():
        leg = {"bollard": True, "lever": 1, "duration_s": 900, "emergency": emergency}
        last = sail(data, leg).timeseries.iloc[-1]
        speed = last["shaft_rpm"] / 167
        line = np.exp(np.interp(np.log(speed), np.log([0.4, 0.6, 0.96]), np.log(powers)))
        assert 0.4 < speed < 0.96
        assert last["main-engine.rated_load_fraction"] == pytest.approx(line, rel=3e-3)


def test_the_pto_line_binds_before_the_envelope():
    line = {"engine_rpm": [80, 167], "max_power_kw": [500, 2500]}
    point = steady(engine(pto_envelope=line), 12, power=["pto"], control=["constant_speed"])
    assert "PTO line allows 2,500 kW" in point["reason"]


def test_an_engine_that_races_trips_and_is_reset():
    data = ship("ddg51", control__governor_gain=1)
    leg = {"lever": -1, "until_speed_knots": 0, "power": "full-power", "pitch_control": "none"}
    result = sail(data, leg, initial_speed_knots=30, output_interval_s=0.02)
    trip = events(result, "trip")[0]
    assert "overspeed" in trip["reason"]
    assert at(result, trip["time_s"], f"{trip['unit']}.engine_rpm") == pytest.approx(
        1.1 * 3600, 2e-3
    )
    assert any("trips on overspeed" in warning for warning in result.warnings)
    assert_sound(result)


@pytest.mark.parametrize(
    "keys",
    [
        {"barred_rpm": [90, 80]},
        {"power_limit_kw": 9000},
        {"max_astern_rpm": 20},
        {"load_programme": {"load_fraction": [0.5, 1], "time_s": [9, 0]}},
    ],
)
def test_impossible_limits_are_refused(keys):
    with pytest.raises(shipsim.InputError, match=next(iter(keys))):
        sail(engine(**keys), {"lever": 1, "duration_s": 1})
