"""Ships and plants that nobody chose."""

from collections import Counter

import pytest
from hypothesis import HealthCheck, assume, given, settings
from hypothesis import strategies as st

import shipsim
from shipsim.components.generator_set.unit import Genset
from shipsim.files.documents import describe
from shipsim.steady.solver import SteadySolver
from tests.support import generated
from tests.support.invariants import assert_sound

seeded = settings(
    max_examples=120,
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
randoms = st.randoms(use_true_random=True)


def sailed(scenario):
    """Now and then a screw is generated that turns too fast. Nothing else may be refused."""
    try:
        return shipsim.run(scenario)
    except shipsim.InputError as refusal:
        assume("tips would run" not in str(refusal))
        raise


@seeded
@given(st.one_of(randoms, st.randoms(use_true_random=False)))
def test_any_scenario_is_sailed_and_sound(rng):
    assert_sound(sailed(describe(generated.scenario(rng), shipsim.Scenario)))


@seeded
@given(rng=randoms)
def settle_any_plant(counts, rng):
    counts["tried"] += 1
    data, knots = generated.ship(rng)
    data.pop("batteries", None)
    # Without hysteresis to speak of, the sets online do not depend on what went before.
    data["power_management"] |= {"start_load_fraction": 0.85, "stop_load_fraction": 0.849}
    before, order = (generated.order(rng, data, knots) for _ in range(2))
    legs = [before | {"duration_s": 900}, order | {"duration_h": 8}, order | {"duration_h": 1}]
    scenario = describe({"ship": data, "legs": legs}, shipsim.Scenario)
    result = sailed(scenario)
    operation = scenario.ship.operation.overridden_by(scenario.legs[-1])
    point = SteadySolver(result._vessel).at_speed(order["speed_knots"] * generated.KNOT, operation)
    assume(point.feasible)

    last, end = result.legs.iloc[-1], result.timeseries.iloc[-1]
    assert last["final_speed_knots"] == pytest.approx(order["speed_knots"], rel=1e-3)
    assert last["fuel_t"] / 3.6 == pytest.approx(point.supply.fuel_rate, rel=1e-3)
    for state in point.supply.sources:
        if isinstance(state.unit, Genset):
            assert end[f"{state.unit.name}.load_fraction"] == pytest.approx(
                state.load_fraction, abs=1e-3
            )
    counts["settled"] += 1


def test_any_plant_settles_on_its_steady_point_and_most_have_one():
    counts = Counter()
    settle_any_plant(counts)
    assert counts["settled"] >= 0.7 * counts["tried"] > 0
