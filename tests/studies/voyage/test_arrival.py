import numpy as np
import pytest
from scipy.optimize import OptimizeResult
from scipy.optimize import milp as scipy_milp

import shipsim
from shipsim.studies.voyage import speed_choice
from shipsim.studies.voyage.speed_choice import Choices, Option, least_fuel

FREE = {"free_speed": True, "distance_nmi": 100}


def sail(*legs, **keys):
    operation = {"control": "combinator", "power": "aux", "sea_margin": 0}
    overrides = {"operation": operation, "legs": list(legs), **keys}
    return shipsim.run("tanker-voyage", overrides=overrides)


def leg(rate, distance=1e5, mode=lambda speed: 0):
    def at(speed):
        return Option(speed, distance / speed, rate(speed) * distance / speed, mode(speed))

    return Choices(at, 1.0, 10.0)


def test_cube_laws_give_the_speeds_of_the_closed_form():
    # Fuel is k·d·V², so at the optimum k·V³ is the same in every leg.
    plan = least_fuel([leg(lambda v: v**3), leg(lambda v: 8 * v**3)], 1e5 / 6 + 1e5 / 3)
    assert [option.speed for option in plan] == pytest.approx([6, 3], abs=0.01)


@pytest.mark.parametrize("seed", range(6))
def test_no_pair_of_speeds_beats_the_plan_when_fuel_jumps_and_speeds_are_barred(seed):
    draw = np.random.default_rng(seed).uniform
    laws = [(draw(4, 7), draw(20, 150), draw(3, 8), draw(0.5, 2)) for _ in range(2)]
    time = 2e5 / draw(4, 7)

    def rate(v, jump, idle, _, k):
        return k * v**3 + 30 + idle * (v > jump) + 15 * np.sin(2 * v)

    def allowed(v, law):
        return abs(v - law[2]) > 0.4

    legs = [
        leg(
            lambda v, law=law: rate(v, *law),
            mode=lambda v, law=law: (v > law[0],) if allowed(v, law) else None,
        )
        for law in laws
    ]
    a, b = np.meshgrid(*[np.linspace(1, 10, 1500)] * 2)
    fuel = 1e5 * (rate(a, *laws[0]) / a + rate(b, *laws[1]) / b)
    sound = (1e5 / a + 1e5 / b <= time) & allowed(a, laws[0]) & allowed(b, laws[1])
    plan = least_fuel(legs, time)
    assert all(option.mode is not None for option in plan)
    assert sum(option.time for option in plan) <= time * (1 + 1e-6)
    assert sum(option.fuel for option in plan) <= fuel[sound].min() * (1 + 1e-4)


def test_the_sailed_run_is_on_time_and_fixed_legs_are_left_alone():
    result = sail(
        {"speed_knots": 6, "distance_nmi": 5},
        FREE | {"max_speed_knots": 10},
        FREE,
        FREE,
        {"lever": -0.5, "until_speed_knots": 0},
        deadline_h=28,
    )
    speeds = result.legs["final_speed_knots"]
    assert 28 * 3600 - 3 <= result.duration_s <= 28 * 3600
    assert speeds[:2].tolist() == pytest.approx([6, 10], abs=0.01)
    assert speeds[2] == pytest.approx(speeds[3], abs=0.1)


def test_a_search_that_stops_short_is_said_and_one_that_fails_is_an_error(monkeypatch):
    def ending(**changes):
        def milp(*args, **options):
            return OptimizeResult(scipy_milp(*args, **options) | changes)

        monkeypatch.setattr(speed_choice, "milp", milp)

    assert not any("proved" in each for each in sail(FREE, deadline_h=10).warnings)
    ending(status=1, mip_gap=0.02)
    assert "may burn less by up to 2 %" in sail(FREE, deadline_h=10).warnings[0]
    ending(status=4, x=None, message="Numerical trouble.")
    with pytest.raises(shipsim.ShipsimError, match="least fuel failed: Numerical trouble"):
        sail(FREE, deadline_h=10)


def test_trading_time_between_legs_burns_more():
    legs = FREE | {"wind_speed_knots": 30, "wave_height_m": 2}, FREE | {"current_knots": 1.5}
    best = sail(*legs, deadline_h=19)
    hours = best.legs["duration_h"]
    for shift in (-0.4, 0.4):
        slow = legs[0] | {"free_speed": False, "speed_knots": 100 / (hours[0] + shift)}
        assert sail(slow, legs[1], deadline_h=19).fuel_t > best.fuel_t


def test_an_impossible_deadline_gives_the_earliest_arrival():
    result = sail(FREE | {"max_speed_knots": 10}, deadline_h=5, initial_speed_knots=10)
    arrival = result.summary()["arrival"]
    assert not arrival["on_time"]
    assert arrival["earliest_arrival_h"] == pytest.approx(10, rel=1e-4)
    assert "earliest arrival is after 10.00 h" in result.warnings[0]


def test_with_time_to_spare_the_ship_sails_at_its_speed_of_least_fuel():
    steady = shipsim.solve_steady("tanker", control=["combinator"], power=["aux"], sea_margin=0)
    result = sail(FREE, deadline_h=200)
    cheapest = steady.modes["least_fuel_speed_knots"][0]
    assert result.final_speed_knots == pytest.approx(cheapest, abs=0.05)
    assert "early" in result.warnings[0]


def test_an_arrival_time_is_met_through_changing_weather_and_an_open_distance():
    weather = {
        "time": ["2026-01-01T00:00", "2026-01-01T05:00", "2026-01-01T08:00"],
        "wind_speed_knots": [5, 45, 5],
        "wave_height_m": [0.5, 4, 0.5],
    }
    result = sail(
        FREE,
        {"free_speed": True, "rest_of_distance": True},
        weather=weather,
        total_distance_nmi=220,
        deadline_time="2026-01-01T21:00",
    )
    assert 21 - 0.01 < result.duration_h <= 21
    assert result.distance_nmi == pytest.approx(220)


def test_bounds_beyond_the_ship_are_refused():
    with pytest.raises(shipsim.InputError, match="no speed to choose from"):
        sail(FREE | {"min_speed_knots": 20}, deadline_h=20)
