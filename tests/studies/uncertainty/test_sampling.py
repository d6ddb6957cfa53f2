import math

import numpy as np
import pytest

from shipsim.documents.study import Study
from shipsim.errors import InputError
from shipsim.files.documents import describe
from shipsim.studies.uncertainty.sampling import cases_of

UNIFORM = {"key": "x", "distribution": "uniform", "low": 0, "high": 1}


def plan(*inputs, **keys):
    return describe({"subject": "any", "inputs": inputs, **keys}, Study)


@pytest.mark.parametrize(
    ("given", "mean", "deviation"),
    [
        ({"distribution": "uniform", "low": 2, "high": 5}, 3.5, 3 / math.sqrt(12)),
        ({"distribution": "triangular", "low": 1, "mode": 2, "high": 6}, 3, math.sqrt(21 / 18)),
        ({"distribution": "normal", "mean": 7, "standard_deviation": 2}, 7, 2),
        (  # half-normal
            {"distribution": "normal", "mean": 0, "standard_deviation": 1, "low": 0},
            math.sqrt(2 / math.pi),
            math.sqrt(1 - 2 / math.pi),
        ),
        ({"distribution": "lognormal", "mean": 10, "standard_deviation": 3}, 10, 3),
        (  # Rayleigh
            {"distribution": "weibull", "shape": 2, "scale": 4},
            2 * math.sqrt(math.pi),
            4 * math.sqrt(1 - math.pi / 4),
        ),
        ({"distribution": "choice", "values": [0, 1], "weights": [3, 1]}, 0.25, math.sqrt(3) / 4),
    ],
)
def test_samples_have_their_distributions_moments(given, mean, deviation):
    values = [case.values["x"] for case in cases_of(plan({"key": "x", **given}, samples=4096))]
    assert np.mean(values) == pytest.approx(mean, rel=2e-3)
    assert np.std(values) == pytest.approx(deviation, rel=1e-2)


def test_more_samples_only_add_cases():
    keys = {"designs": [{"name": "a"}, {"name": "b"}], "seed": 5}
    inputs = (UNIFORM, {"key": "y", "values": [1, 2, 3]})
    few, many = (cases_of(plan(*inputs, samples=count, **keys)) for count in (13, 100))
    assert len(few) == 13 * 3 * 2
    assert many[: len(few)] == few


def test_every_design_and_grid_point_meets_the_same_samples():
    grid = {"key": "y", "low": 0.1, "high": 0.3, "count": 3}
    cases = cases_of(plan(UNIFORM, grid, samples=8, designs=[{"name": "a"}, {"name": "b"}]))
    assert {case.values["y"] for case in cases} == {0.1, 0.2, 0.3}
    assert len({(case.sample, case.values["x"]) for case in cases}) == 8


def test_the_seed_decides_the_samples():
    first, again, other = (cases_of(plan(UNIFORM, seed=seed, samples=4)) for seed in (1, 1, 2))
    assert first == again != other


def test_a_grid_alone_is_run_once_through():
    cases = cases_of(plan({"key": "x", "values": ["a", "b"]}, {"key": "y", "values": [1, 2]}))
    assert [tuple(case.values.values()) for case in cases] == [(x, y) for x in "ab" for y in (1, 2)]


def test_a_truncation_that_leaves_nothing_is_refused():
    given = {"key": "x", "distribution": "normal", "mean": 300, "standard_deviation": 10}
    with pytest.raises(InputError, match="cut off the whole distribution"):
        cases_of(plan(given | {"low": -3, "high": 3}))


def test_too_many_cases_are_refused_before_they_are_listed():
    grids = [{"key": key, "low": 0, "high": 1, "count": 10_000} for key in "abc"]
    with pytest.raises(InputError, match="1,000,000,000,000 cases"):
        cases_of(plan(*grids))
