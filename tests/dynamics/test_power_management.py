"""Starting, stopping, transfers, trips and shortage."""

import pytest

import shipsim
from tests.support.invariants import assert_sound
from tests.support.ships import at, events, sail, ship, time_of

THRESHOLD_KW = 0.85 * 712


def berth(load, seconds, **keys):
    return {"berth": True, "hotel_load_kw": load, "duration_s": seconds, **keys}


def kinds(result):
    return [(event["unit"], event["kind"]) for event in events(result)]


def with_battery(role, **keys):
    return ship("tanker", batteries=[{"name": "cells", "role": role, "capacity_kwh": 300, **keys}])


def test_set_starts_after_its_delay_synchronises_and_shares_the_load():
    result = sail("tanker", berth(400, 100), berth(680, 300))
    assert time_of(result, "start", "genset-2") == pytest.approx(110)
    assert time_of(result, "online", "genset-2") == pytest.approx(140)
    assert "680 kW" in events(result, "start")[0]["reason"]
    assert [at(result, 400, f"genset-{n}.power_kw") for n in (1, 2, 3)] == pytest.approx(
        [340, 340, 0]
    )


def test_load_that_dithers_round_the_threshold_causes_one_start():
    dither = [berth(THRESHOLD_KW + offset, 45) for offset in (-15, 15) * 40]
    assert kinds(sail("tanker", *dither)) == [("genset-2", "start"), ("genset-2", "online")]


def test_peak_shorter_than_the_delay_starts_nothing():
    assert kinds(sail("tanker", berth(500, 50), berth(680, 8), berth(400, 50))) == []


def test_set_stops_only_after_its_delay_its_least_run_and_its_cool_down():
    result = sail("tanker", berth(400, 100), berth(680, 60), berth(300, 2000))
    assert time_of(result, "offline", "genset-2") == pytest.approx(140 + 600 + 15)
    assert time_of(result, "stop", "genset-2") == pytest.approx(140 + 600 + 15 + 120)
    idling = sail("tanker", berth(1e-3, 10)).timeseries["genset-1.fuel_kg_per_h"].iloc[-1]
    assert at(result, 850, "genset-2.fuel_kg_per_h") == pytest.approx(idling, rel=1e-3)
    unit = result.units.set_index("name").loc["genset-2"]
    assert (unit["starts"], unit["running_h"] * 3600) == pytest.approx((1, 875 - 110))


def test_schedule_changes_sets_and_makes_before_it_breaks():
    schedule = [
        {"up_to_kw": 500, "generator_sets": ["genset-3"]},
        {
            "up_to_kw": 1400,
            "generator_sets": ["genset-1", "genset-2"],
            "base_load_kw": {"genset-1": 150},
        },
    ]
    result = sail(
        ship("tanker", power_management__schedule=schedule), berth(400, 50), berth(650, 600)
    )
    assert time_of(result, "offline", "genset-3") > time_of(result, "online", "genset-2")
    assert [at(result, 650, f"genset-{n}.power_kw") for n in (1, 2, 3)] == pytest.approx(
        [150, 500, 0]
    )
    assert result.unserved_energy_kwh == 0


def test_an_unforeseen_heavy_consumer_waits_for_generators_and_the_wait_is_reported():
    simulation = shipsim.Simulation("tanker")
    for leg in (berth(400, 100), berth(1500, 300)):
        simulation.order(**leg)
        simulation.advance()
    result = simulation.result()
    assert {kind for _, kind in kinds(result)} == {"start", "online", "load_held", "load_step"}
    assert result.unserved_energy_kwh == pytest.approx(1100 * 45 / 3600, rel=1e-3)
    assert any("unserved" in warning for warning in result.warnings)


def test_trip_sheds_load_until_the_standby_is_online():
    result = sail("tanker", berth(1000, 400), events=[{"at_s": 100, "trip": "genset-1"}])
    assert kinds(result) == [
        ("genset-1", "trip"),
        ("genset-3", "start"),
        ("non-essential load", "shed"),
        ("genset-3", "online"),
        ("non-essential load", "reconnect"),
    ]
    shed_for = time_of(result, "reconnect", "non-essential load") - 102
    assert result.unserved_energy_kwh * 3600 == pytest.approx(288 * 2 + 400 * shed_for, rel=1e-3)
    assert_sound(result)


def test_loads_are_shed_in_their_order():
    loads = [{"name": "vital", "share": 5}, {"name": "galley", "share": 2, "shed_order": 2}]
    loads += [{"name": "laundry", "share": 2, "shed_order": 1}, {"name": "fans", "shed_order": 3}]
    result = sail(
        ship("tanker", loads=loads), berth(1100, 200), events=[{"at_s": 9, "trip": "genset-2"}]
    )
    assert [event["unit"] for event in events(result, "shed")] == ["laundry", "galley"]
    assert [event["unit"] for event in events(result, "reconnect")] == ["galley", "laundry"]


def test_trip_of_the_only_set_is_a_blackout_with_recovery():
    result = sail("tanker", berth(300, 400), events=[{"at_s": 100, "trip": "genset-1"}])
    assert time_of(result, "blackout", "bus") == 100
    assert 120 <= time_of(result, "recovery", "bus") < 145
    assert (at(result, 110, "hotel_load_kw"), at(result, 400, "hotel_load_kw")) == pytest.approx(
        (0, 300)
    )
    series = result.timeseries
    assert series["time_s"][series["hotel_load_kw"] == 0].min() < 101
    assert series["time_s"][series["time_s"] <= 100].max() == 100
    assert_sound(result)


def test_tripped_set_stays_out_until_it_is_restored():
    trips = [
        {"at_s": 0, "trip": "genset-2"},
        {"at_s": 0, "trip": "genset-3"},
        {"at_s": 500, "restore": "genset-3"},
    ]
    result = sail("tanker", berth(300, 10), berth(680, 900), events=trips)
    assert [(e["unit"], e["time_s"]) for e in events(result, "start")] == [("genset-3", 500)]


def test_reserve_battery_rides_through_a_trip_and_is_recharged():
    result = sail(
        with_battery("reserve"), berth(300, 2000), events=[{"at_s": 100, "trip": "genset-1"}]
    )
    assert result.unserved_energy_kwh == 0
    assert at(result, 115, "cells.power_kw") == pytest.approx(300)
    assert at(result, 2000, "cells.state_of_charge") == pytest.approx(0.92, abs=1e-4)
    assert_sound(result)


def test_peak_shaving_battery_spares_a_start_until_it_runs_low():
    result = sail(with_battery("peak_shaving"), berth(400, 100), berth(800, 4000))
    assert at(result, 600, "genset-1.power_kw") == pytest.approx(THRESHOLD_KW, rel=1e-3)
    assert time_of(result, "start", "genset-2") == time_of(result, "low", "cells") > 2000


def test_prime_battery_lasts_as_doerrys_equation_says():
    data = with_battery(
        "prime", initial_state_of_charge=1, low_state_of_charge=0.3, efficiency_at_1c=0.95
    )
    result = sail(data, berth(300, 4000))  # 1 C
    assert time_of(result, "low", "cells") == pytest.approx(0.7 * 0.95 * 3600, rel=1e-4)


def test_spent_charge_is_added_to_the_fuel_for_comparison():
    on_battery = sail(with_battery("prime"), berth(300, 1200))
    on_sets = sail("tanker", berth(300, 1200))
    assert on_battery.fuel_t == 0
    assert on_battery.corrected_fuel_t == pytest.approx(on_sets.fuel_t, rel=0.1)


def test_propulsion_gives_way_before_any_load_is_shed():
    data = ship("ferry", batteries=[])
    result = sail(
        data,
        {"speed_knots": 12, "duration_s": 900},
        initial_speed_knots=12,
        events=[{"at_s": 60, "trip": "genset-2"}],
    )
    assert [kind for _, kind in kinds(result)] == ["trip", "propulsion_limited"]
    assert result.unserved_energy_kwh == 0
    assert at(result, 900, "genset-1.load_fraction") == pytest.approx(1, abs=1e-3)
    assert result.final_speed_knots < 11.5


def test_ferry_charges_ashore_and_rides_through_its_trip():
    result = shipsim.run("electric-ferry")
    trip = time_of(result, "trip", "genset-1")
    assert at(result, trip - 1, "genset-1.power_kw") > 300
    assert at(result, trip + 300, "speed_knots") == pytest.approx(12, abs=1e-3)
    assert result.unserved_energy_kwh == 0
    assert result.legs["shore_energy_kwh"].iloc[-1] > 500


def test_sets_take_over_before_the_shaft_leaves_its_generators_band():
    at_sea = {"speed_knots": 12, "control": "constant_speed", "power": "pto", "duration_s": 100}
    slowing = at_sea | {"speed_knots": 7, "control": "constant_pitch", "duration_s": 600}
    result = sail("tanker", at_sea, slowing, initial_speed_knots=12)
    series = result.timeseries
    assert (
        series.loc[series["shaft-generator.generator_power_kw"] > 0, "shaft_rpm"].min() > 0.95 * 167
    )
    assert series["shaft_rpm"].iloc[-1] < 100
    assert result.unserved_energy_kwh == 0
    assert "generator sets take over" in result.warnings[0]


def test_engine_trip_under_pto_blacks_out_and_the_sets_recover():
    leg = {"speed_knots": 12, "power": "pto", "duration_s": 300}
    result = sail(
        "tanker", leg, initial_speed_knots=12, events=[{"at_s": 50, "trip": "main-engine"}]
    )
    assert time_of(result, "blackout", "bus") == 50
    assert at(result, 300, "genset-1.power_kw") == pytest.approx(332)
    assert_sound(result)


def test_changeover_keeps_the_shaft_driven_and_the_bus_fed():
    result = shipsim.run("hybrid-patrol")
    assert result.legs["lineup"].tolist() == ["patrol", "cruise", "boost", "cruise", "patrol"]
    series = result.timeseries
    driving = series["port-diesel.power_kw"].abs() + series["port-machine.motor_power_kw"]
    assert (driving[series["leg"] == "Transit"] > 0).all()
    assert result.unserved_energy_kwh == 0
    assert result.energy_out_kwh["clutch_slip"] > 0


def test_surviving_turbines_take_over_from_one_that_trips():
    result = sail(
        "ddg51",
        {"speed_knots": 22, "duration_s": 1500},
        initial_speed_knots=22,
        events=[{"at_s": 60, "trip": "turbine-2a"}],
    )
    assert events(result, "online", "turbine-2b")
    assert result.final_speed_knots == pytest.approx(22, abs=0.01)


def test_buses_split_only_when_each_has_a_set():
    data = ship("patrol-vessel", lineups__diesels__split_buses=True)
    leg = {"speed_knots": 8, "duration_s": 400}
    result = sail(
        data, leg | {"power": "patrol"}, leg | {"power": "diesels"}, initial_speed_knots=8
    )
    assert events(result, "split")[0]["time_s"] >= time_of(result, "online", "starboard-genset")
    assert result.unserved_energy_kwh == 0
    assert at(result, 800, "starboard-genset.power_kw") == pytest.approx(160)


def test_peak_shaving_battery_does_not_cycle_under_a_steady_load():
    result = sail(with_battery("peak_shaving"), berth(400, 100), berth(700, 200_000))
    assert len(events(result, "start")) == len(events(result, "low")) == 1


def test_shaft_generator_leaves_the_bus_for_a_reversal_and_comes_back():
    generator = {"name": "pto", "use": "generator", "rated_power_kw": 900, "rated_shaft_rpm": 60}
    data = ship("tanker-fixed-pitch", shaft_machines=[generator])
    leg = {"speed_knots": -7, "power": "pto", "duration_h": 2}
    result = sail(data, leg, initial_speed_knots=10)
    assert [event["kind"] for event in events(result, unit="pto")] == ["offline", "start", "online"]
    assert result.final_speed_knots == pytest.approx(-7, abs=0.01)
    assert result.unserved_energy_kwh == 0


def test_motors_drop_out_in_a_blackout_and_restart_after_it():
    plant = ship("patrol-vessel")
    trips = [{"at_s": 100, "trip": unit["name"]} for unit in plant["generator_sets"]]
    result = sail(
        plant,
        {"speed_knots": 7, "power": "patrol", "duration_s": 1800},
        initial_speed_knots=7,
        events=[*trips, {"at_s": 400, "restore": "port-genset"}],
    )
    assert time_of(result, "offline", "port-machine") == 100
    back = time_of(result, "online", "port-machine")
    assert back > time_of(result, "recovery", "port + starboard") > 400
    hours = result.tables()["units"].set_index("name").loc["port-machine", "running_h"]
    assert hours * 3600 == pytest.approx(100 + 1800 - back)
    assert result.final_speed_knots == pytest.approx(7, abs=0.01)
    assert_sound(result)


def test_boosted_engine_climbs_a_step_in_its_envelope_though_its_motor_is_starved():
    below_and_above = [
        {"lever": 0, "engine_rpm": 300, "pitch_ratio": 0},
        {"lever": 0.7, "engine_rpm": 454.2, "pitch_ratio": 1.174},
        {"lever": 1, "engine_rpm": 464.7, "pitch_ratio": 1.329},
    ]
    result = sail(
        "roro-hybrid",
        {"lever": 1, "power": "pti", "control": "steep", "duration_s": 300},
        curves={"steep": below_and_above},
        initial_speed_knots=17.6,
        events=[{"at_s": 0, "trip": "genset-2"}, {"at_s": 0, "trip": "genset-3"}],
    )
    series = result.timeseries
    assert series["port-engine.engine_rpm"][series["time_s"] > 20].min() > 461
    assert at(result, 300, "pitch_ratio") == pytest.approx(1.329, abs=1e-3)


def test_dark_bus_recovers_through_its_tie_and_stays_live_when_split_again():
    motors = ["port-machine", "starboard-machine"]
    plant = ship(
        "patrol-vessel",
        loads=[{"name": f"{side}-load", "bus": side} for side in ("port", "starboard")],
        lineups=[
            {"name": "split", "motors": motors, "split_buses": True},
            {"name": "tied", "motors": motors},
        ],
    )
    legs = ({"speed_knots": 7, "power": p, "duration_s": 900} for p in ("split", "tied", "split"))
    trips = [
        {"at_s": 100, "trip": "starboard-genset"},
        {"at_s": 1500, "restore": "starboard-genset"},
    ]
    result = sail(plant, *legs, initial_speed_knots=7, events=trips)
    assert 900 < time_of(result, "recovery", "port + starboard") < 1000
    assert time_of(result, "offline", "starboard-machine") == 100
    port, starboard = (at(result, 2700, f"{motor}.motor_power_kw") for motor in motors)
    assert starboard == pytest.approx(port, rel=0.01)
    assert at(result, 2700, "speed_knots") == pytest.approx(7, rel=0.01)
    assert_sound(result)


def test_an_engine_changes_gear_while_another_holds_the_shaft():
    data = ship("ddg51")
    top_ratio = 3600 / shipsim.solve_steady("ddg51", speeds_knots=[15]).points["shaft_rpm"].max()
    cruising = ["turbine-1a", "turbine-2a"]
    ratios = dict.fromkeys(cruising, top_ratio)
    data["lineups"] = [
        {"name": "cruise", "engines": cruising, "gear_ratios": ratios},
        data["lineups"][-1],
    ]
    machine = {"name": "pto", "use": "generator", "drives": "starboard-gear"}
    data["shaft_machines"] = [machine | {"rated_power_kw": 1000, "variable_speed": True}]
    for lineup in data["lineups"]:
        lineup["shaft_generators"] = ["pto"]
    result = sail(
        data,
        {"speed_knots": 29, "power": "full-power", "duration_s": 60},
        {"speed_knots": 12, "power": "cruise", "duration_s": 1800},
        initial_speed_knots=29,
    )
    out, back = time_of(result, "offline", "turbine-1a"), time_of(result, "online", "turbine-1a")
    assert 60 < out < back < time_of(result, "offline", "turbine-1b")
    assert events(result, "offline", "pto") == []
    assert result.final_speed_knots == pytest.approx(12, abs=0.02)
    assert_sound(result)
