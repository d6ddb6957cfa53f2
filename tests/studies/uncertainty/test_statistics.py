import json
import math

import numpy as np
import pandas as pd
import pytest
from scipy.stats import norm

from shipsim.documents.study import Study
from shipsim.errors import ShipsimError
from shipsim.files.documents import describe as validated
from shipsim.studies.uncertainty.cases import attempt
from shipsim.studies.uncertainty.result import study_result
from shipsim.studies.uncertainty.sampling import REPLICATES, cases_of, unit_samples
from shipsim.studies.uncertainty.sensitivity import sensitivities
from shipsim.studies.uncertainty.statistics import INTERVAL, describe


def normal(key):
    return {"key": key, "distribution": "normal", "mean": 0, "standard_deviation": 1}


def solved(function, *inputs, **keys):
    plan = validated({"subject": "any", "inputs": inputs, **keys}, Study)
    cases = cases_of(plan)

    def evaluate(case):
        return {"fuel_t": function(case.design, **case.values)}, []

    return study_result(plan, ["fuel_t"], cases, [attempt(evaluate, case) for case in cases])


def test_the_stated_errors_hold_the_truth_as_often_as_they_claim():
    weights = np.array([1, 0.8, 0.5, 0.5, 0.4]) / math.sqrt(2.3)
    truth = {"mean": math.exp(0.02)} | {
        f"p{p}": np.exp(0.2 * norm.ppf(p / 100)) for p in (5, 50, 95)
    }
    rows = [
        describe(
            np.exp(0.2 * norm.ppf(unit_samples(256, 5, seed)) @ weights),
            np.arange(256) % REPLICATES,
            [5, 50, 95],
        )
        for seed in range(300)
    ]
    for key, true in truth.items():
        misses, errors = np.array([(row[key] - true, row[f"{key}_error"]) for row in rows]).T
        assert 0.92 <= np.mean(np.abs(misses) < INTERVAL * errors) <= 0.98
        assert 0.8 < np.linalg.norm(errors) / np.linalg.norm(misses) < 1.3


def test_the_shares_of_ishigamis_function_are_its_first_order_indices():
    x = math.pi * (2 * unit_samples(2048, 3, 0) - 1)
    y = np.sin(x[:, 0]) * (1 + 0.1 * x[:, 2] ** 4) + 7 * np.sin(x[:, 1]) ** 2
    variance = 49 / 8 + 0.1 * math.pi**4 / 5 + 0.01 * math.pi**8 / 18 + 0.5
    exact = {"b": 49 / 8 / variance, "a": (1 + 0.1 * math.pi**4 / 5) ** 2 / 2 / variance, "c": 0}
    rows = sensitivities(dict(pd.DataFrame(x, columns=list("abc"))), y, np.arange(2048) % 8)
    assert [row["input"] for row in rows] == list(exact)
    assert {row["input"]: row["variance_fraction"] for row in rows} == pytest.approx(
        exact, abs=0.02
    )


def test_a_grid_gives_the_analysis_of_variance():
    inputs = {"key": "a", "values": [-1, 1]}, {"key": "b", "values": ["off", "on"]}
    result = solved(lambda _, a, b: 3 * a + (1 if b == "on" else -1) * (2 + a), *inputs)
    assert list(result.sensitivities["variance_fraction"]) == pytest.approx([9 / 14, 4 / 14])
    (row,) = result.summary()["statistics"]
    assert (row["least"], row["greatest"], row["mean_error"]) == (-4, 6, None)


def test_what_two_designs_share_cancels_from_their_difference():
    def fuel(design, shared, own):
        return 100 + 10 * shared + (own - 1 if design == "new" else 0)

    inputs = normal("shared"), normal("own") | {"designs": "new"}
    result = solved(fuel, *inputs, designs=[{"name": "old"}, {"name": "new"}], samples=1024)
    (row,) = result.summary()["differences"]
    assert (row["design"], row["baseline"]) == ("new", "old")
    assert row["mean"] == pytest.approx(-1, abs=0.01)
    assert row["standard_deviation"] == pytest.approx(1, rel=0.01)
    assert row["p95"] == pytest.approx(norm.ppf(0.95) - 1, abs=0.03)
    assert row["lower_fraction"] == pytest.approx(norm.cdf(1), abs=0.01)
    assert row["unpaired_standard_deviation"] == pytest.approx(math.sqrt(201), rel=0.01)
    assert row["correlation"] == pytest.approx(10 / math.sqrt(101), abs=1e-3)
    of_difference = result.sensitivities.dropna(subset="baseline")
    assert list(of_difference["input"]) == ["own", "shared"]


def test_a_grid_with_distributions_has_statistics_at_each_point():
    grid = {"key": "speed", "values": [10, 12]}
    result = solved(lambda _, speed, x: speed**2 + x, grid, normal("x"))
    assert list(result.statistics["speed"]) == [10, 12]
    assert list(result.statistics["p50"]) == pytest.approx([100, 144], abs=0.05)


def test_a_failed_case_is_counted_and_leaves_its_pair_out_of_the_difference():
    def fuel(design, x):
        if design == "old" and x > 0:
            raise ShipsimError(f"Too rough at {x:.3f}.")
        return x + (design == "new")

    result = solved(fuel, normal("x"), designs=[{"name": "old"}, {"name": "new"}], samples=128)
    assert result.failed_cases == 64
    assert list(result.failures["cases"]) == [64]
    assert list(result.statistics["cases"]) == [64, 128]
    assert result.differences.loc[0, ["cases", "mean"]].tolist() == pytest.approx([64, 1])
    assert "64 of 256 cases failed" in result.warnings[0]


def test_a_figure_that_is_not_a_number_fails_its_case():
    result = solved(lambda _, x: x or math.nan, {"key": "x", "values": [0, 1]})
    assert result.summary()["cases"][0]["cause"] == "fuel_t came out as nan."


def test_a_study_whose_cases_all_fail_is_an_error():
    with pytest.raises(ShipsimError, match=r"All 4 cases failed.*ZeroDivisionError"):
        solved(lambda _, x: x / 0, normal("x"), samples=4)


@pytest.mark.parametrize("samples", [1, 2, 3, 9])
@pytest.mark.parametrize("slope", [0, 1])
def test_few_samples_and_constant_outputs_give_a_warning_and_no_nan(samples, slope):
    designs = [{"name": "a"}, {"name": "b"}]
    result = solved(lambda _, x: slope * x, normal("x"), samples=samples, designs=designs)
    json.dumps(result.summary(), allow_nan=False)
    assert "P5 and its error are rough" in result.warnings[0]
