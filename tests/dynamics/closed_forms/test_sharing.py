"""How engines divide a shaft's torque, and generator sets a bus's power."""

import numpy as np
import pytest

from tests.support.rig import (
    FRICTION,
    IDLE_KG_PER_H,
    KG_PER_KWH,
    RATED_TORQUE,
    STIFF,
    assert_follows,
    between,
    energy,
    part,
    rig,
    sail,
    steady_torque,
    torque_of,
    when,
)

CRUISE = {"speed_knots": 10}


def father_and_son(base_load=(), son=(), **changes):
    engines = [
        part("engine", name="father", rack_lag_s=0.01),
        part("engine", name="son", rated_power_kw=1000, rack_lag_s=0.01, **dict(son)),
    ]
    both = {"name": "both", "engines": ["father", "son"], "base_load_fraction": dict(base_load)}
    lineups = [both, {"name": "one", "engines": ["father"]}]
    return rig(engines=engines, lineups=lineups, **changes)


@pytest.mark.parametrize(
    ("base_load", "son"), [({}, steady_torque(10) / 5), ({"son": 0.5}, RATED_TORQUE / 8)]
)
def test_engines_share_by_their_limits_unless_one_holds_a_base_load(base_load, son):
    _, rows = between(sail(father_and_son(base_load), (2, CRUISE), knots=10))
    assert_follows(torque_of(rows, "son"), son)
    assert_follows(torque_of(rows, "father"), steady_torque(10) - son)


def test_each_engine_brakes_with_its_own_friction():
    _, rows = between(sail(father_and_son(control=STIFF), (2, {"lever": 0.35}), knots=10), 1)
    assert_follows(torque_of(rows, "father"), -FRICTION["diesel"])
    assert_follows(torque_of(rows, "son"), -FRICTION["diesel"] / 4)


def test_one_engine_makes_up_what_another_lacks_the_air_for():
    ship = father_and_son(
        son={"load_step_fraction": 0.05, "air_lag_s": 10},
        control={"governor_gain": 2, "governor_reset_s": 600},
    )
    before = sail(ship, (1, CRUISE), knots=10).timeseries["lever"].iloc[0]
    time, rows = between(sail(ship, (8, {"lever": before + 0.15}), knots=10), 4)
    son = steady_torque(10) / 5 + 0.05 * RATED_TORQUE / 4 * (1 + (time + 4) / 10)
    both = steady_torque(10) + 2 * 0.15 * 1.25 * RATED_TORQUE * (1 + (time + 3.5) / 600)
    assert torque_of(rows, "son") == pytest.approx(son, rel=3e-3)
    assert torque_of(rows, "father") == pytest.approx(both - son, rel=2e-3)


def test_an_engine_hands_over_its_load_in_its_ramp_time():
    legs = (1, CRUISE | {"power": "both"}), (6, CRUISE | {"power": "one"})
    time, rows = between(sail(father_and_son(), *legs, knots=10), 1, 4.5)
    engaged = 1 - (time - 0.01) / 4
    assert_follows(torque_of(rows, "son"), steady_torque(10) * engaged / (4 + engaged), 2e-3)


def two_sets(lineup=(), **changes):
    sets = [part("set", name="large"), part("set", name="small", rated_power_kw=500)]
    both = {"name": "both", "engines": ["engine"], "generator_sets": ["large", "small"]}
    one = both | {"name": "one", "generator_sets": ["large"]}
    return rig(generator_sets=sets, lineups=[both | dict(lineup), one], **changes)


def hotel(load, power="both"):
    return CRUISE | {"hotel_load_kw": load, "power": power}


@pytest.mark.parametrize(
    ("base_load", "load", "large"),
    [({}, 900, 600), ({"large": 700}, 900, 700), ({"large": 700}, 1400, 900)],
)
def test_sets_share_by_their_ratings_unless_one_holds_a_base_load(base_load, load, large):
    _, rows = between(sail(two_sets({"base_load_kw": base_load}), (1, hotel(load)), knots=10))
    assert_follows(rows["large.power_kw"], large)
    assert_follows(rows["small.power_kw"], load - large)


def test_a_set_takes_up_its_load_in_its_ramp_time():
    result = sail(two_sets(), (1, hotel(600, "one")), (8, hotel(600)), knots=10)
    assert when(result, "small", "online") == pytest.approx(3)
    time, rows = between(result, 3)
    engaged = np.minimum(time / 4, 1)
    assert_follows(rows["small.power_kw"], 600 * engaged / (2 + engaged))


def test_a_set_burns_fuel_for_its_output_and_its_generator_loss():
    ship = rig(generator_sets=[part("set", losses={"kind": "generator", "efficiency": 0.9})])
    result = sail(ship, (36, {"berth": True, "hotel_load_kw": 540}), every=1)
    assert_follows(result.timeseries["set.fuel_kg_per_h"], IDLE_KG_PER_H + KG_PER_KWH * 600)
    assert_follows(result.timeseries["set.load_fraction"], 0.6)
    assert result.nox_t * 1e6 == pytest.approx(9 * 6, rel=1e-3)
    assert energy(result, "electrical_loss") == pytest.approx(36 * 60e3, rel=1e-3)


@pytest.mark.parametrize(("air", "most"), [(25, 1000), (45, 1000 * (298.15 / 318.15) ** 1.2)])
def test_what_the_sets_cannot_give_goes_unserved(air, most):
    """Until a load is shed. The load loses a fifth of what it draws."""
    loads = [{"name": "all", "losses": {"kind": "transformer", "efficiency": 0.8}}]
    leg = {"berth": True, "hotel_load_kw": 960, "rating_temperature_c": 25}
    ship = rig(generator_sets=[part("set")], loads=loads)
    result = sail(ship, (3, leg | {"air_temperature_c": air}))
    _, rows = between(result)
    assert_follows(rows["set.power_kw"], most)
    assert_follows(rows["hotel_load_kw"], 0.8 * most)
    assert_follows(rows["unserved_power_kw"], 960 - 0.8 * most)
    assert result.unserved_energy_kwh == pytest.approx((960 - 0.8 * most) / 1200, rel=1e-3)


def test_a_load_that_is_shed_is_unserved():
    loads = [{"name": "vital", "share": 3}, {"name": "galley", "share": 1, "shed_order": 1}]
    ship = rig(generator_sets=[part("set")], loads=loads, power_management={"shed_delay_s": 1})
    _, rows = between(sail(ship, (3, {"berth": True, "hotel_load_kw": 1200})), 1)
    assert_follows(rows["set.power_kw"], 900)
    assert_follows(rows["unserved_power_kw"], 300)


def test_split_buses_each_carry_their_own_load():
    sides = {"port": 3, "starboard": 1}
    ship = rig(
        buses=[{"name": side} for side in sides],
        generator_sets=[part("set", name=f"{side}-set", bus=side) for side in sides],
        loads=[{"name": f"{side}-load", "bus": side, "share": n} for side, n in sides.items()],
        power_management={"split_buses": True},
    )
    _, rows = between(sail(ship, (1, {"berth": True, "hotel_load_kw": 800})))
    assert_follows(rows["port-set.power_kw"], 600)
    assert_follows(rows["starboard-set.power_kw"], 200)
    assert_follows(rows["hotel_load_kw"], 800)
