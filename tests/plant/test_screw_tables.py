import numpy as np
import pytest
from pydantic import TypeAdapter, ValidationError
from scipy.optimize import brentq

from shipsim.components.propeller.schema import Propeller
from shipsim.components.propeller.tables import build_screw
from shipsim.core.notes import Notes
from shipsim.errors import InputError
from shipsim.physics import b_series
from shipsim.physics.controllable_pitch import PitchModel
from shipsim.physics.propeller import dissipation, helix_angle
from shipsim.units import RPM

TANKER = {
    "model": "sui",
    "diameter_m": 4.3,
    "pitch_ratio": 0.7075,
    "area_ratio": 0.52,
    "controllable": True,
    "kt": 0.1597,
    "kq": 0.01942,
    "advance_ratio": 0.4072,
    "a": -1.0551,
    "b": -0.8018,
    "c": -0.1227,
    "d": -0.1346,
}
B4_70 = {"model": "b_series", "diameter_m": 3, "pitch_ratio": 1.0, "area_ratio": 0.7, "blades": 4}


def screw_of(spec, notes=None, **changes):
    described = TypeAdapter(Propeller).validate_python(spec | changes)
    return build_screw(described, "propeller", notes or Notes(), None)


def open_water(screw, j, pitch):
    """KT and KQ, at one turn a second in water of unit density."""
    d = screw.diameter
    thrust, torque = screw.loads(np.asarray(j) * d, 2 * np.pi, pitch, 1.0)
    return thrust / d**4, torque / d**5


def series_rows(pitches, area=0.55, blades=4, first=0.0, step=0.1):
    rows = []
    for pitch in pitches:
        end = b_series.zero_thrust_advance_ratio(pitch, area, blades)
        for j in np.arange(first * end, end, step):
            kt, kq = b_series.open_water(j, pitch, area, blades)
            rows.append({"advance_ratio": j, "pitch_ratio": pitch, "kt": kt, "kq": kq})
    return rows


def random_screw(seed):
    """A plausible screw of each kind in turn, from a launch's to a tanker's."""
    rng = np.random.default_rng(seed)
    pitch, area, blades = rng.uniform(0.5, 1.4), rng.uniform(0.3, 1.05), int(rng.integers(2, 8))
    common = {"diameter_m": rng.uniform(0.4, 11), "controllable": bool(rng.random() < 0.7)}
    common |= {"pitch_ratio": pitch, "area_ratio": area, "blades": blades}
    match seed % 5:
        case 0:
            return common | {"model": "b_series"}
        case 1:
            rows = series_rows([pitch], area, blades, first=rng.uniform(0, 0.5))
            return common | {"model": "table", "table": rows}
        case 2:
            rows = series_rows([0.5, 0.8, 1.1, 1.4], area, blades)
            return common | {"model": "table", "table": rows}
        case 3:
            scale = rng.uniform(0.8, 2.3)
            nominal = {"pitch_ratio": 0.7075 * scale, "advance_ratio": 0.4072 * scale}
            return TANKER | common | nominal | {"kt": 0.1597 * scale, "kq": 0.01942 * scale**2}
    return common | {
        "model": "momentum",
        "pitch_ratio": rng.uniform(0.5, 2.0),
        "zero_lift_angle_deg": rng.uniform(-3, 2),
        "lift_factor": rng.uniform(0.35, 1.0),
        "induced_loss": rng.uniform(0.7, 2.1),
        "profile_loss": rng.uniform(0.02, 0.07),
        "off_design_loss": rng.uniform(0.05, 0.15),
    }


@pytest.fixture(scope="module", params=range(30))
def screw(request):
    return screw_of(random_screw(request.param))


def test_any_screw_is_finite_periodic_and_without_steps(screw):
    for surface in (screw.thrust_coefficient, screw.torque_coefficient):
        assert np.isfinite(surface.z).all()
        assert (np.diff(surface.x) > 0).all()
        assert (np.diff(surface.y) > 0).all()
        assert surface.x[[0, -1]].tolist() == [-np.pi, np.pi]
        assert (surface.z[0] == surface.z[-1]).all()
        assert np.abs(np.diff(surface.z, axis=0) / np.diff(surface.x)[:, None]).max() < 6
    assert screw.loads(0.0, 0.0, screw.design_pitch, 1025.0) == (0, 0)


def test_any_screw_never_creates_energy(screw):
    angle = np.linspace(-np.pi, np.pi, 2999)[:, None]
    pitch = np.linspace(screw.min_pitch, screw.max_pitch, 37)
    ct, cq = screw.thrust_coefficient(angle, pitch), screw.torque_coefficient(angle, pitch)
    assert dissipation(angle, ct, cq).min() > 0


def test_any_screw_gains_thrust_with_pitch_and_with_rpm(screw):
    shaft_speed = np.geomspace(1, 1000, 600)[:, None] / screw.diameter
    pitch = np.linspace(screw.min_pitch, screw.max_pitch, 200)
    thrust = screw.loads(1.0, shaft_speed, pitch, 1025.0)[0]
    assert (np.diff(thrust, axis=0)[thrust[:-1] > 0] > 0).all()
    assert (np.diff(thrust, axis=1)[thrust[:, :-1] > 0] >= 0).all()


def test_any_screw_windmills_with_less_drag_than_when_locked(screw):
    def loads(shaft_speed):
        return screw.loads(5.0, shaft_speed, screw.design_pitch, 1025.0)

    locked_thrust, locked_torque = loads(0.0)
    assert locked_torque < 0
    free = brentq(lambda shaft_speed: loads(shaft_speed)[1], 0.0, 500 / screw.diameter)
    assert locked_thrust < loads(free)[0] < 0


def test_any_screw_brakes_a_ship_when_put_astern(screw):
    speeds = np.linspace(0, 8, 30)
    shaft_speed = (60 if screw.controllable else -60) / screw.diameter
    thrust, torque = screw.loads(speeds, shaft_speed, screw.min_pitch, 1025.0)
    assert (thrust < 0).all()
    assert (torque * shaft_speed > 0).all()


@pytest.mark.parametrize("controllable", [True, False])
def test_suis_curve_is_met_at_design_pitch(controllable):
    j = np.linspace(0, 0.65, 200)
    x = j / 0.4072 - 1
    kt, kq = open_water(screw_of(TANKER, controllable=controllable), j, 0.7075)
    assert kt == pytest.approx(0.1597 * (1 - 1.0551 * x - 0.1227 * x**2), rel=1e-4)
    assert kq == pytest.approx(0.01942 * (1 - 0.8018 * x - 0.1346 * x**2), rel=1e-4)


def test_tankers_turned_blades_take_about_a_fifth_of_rated_power_at_no_thrust():
    tanker = screw_of(TANKER)
    thrust, torque = tanker.loads(0.0, 167 * RPM, tanker.zero_thrust_pitch, 1025.0)
    assert thrust == pytest.approx(0, abs=1e-3)
    assert torque * 167 * RPM == pytest.approx(900e3, rel=0.05)


def test_b4_70_goes_ahead_by_the_polynomials_and_astern_by_its_tests():
    fixed = screw_of(B4_70)
    j = np.linspace(0, 0.9, 50)
    expected = np.array(b_series.open_water(j, 1.0, 0.7, 4))
    assert np.array(open_water(fixed, j, 1.0)) == pytest.approx(expected, rel=1e-4)
    angles = np.radians([-150.0, -90.0, -45.0, 60.0, 90.0, 135.0, 180.0])
    ct, cq = b_series.four_quadrants(angles, np.array([1.0]), 0.7)[..., 0]
    assert fixed.thrust_coefficient(angles, 1.0) == pytest.approx(ct)
    assert fixed.torque_coefficient(angles, 1.0) == pytest.approx(cq)


def test_the_two_b4_70_sources_agree_going_ahead():
    j = np.array([0.2, 0.5, 0.7])
    tested = b_series.four_quadrants(helix_angle(j), np.array([1.0]), 0.7)[..., 0]
    polynomials = np.array(b_series.open_water(j, 1.0, 0.7, 4))
    assert tested * np.pi * (j**2 + (0.7 * np.pi) ** 2) / 8 == pytest.approx(polynomials, rel=0.06)


def test_a_table_is_met_exactly_and_is_close_between_its_pitches():
    rows = series_rows([0.6, 0.8, 1.0, 1.2, 1.4])
    tabled = screw_of({"model": "table", "diameter_m": 2, "table": rows[::-1]})
    assert tabled.controllable
    assert (tabled.max_pitch, tabled.measured_pitch) == (1.4, (0.6, 1.4))
    for row in rows:
        found = open_water(tabled, row["advance_ratio"], row["pitch_ratio"])
        assert found == pytest.approx((row["kt"], row["kq"]), rel=1e-9)
    for pitch in (0.7, 0.9, 1.1, 1.3):
        j = pitch * np.array([0.05, 0.45, 0.7])
        expected = np.array(b_series.open_water(j, pitch, 0.55, 4))
        assert np.array(open_water(tabled, j, pitch)) == pytest.approx(expected, rel=0.005)


def test_a_table_with_astern_pitch_and_negative_thrust_is_met_exactly():
    made = screw_of(TANKER, min_pitch_ratio=-0.6, max_pitch_ratio=0.9)
    rows = [
        {"advance_ratio": j, "pitch_ratio": pitch, "kt": 1.05 * kt, "ten_kq": 11 * kq}
        for pitch in (-0.6, -0.3, 0.0, 0.3, 0.6, 0.9)
        for j in np.arange(-0.4, 1.3, 0.2)
        for kt, kq in [open_water(made, j, pitch)]
    ]
    tabled = screw_of({"model": "table", "diameter_m": 4.3, "table": rows})
    assert tabled.min_pitch == -0.6
    for row in rows:
        found = open_water(tabled, row["advance_ratio"], row["pitch_ratio"])
        assert found == pytest.approx((row["kt"], row["ten_kq"] / 10), abs=1e-9)


def test_a_corner_of_a_table_is_enough():
    """Sharoubim's table 4.4: three steep pitches near the bollard."""
    kt = [0.784, 0.7895, 0.756, 0.6985, 0.674, 0.6435, 0.66, 0.6425, 0.613]
    ten_kq = [2.045, 2.07, 2.0075, 1.564, 1.524, 1.469, 1.427, 1.3869, 1.335]
    j, pitch = [0, 0.1, 0.2] * 3, [2.0] * 3 + [1.7] * 3 + [1.6] * 3
    columns = {"advance_ratio": j, "pitch_ratio": pitch, "kt": kt, "ten_kq": ten_kq}
    corner = screw_of({"model": "table", "diameter_m": 3, "table": columns})
    assert open_water(corner, j, np.array(pitch))[0] == pytest.approx(kt)
    test_any_screw_never_creates_energy(corner)
    test_any_screw_gains_thrust_with_pitch_and_with_rpm(corner)
    test_any_screw_windmills_with_less_drag_than_when_locked(corner)


def test_a_curve_without_a_pitch_has_one_estimated_and_noted():
    rows = [row | {"pitch_ratio": None} for row in series_rows([0.9])]
    notes = Notes()
    fixed = screw_of({"model": "table", "diameter_m": 2, "table": rows}, notes)
    assert fixed.design_pitch == pytest.approx(0.9, abs=0.04)
    assert fixed.min_pitch == fixed.max_pitch == fixed.design_pitch
    assert "propeller.pitch_ratio" in [assumption.key for assumption in notes.assumptions]


def test_the_pitch_model_is_tabulated_to_a_ten_thousandth_between_knots():
    constants = {"lift_factor": 0.6, "induced_loss": 1.4, "profile_loss": 0.04}
    constants |= {"off_design_loss": 0.1, "area_ratio": 0.6}
    spec = {"model": "momentum", "diameter_m": 4, "pitch_ratio": 1.1, "zero_lift_angle_deg": 0}
    model = PitchModel(1.1, zero_lift_angle=0.0, **constants)
    rng = np.random.default_rng(1)
    pitch = rng.uniform(0.5, 1.2, 500)
    j = rng.uniform(0, 0.8, 500) * pitch
    kt, kq = open_water(screw_of(spec | constants), j, pitch)
    assert kt == pytest.approx(model.kt(j, pitch), rel=2e-4)
    assert kq == pytest.approx(model.kq(j, kt, pitch), rel=2e-4)


def test_trial_factors_scale_the_curves():
    plain = screw_of(TANKER)
    scaled = screw_of(TANKER, advance_ratio_factor=1.04, thrust_factor=0.97, torque_factor=1.06)
    j = np.linspace(0, 0.6, 20)
    expected = np.array(open_water(plain, j, 0.7075)) * [[0.97], [1.06]]
    assert np.array(open_water(scaled, 1.04 * j, 0.7075)) == pytest.approx(expected, rel=1e-4)


def test_factors_that_would_create_energy_are_limited_with_a_warning():
    notes = Notes()
    thrust, torque = screw_of(TANKER, notes, thrust_factor=2).loads(5.0, 15.0, 0.7075, 1025.0)
    assert thrust * 5 < torque * 15
    assert "efficiency of 1" in notes.warnings[0]


def test_a_mistyped_cell_that_makes_thrust_fall_with_pitch_is_warned_of():
    rows, notes = series_rows([0.8, 1.0, 1.2]), Notes()
    rows[2]["kt"] += 0.2
    screw_of({"model": "table", "diameter_m": 2, "table": rows}, notes)
    assert "thrust falls as pitch rises" in notes.warnings[0]


def test_a_cached_screw_still_reports_its_defaults_and_warnings():
    first, second = Notes(), Notes()
    assert screw_of(B4_70, first, pitch_ratio=1.5) is screw_of(B4_70, second, pitch_ratio=1.5)
    assert first == second
    assert len(second.warnings) == 1
    assert "propeller.pitch_ratio" in second.warnings[0]
    assert "propeller.inertia_kg_m2" in [assumption.key for assumption in second.assumptions]


ROW = {"advance_ratio": 0.5, "kt": 0.2, "kq": 0.03}
TABLE = {"model": "table", "diameter_m": 2}


@pytest.mark.parametrize(
    ("spec", "message"),
    [
        (TANKER | {"kq": 0.1942}, "looks like 10·KQ"),
        (TANKER | {"kq": 0.001942}, "more power out"),
        (TANKER | {"c": 0.5}, "never falls to zero"),
        (TANKER | {"min_pitch_ratio": 0.8}, "below pitch_ratio"),
        (TANKER | {"max_pitch_ratio": 0.6}, "at least pitch_ratio"),
        (TABLE | {"table": [ROW, ROW]}, "comes twice"),
        (TABLE | {"table": [ROW, ROW | {"pitch_ratio": 1}]}, "every row or in none"),
        (TABLE | {"table": [ROW, ROW | {"ten_kq": 0.3}]}, "Keep one"),
        (TABLE | {"table": series_rows([0.8, 1.0]), "controllable": False}, "choose a fixed pitch"),
    ],
)
def test_impossible_descriptions_are_refused(spec, message):
    with pytest.raises(ValidationError, match=message):
        screw_of(spec)


def test_a_pitch_range_that_misses_the_estimated_design_pitch_is_refused():
    with pytest.raises(InputError, match=r"propeller\.pitch_ratio"):
        screw_of(TANKER, pitch_ratio=None, max_pitch_ratio=0.5)
