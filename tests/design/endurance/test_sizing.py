import json

import numpy as np
import pytest
from pytest import approx

import shipsim
from shipsim import InputError

TRANSIT = {"transit_distance_nmi": 3000, "endurance_speed_knots": 15}
PROFILE = {"speed_knots": [0, 10], "time_fraction": [0.25, 0.75]}
ALL = TRANSIT | {
    "surge_distance_nmi": 1000,
    "sustained_speed_knots": 20,
    "presence_time_h": 600,
    "presence_profile": PROFILE,
}


def rate(knots, factor=1.0, service_kw=400):
    return 50 + 0.2 * factor * knots**3 + 10 + 0.25 * service_kw


def test_the_standards_defaults_apply_and_are_listed(study):
    unset = dict.fromkeys(
        ["sea_and_fouling_factor", "deterioration_allowance", "tailpipe_allowance"]
    )
    result = shipsim.endurance(study({"transit_distance_nmi": 3200}, **unset))
    burnable = rate(16, 1.1) * 200 * 1.05 / 1000
    assert result.transit_fuel_t == approx(burnable)
    assert result.tank_volume_m3 == approx(burnable / 0.95 / 0.85 * 1.05 / 0.98)
    assert (result.surge_fuel_t, result.presence_fuel_t) == (0, 0)
    assert {*unset, "requirements.endurance_speed_knots"} <= {a.key for a in result.assumptions}


def test_the_case_that_burns_most_governs(study):
    result = shipsim.endurance(study(ALL))
    assert result.surge_fuel_t == approx(rate(20) * 50 / 1000)
    assert result.governing_case == "presence"
    assert result.endurance_fuel_t == approx((0.25 * rate(0) + 0.75 * rate(10)) * 0.6)


def test_the_factor_may_vary_with_speed(study):
    factor = {"speed_knots": [10, 20], "factor": [1.3, 1.1]}
    result = shipsim.endurance(study(TRANSIT, sea_and_fouling_factor=factor))
    assert result.transit_fuel_t == approx(rate(15, 1.2) * 0.2)


@pytest.mark.parametrize(
    "margin", [{"sea_and_fouling_factor": 0.1}, {"operation": {"fouling_factor": 0.15}}]
)
def test_a_margin_is_not_taken_for_a_factor(study, margin):
    with pytest.raises(InputError, match=r"factor: is 0\.15?\. It must be at least 0\.5"):
        shipsim.endurance(study(TRANSIT, **margin))


def test_the_factor_replaces_the_ships_margin_but_yields_to_the_studys(study, simple_ship):
    simple_ship["operation"]["sea_margin"] = 0.5
    own = shipsim.endurance(study(TRANSIT, sea_and_fouling_factor=None))
    assert own.transit_fuel_t == approx(rate(15, 1.1) * 0.2)
    given = study(TRANSIT, sea_and_fouling_factor=None, operation={"sea_margin": 0.2})
    assert shipsim.endurance(given).transit_fuel_t == approx(rate(15, 1.2) * 0.2)


@pytest.mark.parametrize("header", ["Temperature [°F]", "temperature_f", "air_temperature_f"])
def test_a_load_table_may_call_the_air_temperature_just_temperature(tmp_path, header):
    loads = tmp_path / "loads.csv"
    loads.write_text(f"{header},Service load [kW]\n10,3000\n100,3900\n", encoding="utf-8")
    runs = shipsim.endurance("dds-mechanical", overrides={"hotel_loads": str(loads)}).runs
    assert runs["hotel_load_kw"][:3].tolist() == approx([3000, 3490, 3900])


def test_hotel_loads_are_interpolated_over_temperature_and_speed(study):
    loads = {
        "air_temperature_c": [0, 0, 40, 40],
        "speed_knots": [10, 20, 10, 20],
        "power_kw": [100, 200, 500, 800],
    }
    ambient = [
        {"air_temperature_c": 10, "time_fraction": 0.4},
        {"air_temperature_f": 104, "time_fraction": 0.6},
    ]
    result = shipsim.endurance(study(TRANSIT, hotel_loads=loads, ambient=ambient))
    assert result.runs["hotel_load_kw"].tolist() == approx([275, 650])
    assert result.transit_fuel_t == approx(rate(15, service_kw=0.4 * 275 + 0.6 * 650) * 0.2)


def test_a_ships_climate_load_follows_the_ambient_profile(study, simple_ship):
    simple_ship["operation"]["climate_load"] = {
        "air_temperature_c": [-20, 15, 40],
        "added_load_kw": [0, 0, 250],
    }
    loads = shipsim.endurance(study(TRANSIT)).runs["hotel_load_kw"]
    assert loads.tolist() == approx([400, 400, 400 + 10 * (68 / 1.8 - 15)])


def test_the_line_up_is_chosen_at_the_factored_power():
    def lineup(factor):
        changes = {"requirements.endurance_speed_knots": 20, "sea_and_fouling_factor": factor}
        return shipsim.endurance("dds-mechanical", overrides=changes).runs["lineup"][0]

    assert (lineup(1.0), lineup(1.1)) == ("trail-shaft", "split-plant")


def test_a_condition_may_have_its_own_line_ups():
    changes = {"conditions.mission.lineups": ["split-plant", "full-plant"]}
    runs = shipsim.endurance("dds-mechanical", overrides=changes).runs
    assert set(runs["lineup"][runs["case"] == "presence"]) == {"split-plant", "full-plant"}
    assert set(runs["lineup"][runs["case"] == "transit"]) == {"trail-shaft"}


def test_each_fuel_is_sized_by_its_own_worst_case(study, simple_ship):
    simple_ship["engines"][0]["fuel"] = "MDO"
    result = shipsim.endurance(study(ALL | {"presence_time_h": 500}))
    tanks = result.tanks.set_index("fuel")
    assert tanks["governing_case"].to_dict() == {"MDO": "transit", "MGO": "presence"}
    assert result.endurance_fuel_t == approx((50 + 0.2 * 15**3) * 0.2 + 110 * 0.5)


@pytest.mark.parametrize("method", ["segments", "quarter_fuel"])
def test_lightening_follows_the_steps_of_the_standard(study, method):
    def tonnes(hours, displacement):
        return 1.05 * hours * rate(15, (displacement / 2000) ** 1.5) / 1000

    burnt = 0.0
    for _ in range(5):
        burnt += tonnes(20, 2000 - burnt)
    expected = 2 * burnt if method == "segments" else tonnes(200, 2000 - tonnes(200, 2000) / 4)
    lightening = {"method": method, "segments": 5, "displacement_exponent": 1.5}
    result = shipsim.endurance(study(ALL, lightening=lightening, deterioration_allowance=1.05))
    assert result.transit_fuel_t == approx(expected)
    assert result.presence_fuel_t == approx(1.05 * shipsim.endurance(study(ALL)).presence_fuel_t)


def test_a_table_of_power_by_displacement_stands_for_the_exponent(study):
    table = {"displacement_t": [1000, 2000], "power_ratio": [0.5, 1]}
    by_table = shipsim.endurance(study(TRANSIT, lightening={"table": table}))
    by_law = shipsim.endurance(study(TRANSIT, lightening={"displacement_exponent": 1}))
    assert by_table.transit_fuel_t == approx(by_law.transit_fuel_t)


@pytest.mark.parametrize(("required", "best"), [(5, 400 ** (1 / 3)), (12, 12)])
def test_a_faster_transit_is_taken_only_if_it_burns_less(study, required, best):
    asked = TRANSIT | {"endurance_speed_knots": required, "transit_speeds": "faster"}
    result = shipsim.endurance(study(asked))
    assert result.cases["mean_speed_knots"][0] == approx(best, abs=0.05)
    assert result.transit_fuel_t == approx(3 * rate(best) / best, rel=1e-4)


def test_two_speeds_bridge_the_start_of_a_second_turbine():
    def transit(**keys):
        asked = {"transit_distance_nmi": 2000, "endurance_speed_knots": 20, **keys}
        return shipsim.endurance("dds-mechanical", overrides={"requirements": asked})

    plain, mixed = transit(), transit(transit_speeds="mixed")
    runs = mixed.runs
    assert set(runs["lineup"]) == {"trail-shaft", "split-plant"}
    assert runs["speed_knots"] @ runs["time_fraction"] == approx(20)
    own = transit(transit_profile={"speed_knots": [19, 24], "time_fraction": [0.8, 0.2]})
    assert mixed.transit_fuel_t < own.transit_fuel_t < 0.95 * plain.transit_fuel_t


@pytest.mark.parametrize("lightening", [None, {}, {"method": "quarter_fuel"}])
def test_the_tank_that_a_case_needs_gives_back_its_distance(study, lightening):
    sized = shipsim.endurance(study(TRANSIT, lightening=lightening, tailpipe_allowance=0.95))
    given = study(ALL, lightening=lightening, tailpipe_allowance=0.95)
    result = shipsim.endurance(given, tank_volume_m3=sized.tank_volume_m3)
    assert result.transit_range_nmi == approx(3000)
    assert result.time_on_station_h == approx(600 * sized.transit_fuel_t / result.presence_fuel_t)
    assert result.tank_suffices is False


def test_the_first_fuel_to_run_out_ends_the_range(study, simple_ship):
    simple_ship["engines"][0]["fuel"] = "MDO"
    asked = study({"endurance_speed_knots": 10}, tank={"fuel_t": {"MDO": 500, "MGO": 11}})
    result = shipsim.endurance(asked)
    assert result.transit_range_nmi == approx(1000)
    assert (result.endurance_fuel_t, result.governing_case) == (0, None)


@pytest.mark.parametrize("ship", ["tanker", "ddg51", "patrol-vessel", "ferry"])
def test_the_run_matrix_of_a_full_ship_adds_up_by_hand(study, ship):
    asked = ALL | {"endurance_speed_knots": 9, "sustained_speed_knots": 11}
    result = shipsim.endurance(study(asked, ship=shipsim.load(ship), sea_and_fouling_factor=1.1))
    runs, units = result.runs.set_index("run"), result.run_units
    loaded = units.dropna(subset="sfc_g_per_kwh")
    by_sfc = loaded["sfc_g_per_kwh"] * loaded["brake_power_kw"] / 1000
    assert by_sfc.tolist() == approx(loaded["fuel_kg_per_h"].tolist())
    assert units.groupby("run")["fuel_kg_per_h"].sum().tolist() == approx(
        list(runs["fuel_kg_per_h"])
    )
    weighted = (runs["fuel_kg_per_h"] * runs["time_fraction"]).groupby(runs["case"]).sum()
    assert weighted["presence"] * 0.6 == approx(result.presence_fuel_t)
    assert weighted["transit"] * 3000 / 9 / 1000 == approx(result.transit_fuel_t)

    calm = shipsim.solve_steady(ship, speeds_knots=[9], sea_margin=0, power=runs["lineup"][1])
    powers = calm.points["delivered_power_kw"].to_numpy(dtype=float, na_value=np.nan)
    assert np.isclose(1.1 * powers, runs["delivered_power_kw"][1]).any()
    json.dumps(result.summary(), allow_nan=False)


@pytest.mark.parametrize(
    ("name", "changes", "words"),
    [
        (
            "dds-mechanical",
            {"requirements.presence_profile.time_fraction": [0.2, 0.3, 0.25, 0.15, 0.08, 0.12]},
            r"presence_profile\.5\..*sum to .*1\.1, not 1",
        ),
        (
            "dds-mechanical",
            {"ambient": [{"air_temperature_f": 59, "time_fraction": 0.9}]},
            r"ambient\.0\..*sum to 0\.9",
        ),
        (
            "dds-integrated",
            {"ship.power_management.schedule.2.from_kw": 26000},
            r"schedule, row 3: starts at 26,000 kW.*gap",
        ),
        (
            "dds-mechanical",
            {"requirements.presence_profile.speed_knots": [5, 10, 15, 20, 25, 33]},
            r"presence_profile, row 6: the plant cannot carry the load at 33 knots.*would need",
        ),
        (
            "dds-mechanical",
            {"hotel_load_factor": 2},
            r"presence_profile, row 1: .*10 °F.*9,600 kW, but the supply is 9,000 kW",
        ),
        (
            "dds-integrated",
            {
                "ship.power_management.schedule": [
                    {"up_to_kw": 6000, "generator_sets": "atg-1 + atg-2"}
                ]
            },
            r"(?s)endurance_speed_knots: .*no row for 11,58.*sustained_speed_knots",
        ),
        ("doerry-1", {"requirements.presence_condition": "mision"}, "Did you mean 'mission'"),
        ("doerry-1", {"hotel_loads": [{"load": "prot", "power_kw": 1}]}, "Did you mean 'port'"),
        ("doerry-1", {"hotel_loads": [{"load": "port", "power_kw": 1}]}, "load 'starboard'"),
        ("doerry-1", {"hotel_loads": [{"power_kw": 1}, {"power_kw": 2}]}, "repeats an earlier row"),
        ("doerry-1", {"conditions.mision.power": "four-motors"}, "Did you mean 'mission'"),
        ("doerry-1", {"requirements": {}}, "asks for nothing"),
        ("doerry-1", {"requirements": {"surge_distance_nmi": 9}}, "needs sustained_speed_knots"),
        ("doerry-1", {"tank": {"fuel_t": {"HFO": 9}}}, "burns no 'HFO'"),
        ("dds-mechanical", {"lightening": {}}, "hull.displacement_t"),
        (
            "doerry-1",
            {"requirements.transit_profile": [{"speed_knots": 12, "time_fraction": 1}]},
            "averages 12 knots",
        ),
    ],
)
def test_what_cannot_be_is_an_error_that_says_where(name, changes, words):
    with pytest.raises(InputError, match=words):
        shipsim.endurance(name, overrides=changes)
