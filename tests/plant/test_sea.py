import math

import numpy as np
import pytest

import shipsim
from shipsim.documents.operation import Operation
from shipsim.environment.sea import sea_for
from shipsim.physics import waves
from shipsim.steady.solver import SteadySolver
from shipsim.system.vessel import assemble
from shipsim.units import GRAVITY, KNOT
from shipsim.validation.weather import checks

V = 12 * KNOT
TOPSIDES = {
    "hull.windage_type": "tanker_loaded",
    "hull.frontal_area_m2": 400,
    "hull.lateral_area_m2": 1000,
}


@pytest.fixture(scope="module")
def vessel():
    return assemble(shipsim.load("tanker", overrides=TOPSIDES))


@pytest.fixture
def sea(vessel):
    return lambda **keys: sea_for(vessel.hull, Operation(**keys))


def steady(ship="tanker", overrides=(), **keys):
    keys = {f"operation.{key}": value for key, value in keys.items()} | dict(overrides)
    return shipsim.solve_steady(ship, speeds_knots=[12], power=["auto"], overrides=keys)


def test_the_formulas_give_the_values_worked_by_hand():
    assert [check for check in checks() if not check.holds] == []


def test_still_air_is_counted_once(sea):
    speeds = np.linspace(-3, 8, 23)
    assert sea(wind_speed_knots=0).resistance(speeds) == pytest.approx(sea().resistance(speeds))


def test_a_following_wind_as_fast_as_the_ship_takes_its_air_drag_away(sea):
    added = sea(wind_speed_knots=12, wind_direction_deg=180).added_resistance(V)
    assert added == pytest.approx(-0.5 * 1.225 * 0.9 * 400 * V**2, rel=1e-3)


def test_wind_from_the_bow_quarter_follows_blendermann(sea):
    pressure = 0.5 * 1.225 * (30 * KNOT) ** 2
    expected = pressure * 400 * 0.9 * math.sqrt(0.5) / (1 - 0.2 * (1 - 0.36 / 0.7))
    at_rest = sea(wind_speed_knots=30, wind_direction_deg=-45).added_resistance(0.0)
    assert at_rest == pytest.approx(expected, rel=1e-3)


def test_a_fair_current_adds_to_the_head_wind(sea):
    carried = sea(wind_speed_knots=20, current_knots=3).added_resistance(V)
    assert carried == pytest.approx(sea(wind_speed_knots=23).added_resistance(V))


def test_true_directions_count_from_the_heading(sea):
    keys = {"wind_speed_knots": 25, "wave_height_m": 2, "current_knots": 2}
    true = sea(**keys, heading_deg=350, wind_direction_deg=50, current_direction_deg=110)
    relative = sea(**keys, wind_direction_deg=60, current_direction_deg=120)
    assert true.resistance(V) == pytest.approx(relative.resistance(V))
    assert true.current == pytest.approx(-KNOT)


def test_wave_resistance_opposes_motion_into_the_waves_and_fades_at_rest(sea):
    head, following = sea(wave_height_m=2), sea(wave_height_m=2, wave_direction_deg=180)
    assert head.added_resistance(0.0) == following.added_resistance(V) == 0
    assert head.added_resistance(0.1) < 0.03 * head.added_resistance(V)
    assert following.added_resistance(-V) == pytest.approx(-head.added_resistance(V))
    on_the_bow = sea(wave_height_m=2, wave_direction_deg=45)
    assert on_the_bow.added_resistance(V) == pytest.approx(head.added_resistance(V))


def test_shallow_water_costs_lackenbys_speed_at_equal_effective_power():
    hull = assemble(shipsim.load("tanker", overrides={"hull.midship_area_m2": 180})).hull
    deep, shallow = sea_for(hull, Operation()), sea_for(hull, Operation(depth_m=20))
    faster = 1.04971 * V
    assert shallow.resistance(V) * V == pytest.approx(deep.resistance(faster) * faster, rel=1e-4)
    assert sea_for(hull, Operation(depth_m=500)).resistance(V) == pytest.approx(deep.resistance(V))


def test_resistance_and_mass_follow_the_loading():
    hull = assemble(shipsim.load("tanker", overrides={"hull.waterplane_area_m2": 2000})).hull
    lighter, ratio = sea_for(hull, Operation(draught_m=7.5)), 1 - 2000 / 16988
    assert lighter.mass_ratio == pytest.approx(ratio)
    usual = sea_for(hull, Operation()).resistance(V)
    assert lighter.resistance(V) == pytest.approx(usual * ratio ** (2 / 3))


def test_a_draught_replaces_an_inherited_displacement():
    operation = Operation(displacement_t=9000).overridden_by(Operation(draught_m=7))
    assert (operation.displacement_t, operation.draught_m) == (None, 7)


@pytest.mark.parametrize(("celsius", "factor"), [(0, 1), (45, (298.15 / 318.15) ** 1.2)])
def test_hot_air_lowers_the_limits_and_cold_air_does_not_raise_them(vessel, celsius, factor):
    solver, usual = SteadySolver(vessel), Operation(power="aux", hotel_load_kw=300)
    before = solver.at_speed(V, usual).supply
    after = solver.at_speed(V, usual.overridden_by(Operation(air_temperature_c=celsius))).supply
    assert after.engines[0].limit == pytest.approx(factor * before.engines[0].limit)
    assert after.sources[0].limit == pytest.approx(factor * before.sources[0].limit)


def test_the_climate_load_adds_to_the_hotel_load():
    table = {"air_temperature_c": [20, 40], "added_load_kw": [0, 200]}
    assert steady(air_temperature_c=35, climate_load=table, hotel_load_kw=300).hotel_load_kw == 450


def test_a_speed_power_table_feels_the_wind_too():
    calm, windy = (
        steady("dds-mechanical-ship", TOPSIDES, wind_speed_knots=wind).points for wind in (0, 30)
    )
    gain = windy["delivered_power_kw"][0] - calm["delivered_power_kw"][0]
    assert gain == pytest.approx(94.54 * V / 0.65, rel=1e-3)


def test_the_components_hold_the_energy_and_period_of_the_spectrum():
    amplitude, frequencies = waves.components(3.0, 10.0, 500)
    assert 4 * math.sqrt(500 * amplitude**2 / 2) == pytest.approx(3.0)
    assert 2 * math.pi / frequencies.mean() == pytest.approx(0.772 * 10, rel=0.005)  # T₁ of ITTC


def test_one_resolved_wave_is_met_with_its_orbital_speed_at_the_shaft(vessel, sea):
    ((speed, frequency, number, _),) = sea(
        wave_height_m=2, wave_period_s=9, resolve_waves=True, wave_components=1
    ).waves
    decay = math.exp(-(frequency**2) / GRAVITY * vessel.lines[0].screw.immersion)
    assert abs(speed) == pytest.approx(2 / math.sqrt(8) * frequency * decay)
    assert frequency - number * V == pytest.approx(frequency + frequency**2 * V / GRAVITY)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"depth_m": 14}, "Lackenby"),
        ({"wave_height_m": 4}, "higher than the 2.40 m"),
        ({"wave_height_m": 1, "wave_direction_deg": 70}, "45°"),
        ({"wave_height_m": 1, "wave_direction_deg": 120}, 'wave_method = "snnm"'),
        ({"swell_height_m": 1}, 'wave_method = "snnm"'),
        ({"wave_height_m": 1, "wave_period_s": 8.5}, "as long as the ship"),
        ({"draught_m": 5}, "⅔ power"),
        ({"current_knots": 13, "current_direction_deg": 90}, "track cannot be held"),
        ({"wind_speed_knots": 10}, "sea_margin is applied on top"),
    ],
)
def test_a_model_outside_its_range_warns(keys, words):
    assert any(words in warning for warning in steady(**keys).warnings)


def test_estimated_sizes_are_listed_only_when_used():
    def assumed(**keys):
        return {assumption.key for assumption in steady(**keys).assumptions}

    added = assumed(wave_height_m=1) - assumed()
    assert added == {"hull.bow_length_m", "hull.waterplane_area_m2", "operation.wave_direction_deg"}


def test_wind_needs_the_hulls_breadth():
    with pytest.raises(shipsim.InputError, match="breadth_m: is missing, and is needed for wind"):
        steady("dds-mechanical-ship", wind_speed_knots=10)
