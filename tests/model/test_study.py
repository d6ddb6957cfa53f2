import pytest

from shipsim.documents.study import Study
from shipsim.errors import InputError
from shipsim.files.documents import describe

GRID = {"key": "x", "values": [1, 2]}


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({}, "does not say how it varies"),
        ({"low": 1, "high": 2}, "does not say how it varies"),
        ({"distribution": "normal", "mean": 1}, "standard_deviation: is missing"),
        ({"distribution": "uniform", "low": 1, "high": 2, "mean": 1}, "mean: has no meaning"),
        ({"distribution": "uniform", "low": 2, "high": 1}, "low: must be below high"),
        ({"distribution": "triangular", "low": 1, "mode": 3, "high": 2}, "mode: must lie between"),
        ({"distribution": "lognormal", "mean": 0, "standard_deviation": 1}, "must be above 0"),
        ({"distribution": "choice", "values": [1, 2], "weights": [1]}, "as many as the values"),
        ({"values": [1, 1.0]}, "has a value twice"),
        ({"values": [1, float("nan")]}, "must be finite"),
        ({"values": ["aux"], "apply": "factor"}, "must be numbers"),
        ({"values": [1], "designs": ["a"]}, "has no designs"),
    ],
)
def test_an_input_that_makes_no_sense_is_refused(given, message):
    with pytest.raises(InputError, match=message):
        describe({"subject": "any", "inputs": [{"key": "x", **given}]}, Study)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"subject": None, "designs": [{"name": "a"}]}, "subject: is missing"),
        ({"inputs": [GRID, GRID]}, "'x' is used twice"),
        ({"designs": [{"name": "a"}, {"name": "a"}]}, "'a' is used twice"),
        ({"percentiles": [0.05, 0.95]}, "look like fractions"),
        ({"samples": 0}, "at least 1"),
    ],
)
def test_a_study_that_makes_no_sense_is_refused(keys, message):
    with pytest.raises(InputError, match=message):
        describe({"subject": "any", "inputs": [GRID], **keys}, Study)


def test_dotted_keys_need_no_quotes_and_a_design_has_the_last_word():
    curve = {"model": "scaled", "sfc_g_per_kwh": 200}
    design = {"name": "a", "overrides": {"operation": {"power": "aux"}, "consumption": curve}}
    common = {"operation.power": "pto", "tolerance": 1e-5}
    data = {"subject": "any", "inputs": [GRID], "overrides": common, "designs": [design]}
    study = describe(data, Study)
    expected = {"operation.power": "aux", "tolerance": 1e-5, "consumption": curve}
    assert study.overrides_for(study.designs[0]) == expected
