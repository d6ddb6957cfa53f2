"""Ships that nobody chose, through every static calculation. None may be refused."""

import json
from random import Random

import numpy as np
import pytest

import shipsim
from shipsim.files.documents import describe
from tests.support import generated


def steady(data, knots):
    return shipsim.solve_steady(describe(data, shipsim.Ship))


def resistance(data, knots):
    return shipsim.resistance(describe(data, shipsim.Ship))


def propeller(data, knots):
    return shipsim.select_propeller(describe(data, shipsim.Ship), speed_knots=knots, blades=4)


def combinator(data, knots):
    ship = describe(data | {"propeller": data["propeller"] | {"controllable": True}}, shipsim.Ship)
    return shipsim.design_combinator(ship, mode="fuel")


def endurance(data, knots):
    requirements = {"transit_distance_nmi": 100 * knots, "endurance_speed_knots": 0.7 * knots}
    study = {"ship": data, "requirements": requirements}
    return shipsim.endurance(describe(study, shipsim.Endurance))


def annual(data, knots):
    states = [{"name": "port", "berth": True}, {"name": "sea", "speed_knots": 0.7 * knots}]
    modes = [{"name": "trade", "time_fraction": 1, "participation": {"port": 0.3, "sea": 0.7}}]
    study = {"ship": data, "states": states, "modes": modes}
    return shipsim.annual(describe(study, shipsim.Annual), optimal=True)


def selection(data, knots):
    profile = {"speed_knots": [0.4 * knots, 0.7 * knots, knots], "time_percent": [30, 50, 20]}
    return shipsim.select_machinery(describe({"ship": data, "profile": profile}, shipsim.Selection))


CALCULATIONS = [steady, resistance, propeller, combinator, endurance, annual, selection]


def sound(calculate, seed):
    result = calculate(*generated.ship(Random(seed)))
    json.dumps(result.summary(), allow_nan=False)
    for frame in result.tables().values():
        assert not np.isinf(frame.select_dtypes(float)).any(axis=None)
    return result


@pytest.mark.parametrize("calculate", CALCULATIONS)
@pytest.mark.parametrize("seed", [10, 11, 12])
def test_any_ship_gives_a_finite_result(calculate, seed):
    sound(calculate, seed)


@pytest.mark.parametrize("calculate", CALCULATIONS)
def test_a_generated_ship_gets_a_report(calculate, tmp_path):
    assert "<img" in shipsim.save(sound(calculate, 13), tmp_path).read_text(encoding="utf-8")
