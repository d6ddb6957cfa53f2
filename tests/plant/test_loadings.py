"""Loading conditions: named, interpolated, and estimated from the hull."""

import numpy as np
import pytest

import shipsim
from tests.design.test_merchant_hulls import DESIGN, KAMSARMAX

SPEEDS = [8, 12, 16]
SCREW = {"model": "b_series", "diameter_m": 7, "pitch_ratio": 0.7, "area_ratio": 0.5, "blades": 4}


def table(at_12_knots, key="resistance_kn", exponent=2):
    return {"speed_knots": SPEEDS, key: [at_12_knots * (v / 12) ** exponent for v in SPEEDS]}


LADEN = {"model": "table", "table": table(600), "wake_fraction": 0.35, "thrust_deduction": 0.2}
BALLAST = {
    **{"name": "ballast", "draught_forward_m": 5.45, "draught_aft_m": 7.45},
    **{"displacement_t": 40_000, "wake_fraction": 0.45},
    "resistance": {"model": "table", "table": table(450)},
}
PLANT = {
    "propeller": SCREW,
    "engines": [{"name": "main", "rated_power_kw": 12e3, "rated_rpm": 100, "sfc_g_per_kwh": 170}],
}


def ship(*loadings, resistance=LADEN, hull=(), **operation):
    hull = KAMSARMAX | {"loadings": loadings} | dict(hull)
    data = {"hull": hull, "resistance": resistance, "operation": operation}
    return shipsim.Ship.model_validate(data | PLANT)


def at_12(described):
    return shipsim.resistance(described, speeds_knots=[12]).points.iloc[0]


def power(described):
    return shipsim.solve_steady(described, speeds_knots=[12]).points["delivered_power_kw"][0]


def as_her_own(resistance_kn, wake):
    return ship(resistance=LADEN | {"table": table(resistance_kn), "wake_fraction": wake})


@pytest.mark.parametrize(
    ("operation", "resistance_kn", "wake"),
    [
        ({}, 600, 0.35),
        ({"loading": "laden"}, 600, 0.35),
        ({"loading": "ballast"}, 450, 0.45),
        ({"draught_m": 6.45}, 450, 0.45),
        ({"draught_m": 8.45}, 487.5, 0.425),
        ({"displacement_t": 67_750}, 525, 0.4),
    ],
)
def test_a_loading_is_named_or_interpolated(operation, resistance_kn, wake):
    loaded = ship(BALLAST, {"name": "laden"}, **operation)
    found = at_12(loaded)[["total_kn", "wake_fraction", "thrust_deduction"]]
    assert list(found) == pytest.approx([resistance_kn, wake, 0.2])
    assert power(loaded) == pytest.approx(power(as_her_own(resistance_kn, wake)))


def test_each_leg_sails_with_the_curve_wake_and_mass_of_its_loading():
    leg = {"speed_knots": 12, "duration_h": 3}
    legs = [leg | {"loading": "ballast"}, leg | {"draught_m": 14.45}]
    scenario = {"ship": ship(BALLAST), "initial_speed_knots": 12, "legs": legs}
    result = shipsim.run(shipsim.Scenario.model_validate(scenario))
    ends = result.timeseries.iloc[[0, -1]]
    expected = [power(as_her_own(450, 0.45)), power(as_her_own(600, 0.35))]
    assert list(ends["delivered_power_kw"]) == pytest.approx(expected, rel=1e-3)
    assert list(result.timeseries["speed_knots"].iloc[[1, -1]]) == pytest.approx([12, 12], rel=1e-3)
    gained = (95_500 - 40_000) * 1.08e3 * (12 * 1852 / 3600) ** 2 / 2
    assert abs(result.energy_out_kwh["displacement_change"]) == pytest.approx(
        gained / 3.6e6, rel=1e-3
    )


def test_without_a_curve_ballast_follows_the_wetted_area_and_the_flatness():
    holtrop = {"model": "holtrop", "wetted_area_m2": 12_000}
    keys = {"resistance": holtrop, "hull": {"kind": "bulk_carrier"}}
    laden, light = ship(**keys), ship(**keys, draught_m=6.8)
    flatter = 0.16e-3 * 32.26 * (1 / 6.8 - 1 / 14.45) * 1.025 / 2 * (12 * 1852 / 3600) ** 2 * 12_000
    left = 1 - 2 * (227 + 32.26) * (14.45 - 6.8) / 12_000
    assert at_12(light)["total_kn"] == pytest.approx(left * (at_12(laden)["total_kn"] + flatter))
    assert 0.7 < power(light) / power(laden) < 0.8
    named = ship({"name": "ballast", "draught_m": 6.8}, **keys, loading="ballast")
    assert power(named) == pytest.approx(power(light))


def test_a_loading_may_be_worked_out_by_holtrops_method():
    keys = {"draught_forward_m": 5.45, "draught_aft_m": 7.45}
    loaded = ship(BALLAST | {"resistance": {"model": "holtrop"}}, loading="ballast")
    alone = ship(
        resistance={"model": "holtrop", **keys}, hull={"draught_m": 6.45, "displacement_t": 40_000}
    )
    assert at_12(loaded)["total_kn"] == pytest.approx(at_12(alone)["total_kn"])
    assert at_12(loaded)["wake_fraction"] == 0.45


def test_speed_power_tables_need_no_propeller_or_dimensions():
    def curve(kw):
        return {"model": "power", "table": table(kw, "delivered_power_kw", 3)}

    light = {"name": "light", "displacement_t": 50_000, "resistance": curve(4000)}
    data = {"hull": {"displacement_t": 90_000, "loadings": [light]}, "resistance": curve(6000)}
    data |= {"engines": PLANT["engines"], "operation": {"displacement_t": 60_000}}
    assert power(shipsim.Ship.model_validate(data)) == pytest.approx(4500)


def test_a_screw_is_chosen_for_a_loading():
    def chosen(described, **design):
        overrides = {"propeller_design": DESIGN | design}
        return shipsim.select_propeller(described, overrides=overrides).best.delivered_power_kw

    assert chosen(ship(BALLAST), loading="ballast") == pytest.approx(chosen(as_her_own(450, 0.45)))


def test_a_trial_in_ballast_corrects_every_curve():
    measured = 0.9 * power(ship(BALLAST, loading="ballast"))
    point = {"speed_knots": 12, "delivered_power_kw": measured, "loading": "ballast"}
    fit = shipsim.fit_trial(ship(BALLAST), **point)
    assert fit.residuals["after_delivered_power_kw"][0] == pytest.approx(measured, rel=1e-4)
    assert power(fit.ship) == pytest.approx(0.9 * power(ship(BALLAST)), rel=1e-4)


def test_each_curve_has_its_own_range():
    short = {"model": "table", "table": {"speed_knots": [8, 11], "resistance_kn": [200, 380]}}
    described = ship(BALLAST | {"resistance": short}, loading="ballast")
    assert any("8 to 11" in w for w in shipsim.solve_steady(described, speeds_knots=[12]).warnings)


def test_a_screw_out_of_the_water_is_warned_of():
    warnings = shipsim.resistance(ship(BALLAST, draught_m=5)).warnings
    assert any("out of the water" in text for text in warnings)
    assert shipsim.resistance(ship(BALLAST, loading="ballast")).warnings == ()


@pytest.mark.parametrize(
    ("loadings", "operation", "words"),
    [
        ([BALLAST], {"loading": "balast"}, "Did you mean 'ballast'"),
        ([], {"loading": "ballast"}, r"Add \[\[hull.loadings"),
        ([BALLAST], {"loading": "ballast", "draught_m": 7}, "Keep one"),
        ([BALLAST, BALLAST], {}, "used twice"),
        ([BALLAST | {"displacement_t": 4e5}], {}, "floats no deeper"),
        ([{"name": "a", "draught_aft_m": 7}], {}, "the other end"),
        ([BALLAST | {"resistance": LADEN}], {}, "also in its resistance"),
        ([{"name": "a", "draught_m": 0.1}], {}, "loadings.0.draught_m: leaves the ship no"),
    ],
)
def test_a_faulty_loading_is_refused(loadings, operation, words):
    with pytest.raises((shipsim.InputError, ValueError), match=words):
        shipsim.resistance(ship(*loadings, **operation))


def test_a_name_and_a_draught_replace_each_other():
    named, deep = ship(BALLAST, loading="ballast").operation, ship(draught_m=9).operation
    assert (named.overridden_by(deep).loading, deep.overridden_by(named).draught_m) == (None, None)


FROUDE = np.array([0.12, 0.14, 0.16])
RESIDUAL = np.array([0.2e-3, 0.3e-3, 0.5e-3])
SPEED = FROUDE * np.sqrt(9.81 * 227)
TANK = 1.2 * 0.075 / (np.log10(SPEED * np.sqrt(7 / 227) * 7 / 1.1386e-6) - 2) ** 2 + RESIDUAL
SEA = 1.2 * 0.075 / (np.log10(SPEED * 227 / 1.1883e-6) - 2) ** 2 + RESIDUAL + 0.1e-3
ALLOWANCES = "form_factor = 1.2\ncorrelation_allowance = 0.0001\n"


@pytest.mark.parametrize(
    ("header", "values", "keys"),
    [
        ("froude_number,total_coefficient", SEA, ""),
        ("Fn,CTS x 1000", 1000 * SEA, ""),
        ("Fr,CR", RESIDUAL, ALLOWANCES),
        ("Fn [-],1000 CR", 1000 * RESIDUAL, ALLOWANCES),
        ("Fn,CR*10^3", 1000 * RESIDUAL, ALLOWANCES),
        ("Froude number,CR (x1000)", 1000 * RESIDUAL, ALLOWANCES),
        ("Fn,CR [10^-3]", 1000 * RESIDUAL, ALLOWANCES),
        ("Fr,CT×10³", 1000 * SEA, ""),
        ("Fn,CTM", TANK, ALLOWANCES + "model_length_m = 7"),
    ],
)
def test_a_tanks_coefficients_give_the_ships_resistance(tmp_path, header, values, keys):
    rows = [f"{fn},{value:.12f}" for fn, value in zip(FROUDE, values, strict=True)]
    (tmp_path / "tank.csv").write_text("\n".join([header, *rows]), encoding="utf-8")
    (tmp_path / "ship.toml").write_text(
        'format = 1\n[hull]\nlength_m = 227\n[resistance]\nmodel = "coefficients"\n'
        f'table = "tank.csv"\nwetted_area_m2 = 12000\n{keys}'
    )
    result = shipsim.resistance(tmp_path / "ship.toml", speeds_knots=SPEED * 3600 / 1852)
    assert list(result.points["total_kn"]) == pytest.approx(1.025 / 2 * SPEED**2 * 12_000 * SEA)
    assert result.warnings == ()
