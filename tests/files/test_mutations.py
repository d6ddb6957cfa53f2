"""One slip at a time in a bundled file: a finite result, or a refusal that names the file."""

import json
import shutil
import tomllib
from functools import partial
from random import Random

import pytest
import tomli_w

import shipsim
from shipsim.bundled import SCENARIOS

LEFT_OUT = object()
ONE_MODE = partial(shipsim.solve_steady, control="combinator", power="aux")
CALCULATIONS = {
    "tanker": ONE_MODE,
    "patrol-vessel": ONE_MODE,
    "ferry": shipsim.solve_steady,
    "ddg51-hull": shipsim.resistance,
    "tanker-acceleration": shipsim.run,
    "electric-ferry": shipsim.run,
    "dds-mechanical": shipsim.endurance,
    "doerry-3": shipsim.annual,
}


def places(holder):
    """Every (table or list, key) below `holder`."""
    for key in holder if isinstance(holder, dict) else range(len(holder)):
        yield holder, key
        if isinstance(holder[key], dict | list):
            yield from places(holder[key])


def slips(value):
    wrong = [LEFT_OUT, "", "wrong", [], {}]
    if isinstance(value, int | float):
        return [*wrong, 0, -value, 1e-9, 1e9, 1000 * value, value / 1000, float("nan")]
    return [*wrong, 3, value + value[:1]] if isinstance(value, list) else [*wrong, 3]


def mutated(text, rng):
    data = tomllib.loads(text)
    holder, key = rng.choice(list(places(data)))
    holder[key] = rng.choice(slips(holder[key]))
    if holder[key] is LEFT_OUT:
        del holder[key]
    return tomli_w.dumps(data)


@pytest.mark.parametrize("name", CALCULATIONS)
def test_a_slip_gives_a_finite_result_or_a_clear_refusal(name, tmp_path):
    file = shutil.copytree(SCENARIOS, tmp_path / "own") / f"{name}.toml"
    text, rng = file.read_text(encoding="utf-8"), Random(name)
    CALCULATIONS[name](file)  # without a slip it is not refused
    refused = 0
    for _ in range(25):
        file.write_text(mutated(text, rng), encoding="utf-8")
        try:
            result = CALCULATIONS[name](file)
        except shipsim.InputError as refusal:
            assert all(problem.file and problem.cause for problem in refusal.problems)
            refused += 1
        else:
            json.dumps(result.summary(), allow_nan=False)
    assert refused >= 10  # most slips are absurd


@pytest.mark.parametrize(
    ("name", "key", "value", "message"),
    [
        ("tanker", "hull.displacement_m3", 1.7e7, "block coefficient"),
        ("tanker", "engines.0.consumption.fuel_per_cycle_g", 12_277, "0% efficient"),
        ("ferry", "batteries.0.losses.full_load_efficiency", 0.0098, "at least 0.3"),
        ("tanker-acceleration", "output_interval_s", 1e-9, "at least 0.001"),
        ("tanker-acceleration", "ship.base", "opv", "cannot be overridden"),
        ("tanker-acceleration", "ship", "", r"\(as overridden\): ship: the name .* is empty"),
        ("roro-trip", "trip.levers", [8], r"\(as overridden\): trip.levers.0"),
    ],
)
def test_an_absurd_value_is_refused(name, key, value, message):
    with pytest.raises(shipsim.InputError, match=message):
        shipsim.check(name, overrides={key: value})


def test_a_digit_dropped_from_a_resistance_table_warns():
    table = {"speed_knots": [8, 10, 12], "resistance_kn": [90, 15, 230]}
    result = shipsim.resistance("opv", overrides={"resistance.table": table})
    assert any("falls from 90 at 8 knots to 15 at 10 knots" in text for text in result.warnings)


def test_a_ship_too_weak_to_make_one_knot_still_has_a_survey():
    result = shipsim.solve_steady("ferry", overrides={"shaft_machines.0.rated_power_kw": 0.75})
    assert 0 < result.points["speed_knots"].max() < 2
