import numpy as np
import pytest
from pydantic import TypeAdapter, ValidationError
from scipy.optimize import brentq

from shipsim.components.hull.resistance_schema import Resistance
from shipsim.components.hull.schema import HullParticulars
from shipsim.components.hull.tables import build_hull
from shipsim.components.propeller.schema import BSeriesPropeller, SuiPropeller
from shipsim.components.propeller.tables import build_screw
from shipsim.core.notes import Notes
from shipsim.errors import InputError
from shipsim.units import KNOT, RPM

SUI = {
    "model": "sui",
    "specific_resistance": 0.0106863,
    "nominal_speed_knots": 15,
    **{"a": 0.333, "b": 10.2, "c": 0.07, "d": -15, "k": -0.06},
    "wake_fraction": {"nominal": 0.2781, "nominal_speed_knots": 12.5, "c": 0.088, "d": 0.1059},
    "thrust_deduction": {"nominal": 0.2009, "nominal_speed_knots": 12.5, "c": 0.011, "d": 0.0147},
    "rotative_efficiency": {
        "nominal": 0.9808,
        "nominal_speed_knots": 12.5,
        "c": 0.0235,
        "d": 0.0279,
    },
}
TANKER = {"displacement_m3": 16988}
TANKER_SCREW = SuiPropeller(
    diameter_m=4.3,
    pitch_ratio=0.7075,
    area_ratio=0.52,
    controllable=True,
    **{"kt": 0.1597, "kq": 0.01942, "advance_ratio": 0.4072},
    **{"a": -1.0551, "b": -0.8018, "c": -0.1227, "d": -0.1346},
)
COASTER = {"length_m": 100, "breadth_m": 17, "draught_m": 6, "displacement_m3": 7000}


def work_up(resistance, particulars=None, propellers=(), notes=None):
    screws = [(spec, build_screw(spec, "propeller", Notes(), None)) for spec in propellers]
    hull = build_hull(
        HullParticulars(**particulars or {}),
        TypeAdapter(Resistance).validate_python(resistance),
        screws,
        max(len(screws), 1),
        notes or Notes(),
    )
    return hull, [screw for _, screw in screws]


def table(model="table", **columns):
    return {"model": model, "table": {name: list(cells) for name, cells in columns.items()}}


def resistance_kn(hull, knots):
    speed = np.asarray(knots, dtype=float) * KNOT
    return hull.resistance_coefficient(speed) * speed * np.abs(speed) / 1e3


def sailing(hull, screws, knots, margin=0.0):
    """Resistance in kN, rpm and delivered power in kW, with like screws at design pitch."""
    speed, screw = knots * KNOT, screws[0]
    resistance = (1 + margin) * resistance_kn(hull, knots)
    thrust = 1e3 * resistance / (1 - hull.thrust_deduction(speed)) / len(screws)

    def loads(shaft_speed):
        advance = speed * (1 - hull.wake(speed))
        return screw.loads(advance, shaft_speed, screw.design_pitch, hull.density)

    shaft_speed = brentq(lambda w: loads(w)[0] - thrust, 0.01, 1000)
    power = len(screws) * loads(shaft_speed)[1] * shaft_speed / hull.rotative_efficiency(speed)
    return resistance, shaft_speed / RPM, power / 1e3


@pytest.mark.parametrize(
    ("knots", "expected"),
    [(9, (124.3, 105.4, 943)), (12, (229.1, 141.8, 2321)), (13.3, (303.4, 160.7, 3448))],
)
def test_tanker_sails_as_suis_equations_say(knots, expected):
    hull, screws = work_up(SUI, TANKER, [TANKER_SCREW])
    assert sailing(hull, screws, knots, 0.15) == pytest.approx(expected, rel=1e-3)


def test_suis_resistance_is_tabulated_closely_well_beyond_top_speed():
    v = np.linspace(0, 1.45, 3001)
    shape = 0.667 - 0.06 * (v - 1) + 0.07 * (np.exp(-15 * v) - np.exp(-15))
    shape += 0.333 * np.exp(10.2 * (v - 1))
    found = work_up(SUI, TANKER)[0].resistance_coefficient(v * 15 * KNOT)
    assert found == pytest.approx(0.0106863 * 1025 * 16988 ** (2 / 3) * shape, rel=1.1e-5)


def test_a_plain_number_is_a_constant_factor():
    hull, _ = work_up(SUI | {"wake_fraction": 0.3}, TANKER)
    assert hull.wake(np.array([0.0, 3.0, 30.0])).tolist() == [0.3] * 3


@pytest.mark.parametrize("exponent", [1.8, 2.0, 3.5])
def test_a_power_law_is_exact_between_the_points(exponent):
    knots, between = np.array([0, 4, 9, 10, 18.0]), np.linspace(4, 18, 500)
    hull, _ = work_up(table(speed_knots=knots, resistance_kn=knots**exponent))
    assert resistance_kn(hull, between) == pytest.approx(between**exponent, rel=2e-5)


@pytest.mark.parametrize("seed", range(10))
def test_rising_points_are_met_and_give_a_rising_curve_through_zero(seed):
    rng = np.random.default_rng(seed)
    knots, force = np.cumsum(rng.uniform(0.5, 5, 8)), np.cumsum(rng.lognormal(3, 1.2, 8))
    hull, _ = work_up(table(speed_knots=knots, resistance_kn=force))
    assert resistance_kn(hull, knots) == pytest.approx(force, rel=1e-12)
    assert (np.diff(resistance_kn(hull, np.linspace(-100, 100, 2001))) > 0).all()
    assert hull.speed_range == pytest.approx((knots[0] * KNOT, knots[-1] * KNOT))


def test_beyond_a_table_resistance_is_quadratic_below_and_keeps_its_trend_above():
    hull, _ = work_up(table(speed_knots=[10, 20], resistance_kn=[100, 800]))
    assert resistance_kn(hull, [0, 5, 30]) == pytest.approx([0, 25, 2700], rel=2e-5)


def test_blank_cells_and_other_columns_are_passed_over():
    hull, _ = work_up(
        table(
            speed_knots=[0, 5, None, 10, 15, 20],
            resistance_kn=[0, None, None, 100, 225, None],
            wake_fraction=[None, 0.3, None, None, None, 0.2],
            remark=["", "", "", "trial", "", ""],
        )
    )
    assert resistance_kn(hull, 5) == pytest.approx(25)
    assert hull.wake(np.array([0, 12.5, 25]) * KNOT) == pytest.approx([0.3, 0.25, 0.2])
    assert hull.speed_range == pytest.approx((0, 15 * KNOT))


def test_astern_and_trial_factors_scale_the_resistance():
    spec = table(speed_knots=[10], resistance_kn=[100])
    hull, _ = work_up(spec | {"astern_factor": 1.5, "resistance_factor": 1.1})
    assert resistance_kn(hull, [-10, -1, 1, 10]) == pytest.approx([-165, -1.65, 1.1, 110])


POWER = table(
    "power",
    speed_knots=[0, 3, 8, 12, 16, 18],
    delivered_power_kw=[0, None, 420, 1450, 3900, 6400],
    shaft_rpm=[0, None, 80, None, 165, 192],
)
TWIN = [BSeriesPropeller(diameter_m=3.2, pitch_ratio=1.05, area_ratio=0.6, blades=4)] * 2


def test_a_power_table_alone_gives_power_and_rpm_but_no_resistance():
    hull, _ = work_up(POWER)
    assert hull.resistance_coefficient is None
    assert hull.delivered_power_coefficient(12 * KNOT) * (12 * KNOT) ** 3 == pytest.approx(1450e3)
    assert hull.shaft_speed(np.array([0, 16, 27]) * KNOT) / RPM == pytest.approx([0, 165, 288])


@pytest.mark.parametrize("knots", [1, 8, 10.37, 16, 18, 21])
def test_screws_behind_a_power_table_absorb_its_power(knots):
    hull, screws = work_up(POWER | {"rotative_efficiency": 0.97}, propellers=TWIN)
    stated = hull.delivered_power_coefficient(knots * KNOT) * (knots * KNOT) ** 3 / 1e3
    assert sailing(hull, screws, knots)[2] == pytest.approx(stated, rel=2e-5)


def test_a_screw_at_odds_with_the_tables_rpm_is_warned_of():
    notes = Notes()
    work_up(POWER, propellers=[TWIN[0].model_copy(update={"pitch_ratio": 0.7})] * 2, notes=notes)
    assert "the table says 192" in notes.warnings[0]


def test_power_too_small_for_the_screw_is_refused():
    with pytest.raises(InputError, match=r"resistance\.table.*no thrust"):
        work_up(table("power", speed_knots=[15], delivered_power_kw=[4]), propellers=TWIN)


@pytest.mark.parametrize("seed", range(40))
def test_main_dimensions_alone_give_a_ship_that_sails(seed):
    rng = np.random.default_rng(seed)
    length = 15 * (400 / 15) ** rng.random()
    breadth = length / rng.uniform(3.2 if length < 40 else 5, 9)
    draught, block = breadth / rng.uniform(2.2, 4.5), rng.uniform(0.4, 0.87)
    dimensions = {"length_m": length, "breadth_m": breadth, "draught_m": draught}
    diameter = min(rng.uniform(0.45, 0.75) * draught, 11)
    screw = BSeriesPropeller(diameter_m=diameter, pitch_ratio=0.85, area_ratio=0.6, blades=4)
    notes = Notes()
    hull, screws = work_up(
        {"model": "holtrop"},
        dimensions | {"block_coefficient": block},
        [screw] * (1 + seed % 2),
        notes,
    )
    knots = 0.18 * np.sqrt(9.81 * length) / KNOT
    resistance, _, power = sailing(hull, screws, knots)
    assert 0.3 < resistance * knots * KNOT / power < 0.95
    assert (hull.resistance_coefficient.y > 0).all()
    assert sum("outside its range" in warning for warning in notes.warnings) <= 1
    assert "resistance.midship_coefficient" in [a.key for a in notes.assumptions]


def test_a_hull_outside_holtrops_range_gets_one_warning_that_names_the_parameter():
    inside, outside = Notes(), Notes()
    work_up({"model": "holtrop"}, COASTER, notes=inside)
    work_up({"model": "holtrop"}, COASTER | {"draught_m": 4, "displacement_m3": 4800}, (), outside)
    assert not inside.warnings
    (warning,) = outside.warnings
    assert "B/T is 4.25" in warning


def test_without_a_displacement_the_design_speed_suggests_one():
    hull, _ = work_up(
        {"model": "holtrop"}, COASTER | {"displacement_m3": None, "design_speed_knots": 14}
    )
    assert hull.mass == pytest.approx(1025 * 0.7 * 100 * 17 * 6, rel=0.01)


def test_given_factors_override_holtrops():
    hull, _ = work_up({"model": "holtrop", "wake_fraction": 0.11}, COASTER)
    assert hull.wake(5.0) == 0.11


@pytest.mark.parametrize(
    ("resistance", "particulars", "key"),
    [
        (SUI, {}, "hull.displacement_m3"),
        (SUI | {"k": 2}, TANKER, "resistance"),
        (SUI | {"wake_fraction": 27.8}, TANKER, "resistance.wake_fraction"),
        ({}, COASTER | {"breadth_m": None}, "hull.breadth_m"),
        ({}, COASTER | {"displacement_m3": None}, "hull.displacement_t"),
        ({}, COASTER | {"displacement_m3": 70000}, "hull"),
        ({"midship_coefficient": 0.6}, COASTER, "resistance.midship_coefficient"),
        ({"lcb_percent": -15}, COASTER, "resistance.lcb_percent"),
        ({"lcb_percent": 14}, COASTER, "resistance.entrance_half_angle_deg"),
        ({"transom_area_m2": 200}, COASTER, "resistance.transom_area_m2"),
        ({"bulb_area_m2": 9, "bulb_height_m": 5.5}, COASTER, "resistance.bulb_height_m"),
        ({"draught_forward_m": 3, "draught_aft_m": 4}, COASTER, "hull.draught_m"),
    ],
)
def test_what_cannot_be_worked_up_is_refused_by_key(resistance, particulars, key):
    with pytest.raises(InputError) as refusal:
        work_up({"model": "holtrop"} | resistance, particulars)
    assert refusal.value.problems[0].where == key


@pytest.mark.parametrize(
    ("resistance", "message"),
    [
        (table(speed_knots=[5, 5], resistance_kn=[1, 2]), "Sort the rows"),
        (table(speed_knots=[0, 5], resistance_kn=[1, 2]), "at zero speed"),
        (table(speed_knots=[1, 5], resistance_kn=[0, 2]), "0 under way"),
        (table(speed_knots=[None, 5], resistance_kn=[1, 2]), "Fill it in"),
        (table(speed_knots=[1, 5], drag=[1, 2]), "blank throughout"),
        (
            table(speed_knots=[5], resistance_kn=[1], wake_fraction=[0.2]) | {"wake_fraction": 0.2},
            "also a column",
        ),
        ({"model": "holtrop", "appendages": [], "appendage_percent": 5}, "Keep one"),
    ],
)
def test_faulty_descriptions_are_refused(resistance, message):
    with pytest.raises(ValidationError, match=message):
        work_up(resistance)
