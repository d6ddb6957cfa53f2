"""A stated split of the power between shafts."""

import pytest

from shipsim import run
from shipsim.documents.scenario import Scenario
from shipsim.documents.ship import Ship
from shipsim.errors import InputError
from shipsim.steady.solver import SteadySolver
from shipsim.system.vessel import assemble
from shipsim.units import KNOT

MOTORS = ["aft-motor", "fwd-motor"]
SCREW = {"model": "b_series", "diameter_m": 1.9, "pitch_ratio": 1, "area_ratio": 0.55, "blades": 4}


def ferry(**lineup):
    table = {"speed_knots": [4, 8, 11, 13], "resistance_kn": [7, 27, 55, 88]}
    return {
        "hull": {"length_m": 78, "breadth_m": 16, "draught_m": 3.2, "displacement_t": 1400},
        "resistance": {
            "model": "table",
            "table": table,
            "wake_fraction": 0.08,
            "thrust_deduction": 0.12,
        },
        "propeller": SCREW,
        "shafts": [{"name": end, "rated_rpm": 280} for end in ("aft", "fwd")],
        "shaft_machines": [
            {"name": name, "use": "motor", "drives": name[:3], "rated_power_kw": 600}
            for name in MOTORS
        ],
        "batteries": [{"name": "battery", "role": "prime", "capacity_kwh": 3000}],
        "lineups": [{"name": "split", "motors": MOTORS, **lineup}],
    }


def steady(data, knots, unavailable=()):
    ship = Ship.model_validate(data)
    return SteadySolver(assemble(ship)).at_speed(knots * KNOT, ship.operation, unavailable)


@pytest.mark.parametrize("split", [{"aft": 0.8, "fwd": 0.2}, {"fwd": 0.2}])
@pytest.mark.parametrize("knots", [3, 10.5])
def test_shares_are_kept_and_the_thrust_balances(split, knots):
    point = steady(ferry(power_split=split), knots)
    assert point.feasible
    assert point.shafts[0].power / point.delivered_power == pytest.approx(0.8, abs=1e-3)
    thrust = sum(shaft.thrust for shaft in point.shafts)
    assert 0.88 * thrust == pytest.approx(point.sea.resistance(knots * KNOT))


def test_a_base_loaded_shaft_fills_first_and_the_other_swings():
    data = ferry(base_load_fraction={"aft-motor": 0.7})
    slow, usual = steady(data, 6), steady(data, 11)
    assert slow.shafts[1].power == pytest.approx(0, abs=50)
    assert usual.supply.motors[0].load_fraction == pytest.approx(0.7, abs=1e-3)
    assert 0 < usual.supply.motors[1].load_fraction < 0.5


def test_the_shaft_that_is_left_takes_all():
    assert steady(ferry(power_split={"aft": 1.0}), 6, ["aft-motor"]).feasible


def test_a_share_that_a_screw_cannot_come_down_to_is_reported():
    data = ferry(power_split={"aft": 0.98}, control="constant_speed")
    point = steady(data | {"propeller": SCREW | {"controllable": True}}, 8)
    assert "not the 2% of power_split" in point.reasons[-1]


@pytest.mark.parametrize(
    ("split", "cause"), [({"aft": 0.8, "fwd": 0.4}, "add up to 1.2"), ({"fore": 0.2}, "no shaft")]
)
def test_a_wrong_split_is_refused(split, cause):
    with pytest.raises(InputError, match=cause):
        steady(ferry(power_split=split), 8)


def test_a_run_settles_on_the_split():
    legs = [{"speed_knots": 10, "duration_s": 900}]
    result = run(Scenario.model_validate({"ship": ferry(power_split={"aft": 0.8}), "legs": legs}))
    end = result.timeseries.iloc[-1]
    aft, fwd = (end[f"{name}.shaft_rpm"] * end[f"{name}.torque_knm"] for name in ("aft", "fwd"))
    assert (aft / fwd, end["speed_knots"]) == pytest.approx((4, 10), rel=2e-3)
    assert abs(result.totals["energy_balance_error"]) < 1e-4
