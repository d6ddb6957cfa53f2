"""A battery's charge, limits and taper, and shore power."""

import numpy as np
import pytest

from tests.support.rig import assert_follows, between, energy, part, rig, sail, when

TAPER = 10.0  # s


def berth(load, shore=False):
    return {"berth": True, "hotel_load_kw": load, "shore_power": shore}


def battery(**keys):
    return [part("battery", **keys)]


@pytest.mark.parametrize("load", [500, 2000])
def test_a_battery_gives_its_load_and_a_loss_that_goes_with_the_square(load):
    result = sail(rig(batteries=battery(efficiency_at_1c=0.9)), (360, berth(load)), every=30)
    time, rows = between(result)
    heat = (1 / 0.9 - 1) * load**2 / 1000
    assert_follows(rows["battery.power_kw"], load)
    assert_follows(rows["battery.state_of_charge"], 0.9 - (load + heat) * time / 3600 / 1000)
    assert energy(result, "battery_loss") == pytest.approx(360e3 * heat, rel=1e-3)
    assert result.units.set_index("name")["energy_kwh"]["battery"] == pytest.approx(load / 10)


def test_batteries_share_by_their_power_and_give_no_more():
    limits = {"large": 600, "small": 200}
    ship = rig(batteries=[part("battery", name=n, max_discharge_kw=p) for n, p in limits.items()])
    for load, part_of_limit in ((400, 0.5), (1000, 1)):
        _, rows = between(sail(ship, (1, berth(load))))
        assert_follows(rows["large.power_kw"], 600 * part_of_limit)
        assert_follows(rows["small.power_kw"], 200 * part_of_limit)
        assert_follows(rows["unserved_power_kw"], load - 800 * part_of_limit)


def test_power_tapers_over_the_last_ten_seconds_before_empty():
    """It holds 20 s of the load, above a depth of discharge of 80 %."""
    ship = rig(batteries=battery(initial_state_of_charge=0.202))
    time, rows = between(sail(ship, (40, berth(360)), every=1))
    power = 360 * np.exp(-np.maximum(time - (20 - TAPER), 0) / TAPER)
    assert_follows(rows["battery.power_kw"], power)


def test_shore_power_charges_at_the_limit_and_tapers_before_full():
    ship = rig(batteries=battery(initial_state_of_charge=0.995), shore_connections=[part("shore")])
    time, rows = between(sail(ship, (70, berth(200, shore=True)), every=1))
    power = 500 * np.exp(-np.maximum(time - (36 - TAPER), 0) / TAPER)
    assert_follows(rows["battery.power_kw"], -power)
    assert_follows(rows["shore.power_kw"], 200 + power)


def test_charging_takes_only_what_the_shore_has_left_and_stores_it_less_the_loss():
    shore = part("shore", losses={"kind": "transformer", "efficiency": 0.8})
    cells = battery(initial_state_of_charge=0.5, efficiency_at_1c=0.9)
    result = sail(rig(batteries=cells, shore_connections=[shore]), (36, berth(700, True)), every=3)
    time, rows = between(result)
    stored = 300 - (1 / 0.9 - 1) * 300**2 / 1000
    assert_follows(rows["shore.power_kw"], 1000)
    assert_follows(rows["battery.state_of_charge"], 0.5 + stored * time / 3600 / 1000)
    assert result.shore_energy_kwh == pytest.approx(10 / 0.8, rel=1e-4)


def test_shore_power_takes_over_once_it_is_connected():
    ship = rig(generator_sets=[part("set")], shore_connections=[part("shore")])
    result = sail(ship, (1, berth(400)), (4, berth(400, shore=True)))
    assert when(result, "shore", "online") == pytest.approx(3)
    assert_follows(between(result, 0, 3)[1]["set.power_kw"], 400)
    assert_follows(between(result, 3)[1]["shore.power_kw"], 400)


@pytest.mark.parametrize("load", [500, 950])
def test_a_shaving_battery_holds_the_set_at_the_starting_threshold(load):
    cells = battery(role="peak_shaving", initial_state_of_charge=0.6)
    _, rows = between(sail(rig(batteries=cells, generator_sets=[part("set")]), (2, berth(load))))
    assert_follows(rows["set.power_kw"], 800)
    assert_follows(rows["battery.power_kw"], load - 800)


@pytest.mark.parametrize(("air_lag", "step"), [(3, 0.1), (8, 0.25)])
def test_a_battery_bridges_a_step_until_the_set_has_the_air(air_lag, step):
    """The set gives air + step, so τ·air′ = step."""
    genset = part("set", air_lag_s=air_lag, load_step_fraction=step)
    ship = rig(batteries=battery(role="reserve", max_charge_kw=1e-3), generator_sets=[genset])
    time, rows = between(sail(ship, (1, berth(200)), (20, berth(700))), 1)
    given = np.minimum(200 + 1000 * step * (1 + time / air_lag), 700)
    assert_follows(rows["set.power_kw"], given)
    assert_follows(rows["battery.power_kw"], 700 - given)


def test_a_tripped_battery_neither_gives_nor_takes():
    cells = battery(role="peak_shaving", initial_state_of_charge=0.6)
    ship, events = rig(batteries=cells, generator_sets=[part("set")]), [{"trip": "battery"}]
    result = sail(ship, (2, berth(500)), (1, berth(950)), events=[events[0] | {"at_s": 1}])
    assert_follows(between(result, 1)[1]["battery.power_kw"], 0)
