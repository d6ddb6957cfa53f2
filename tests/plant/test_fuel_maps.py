"""Each way of describing consumption meets its own data, and idles on some fuel."""

import numpy as np
import pytest

import shipsim
from shipsim.bundled import ENGINE_MAPS, read_rows
from shipsim.files.documents import describe
from shipsim.physics.engine import sui_fuel, sui_torque
from shipsim.system.vessel import assemble
from shipsim.units import RPM
from tests.support.ships import ship

SFC_TABLE = {"power_kw": [500, 1000, 2000], "sfc_g_per_kwh": [260, 220, 200]}


def engine(**keys):
    data = ship("tanker", shaft_machines=[])
    own = {"name": "e", "rated_power_kw": 2000, "rated_rpm": 1000, "min_rpm": 400, "gear_ratio": 6}
    data["engines"] = [own | keys]
    return assemble(describe(data, shipsim.Ship)).engines[0]


def kg_per_h(unit, rpm, kw):
    return unit.fuel_rate(rpm * RPM, kw * 1e3) * 3600


def test_sui_fuel_inverts_sui_torque():
    coefficients = (-0.0099, -0.2046, 0.9342, -0.1056, 0.0179)
    fuel, speed = np.meshgrid(np.linspace(0, 1.1, 12), np.linspace(0.3, 1, 8))
    torque = sui_torque(fuel, speed, *coefficients)
    assert sui_fuel(torque, speed, *coefficients) == pytest.approx(fuel)
    assert (torque[:, 0] < 0).all()  # no fuel, no power


def test_table_is_linear_in_fuel_rate_and_runs_on_to_an_idle_rate():
    unit = engine(consumption={"model": "table", "table": SFC_TABLE})
    assert [kg_per_h(unit, 700, kw) for kw in (0, 500, 750, 2000)] == pytest.approx(
        [40, 130, 175, 400]
    )


def test_table_linear_in_sfc_holds_its_rate_below_the_first_point():
    unit = engine(consumption={"model": "table", "table": SFC_TABLE, "interpolate": "sfc"})
    rates = [kg_per_h(unit, 700, kw) for kw in (0, 250, 750)]
    assert rates == pytest.approx([130, 130, 750 * 0.240], rel=1e-5)


def test_idle_rate_stays_above_zero_when_the_table_points_below_it():
    table = {"load_fraction": [0.5, 1], "sfc_g_per_kwh": [190, 200]}
    assert kg_per_h(engine(consumption={"model": "table", "table": table}), 400, 0) > 0


def test_polynomial_is_in_kilowatts_and_scaled_by_heating_value():
    unit = engine(
        fuel="HFO", consumption={"model": "polynomial", "coefficients_kg_per_h": [30, 0.15, 2e-5]}
    )
    assert kg_per_h(unit, 900, 1234) == pytest.approx((30 + 185.1 + 30.455) * 427 / 415, rel=1e-5)


@pytest.mark.parametrize("name", ["diesel-medium-speed", "diesel-high-speed"])
def test_scattered_map_meets_its_points_and_rises_with_power(name):
    rows = [
        {key: float(cell) for key, cell in row.items() if cell}
        for row in read_rows(ENGINE_MAPS / f"{name}.csv")
        if row["sfc_g_per_kwh"]
    ]
    top_rpm, top_kw = rows[-1]["engine_rpm"], rows[-1]["power_kw"]
    unit = engine(
        rated_power_kw=top_kw,
        rated_rpm=top_rpm,
        gear_ratio=top_rpm / 167,
        consumption={"model": "table", "table": name},
    )
    for row in rows:
        sfc = kg_per_h(unit, row["engine_rpm"], row["power_kw"]) / row["power_kw"] * 1e3
        assert sfc == pytest.approx(row["sfc_g_per_kwh"], rel=1e-4)
    assert kg_per_h(unit, top_rpm, 0) == pytest.approx(0.08 * kg_per_h(unit, top_rpm, top_kw), 1e-3)
    for rpm in np.linspace(0.45, 1, 12) * top_rpm:
        rates = kg_per_h(unit, rpm, np.linspace(0, top_kw, 60))
        assert rates[0] > 0
        assert (np.diff(rates) > 0).all()


@pytest.mark.parametrize("kind", ["diesel", "gas_turbine"])
def test_general_map_is_scaled_to_the_engines_own_sfc(kind):
    unit = engine(kind=kind, sfc_g_per_kwh=230)
    assert kg_per_h(unit, 1000, 2000) == pytest.approx(460)
    assert kg_per_h(unit, 1000, 200) / 200 > 0.26


def test_normalised_map_is_scaled_by_speed_range_envelope_and_sfc_range():
    rows = [
        {"speed": s, "power": p, "sfc": 1 - 0.5 * s - 0.4 * p}
        for s in (0, 0.5, 1)
        for p in (0.25, 0.5, 1)
    ]
    consumption = {
        "model": "normalised",
        "table": rows,
        "min_sfc_g_per_kwh": 180,
        "max_sfc_g_per_kwh": 280,
    }
    # Half way from 400 to 1,000 rpm the limit is 2,000 kW × 0.7², and half of that is 490 kW.
    assert kg_per_h(engine(consumption=consumption), 700, 490) == pytest.approx(
        490 * 0.235, rel=1e-3
    )


SHOP_TEST = {"power_kw": [500, 1000, 1500, 2000], "sfc_g_per_kwh": [205, 191, 186, 190]}


def tabled(model="table", **columns):
    scale = {"sfc_g_per_kwh": 190} if model == "scaled" else {}
    return {"consumption": {"model": model, "table": SHOP_TEST | columns, **scale}}


def vessel(**keys):
    own = {"name": "e", "rated_power_kw": 2000, "rated_rpm": 1000, "min_rpm": 400, "gear_ratio": 6}
    return describe(ship("tanker", shaft_machines=[]) | {"engines": [own | keys]}, shipsim.Ship)


def warnings(**keys):
    return " ".join(assemble(vessel(**keys)).notes.warnings)


@pytest.mark.parametrize("model", ["table", "scaled"])
@pytest.mark.parametrize(
    "rpm",
    [
        [630, 794, 909, 1000],
        [645, 780, 925, 1000],
        [1002, 999, 1001, 998],
        [1030, 1020, 1010, 1000],
    ],
    ids=["propeller law", "with scatter", "constant speed", "droop"],
)
def test_points_along_one_line_are_a_curve(model, rpm):
    unit = engine(fuel="MGO", **tabled(model, engine_rpm=rpm))
    for speed in (500, 1000):
        assert kg_per_h(unit, speed, 500) == pytest.approx(0.205 * 500)
        assert kg_per_h(unit, speed, 750) == pytest.approx((102.5 + 191) / 2)


def test_scattered_readings_along_a_propeller_law_give_its_curve():
    random = np.random.default_rng(1)
    power = random.uniform(400, 2000, 120)
    table = {
        "power_kw": power.tolist(),
        "engine_rpm": (1000 * (power / 2000) ** (1 / 3) * random.normal(1, 0.02, 120)).tolist(),
        "fuel_kg_per_h": ((30 + 0.175 * power) * random.normal(1, 0.01, 120)).tolist(),
    }
    unit = engine(consumption={"model": "table", "table": table})
    asked = np.linspace(400, 2000, 9)
    assert kg_per_h(unit, 1000, asked) == pytest.approx(30 + 0.175 * asked, rel=0.02)


def test_a_thin_map_stays_credible_away_from_its_points():
    table = {
        "engine_rpm": [630, 794, 909, 1000, 1000],
        "power_kw": [500, 1000, 1500, 2000, 1100],
        "sfc_g_per_kwh": [205, 191, 186, 190, 200],
    }
    unit = engine(consumption={"model": "table", "table": table})
    assert kg_per_h(unit, 1000, 1100) == pytest.approx(220, rel=1e-4)
    assert 0.2 < kg_per_h(unit, 1000, 500) / 500 < 0.26


@pytest.mark.parametrize(("control", "far"), [("constant_speed", True), ("constant_pitch", False)])
def test_a_table_read_far_from_its_points_warns_in_runs_and_steady_points(control, far):
    table = {
        "load_fraction": [0.25, 0.5, 0.75, 1],
        "engine_rpm": [105, 133, 152, 167],
        "sfc_g_per_kwh": [195, 181, 176, 180],
    }
    data = ship("tanker")
    data["engines"][0]["consumption"] = {"model": "table", "table": table}
    leg = {"speed_knots": 10, "duration_h": 1, "control": control, "power": "aux"}
    run = shipsim.run(
        describe({"ship": data, "initial_speed_knots": 10, "legs": [leg]}, shipsim.Scenario)
    )
    steady = shipsim.solve_steady(
        run.scenario.ship, speeds_knots=[10], control=[control], power=["aux"]
    )
    for result in (run, steady):
        assert any("far from its points" in text for text in result.warnings) == far
        assert any(each.value == "a curve over power" for each in result.assumptions)


@pytest.mark.parametrize(
    "keys",
    [
        {"sfc_g_per_kwh": 148},
        {"sfc_g_per_kwh": 380},
        {"sfc_g_per_kwh": 170, "kind": "gas_turbine"},
        tabled(sfc_g_per_kwh=[205, 191, 136, 190]),
    ],
)
def test_an_efficiency_that_no_engine_has_is_warned_of(keys):
    assert "is unlikely" in warnings(**keys)
    assert not warnings(sfc_g_per_kwh=185)


def test_a_fuel_rate_that_falls_with_power_is_warned_of():
    assert "falls as power rises" in warnings(**tabled(sfc_g_per_kwh=[502, 191, 186, 190]))


def test_figures_are_of_iso_fuel_unless_said_to_be_of_the_engines_own():
    gas = {"fuel": "LNG", "sfc_g_per_kwh": 165}
    assert "rescaled by 0.890" in warnings(**gas)
    assert kg_per_h(engine(**gas, sfc_basis="iso"), 1000, 2000) == pytest.approx(330 * 427 / 480)
    assert kg_per_h(engine(**gas, sfc_basis="own_fuel"), 1000, 2000) == pytest.approx(330)
    assert not warnings(**gas, sfc_basis="iso") + warnings(**gas, sfc_basis="own_fuel")
    oil = assemble(vessel(fuel="HFO", sfc_g_per_kwh=185)).notes
    assert not oil.warnings
    assert any("rescaled by 1.029 to HFO" in each.reason for each in oil.assumptions)


def test_the_static_commands_warn_of_a_table_read_far_from_its_points():
    def far(result):
        return any("far from its points" in text for text in result.warnings)

    assert far(shipsim.endurance("doerry-2"))
    assert not far(shipsim.endurance("dds-mechanical"))
    sets = shipsim.Ship(generator_sets=[{"name": "set", "rated_power_kw": 2000, **tabled()}])
    assert far(shipsim.dispatch(sets, [1500, 100, 900]))
    assert not far(shipsim.dispatch(sets, [1500, 600, 900]))
