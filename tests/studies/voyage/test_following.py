"""A replay does what the log says."""

import numpy as np
import pytest

import shipsim
from shipsim.files.documents import describe
from shipsim.studies.voyage.track import Response, track_through

SETS = {"name": "set", "count": 2, "rated_power_kw": 500, "rated_rpm": 1500, "sfc_g_per_kwh": 200}
PLANT = {"generator_sets": [SETS]}


def replay(ship, samples, log=None, **keys):
    ship = shipsim.load(ship) if isinstance(ship, str) else ship
    log = {"samples": {key: np.asarray(values).tolist() for key, values in samples.items()}} | (
        log or {}
    )
    return shipsim.run(describe({"ship": ship, "log": log, **keys}, shipsim.Scenario))


def steady(hours=1, **values):
    return {"time_s": [0, 3600 * hours]} | {key: [value] * 2 for key, value in values.items()}


def simulated(result, key):
    return result.findings["replay"].samples[f"simulated_{key}"].to_numpy()


def warns(result, text):
    return any(text in warning for warning in result.warnings)


@pytest.mark.parametrize("key", ["speed_knots", "ground_speed_knots"])
def test_a_ferry_stops_for_a_short_call_by_her_own_propellers(key):
    time = np.arange(0, 1081, 10)
    knots = np.interp(time, [200, 300, 780, 880], [10, 0, 0, 10])
    result = replay("ferry", {"time_s": time, key: knots})
    assert result.distance_nmi == pytest.approx(10 * 500 / 3600, rel=1e-3)
    assert result.timeseries.query("330 < time_s < 750")["speed_knots"].abs().max() < 0.01
    assert result.energy_in_kwh["towing"] < 0.02 * result.energy_out_kwh["resistance"]
    assert result.energy_balance_error < 1e-4
    assert not result.warnings


@pytest.mark.parametrize("ship", ["tanker", "tanker-fixed-pitch"])
def test_a_sparse_log_from_berth_to_berth_keeps_its_distance(ship):
    result = replay(ship, {"time_s": 3600 * np.arange(7), "speed_knots": [0, 12, 6, 11, 0, 0, 0]})
    assert result.distance_nmi == pytest.approx(29, rel=1e-3)
    assert not warns(result, "made fast")


def test_what_the_propellers_cannot_do_is_said():
    time = np.arange(0, 400, 10)
    result = replay("tanker", {"time_s": time, "speed_knots": np.interp(time, [100, 160], [12, 0])})
    assert warns(result, "An outside force")
    assert result.energy_balance_error < 1e-4
    too_fast = replay("tanker", steady(speed_knots=18))
    assert too_fast.distance_nmi < 15
    assert warns(too_fast, "but the log 18 nmi")


@pytest.mark.parametrize("seed", range(5))
def test_a_track_covers_the_distance_of_any_log(seed):
    random = np.random.default_rng(seed)
    edges = np.cumsum(random.choice([1.0, 10, 600, 3600], 30))
    speeds = random.uniform(0, 7, 29)
    times, along = track_through(edges, speeds, np.zeros(29), 0.0, Response(7.0, 400.0))
    assert (times[0], times[-1], along[0]) == (edges[0], edges[-1], 0)
    assert np.trapezoid(along, times) == pytest.approx(speeds @ np.diff(edges))


@pytest.mark.parametrize("ship", ["tanker", "tanker-fixed-pitch"])
@pytest.mark.parametrize("sign", ["shaft_rpm", "delivered_power_kw", "main_engine_fuel_kg_per_h"])
def test_a_ship_that_drifts_has_her_engine_stopped(ship, sign):
    result = replay(ship, steady(6, speed_knots=0.5, **{sign: 0}))
    assert result.fuel_by_engine_t["main-engine"] == 0
    assert result.distance_nmi == pytest.approx(3)


@pytest.mark.parametrize(
    ("values", "moored"),
    [
        ({"ground_speed_knots": 0}, True),
        ({"ground_speed_knots": 0, "delivered_power_kw": 80}, False),  # on station
        ({"speed_knots": 0, "lever": 0.3}, False),  # pushing on the quay
        ({"ground_speed_knots": 0, "speed_knots": 3}, False),  # stemming a river
        ({"ground_speed_knots": 0, "speed_knots": 3, "shaft_rpm": 0}, True),  # moored in it
        ({"ground_speed_knots": 2, "speed_knots": 0, "shaft_rpm": 0}, False),  # drifting down it
    ],
)
def test_moored_means_that_the_log_shows_it(values, moored):
    result = replay("ferry", steady(**values))
    assert result.legs["name"].tolist() == ["At berth 1" if moored else "Under way 1"]
    assert result.distance_nmi == pytest.approx(values.get("ground_speed_knots", 0), abs=1e-4)


@pytest.mark.parametrize("follow", ["speed_knots", "ground_speed_knots"])
@pytest.mark.parametrize(
    ("logged", "given"),
    [
        ({}, {"weather": [{"time_h": 0.2, "current_knots": 2, "current_direction_deg": 270}]}),
        ({}, {"operation": {"current_direction_deg": 270}}),
        ({"current_knots": 2}, {}),
        ({"current_direction_deg": 270}, {}),
    ],
)
def test_the_current_of_two_speeds_keeps_its_sign(follow, logged, given):
    samples = steady(speed_knots=10, ground_speed_knots=8, heading_deg=90, **logged)
    result = replay("ferry", samples, {"follow": follow}, **given)
    assert (result.distance_nmi, result.final_speed_knots) == pytest.approx((8, 10))


def test_a_logged_current_does_not_take_the_direction_of_another():
    tide = [{"time_h": 0, "current_knots": 1, "current_direction_deg": 180}]
    result = replay("ferry", steady(speed_knots=10, current_knots=-2), weather=tide)
    assert result.distance_nmi == pytest.approx(8)
    assert warns(result, "take the place of the weather's current")


def test_an_electric_ships_brake_power_is_that_of_its_motors():
    result = replay("ferry", steady(speed_knots=12, brake_power_kw=700, delivered_power_kw=690))
    shafting = simulated(result, "delivered_power_kw") / simulated(result, "brake_power_kw")
    assert shafting == pytest.approx(0.99, abs=0.005)
    lacking = replay("ferry", steady(speed_knots=12, main_engine_fuel_kg_per_h=100))
    assert warns(lacking, "main_engine_fuel_kg_per_h is not compared")


@pytest.mark.parametrize("margin", [-0.4, 0.4])
@pytest.mark.parametrize(
    ("ship", "key", "values"),
    [
        ("ferry", "shaft_rpm", [120, 170, -60]),
        ("ferry", "delivered_power_kw", [300, 800, 100]),
        ("tanker", "shaft_rpm", [120, 135, 110]),
        ("tanker", "delivered_power_kw", [1500, 2200, 900]),
        ("tanker-fixed-pitch", "delivered_power_kw", [1500, 2200, 900]),
    ],
)
def test_shaft_speed_and_power_are_tracked_whatever_the_hull(ship, key, values, margin):
    samples = {"time_s": 200 * np.arange(10), key: [*np.repeat(values, 3), 0]}
    result = replay(ship, samples, {"follow": key}, operation={"sea_margin": margin})
    settled = simulated(result, key).reshape(3, 3)[:, 1:]  # while her speed still changes
    assert settled == pytest.approx(np.repeat(values, 2).reshape(3, 2), rel=0.01, abs=1.5)


def test_a_ship_that_pushes_against_a_quay_stays_there():
    samples = steady(ground_speed_knots=0, delivered_power_kw=200)
    result = replay("ferry", samples, {"follow": "delivered_power_kw"})
    assert result.distance_nmi == 0
    assert simulated(result, "delivered_power_kw") == pytest.approx(200, rel=1e-3)


def test_a_stop_is_never_averaged_with_a_passage():
    time = np.arange(0, 3000, 10)
    samples = {"time_s": time, "speed_knots": np.interp(time, [900, 1000], [10, 0])}
    assert not warns(replay("ferry", samples, {"max_orders": 1}), "made fast")


def test_a_logged_shaft_is_not_left_to_trail():
    assert simulated(replay("ddg51", steady(shaft_rpm=110)), "shaft_rpm") == pytest.approx(110)


def test_a_power_beyond_the_plant_is_said():
    assert warns(replay("ferry", steady(delivered_power_kw=3000)), "could not keep to the logged")


def test_a_plant_needs_no_hull():
    by_log = replay(PLANT, steady(2, electrical_load_kw=300))
    leg = {"berth": True, "duration_h": 2, "hotel_load_kw": 300, "wind_speed_knots": 20}
    by_leg = shipsim.run(describe({"ship": PLANT, "legs": [leg]}, shipsim.Scenario))
    assert by_log.units["energy_kwh"].tolist() == pytest.approx([600, 0])
    assert by_log.fuel_t == pytest.approx(by_leg.fuel_t)
    assert by_log.fuel_t == pytest.approx(600 * 200e-6, rel=0.15)
    with pytest.raises(shipsim.InputError, match="no engine or motor"):
        replay(PLANT, steady(speed_knots=5))


def test_a_whole_ship_is_followed_by_her_switchboard_alone():
    samples = steady(electrical_load_kw=500, speed_knots=12, wind_speed_knots=30)
    result = replay("ferry", samples, {"follow": "electrical_load_kw"})
    assert simulated(result, "electrical_load_kw") == pytest.approx(500)
    assert result.findings["replay"].logged_distance_nmi == pytest.approx(12)
    assert warns(result, "wind_speed_knots")


@pytest.mark.parametrize("header", ["Electrical load [kW]", "electrical_load_kw"])
def test_an_electrical_load_is_the_hotel_load_unless_it_is_followed(tmp_path, header):
    (file := tmp_path / "log.csv").write_text(f"time_s,speed_knots,{header}\n0,9,200\n3600,9,200\n")

    def run(**keys):
        scenario = {"ship": shipsim.load("ferry"), "log": {"file": str(file), **keys}}
        return shipsim.run(describe(scenario, shipsim.Scenario))

    for result, distance in ((run(), 9), (run(follow="electrical_load_kw"), 0)):
        assert result.energy_out_kwh["hotel_load"] == pytest.approx(200)
        assert result.distance_nmi == pytest.approx(distance)
