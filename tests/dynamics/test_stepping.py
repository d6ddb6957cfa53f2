"""`Simulation`: orders, steps, and control by hand."""

import os
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import shipsim
from tests.support.invariants import assert_sound
from tests.support.ships import events

ENDS = {"duration_s", "duration_h", "distance_nmi", "until_speed_knots"}


def stepped(name, step):
    """A bundled scenario's legs and events, each leg for as long as it took there."""
    whole = shipsim.run(name)
    scenario = whole.scenario
    simulation = shipsim.Simulation(
        scenario.ship,
        scenario.initial_speed_knots,
        scenario.operation.model_dump(exclude_none=True),
    )
    waiting = sorted(scenario.events, key=lambda event: event.time)
    for leg, end in zip(scenario.legs, whole.legs["duration_s"].cumsum(), strict=True):
        simulation.order(**leg.model_dump(exclude_unset=True, exclude=ENDS))
        while (left := end - simulation.time_s) > 1e-6:
            if waiting and waiting[0].time <= simulation.time_s + 1e-6:
                event = waiting.pop(0)
                (simulation.trip if event.trip else simulation.restore)(event.trip or event.restore)
                continue
            simulation.advance(min([step, left, *(e.time - simulation.time_s for e in waiting)]))
    return whole, simulation


@pytest.mark.parametrize(
    ("name", "step"),
    [
        ("tanker-crash-stop", 0.37),
        ("tanker-fixed-pitch-crash-stop", 1),
        ("electric-ferry", 1),
        ("hybrid-patrol", 20),
        ("tanker-voyage", 600),
    ],
)
def test_a_stepped_run_equals_its_scenario(name, step):
    whole, simulation = stepped(name, step)
    result = simulation.result()
    for key in ("fuel_t", "distance_nmi", "shore_energy_kwh", "duration_s"):
        assert result.totals[key] == pytest.approx(whole.totals[key], rel=1e-3, abs=1e-9)
    assert result.legs["fuel_t"].tolist() == pytest.approx(whole.legs["fuel_t"].tolist(), rel=1e-3)
    assert sorted(result.events["kind"]) == sorted(whole.events["kind"])
    assert list(simulation.signals) == list(whole.timeseries)
    assert_sound(result)


def test_each_step_reads_what_the_time_series_holds():
    series = shipsim.run("tanker-acceleration", overrides={"output_interval_s": 1}).timeseries
    scenario = shipsim.load("tanker-acceleration")
    operation = scenario.operation.model_dump(exclude_none=True)
    simulation = shipsim.Simulation(scenario.ship, scenario.initial_speed_knots, operation)
    for leg in scenario.legs[:-1]:
        simulation.order(**leg.model_dump(exclude_unset=True))
        simulation.advance()
    simulation.order(**scenario.legs[-1].model_dump(exclude_unset=True, exclude=ENDS))
    for _ in range(150):
        now = simulation.advance(1)
        for column in ("speed_knots", "shaft_rpm", "fuel_kg_per_h", "fuel_t"):
            there = np.interp(now["time_s"], series["time_s"], series[column])
            assert now[column] == pytest.approx(there, rel=1e-3)


def test_an_order_without_a_speed_amends_the_last():
    simulation = shipsim.Simulation("tanker", 11)
    simulation.order(speed_knots=11, sea_margin=0.3)
    simulation.advance(10)
    simulation.order(hotel_load_kw=500)
    now = simulation.advance(600)
    assert (now["speed_knots"], now["hotel_load_kw"]) == pytest.approx((11, 500), rel=1e-4)
    simulation.order(speed_knots=11)
    assert simulation.advance(3600)["resistance_kn"] < 0.9 * now["resistance_kn"]
    assert len(simulation.result().legs) == 3


def test_an_amended_margin_replaces_the_factors():
    simulation = shipsim.Simulation("tanker", 11)
    simulation.order(speed_knots=11, fouling_factor=1.5)
    fouled = simulation.signals["resistance_kn"]
    simulation.order(sea_margin=0)
    assert simulation.signals["resistance_kn"] == pytest.approx(fouled / 1.5)


def test_a_look_before_the_first_order_does_not_settle_the_start():
    looked, other = shipsim.Simulation("tanker", 11), shipsim.Simulation("tanker", 11)
    assert looked.signals["speed_knots"] == pytest.approx(11)
    for simulation in (looked, other):
        simulation.order(speed_knots=11, sea_margin=0.4)
    assert looked.advance(5) == other.advance(5)


def test_a_result_does_not_disturb_the_run():
    def sailed(peeking):
        simulation = shipsim.Simulation("ferry")
        simulation.order(speed_knots=9)
        for _ in range(4):
            simulation.advance(50)
            if peeking:
                assert simulation.result().duration_s == pytest.approx(simulation.time_s)
        return simulation.result()

    assert sailed(True).battery_energy_kwh == pytest.approx(sailed(False).battery_energy_kwh, 1e-4)


@pytest.mark.parametrize(
    ("call", "says"),
    [
        (lambda s: s.order(speed_knot=9), "speed_knots"),
        (lambda s: s.order(speed_knots=9, lever=1), "both"),
        (lambda s: s.order(speed_knots=9, power="pti"), "needs a shaft machine"),
        (lambda s: s.order(speed_knots=9, free_speed=True), "whole voyage"),
        (lambda s: s.advance(-1), "seconds"),
        (lambda s: s.advance(float("nan")), "seconds"),
        (lambda s: s.advance(), "no end"),
        (lambda s: s.trip("engin"), "no unit named 'engin'"),
        (lambda s: s.set_battery_power("battery", 1), "has no battery"),
    ],
)
def test_a_refused_call_changes_nothing(call, says):
    simulation = shipsim.Simulation("tanker", 11)
    simulation.advance(5)
    with pytest.raises(shipsim.InputError, match=says):
        call(simulation)
    assert simulation.advance(60)["speed_knots"] == pytest.approx(11, rel=1e-5)


def test_an_end_that_is_not_used_is_named():
    simulation = shipsim.Simulation("tanker", 11)
    simulation.order(speed_knots=11, distance_nmi=50)
    simulation.advance(60)
    assert any("end was not used" in warning for warning in simulation.result().warnings)


def station(**battery):
    sets = {"name": "set", "count": 2, "rated_power_kw": 1000, "sfc_g_per_kwh": 200}
    cells = {"name": "battery", "capacity_kwh": 500, "initial_state_of_charge": 0.6, **battery}
    ship = shipsim.Ship.model_validate({"generator_sets": [sets], "batteries": [cells]})
    return shipsim.Simulation(ship, operation={"hotel_load_kw": 400})


def test_sets_follow_the_hand():
    plant = station()
    plant.set_battery_power("battery", 0)
    plant.start("set-2")
    now = plant.advance(900)  # power management then has no use for the first
    assert (now["set-1.power_kw"], now["set-2.power_kw"]) == pytest.approx((0, 400))
    plant.start("set-1")
    assert plant.advance(120)["set-1.power_kw"] == pytest.approx(200)
    plant.automatic("set-1")
    plant.stop("set-2")
    now = plant.advance(60)
    assert (now["set-1.power_kw"], now["set-2.power_kw"]) == pytest.approx((400, 0))
    result = plant.result()
    assert result.unserved_energy_kwh == 0
    assert events(result, "start", "set-2")[0]["reason"] == "set-2 is started by hand"


@pytest.mark.parametrize("power", [250, -300])
def test_a_battery_follows_the_hand(power):
    plant = station(efficiency_at_1c=1)
    plant.set_battery_power("battery", power)
    now = plant.advance(360)
    assert (now["battery.power_kw"], now["set-1.power_kw"]) == pytest.approx((power, 400 - power))
    assert now["battery.state_of_charge"] == pytest.approx(0.6 - power / 10 / 500, abs=1e-4)
    assert_sound(plant.result())


def test_power_that_the_bus_cannot_take_is_reported():
    plant = station()
    plant.set_battery_power("battery", 700)
    assert plant.advance(10)["battery.power_kw"] == pytest.approx(400)
    assert any("gives 400 kW where 700 kW is set" in text for text in plant.result().warnings)


def test_the_documented_controller_levels_the_load():
    text = (Path(__file__).parents[2] / "docs/stepping.md").read_text(encoding="utf-8")
    names = {}
    exec(re.search(r"(?s)```python\n(.*?)```", text)[1], names)
    result, series = names["result"], names["result"].timeseries
    level = series.loc[series["time_s"] > 1100, "genset-1.power_kw"]
    assert level.max() - level.min() < 0.15 * level.mean()
    assert result.unserved_energy_kwh == 0
    assert len(result.legs) == 1
    assert_sound(result)


def test_it_runs_without_the_compiler():
    code = (
        "import shipsim; s = shipsim.Simulation('ferry', 8); s.order(speed_knots=9); "
        "print(s.advance(2)['shaft_rpm'])"
    )
    environment = os.environ | {"NUMBA_DISABLE_JIT": "1"}
    done = subprocess.run([sys.executable, "-c", code], env=environment, capture_output=True)
    compiled = shipsim.Simulation("ferry", 8)
    compiled.order(speed_knots=9)
    assert float(done.stdout) == pytest.approx(compiled.advance(2)["shaft_rpm"], rel=1e-5)
