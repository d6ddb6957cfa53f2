"""Profiles, libraries, ships of each level, and bad input."""

import numpy as np
import pytest

import shipsim
from shipsim.core.notes import Notes
from shipsim.design.selection.library import Offer, catalogue, rerated
from shipsim.design.selection.profile import cells_of
from shipsim.documents.library import Libraries
from shipsim.documents.profile import Profile
from shipsim.files.documents import describe
from shipsim.report.pages import report_for

BRIEFLY = {"ranking_length": 2}


def cells(notes=None, **profile):
    return cells_of(describe(profile, Profile), None, None, "profile", notes or Notes())


def test_a_normal_load_falls_into_sarris_bins_and_keeps_its_moments():
    spread = {"hotel_load_kw": 2377, "hotel_load_deviation_kw": 408, "hotel_load_step_kw": 200}
    found = cells(table="ddg51-speed-profile", **spread)
    assert np.unique(found.hotel_load_kw).tolist() == list(range(1200, 3601, 200))
    assert found.mean_load_kw == pytest.approx(2377, rel=1e-3)
    assert np.sqrt(found.share @ (found.hotel_load_kw - 2377) ** 2) == pytest.approx(408, rel=0.01)


def test_a_matrix_has_speed_down_and_load_across(tmp_path):
    file = tmp_path / "profile.csv"
    file.write_text("speed_knots \\ hotel_load_kw,200,400\n10,30,20\n15,0,50\n")
    assert cells(table=str(file)).entries() == [(10, 200, 0.3), (10, 400, 0.2), (15, 400, 0.5)]


def test_the_profile_that_is_written_can_be_read_again(select, tmp_path):
    result = select(**BRIEFLY)
    result.profile.to_csv(file := tmp_path / "profile.csv", index=False)
    assert cells(table=str(file)).entries() == list(result.profile.itertuples(index=False))


def test_percentages_that_miss_a_hundred_are_scaled_with_a_warning():
    notes = Notes()
    found = cells(notes, table={"speed_knots": [5, 9], "time_percent": [20, 60]}, hotel_load_kw=1)
    assert found.share.tolist() == [0.25, 0.75]
    assert "80 %" in notes.warnings[0]


def test_a_time_series_is_weighted_by_time_and_not_by_samples():
    series = {
        "time_s": [0, 1, 2, 3, 100, 100, 400],
        "speed_knots": [7.3] * 5 + [-12.0] * 2,
        "hotel_load_kw": [210] * 5 + [330] * 2,
    }
    assert cells(timeseries=series).entries() == [(7.3, 210, 0.25), (12, 330, 0.75)]


@pytest.mark.parametrize(
    ("rpm", "frequency", "expected"),
    [(1845, 60, 1800), (1710, 60, 1800), (1455, 60, None), (1455, 50, 1500), (750, None, 750)],
)
def test_a_diesel_is_rerated_to_a_generator_speed_within_five_percent(rpm, frequency, expected):
    engine = Offer(model="any", kind="diesel", rated_rpm=rpm, rated_power_kw=1000, mass_t=1)
    found = rerated(engine, frequency, exponent=1)
    assert (found and found.rated_rpm) == expected
    assert not found or found.rated_power_kw == pytest.approx(1000 * expected / rpm, abs=0.05)


def test_a_new_engine_joins_the_libraries_that_it_suits():
    figures = {"rated_power_kw": 4000, "sfc_g_per_kwh": 175, "mass_t": 80}
    own = [
        {"model": "slow", "rated_rpm": 150, **figures},
        {"model": "set", "rated_rpm": 720, **figures},
    ]
    notes = Notes()
    found = catalogue(describe({"engines": own}, Libraries), notes)
    models = {role: {engine.model for engine in shelf} for role, shelf in found.items()}
    assert (len(models["propulsion"]), len(models["ship_service"])) == (57 + 2, 52 + 1)
    assert "set" in models["integrated"]
    assert not notes.warnings


def test_two_lines_serve_a_single_screw_tanker_whose_own_plant_is_the_baseline(tmp_path, small):
    (tmp_path / "year.csv").write_text("speed_knots,time_h\n0,2000\n11,3000\n13,3000\n")
    (tmp_path / "s.toml").write_text(
        'format = 1\nship = "tanker-fixed-pitch"\nprofile = "year.csv"'
    )
    result = shipsim.select_machinery(tmp_path / "s.toml", overrides=BRIEFLY)
    at_sea = shipsim.solve_steady(
        "tanker-fixed-pitch", speeds_knots=[11, 13], power="auto", control="constant_pitch"
    ).points["fuel_kg_per_h"]
    in_port = result.by_speed.query("plant == 'as built' and speed_knots == 0")["fuel_kg_per_h"]
    expected = (3 * at_sea.sum() + 2 * in_port.item()) / 8
    assert result.baseline["fuel_kg_per_h"] == pytest.approx(expected)
    assert_exact(result)
    leaders = result.families.set_index("family")["plant"]
    assert result.ships[leaders["mechanical"]].propeller.controllable
    assert not result.ships[leaders["integrated"]].propeller.controllable


@pytest.mark.parametrize(
    "resistance",
    [
        {"model": "holtrop"},
        {"model": "table", "table": {"speed_knots": [8, 15], "resistance_kn": [70, 330]}},
        {"model": "power", "table": {"speed_knots": [8, 15], "delivered_power_kw": [500, 4200]}},
    ],
    ids=lambda resistance: resistance["model"],
)
def test_a_bare_hull_of_any_level_is_given_a_propeller(small, resistance):
    ship = {
        "hull": {"length_m": 90, "breadth_m": 19, "draught_m": 6, "displacement_t": 7000},
        "resistance": resistance,
        "shafts": [{"name": "port"}, {"name": "starboard"}],
        "operation": {"hotel_load_kw": 400, "sea_margin": 0.15, "wind_speed_knots": 15},
    }
    profile = {"speed_knots": [0, 2, 11, 14], "time_percent": [20, 30, 40, 10]}
    result = shipsim.select_machinery(small(ship=ship, profile=profile), overrides=BRIEFLY)
    assert result.baseline is None
    assert result.ships["plant 1"].propeller.diameter_m == pytest.approx(0.7 * 6)
    assert_exact(result)


def assert_exact(result):
    for plants in (result.ranking, result.families):
        steady = plants["steady_fuel_kg_per_h"].tolist()
        assert plants["fuel_kg_per_h"].tolist() == pytest.approx(steady, rel=1e-7)


def test_a_power_table_alone_warns_that_its_plants_cannot_be_run(select):
    assert "`run` will not take" in select(**BRIEFLY).warnings[0]


def test_a_named_plant_can_be_the_baseline(select):
    plant = {
        "name": "old",
        "layout": "single",
        "main_engine": "T3000",
        "generator_sets": {"S700": 3},
    }
    result = select(plants=[plant], baseline="old", **BRIEFLY)
    best, old = result.ranking.iloc[0], result.baseline["fuel_kg_per_h"]
    assert best["saving_percent"] == pytest.approx(100 * (1 - best["fuel_kg_per_h"] / old))


@pytest.mark.parametrize(
    ("overrides", "said"),
    [
        ({"libraries.exclude": ["D90"]}, "Did you mean 'D900'"),
        ({"libraries.engines": [{"model": "D2660"}]}, "needs rated_rpm.*Did you mean 'D2600'"),
        ({"libraries.engines": [{"model": "D900", "fuel": "coal"}]}, "libraries.D900.fuel"),
        ({"libraries.engines": [{"model": "D900", "min_rpm": 2000}]}, "libraries.D900: min_rpm"),
        ({"libraries.exclude": ["*"]}, "no mechanical plant.*0 kW"),
        ({"ship.operation": {}}, "profile.hotel_load_kw: is missing"),
        ({"ship.resistance": None}, "resistance: is missing"),
        ({"profile": [{"speed_knots": 0, "time_h": 1}]}, "no row has time under way"),
        ({"profile": {"scenario": "nowhere"}}, "profile.scenario: there is no file"),
        ({"limits": {"families": ["integrated"], "layouts": ["or"]}}, "four_sets, three_sets"),
        ({"plants": [{"name": "a", "layout": "or"}]}, "plants.a.cruise_engine: is missing"),
        ({"plants": [{"name": "a", "layout": "single", "main_engine": "D900"}]}, "at least 2"),
        ({"baseline": "none"}, "not the name of one of `plants`"),
        ({"fuel": "MGOO"}, "Did you mean 'MGO'"),
    ],
)
def test_bad_input_is_refused_with_its_key(select, overrides, said):
    with pytest.raises(shipsim.InputError, match=said):
        select(**overrides)


def test_a_ship_that_no_library_plant_beats_is_told_so(select):
    own = {"rated_power_kw": 2800, "rated_rpm": 750, "gear_ratio": 4, "sfc_g_per_kwh": 165}
    machinery = {
        "ship.engines": [{"name": f"{n}-main", "drives": n, **own} for n in ("port", "starboard")],
        "ship.generator_sets": [{"name": "set", "rated_power_kw": 500, "sfc_g_per_kwh": 190}],
    }
    result = select(**BRIEFLY, **machinery)
    assert result.summary()["beats_baseline"] is False
    assert any("Nothing in the library beats 'as built'" in text for text in result.warnings)
    assert "Best" not in report_for(result).subtitle
