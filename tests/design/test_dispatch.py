from itertools import combinations, product

import numpy as np
import pytest
from pytest import approx

import shipsim
from shipsim import InputError

STEP_KW = 50


def plant(curves, **management):
    """From each set's powers in kW and fuel rates in kg/h."""
    sets = [
        {
            "name": f"set-{number}",
            "rated_power_kw": float(power[-1]),
            "consumption": {
                "model": "table",
                "table": {
                    "power_kw": list(map(float, power)),
                    "fuel_kg_per_h": list(map(float, rate)),
                },
            },
        }
        for number, (power, rate) in enumerate(curves)
    ]
    return shipsim.Ship(generator_sets=sets, power_management=management)


def random_curves(rng, count):
    """Bent both ways, with knots and tenths of the rating on the brute force's grid."""
    curves = []
    for _ in range(count):
        rating = rng.choice([500, 1000])
        inner = rng.choice(np.arange(STEP_KW, rating, STEP_KW), 4, replace=False)
        power = np.sort(np.r_[0, inner, rating])
        rate = np.cumsum(np.r_[rng.uniform(5, 60), np.diff(power) * rng.uniform(0.13, 0.3, 5)])
        curves.append(curves[-1] if curves and rng.random() < 0.25 else (power, rate))
    return curves


def random_rules(rng):
    return {
        "min_online": int(rng.integers(1, 3)),
        "max_online": int(rng.integers(2, 5)),
        "min_load_fraction": rng.choice([0, 0.2, 0.4]),
        "max_load_fraction": rng.choice([0.8, 0.9, 1]),
        "reserve_kw": float(rng.choice([0, 300])),
        "survive_trip": bool(rng.random() < 0.25),
    }


def brute_force(curves, rules):
    """The least fuel by load, from every choice of sets and every sharing on a grid."""
    least = {}
    for count in range(rules["min_online"], rules["max_online"] + 1):
        for chosen in combinations(curves, count):
            ratings = [power[-1] for power, _ in chosen]
            spare = max(rules["reserve_kw"], rules["survive_trip"] * max(ratings))
            low, high = rules["min_load_fraction"], rules["max_load_fraction"]
            grids = [np.arange(round(low * r), round(high * r) + 1, STEP_KW) for r in ratings]
            powers = np.array(list(product(*grids)))
            fuel = sum(np.interp(p, *curve) for p, curve in zip(powers.T, chosen, strict=True))
            loads = powers.sum(axis=1)
            for load in np.unique(loads[(loads > 0) & (loads <= sum(ratings) - spare)]):
                least[load] = min(least.get(load, np.inf), fuel[loads == load].min())
    return least


def obeys(result, curves, rules):
    ratings = np.array([power[-1] for power, _ in curves])
    fraction, count = result.power_kw / ratings, result.online.sum(axis=1)
    inside = (fraction > rules["min_load_fraction"] - 1e-5) & (
        fraction < rules["max_load_fraction"] + 1e-5
    )
    spare = result.online @ ratings - result.load_kw + 1e-5
    return (
        (inside | ~result.online).all(axis=1)
        & (count >= rules["min_online"])
        & (count <= rules["max_online"])
        & (spare >= rules["reserve_kw"])
        & (spare >= rules["survive_trip"] * (result.online * ratings).max(axis=1))
    )


@pytest.mark.parametrize("seed", range(40))
def test_the_optimum_equals_brute_force_on_curves_that_are_not_convex(seed):
    rng = np.random.default_rng(seed)
    curves, rules = random_curves(rng, rng.integers(2, 5)), random_rules(rng)
    least = brute_force(curves, rules)
    result = shipsim.dispatch(plant(curves), list(least), optimal=rules)
    assert result.fuel_kg_per_h == approx(list(least.values()), rel=1e-8)
    assert result.by_the_rules.all()


@pytest.mark.parametrize("seed", range(12))
def test_the_optimum_is_what_it_says_and_no_schedule_within_the_rules_beats_it(seed):
    rng = np.random.default_rng(100 + seed)
    curves, rules = random_curves(rng, rng.integers(3, 8)), random_rules(rng)
    ratings = np.array([power[-1] for power, _ in curves])
    loads = rng.uniform(1, ratings.sum(), 2000)
    best = shipsim.dispatch(plant(curves), loads, optimal=rules)
    by_hand = [np.interp(p, *curve) for p, curve in zip(best.power_kw.T, curves, strict=True)]
    assert best.power_kw.sum(axis=1) == approx(loads)
    assert best.set_fuel_kg_per_h == approx(np.transpose(by_hand) * best.online)
    assert (obeys(best, curves, rules) == best.by_the_rules).all()

    compared = 0
    for _ in range(8):
        order, rows = rng.permutation(len(curves)), []
        for count in range(1, len(curves) + 1):
            online = order[:count]
            bases = {
                f"set-{n}": rng.uniform(0.4, 0.8) * ratings[n]
                for n in online[1:]
                if rng.random() < 0.5
            }
            names, top = [f"set-{n}" for n in online], 0.7 * ratings[online].sum()
            rows.append({"up_to_kw": top, "generator_sets": names, "base_load_kw": bases})
        own = shipsim.dispatch(plant(curves, schedule=rows), loads, allow_overload=True)
        fair = obeys(own, curves, rules)
        assert (best.fuel_kg_per_h[fair] <= own.fuel_kg_per_h[fair] * (1 + 1e-8)).all()
        compared += fair.sum()
    assert compared > 100


@pytest.mark.parametrize("seed", range(12))
def test_the_printed_schedule_keeps_the_rules_and_stays_near_the_optimum(seed):
    rng = np.random.default_rng(200 + seed)
    curves, rules = random_curves(rng, rng.integers(2, 6)), random_rules(rng)
    loads = rng.uniform(1, sum(power[-1] for power, _ in curves), 20_000)
    best = shipsim.dispatch(plant(curves), loads, optimal=rules)
    followed = shipsim.dispatch(plant(curves, schedule=best.schedule), loads)
    assert obeys(followed, curves, rules)[best.by_the_rules].all()
    assert (followed.fuel_kg_per_h / best.fuel_kg_per_h).max() < 1.001


def test_equal_convex_sets_share_evenly_and_need_a_row_each():
    curve = {"model": "polynomial", "coefficients_kg_per_h": [40, 0.15, 2e-5]}
    sets = [{"name": "set", "count": 12, "rated_power_kw": 2000, "consumption": curve}]
    loads, counts = np.linspace(100, 24_000, 500), np.arange(1, 13)[:, None]
    even = np.where(
        loads <= 2000 * counts, 40 * counts + 0.15 * loads + 2e-5 * loads**2 / counts, np.inf
    )
    best = shipsim.dispatch(
        shipsim.Ship(generator_sets=sets), loads, optimal={"max_load_fraction": 1}
    )
    assert best.fuel_kg_per_h == approx(even.min(axis=0), rel=1e-5)  # the tabulation
    assert [(len(row.generator_sets), row.base_load_kw) for row in best.schedule] == [
        (count, {}) for count in range(1, 13)
    ]


@pytest.mark.parametrize(("idle", "tie", "count"), [(20, 0, 1), (21, 0, 2), (21, 0.01, 1)])
def test_fewer_sets_win_a_tie(idle, tie, count):
    small = ([0, 500], [10, 110])
    ship = plant([small, small, ([0, 1000], [idle, idle + 200])])
    assert shipsim.dispatch(ship, 800, optimal={"tie_fraction": tie}).online.sum() == count


def test_a_battery_stands_in_for_the_reserve():
    rules = {"survive_trip": True, "min_online": 1}
    counts = [
        shipsim.dispatch(ship, 8000, optimal=rules).online.sum()
        for ship in ("doerry-1-ship", "doerry-4-ship")
    ]
    assert counts == [2, 1]


@pytest.mark.parametrize(
    ("ship", "top_kw", "changes"),
    [
        ("tanker", 2100, {}),
        ("ddg51", 9000, {"power_management.sharing": "base_and_swing"}),
        ("dds-integrated-ship", 78_000, {}),
        ("doerry-1-ship", 70_000, {"loads": []}),
    ],
)
def test_a_series_is_dispatched_as_the_steady_solver_would(ship, top_kw, changes):
    from shipsim.documents.operation import Operation
    from shipsim.steady.solver import SteadySolver
    from shipsim.system.vessel import assemble

    ship = shipsim.load(ship, overrides=changes)
    solver = SteadySolver(assemble(ship))
    loads = np.r_[
        0, 5700 % top_kw, 19_000 % top_kw, np.random.default_rng(0).uniform(0, top_kw, 60)
    ]
    series = shipsim.dispatch(ship, loads)
    for row, load in enumerate(loads):
        supplied = solver.at_speed(0.0, Operation(power="off", hotel_load_kw=load)).supply
        powers = zip(series.generator_sets, series.power_kw[row], series.online[row], strict=True)
        expected = {state.unit.name: state.power / 1e3 for state in supplied.sources}
        assert {name: kw for name, kw, online in powers if online} == approx(expected, abs=1e-6)
        assert series.fuel_kg_per_h[row] == approx(3600 * supplied.fuel_rate)


def test_durations_give_totals_and_a_report(tmp_path):
    ship = plant([([0, 1000], [10, 210])] * 2)
    result = shipsim.dispatch(ship, [500, 1500, 0], durations_s=[3600, 7200, 60], optimal=True)
    assert result.fuel_t == approx(0.110 + 2 * 0.320)
    assert [each["running_h"] for each in result.summary()["generator_sets"]] == [3, 2]
    assert "set-1" in shipsim.save(result, tmp_path).read_text(encoding="utf-8")


def test_a_split_plant_is_dispatched_a_bus_at_a_time():
    result = shipsim.dispatch("doerry-2-ship", 26_000, bus="port", lineup="turbines-loaded")
    assert dict(zip(result.generator_sets, result.power_kw[0], strict=True)) == approx(
        {"genset-2": 23_750, "genset-4": 2250}
    )
    with pytest.raises(InputError, match="buses are split"):
        shipsim.dispatch("doerry-2-ship", 26_000)


@pytest.mark.parametrize("optimal", [False, True])
def test_a_load_that_cannot_be_carried_is_never_cut_in_silence(optimal):
    loads = [5000, 71_000, 70_000]
    with pytest.raises(InputError, match=r"row 2 \(index 1\): 71,000 kW is more than the 70,000"):
        shipsim.dispatch("doerry-1-ship", loads, optimal=optimal)
    result = shipsim.dispatch("doerry-1-ship", loads, optimal=optimal, allow_overload=True)
    assert result.unserved_kw == approx([0, 1000, 0], abs=1e-9)
    assert "Row 2" in result.warnings[0]


@pytest.mark.parametrize(
    ("loads", "options", "words"),
    [
        ([1, float("nan")], {}, "row 2"),
        ([1, -1], {}, "row 2"),
        ([], {}, "shape"),
        ("many", {}, "not a series"),
        ([1, 2, 3], {"durations_s": [1, 2]}, "one for each load"),
        ([1], {"optimal": {"min_onlin": 1}}, "min_online"),
        ([1], {"optimal": {"min_online": 3}}, "min_online.*2"),
        ([1900], {}, "no row in the schedule"),
    ],
)
def test_bad_series_are_refused(loads, options, words):
    schedule = [{"up_to_kw": 900, "generator_sets": "set-0"}]
    with pytest.raises(InputError, match=words):
        shipsim.dispatch(plant([([0, 1000], [10, 210])] * 2, schedule=schedule), loads, **options)
