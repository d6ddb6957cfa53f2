import tomllib

import numpy as np
import pytest
import tomli_w

from shipsim.bundled import SCENARIOS
from shipsim.components.hull.resistance_schema import HoltropResistance, PowerResistance
from shipsim.components.hull.schema import HullParticulars
from shipsim.components.propeller.schema import BSeriesPropeller
from shipsim.components.propeller.tables import build_screw
from shipsim.core.notes import Notes
from shipsim.design.propeller.search import ScrewDuty, ScrewLimits, at_duty, best_screw
from shipsim.design.propeller.selection import select_propeller
from shipsim.design.resistance import resistance_curve
from shipsim.documents.propeller_design import PropellerDesign
from shipsim.errors import InputError
from shipsim.units import KNOT, RPM

DESTROYER = tomllib.loads((SCENARIOS / "ddg51-hull.toml").read_text(encoding="utf-8"))
COASTER = HullParticulars(
    length_m=100, breadth_m=17, draught_m=6, displacement_m3=7000, design_speed_knots=14
)


def for_destroyer(**changes):
    return select_propeller(
        HullParticulars(**DESTROYER["hull"]),
        HoltropResistance(**DESTROYER["resistance"]),
        PropellerDesign(**DESTROYER["propeller_design"] | changes),
        2,
    )


def for_coaster(shaft_count=1, **design):
    return select_propeller(COASTER, HoltropResistance(), PropellerDesign(**design), shaft_count)


def test_the_limits_that_the_screw_lies_on_are_named():
    assert for_destroyer().best.limited_by == "max_diameter_m, keller"


def test_a_least_blade_area_is_kept_at_a_cost_in_efficiency():
    free, held = for_coaster().best, for_coaster(min_area_ratio=0.8).best
    assert free.area_ratio < held.area_ratio == pytest.approx(0.8)
    assert "min_area_ratio" in held.limited_by
    assert held.open_water_efficiency < free.open_water_efficiency


@pytest.mark.parametrize("controllable", [True, False])
def test_a_screw_that_replaces_a_controllable_one_is_controllable(controllable):
    size = {"diameter_m": 4, "pitch_ratio": 1, "area_ratio": 0.6, "blades": 4}
    present = BSeriesPropeller(**size, controllable=controllable)
    chosen = select_propeller(COASTER, HoltropResistance(), present=present)
    assert chosen.propeller.controllable == controllable


@pytest.mark.parametrize(("shaft_count", "design"), [(1, {}), (2, {"min_shaft_rpm": 260}), (3, {})])
def test_the_block_written_drives_the_ship_at_her_design_speed(shaft_count, design):
    selection = for_coaster(shaft_count, **design)
    block = tomli_w.dumps({"propeller": selection.summary()["propeller"]})
    spec = BSeriesPropeller(**tomllib.loads(block)["propeller"])
    curve = resistance_curve(COASTER, HoltropResistance(), [14], [spec] * shaft_count, shaft_count)
    (point,) = curve.summary()["points"]
    thrust, _ = build_screw(spec, "propeller", Notes(), None).loads(
        14 * KNOT * (1 - point["wake_fraction"]),
        selection.best.shaft_rpm * RPM,
        spec.pitch_ratio,
        1025.0,
    )
    net = shaft_count * thrust * (1 - point["thrust_deduction"]) / 1e3
    assert net == pytest.approx(point["total_kn"], rel=1e-3)


@pytest.mark.parametrize("seed", range(6))
def test_no_random_screw_beats_the_one_chosen(seed):
    rng = np.random.default_rng(seed)
    diameter, blades = rng.uniform(0.6, 10), int(rng.integers(2, 8))
    duty = ScrewDuty(
        rng.uniform(3, 10), rng.uniform(5e3, 25e3) * diameter**2, None, 1025, 1.4e5, 0.1
    )
    limits = ScrewLimits((diameter / 2, diameter), (rng.uniform(0, 80) / diameter, np.inf))
    best = best_screw(duty, limits, blades)
    assert best.margins(limits).min() > -1e-6
    samples = rng.uniform([0.8 * diameter, 0.5, 0.3], [diameter, 1.4, 1.05], (600, 3))
    rivals = [at_duty(duty, *sample, blades) for sample in samples]
    allowed = [rival.efficiency for rival in rivals if rival.margins(limits).min() >= 0]
    assert best.efficiency >= max(allowed)


def test_a_given_shaft_speed_is_matched():
    assert for_coaster(min_shaft_rpm=180, max_shaft_rpm=180).best.shaft_rpm == pytest.approx(
        180, abs=1e-3
    )


def test_a_given_diameter_is_kept():
    assert for_coaster(min_diameter_m=3.5, max_diameter_m=3.5).best.diameter_m == 3.5


def test_blade_counts_are_ranked_and_impossible_ones_are_named():
    selection = for_destroyer(blades=[4, 5, 6])
    assert sorted(selection.tables()["candidates"].blades) == [4, 5]
    assert selection.best.open_water_efficiency > selection.candidates[1].open_water_efficiency
    assert "6 blades" in selection.warnings[0]


def test_an_optimum_that_only_the_polynomials_have_is_doubted():
    assert "Doubt this corner" in for_destroyer(blades=3).warnings[-1]


def test_a_power_table_gets_a_screw_that_absorbs_its_power():
    power = PowerResistance(table={"speed_knots": [14], "delivered_power_kw": [2600]})
    best = select_propeller(COASTER, power, shaft_count=2).best
    assert best.delivered_power_kw == pytest.approx(1300)


def test_a_resistance_and_a_diameter_are_enough():
    design = PropellerDesign(speed_knots=10, resistance_kn=20, sea_margin=0.2, max_diameter_m=1.4)
    best = select_propeller(HullParticulars(), None, design).best
    assert best.thrust_kn * (1 - best.thrust_deduction) == pytest.approx(24)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"max_diameter_m": 4.6}, "max_diameter_m.*area ratio of 1.31"),
        ({"max_shaft_rpm": 100}, "max_shaft_rpm.*turn at about"),
        ({"min_shaft_rpm": 900, "max_shaft_rpm": None}, "min_shaft_rpm"),
    ],
)
def test_an_impossible_duty_is_refused_with_the_limit_that_prevents_it(changes, message):
    with pytest.raises(InputError, match=message):
        for_destroyer(**changes)
