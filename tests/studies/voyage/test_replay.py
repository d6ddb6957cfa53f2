import pickle

import numpy as np
import pytest

import shipsim
from shipsim.files.documents import describe
from shipsim.studies.voyage.segmentation import even_stretches


def replay(log, **keys):
    scenario = {"ship": shipsim.load("tanker"), "log": log, **keys}
    operation = {"control": "combinator", "power": "aux"} | keys.get("operation", {})
    return shipsim.run(describe(scenario | {"operation": operation}, shipsim.Scenario))


def errors(result):
    return result.findings["replay"].errors.set_index("quantity")


def test_bias_and_error_are_those_of_the_measurements():
    point = shipsim.solve_steady(
        "tanker", speeds_knots=[11], control=["combinator"], power=["aux"], hotel_load_kw=400
    ).points.iloc[0]
    samples = {
        "time_s": [50, 150, 450, 500],
        "speed_knots": [11] * 4,
        "hotel_load_kw": [400, None, None, None],
        "delivered_power_kw": point["delivered_power_kw"] + np.array([100, -20, 0, 0]),
        "fuel_kg_per_h": [None, 1.1 * point["fuel_kg_per_h"], None, None],
    }
    found = errors(replay({"samples": {key: list(values) for key, values in samples.items()}}))
    power = found.loc["delivered_power_kw"]
    assert power["bias"] == pytest.approx(-(100 * 100 - 20 * 300) / 450, abs=0.01)
    assert power["rms_error"] == pytest.approx(((1e4 * 100 + 400 * 300) / 450) ** 0.5, abs=0.01)
    assert found.loc["fuel_kg_per_h", "bias_percent"] == pytest.approx(-100 / 11, abs=0.01)


def test_a_lever_log_of_a_run_gives_that_run_again():
    legs = [{"lever": lever, "duration_s": 600} for lever in (0.5, 0.8, 0.3)]
    operation = {"control": "combinator", "power": "aux"}
    run = shipsim.run(
        "tanker-voyage",
        overrides={"legs": legs, "operation": operation, "initial_speed_knots": 6},
    )
    samples = {"time_s": [0, 600, 1200, 1800], "lever": [0.5, 0.8, 0.3, 0.3]}
    again = replay({"samples": samples}, initial_speed_knots=6)
    assert (again.fuel_t, again.distance_nmi) == pytest.approx((run.fuel_t, run.distance_nmi))


def test_gaps_are_sailed_and_shown_but_not_compared():
    time = [0, 60, 120, 180, 7380, 7440, 7500]
    result = replay({"samples": {"time_s": time, "speed_knots": [10] * 7, "shaft_rpm": [130] * 7}})
    assert result.legs["name"].tolist() == ["Under way 1", "Gap 1", "Under way 2"]
    assert result.legs["duration_s"].tolist() == pytest.approx([240, 7140, 120])
    assert result.distance_nmi == pytest.approx(10 * 7500 / 3600)
    assert result.findings["replay"].samples["duration_s"].sum() == pytest.approx(360)
    assert "1 gap" in result.warnings[0]


def test_a_log_that_is_denser_in_manoeuvres_has_no_gaps_at_sea():
    intervals = [1] * 40 + [600] * 6 + [20_000] + [600] * 6 + [1] * 40
    time = np.cumsum([0, *intervals]).tolist()
    samples = {"time_s": time, "speed_knots": [10] * len(time)}
    legs = replay({"samples": samples}).legs
    assert legs["name"].tolist() == ["Under way 1", "Gap 1", "Under way 2"]
    assert legs["duration_s"][1] == pytest.approx(20_000 - 600)
    assert replay({"samples": samples, "max_gap_s": 100}).findings["replay"].gap_count == 13


def test_a_long_gap_is_told_in_plain_digits():
    samples = {"time_s": [0, 3600, 1501 * 3600], "speed_knots": [10] * 3}
    assert "1 gap, of 1,499 h" in replay({"samples": samples, "max_gap_s": 3600}).warnings[0]


def test_a_long_stop_is_a_stay_in_port():
    samples = {"time_s": [0, 1000, 2000, 2300, 3000, 5000], "speed_knots": [0.1, 4, 0, 4, 0, 0]}
    legs = replay({"samples": samples}).legs
    assert legs["name"].tolist() == ["At berth 1", "Under way 1", "At berth 2"]
    assert legs["start_s"].tolist() == pytest.approx([0, 1000, 3600])


def test_two_speeds_give_the_current():
    samples = {"time_s": [0, 3600], "speed_knots": [10, 10], "ground_speed_knots": [8, 8]}
    result = replay({"samples": samples})
    assert (result.distance_nmi, result.final_speed_knots) == pytest.approx((8, 10))


def test_a_weather_series_and_a_measured_load_go_together():
    climate = {"air_temperature_c": [0, 40], "added_load_kw": [100, 100]}
    result = replay(
        {"samples": {"time_s": [0, 3600], "speed_knots": [10, 10], "hotel_load_kw": [300, 300]}},
        weather={"time_h": [0, 0.5], "current_knots": [0, 2], "air_temperature_c": [20, 20]},
        operation={"climate_load": climate},
    )
    assert result.distance_nmi == pytest.approx(11)
    assert result.energy_out_kwh["hotel_load"] == pytest.approx(300)


def test_averaging_a_long_log_keeps_its_totals():
    minute, noise = np.arange(600), np.random.default_rng(1).standard_normal
    samples = {
        "time_s": (60 * minute).tolist(),
        "speed_knots": (10 + 2 * np.sin(minute // 45) + 0.05 * noise(600)).tolist(),
        "hotel_load_kw": (350 + 20 * noise(600)).tolist(),
    }
    every, few = (replay({"samples": samples, "max_orders": most}) for most in (600, 30))
    assert (few.findings["replay"].order_count, len(few.legs)) == (30, 1)
    assert few.fuel_t == pytest.approx(every.fuel_t, rel=0.002)
    assert few.distance_nmi == pytest.approx(every.distance_nmi, rel=0.001)


def test_stretches_end_at_the_steps_of_a_noisy_record():
    values = np.repeat([0.0, 5, 2, 7], [40, 3, 100, 57]) + np.random.default_rng(0).normal(
        0, 0.1, 200
    )
    assert even_stretches(values[:, None], np.ones(200), [10], 5) == [0, 10, 40, 43, 143]


def test_a_copied_example_runs_once_loaded_without_its_files(tmp_path):
    copies = shipsim.new("tanker-log", tmp_path)
    scenario = shipsim.load(tmp_path / "tanker-log.toml")
    for path in copies:
        path.unlink()
    made_with = {"operation.sea_margin": 0.21, "log.max_orders": 60}
    result = shipsim.run(pickle.loads(pickle.dumps(scenario)), overrides=made_with)
    assert abs(errors(result).loc["fuel_kg_per_h", "bias_percent"]) < 2


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("time_s,V\n0,1\n5,2\n", "has no values of speed_knots"),
        ("T,speed_knots\n0,1\n5,2\n", "no column of times"),
        ("time_s,speed_knots\n0,1\n,2\n,2\n9,2\n", "no time in row 3"),
        ("time_s,speed_knots\n0,1\n5,\n", "only one value"),
        ("time_s,speed_knots\n0,2\n5,2\n4,2\n", "(?s)row 4.*4 follows 5"),
        ("time_s,speed_knots\n0,1\n9e9,2\n", "the limit is"),
    ],
)
def test_a_faulty_log_is_refused(tmp_path, content, message):
    (tmp_path / "log.csv").write_text(content)
    with pytest.raises(shipsim.InputError, match=message):
        replay(str(tmp_path / "log.csv"))


@pytest.mark.parametrize(
    ("samples", "message"),
    [
        ({"time_s": [5, 1], "lever": [0, 1]}, "rise"),
        ({"time_s": [0, 1], "lever": [0, 80]}, "holds 80"),
        ({"time_s": [0, 1], "lever": [0]}, "has 1 values"),
        ({"time_s": [0, 1], "levr": [0, 1]}, "Did you mean 'lever'"),
    ],
)
def test_faulty_samples_in_hand_are_refused(samples, message):
    with pytest.raises(shipsim.InputError, match=message):
        replay({"samples": samples})
