import tomllib

import pytest
from pytest import approx

import shipsim
from shipsim.documents.scenario import Scenario
from shipsim.report.snippets import schedule_block

FILES = ["dds-mechanical", "dds-integrated", "doerry-1", "doerry-2"]


@pytest.mark.parametrize("name", FILES)
def test_no_run_burns_more_than_under_the_published_schedule(name):
    same_rules = {"dispatch_rules.min_load_fraction": 0}
    own = shipsim.endurance(name)
    best = shipsim.endurance(name, optimal=True, overrides=same_rules)
    assert all("far from its points" in text for text in best.warnings)  # they start at half load
    rates = best.runs["fuel_kg_per_h"] / own.runs["fuel_kg_per_h"]
    assert rates.max() <= 1 + 1e-7
    assert best.optimum.saving_t == approx(own.endurance_fuel_t - best.endurance_fuel_t, abs=1e-5)


def test_unequal_sharing_beats_the_standards_even_one_by_the_hand_figure():
    """At 3,000 kW: 600 kW at 660 g/kWh and 2,400 kW at 270, against twice 1,500 kW at 375."""
    own, best = (shipsim.endurance("dds-mechanical", optimal=o).runs for o in (False, True))
    assert own["fuel_kg_per_h"][0] - best["fuel_kg_per_h"][0] == approx(1125 - 396 - 648, rel=1e-3)


@pytest.mark.parametrize("name", FILES)
def test_the_written_ship_follows_the_optimum(name, tmp_path):
    best = shipsim.endurance(name, optimal=True)
    shipsim.save(best, tmp_path)
    again = shipsim.endurance(name, overrides={"ship": str(tmp_path / "optimal-ship.toml")})
    rates = again.runs["fuel_kg_per_h"] / best.runs["fuel_kg_per_h"]
    assert rates.between(1 - 1e-5, 1.0006).all()


@pytest.mark.parametrize("form", ["printed", "csv"])
def test_the_simulator_sails_the_optimal_schedule(study, form, tmp_path):
    asked = {"transit_distance_nmi": 100, "endurance_speed_knots": 20}
    keys = {"operation": {"hotel_load_kw": 3300}, "dispatch_rules": {"min_load_fraction": 0.1}}
    best = shipsim.endurance(study(asked, ship=shipsim.load("ddg51"), **keys), optimal=True)
    assert best.optimum.saving_percent > 0.1
    if form == "printed":
        printed = tomllib.loads(schedule_block(best.optimum.schedule).text)
        schedule = printed["power_management"]["schedule"]
    else:
        shipsim.save(best, tmp_path)
        schedule = str(tmp_path / "schedule.csv")
    scenario = Scenario(
        ship=shipsim.load("ddg51", overrides={"power_management.schedule": schedule}),
        initial_speed_knots=20,
        operation={"hotel_load_kw": 3300, "sea_margin": 0, "power": "least_fuel"},
        legs=[{"speed_knots": 20, "distance_nmi": 100}],
    )
    assert shipsim.run(scenario).summary()["fuel_t"] == approx(best.transit_fuel_t, rel=6e-4)


def test_a_schedule_that_breaks_the_rules_is_pointed_out():
    result = shipsim.annual("doerry-3", optimal=True)
    assert "breaks dispatch_rules at 5, 10 knots" in result.warnings[-1]


def test_rules_that_cannot_be_kept_are_relaxed_with_a_warning():
    changes = {"dispatch_rules": {"min_load_fraction": 0.5}}
    result = shipsim.endurance("dds-mechanical", optimal=True, overrides=changes)
    assert "no dispatch obeys dispatch_rules" in result.warnings[0]


def test_the_optimum_stands_where_the_ships_own_schedule_ends_too_soon():
    short = [{"up_to_kw": 6000, "generator_sets": "atg-1 + atg-2"}]
    changes = {"ship.power_management.schedule": short}
    result = shipsim.endurance("dds-integrated", optimal=True, overrides=changes)
    assert result.optimum.saving_t is None
    assert (
        result.endurance_fuel_t
        == shipsim.endurance("dds-integrated", optimal=True).endurance_fuel_t
    )
