from itertools import product

import numpy as np
import pytest

import shipsim
from shipsim.design.combinator.monotonic import cheapest_monotonic, is_monotonic


@pytest.mark.parametrize("seed", range(5))
def test_the_choice_is_the_cheapest_of_all_monotonic_curves(seed):
    random = np.random.default_rng(seed)
    levers, speeds = np.arange(-1.0, 4.0), np.arange(1.0, 6.0)
    pitch, cost = levers[:, None] / speeds, random.random((5, 5))
    rows = np.arange(5)
    least = min(
        cost[rows, path].sum()
        for path in product(range(5), repeat=5)
        if is_monotonic(levers, speeds[list(path)], pitch[rows, path])
    )
    chosen = np.searchsorted(speeds, cheapest_monotonic(levers, speeds, pitch, cost))
    assert cost[rows, chosen].sum() == pytest.approx(least)


@pytest.mark.parametrize("ship", ["roro", "opv", "ddg51"])
def test_monotonic_curves_never_fall_and_show_what_that_costs(ship):
    free, result = (
        shipsim.design_combinator(ship, astern_speeds_knots=[3, 7], monotonic=monotonic)
        for monotonic in (False, True)
    )
    assert not free.overall["monotonic"].all()
    for mode in result.curves.keys() - {"manual", "constant_speed"}:
        frame = result.curves[mode]
        assert frame["within_limits"].all()
        assert list(frame["speed_knots"]) == list(free.curves[mode]["speed_knots"])
        assert frame["pitch_ratio"].diff().min() > -1e-7
        assert frame["shaft_rpm"][2:].diff().min() >= 0 >= frame["shaft_rpm"][:3].diff().max()

    fuel, before = (each.curves["fuel"]["total_fuel_t_per_h"] for each in (result, free))
    shown = result.overall.set_index("mode")["monotonic_cost_percent"]["fuel"]
    assert shown == pytest.approx(100 * (fuel.sum() / before.sum() - 1), abs=1e-6)
    assert 0 <= shown < 2


def test_the_searchs_own_error_is_no_fall():
    levers, speed = np.arange(3.0), np.array([5.0, 8, 11])
    assert is_monotonic(levers, speed, np.array([0.1, 0.9, 0.9 - 2e-7]))
    assert not is_monotonic(levers, speed, np.array([0.1, 0.9, 0.899]))
