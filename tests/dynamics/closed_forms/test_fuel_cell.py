"""Fuel cells, against calculations by hand."""

import pytest

import shipsim
from shipsim.files.documents import describe
from tests.support.invariants import assert_sound

CELL = {"name": "cell", "rated_power_kw": 1000}
SET = {"name": "set", "rated_power_kw": 1000, "sfc_g_per_kwh": 200}


def moored(load_kw, events=(), seconds=3600, **ship):
    legs = [{"berth": True, "duration_s": seconds, "hotel_load_kw": load_kw}]
    data = {"ship": {"fuel_cells": [CELL]} | ship, "legs": legs, "events": events}
    result = shipsim.run(describe(data | {"output_interval_s": 1}, shipsim.Scenario))
    assert_sound(result)
    return result


@pytest.mark.parametrize(("load", "efficiency"), [(200, 0.54), (500, 0.52), (1000, 0.45)])
def test_hydrogen_follows_the_efficiency_curve(load, efficiency):
    result = moored(load)
    assert result.fuel_t == pytest.approx(load * 3.6 / efficiency / 120_000, rel=1e-4)
    assert result.co2_t == result.nox_t == 0


def test_below_its_least_load_it_burns_the_same_and_says_so():
    result = moored(40)
    assert result.fuel_t == pytest.approx(100 * 3.6 / 0.5 / 120_000, rel=1e-4)
    assert result.timeseries["cell.dumped_power_kw"].iloc[-1] == pytest.approx(60)
    assert any("cell is asked for less than its least load" in w for w in result.warnings)


def test_a_battery_covers_what_the_ramp_cannot():
    result = moored(
        200,
        [{"at_s": 10, "load_step_kw": 500}],
        60,
        fuel_cells=[CELL | {"ramp_fraction_per_s": 0.02}],
        batteries=[{"name": "battery", "capacity_kwh": 500}],
    )
    series = result.timeseries.set_index("time_s")
    assert series["cell.power_kw"][20] == pytest.approx(200 + 20 + 10 * 20, rel=1e-3)
    assert series["battery.power_kw"][20] == pytest.approx(700 - 420, rel=1e-3)


def test_a_second_cell_takes_its_start_time():
    cells = [CELL | {"count": 2, "start_time_s": 33}]
    events = moored(840, [{"at_s": 5, "load_step_kw": 30}], 200, fuel_cells=cells).events
    times = events[events["unit"] == "cell-2"].set_index("kind")["time_s"]
    assert times["online"] - times["start"] == pytest.approx(33)


def test_it_shares_a_bus_that_has_a_frequency_with_a_set():
    buses, step = [{"name": "bus", "frequency_hz": 60}], [{"at_s": 10, "load_step_kw": 200}]
    series = moored(1000, step, 90, generator_sets=[SET], buses=buses).timeseries
    assert series["bus.frequency_hz"].min() < 59.99
    last = series.iloc[-1]
    assert last["bus.frequency_hz"] == pytest.approx(60, abs=0.01)
    assert [last["cell.power_kw"], last["set.power_kw"]] == pytest.approx([600, 600], rel=1e-3)


def test_steady_state_burns_the_same():
    own = {"generator_sets": [], "batteries": [], "fuel_cells": [CELL | {"rated_power_kw": 2000}]}
    own["fuel_cells"][0]["efficiency_table"] = [{"load_fraction": 1, "efficiency": 0.5}]
    (point,) = (
        shipsim.solve_steady("ferry", speeds_knots=[11], overrides=own)
        .tables()["points"]
        .to_dict("records")
    )
    assert point["fuel_kg_per_h"] == pytest.approx(point["generator_set_power_kw"] * 7.2 / 120)
