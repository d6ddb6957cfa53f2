"""A run's figures agree with its own time series, and it says what a reader should doubt."""

import tracemalloc

import numpy as np
import pytest

import shipsim
from tests.support.ships import events, sail, ship

INTERVALS = {
    "tanker-coast-down": 0.1,
    "tanker-fixed-pitch-crash-stop": 0.02,
    "electric-ferry": 0.2,
    "hybrid-patrol": 1,
    "roro-acceleration": 0.1,
}


def near(value, scale):
    return pytest.approx(value, rel=3e-3, abs=1e-3 * scale + 1e-9)


@pytest.fixture(scope="module", params=INTERVALS)
def result(request):
    return shipsim.run(request.param, overrides={"output_interval_s": INTERVALS[request.param]})


def hours_of(rows, values):
    return np.trapezoid(values, rows["time_s"]) / 3600


def test_each_figure_of_a_unit_follows_from_the_series(result):
    rows = result.timeseries
    for unit in result.summary()["units"]:
        name, rated = unit["name"], unit["rated_power_kw"] * result.duration_h
        powers = rows.filter(regex=rf"^{name}\.(motor_|generator_)?power_kw$").clip(lower=0)
        assert unit["energy_kwh"] == near(hours_of(rows, powers.sum(axis=1)), rated / 10)
        loaded = hours_of(rows, rows[f"{name}.rated_load_fraction"])
        assert (unit["mean_load_fraction"] or 0) * unit["running_h"] == near(loaded, 1e-2)
        assert unit["starts"] == len(events(result, "start", name))
        if unit["fuel_t"] is not None:
            burning = rows[f"{name}.fuel_kg_per_h"]
            assert 1e3 * unit["fuel_t"] == near(hours_of(rows, burning), 1)
            if unit["kind"] == "generator_set":
                assert unit["running_h"] == near(hours_of(rows, 1.0 * (burning > 0)), 1)
        if unit["kind"] == "engine" and unit["sfc_g_per_kwh"]:
            assert unit["sfc_g_per_kwh"] == near(1e6 * unit["fuel_t"] / unit["energy_kwh"], 0)


def test_each_figure_of_a_leg_follows_from_the_series(result):
    series = result.timeseries
    for leg in result.summary()["legs"]:
        start, end = leg["start_s"], leg["start_s"] + leg["duration_s"]
        rows = series[series["time_s"].between(start - 1e-6, end + 1e-6)]
        distance = abs(rows["position_nmi"].iloc[-1] - rows["position_nmi"].iloc[0])
        assert leg["distance_nmi"] == near(distance, 1e-2)
        assert leg["mean_speed_knots"] * leg["duration_h"] == near(distance, 1e-2)
        assert leg["final_speed_knots"] == near(rows["speed_knots"].iloc[-1], 1e-3)
        assert 1e3 * leg["fuel_t"] == near(hours_of(rows, rows["fuel_kg_per_h"]), 50)
        assert leg["unserved_energy_kwh"] == near(hours_of(rows, rows["unserved_power_kw"]), 50)
        hotel = leg["energy_out_kwh"]["hotel_load"]
        assert hotel == near(hours_of(rows, rows["hotel_load_kw"]), 100)
        against = hours_of(rows, rows["resistance_kn"] * rows["speed_knots"] * 1852 / 3600)
        assert leg["energy_out_kwh"]["resistance"] == near(against, 100)
        for figure in ("thrust_kn", "torque_knm", "shaft_rpm"):
            peak = rows.filter(like=f".{figure}").abs().to_numpy().max()
            assert leg[f"peak_{figure}"] == pytest.approx(peak, rel=0.02, abs=0.5)


def test_friction_after_the_stop_is_not_brake_work():
    engine = shipsim.run("tanker-coast-down").units.iloc[0]
    assert engine["sfc_g_per_kwh"] == pytest.approx(180.5, abs=0.3)
    assert engine["mean_load_fraction"] == pytest.approx(0.84, abs=0.005)


def test_a_shaft_generator_has_one_load():
    leg = {"speed_knots": 10, "duration_h": 1, "power": "pto", "hotel_load_kw": 800}
    result = sail("tanker", leg, initial_speed_knots=10)
    (unit,) = (u for u in result.summary()["units"] if u["kind"] == "shaft_machine")
    last = result.timeseries.iloc[-1]
    loads = [last[f"{unit['name']}.{kind}_fraction"] for kind in ("load", "rated_load")]
    steady = shipsim.solve_steady(
        "tanker", speeds_knots=[10], overrides={"operation.hotel_load_kw": 800}
    ).units.query(f"unit == '{unit['name']}' and control == 'constant_speed'")
    loads += [unit["mean_load_fraction"], steady["rated_load_fraction"].iloc[0]]
    assert loads == pytest.approx([0.766] * 4, abs=1e-3)


def test_a_set_has_one_sfc_in_a_run_and_at_a_steady_point():
    leg = {"speed_knots": 10, "duration_h": 1, "power": "aux", "control": "constant_speed"}
    units = sail("tanker", leg, initial_speed_knots=10).units.dropna(subset="sfc_g_per_kwh")
    steady = shipsim.solve_steady("tanker", speeds_knots=[10]).units
    steady = steady.query("power == 'aux' and control == 'constant_speed'")
    assert units["sfc_g_per_kwh"].tolist() == pytest.approx(steady["sfc_g_per_kwh"].tolist(), 1e-4)


def test_a_set_that_only_hysteresis_keeps_on_is_named():
    sets = {"name": "set", "count": 2, "rated_power_kw": 1000, "sfc_g_per_kwh": 200}
    rules = {"start_load_fraction": 0.85, "stop_load_fraction": 0.7}
    plant = {"generator_sets": [sets], "power_management": rules}

    def warnings(load):
        stays = ({"berth": True, "duration_h": 24, "hotel_load_kw": kw} for kw in (1200, load))
        return " ".join(sail(plant, *stays).warnings)

    assert "set-2 stays online for 24.0 h by hysteresis" in warnings(780)
    assert "hysteresis" not in warnings(650) + warnings(900)


def test_an_empty_battery_is_named_as_the_first_cause():
    data = ship("ferry", batteries__0__initial_state_of_charge=0.4) | {"generator_sets": []}
    with pytest.raises(
        shipsim.InputError, match=r"Battery empty at [\d,]+ s.*can never end"
    ) as error:
        sail(data, {"speed_knots": 10, "distance_nmi": 30})
    assert "Change its order" not in str(error.value)
    result = sail(data, {"speed_knots": 10, "duration_h": 1})
    assert any("below its low mark" in warning for warning in result.warnings)
    assert events(result, "low")[0]["time_s"] < events(result, "empty")[0]["time_s"]


def test_too_many_rows_are_refused_before_any_is_made():
    shipsim.run("tanker-acceleration")
    tracemalloc.start()
    with pytest.raises(shipsim.InputError, match="rows"):
        sail("tanker", {"lever": 0.8, "distance_nmi": 20_000}, output_interval_s=1)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < 50e6
