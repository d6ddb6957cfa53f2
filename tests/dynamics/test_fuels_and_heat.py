"""Dual fuel, changes of fuel and heat, against calculations by hand."""

import pytest
from pytest import approx

import shipsim
from shipsim.components.fuel.pollutants import Emitter, low_load_factors
from shipsim.components.fuel.unit import known_fuels
from shipsim.errors import InputError
from shipsim.files.documents import describe
from shipsim.units import KWH
from tests.support.invariants import assert_sound
from tests.support.ships import at, events, sail, ship, steady

GAS = {
    "fuel": "LNG",
    "pilot_fuel": "MGO",
    "gas_table": {
        "load_fraction": [0.25, 0.5, 1],
        "heat_rate_kj_per_kwh": [9900, 8150, 7260],
        "pilot_g_per_kwh": [4.8, 2.4, 1.0],
    },
    "slip_table": {"load_fraction": [0.25, 0.5], "slip_percent": [6, 2]},
}
BOILER = {"name": "boiler", "rated_power_kw": 1000, "efficiency": 0.8, "fuel": "HFO"}
HOUR_IN_PORT = {"berth": True, "duration_h": 1, "hotel_load_kw": 500}


def with_set(boilers=(), **keys):
    """The tanker with one lossless set of 1,000 kW, which burns 200 g/kWh at half load."""
    table = {"load_fraction": [0.05, 0.5, 1], "sfc_g_per_kwh": [400, 200, 190]}
    genset = {"name": "set", "rated_power_kw": 1000, "rated_rpm": 900}
    genset["consumption"] = {"model": "table", "table": table}
    data = ship("tanker") | {"generator_sets": [genset | keys], "boilers": list(boilers)}
    return data | {"loads": [], "fuels": [], "power_management": {}}


def test_a_dual_fuel_set_burns_gas_and_pilot_fuel_and_slips():
    result = sail(with_set(**GAS), HOUR_IN_PORT)
    gas, pilot = 500 * 8150 / 48e6, 500 * 2.4e-6
    assert_sound(result)
    assert result.fuel_by_type_t["LNG"] == approx(gas)
    assert result.fuel_by_type_t["MGO"] == approx(pilot)
    assert result.timeseries["fuel_t"].iloc[-1] == approx(gas + pilot)
    assert result.energy_in_kwh["fuel"] == approx((gas * 48e6 + pilot * 42.7e6) / 3600)
    assert result.co2_t == approx(2.75 * gas + 3.206 * pilot)
    assert result.ch4_t == approx(0.02 * gas + 0.00005 * pilot)
    on_board = gas * (0.98 * (2.75 + 298 * 0.00011) + 25 * 0.02) + pilot * 3.26089
    upstream = gas * 49.1 * 0.0185 + pilot * 42.7 * 0.0144
    assert result.co2e_t == approx(on_board)
    assert result.co2e_well_to_wake_t == approx(on_board + upstream)
    energy = gas * 49.1 + pilot * 42.7
    assert result.fueleu["intensity_g_per_mj"] == approx(1e3 * (on_board + upstream) / energy)
    assert (result.co_t, result.pm_t) == approx((500 * 1.3e-6, 500 * 0.03e-6))
    assert not events(result, "transfer_to_gas")


def test_a_heat_rate_alone_holds_at_the_rated_point():
    keys = {"fuel": "LNG", "pilot_fuel": "MGO", "pilot_g_per_kwh": 6, "consumption": None}
    data = with_set(heat_rate_kj_per_kwh=7200, **keys)
    point = steady(data, 0, power="off", control="constant_pitch", hotel_load_kw=1000)
    assert point["fuel_kg_per_h"] == approx(150 + 6)


def test_it_runs_on_oil_below_its_least_gas_load_and_returns_a_minute_later():
    low = HOUR_IN_PORT | {"hotel_load_kw": 50}
    result = sail(with_set(**GAS), HOUR_IN_PORT, low, HOUR_IN_PORT)
    assert_sound(result)
    (to_oil,), (to_gas,) = events(result, "transfer_to_diesel"), events(result, "transfer_to_gas")
    assert to_oil["time_s"] == approx(3600, abs=1)
    assert to_gas["time_s"] == approx(7260, abs=3)
    assert result.summary()["legs"][1]["fuel_by_type_t"]["MGO"] == approx(50 * 400e-6, rel=1e-3)
    assert steady(with_set(**GAS), 0, power="off", control="constant_pitch", hotel_load_kw=50)[
        "fuel_kg_per_h"
    ] == approx(20)


def test_a_gas_trip_keeps_the_load_on_diesel():
    trip = [{"at_h": 0.25, "transfer_to_diesel": "set"}]
    result = sail(with_set(**GAS), HOUR_IN_PORT, events=trip)
    assert result.fuel_by_type_t["LNG"] == approx(125 * 8150 / 48e6)
    assert result.fuel_by_type_t["MGO"] == approx(125 * 2.4e-6 + 375 * 200e-6)
    assert result.timeseries["set.power_kw"].min() == approx(500)


def test_the_step_on_gas_falls_with_load():
    """From half load it is 0.3·(1 − ⅔·0.5) = 0.2 of the rating."""
    step = [{"at_s": 10, "load_step_kw": 300}]
    leg = {"berth": True, "duration_s": 12, "hotel_load_kw": 500}
    on_gas, on_oil = (
        sail(with_set(**GAS), leg | {"fuel": {"set": fuel}}, events=step, output_interval_s=0.02)
        for fuel in ("LNG", "MGO")
    )
    assert at(on_gas, 10.03, "set.power_kw") == approx(700, abs=2)
    assert at(on_oil, 10.03, "set.power_kw") > 720


def test_a_change_of_fuel_keeps_the_heat_and_changes_the_sulphur():
    legs = [HOUR_IN_PORT | {"fuel": fuel} for fuel in ("HFO", {"set": "MGO"})]
    result = sail(with_set(), *legs)
    assert_sound(result)
    heavy = 0.1 * 42.7 / 40.2
    assert list(result.legs["fuel_t"]) == approx([heavy, 0.1])
    assert list(result.legs["sox_t"]) == approx([heavy * 0.01, 0.1 * 0.002], rel=2e-3)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"fuel": "LNG"}, "main-engine and set cannot burn LNG"),
        ({"fuel": {"set": "Methanol"}}, "set cannot burn Methanol"),
        ({"fuel": {"sett": "MGO"}}, "no engine, set or boiler is named 'sett'"),
        ({"fuel": "Coal"}, "there is no fuel 'Coal'"),
        ({"heat_load_kw": 300}, "nothing supplies these 300 kW of heat"),
    ],
)
def test_what_cannot_be_done_is_refused_by_name(keys, message):
    with pytest.raises(InputError, match=message):
        sail(with_set(), HOUR_IN_PORT | keys)


def test_the_boiler_makes_up_what_the_exhaust_does_not_give():
    data = with_set([BOILER], heat_recovery={"power_fraction": 0.2})
    legs = [HOUR_IN_PORT | {"heat_load_kw": heat} for heat in (60, 900, 1300)]
    result = sail(data, *legs)
    assert_sound(result)
    assert list(result.legs["recovered_heat_kwh"]) == approx([60, 100, 100])
    assert list(result.legs["unmet_heat_kwh"]) == approx([0, 0, 200])
    boiler = 1800 * 3600 / 0.8 / 40.2e6
    assert result.fuel_by_engine_t["boiler"] == approx(boiler)
    assert result.co2_t == approx(0.3 * 3.206 + boiler * 3.114)
    assert any("heat_load_kw is not met" in text and "200.0" in text for text in result.warnings)
    data["operation"] |= {"heat_load_kw": 1300}
    point = steady(data, 0, power="off", control="constant_pitch", hotel_load_kw=500)
    assert "the exhaust and boiler can give 1,100 kW" in point["reason"]
    assert point["fuel_kg_per_h"] == approx(100 + 1000 * 3.6 / 0.8 / 40.2)


def test_a_year_counts_gas_pilot_fuel_and_boiler():
    study = {
        "ship": with_set([BOILER], **GAS),
        "year_h": 1000,
        "operation": {"hotel_load_kw": 500, "heat_load_kw": 800},
        "conditions": {"oil": {"fuel": "MDO"}},
        "states": [{"name": "gas", "berth": True}, {"name": "oil", "berth": True}],
        "modes": [{"name": "all", "time_fraction": 1, "participation": {"gas": 0.5, "oil": 0.5}}],
    }
    year = shipsim.annual(describe(study, shipsim.Annual)).emissions
    gas = 250 * 8150 / 48e3
    expected = {"LNG": gas, "MGO": 0.6, "HFO": 1800 / 40.2, "MDO": 50 + 1800 / 42.7}
    assert {row["fuel"]: row["fuel_t"] for row in year.by_fuel} == approx(expected)
    assert year.ch4_t == approx(0.02 * gas + 0.00005 * (sum(expected.values()) - gas))


def test_methanol_with_its_pilot_oil_in_one_fuel_counts_as_the_blend():
    fuel = {"name": "own", "category": "Methanol", "heating_value_kj_per_kg": 21040}
    data = with_set(fuel="own") | {"fuels": [fuel | {"co2_t_per_t": 1.46655}]}
    result = sail(data, HOUR_IN_PORT)
    assert result.fueleu["intensity_g_per_mj"] == approx(101.90, abs=0.005)
    assert any("5.0% of gas oil" in text for text in result.warnings)


def test_pollutants_meet_the_inventories_figures():
    fuels = known_fuels(())
    assert Emitter("slow").factors(fuels["HFO"], 175) == approx([1.4, 0.6, 0.810], abs=1e-3)
    assert Emitter("slow").factors(fuels["MDO"], 165)[2] == approx(0.194, abs=1e-3)
    assert low_load_factors(0.02) == approx([9.68, 21.18, 7.29], abs=0.01)
    assert low_load_factors(0.1) == approx([1.96, 2.20, 1.38], abs=0.01)
    assert Emitter("boiler").emitted(fuels["HFO"], 340, 3200 * KWH, 1)[0] == approx(0.2, rel=2e-3)


def test_run_and_steady_agree_on_the_ro_pax():
    leg = {"speed_knots": 17, "duration_h": 1, "power": "pto", "control": "constant_speed"}
    result = sail("ro-pax", leg, initial_speed_knots=17)
    point = steady("ro-pax", 17, power="pto", control="constant_speed")
    for name in ("fuel", "co2", "ch4", "co2e", "co", "pm"):
        assert 1e3 * result.totals[f"{name}_t"] == approx(point[f"{name}_kg_per_h"], rel=1e-3)


def test_slip_moves_the_combinators_optimum():
    """Where slip falls steeply with load, it pays to burn a little more."""
    data = ship("ro-pax")
    for engine in data["engines"]:
        engine["slip_table"] = {"load_fraction": [0.15, 0.3], "slip_percent": [20, 1]}
    result = shipsim.design_combinator(
        describe(data, shipsim.Ship), mode=["fuel", "co2e"], speeds_knots=[8, 11, 14]
    )
    fuel, co2e = (result.curves[mode]["co2e_t_per_h"] for mode in ("fuel", "co2e"))
    assert (co2e <= fuel * (1 + 1e-6)).all()
    assert (co2e < 0.995 * fuel).any()
