"""The solver against closed forms, the steady solver and itself."""

import math

import numpy as np
import pytest

import shipsim
from tests.support.invariants import assert_sound
from tests.support.ships import sail, ship, steady
from tests.support.weather_files import example

KNOT = 1852 / 3600
SCENARIOS = [
    "tanker-voyage",
    "tanker-acceleration",
    "tanker-crash-stop",
    "tanker-coast-down",
    "tanker-bollard-pull",
    "tanker-fixed-pitch-crash-stop",
    "hybrid-patrol",
    "ddg51-sprint",
    "electric-ferry",
]
TOTALS = ["fuel_t", "co2_t", "distance_nmi", "duration_h", "shore_energy_kwh"]


@pytest.mark.parametrize(
    "name", [example(e.name) for e in shipsim.examples() if e.kind == "scenario"]
)
def test_bundled_scenario_closes_its_balance_inside_its_limits(name):
    assert_sound(shipsim.run(name))


@pytest.mark.parametrize("name", SCENARIOS)
def test_bundled_scenario_warns_only_of_what_it_is_meant_to_show(name):
    expected = {
        "tanker-crash-stop": ["Astern pitch"],
        "tanker-acceleration": ["no load_programme"],
        "tanker-fixed-pitch-crash-stop": ["IMO's limit"],
    }
    warnings = shipsim.run(name).warnings
    for part, warning in zip(expected.get(name, []), warnings, strict=True):
        assert part in warning


@pytest.mark.parametrize("name", SCENARIOS)
def test_totals_hold_under_tighter_tolerances(name):
    usual, tight = shipsim.run(name), shipsim.run(name, overrides={"tolerance": 1e-6})
    for key in TOTALS:
        assert usual.totals[key] == pytest.approx(tight.totals[key], rel=5e-4)


@pytest.mark.parametrize("name", SCENARIOS)
def test_nothing_but_the_time_series_depends_on_the_output_interval(name):
    usual = shipsim.run(name).summary()
    for interval in (7.3, 1000):
        result = shipsim.run(name, overrides={"output_interval_s": interval})
        assert result.summary() == usual
        times = result.timeseries["time_s"].to_numpy()
        regular = np.arange(0, result.duration_s, interval)
        assert np.abs(times[np.searchsorted(times, regular - 1e-6)] - regular).max() < 1e-6


@pytest.mark.parametrize(
    ("name", "speed", "control", "power"),
    [
        *(
            ("tanker", 12, control, "aux")
            for control in ("constant_speed", "constant_pitch", "combinator")
        ),
        ("tanker", 9, "constant_speed", "pto"),
        ("tanker", 11, "constant_speed", "combined"),
        ("tanker", -4, "combinator", "aux"),
        ("tanker-fixed-pitch", 10, "constant_pitch", "aux"),
        ("tanker-fixed-pitch", -5, "constant_pitch", "aux"),
        ("ddg51", 15, "constant_pitch", "trail-shaft"),
        ("ddg51", 29, "combinator", "full-power"),
        ("patrol-vessel", 9, "constant_pitch", "patrol"),
        ("patrol-vessel", 17, "constant_pitch", "cruise"),
        ("patrol-vessel", 20.3, "combinator", "boost"),
    ],
)
def test_long_leg_settles_on_the_steady_point(name, speed, control, power):
    leg = {"speed_knots": speed, "control": control, "power": power}
    result = sail(name, leg | {"duration_h": 6}, leg | {"duration_h": 1})
    point, last, end = (
        steady(name, speed, control=control, power=power),
        result.legs.iloc[-1],
        result.timeseries.iloc[-1],
    )
    assert point["feasible"]
    assert last["final_speed_knots"] == pytest.approx(speed, rel=1e-3)
    assert last["fuel_t"] * 1e3 == pytest.approx(point["fuel_kg_per_h"], rel=1e-3)
    assert last["energy_conversion_effectiveness"] == pytest.approx(
        point["energy_conversion_effectiveness"], rel=1e-3
    )
    assert end.filter(like=".shaft_rpm").abs().max() == pytest.approx(
        abs(point["shaft_rpm"]), rel=1e-3
    )


def test_battery_drains_at_the_steady_rate():
    result = sail("ferry", {"speed_knots": 10, "duration_s": 900}, initial_speed_knots=10)
    power = result.timeseries["battery.power_kw"]
    assert power.to_numpy() == pytest.approx(
        steady("ferry", 10, power="electric")["battery_power_kw"], rel=1e-3
    )


@pytest.mark.parametrize("name", ["tanker", "ddg51", "patrol-vessel", "tanker-fixed-pitch"])
def test_run_starts_in_equilibrium(name):
    result = sail(name, {"speed_knots": 10, "duration_s": 300}, initial_speed_knots=10)
    assert result.events.empty
    for column in ("speed_knots", "shaft_rpm", "fuel_kg_per_h"):
        series = result.timeseries[column]
        assert series.to_numpy() == pytest.approx(series.iloc[0], rel=1e-4)


def test_coast_down_under_quadratic_resistance_follows_the_closed_form():
    table = {"speed_knots": [10, 20], "resistance_kn": [200, 800]}
    screw = {
        "model": "b_series",
        "diameter_m": 0.05,
        "pitch_ratio": 1,
        "area_ratio": 0.5,
        "blades": 4,
    }
    data = ship("tanker-fixed-pitch") | {
        "resistance": {"model": "table", "table": table},
        "propeller": screw,
    }
    leg = {"power": "off", "sea_margin": 0, "until_speed_knots": 3}
    result = sail(data, leg, initial_speed_knots=14)

    mass, drag, start = 16988 * 1025 * 1.08, 200e3 / (10 * KNOT) ** 2, 14 * KNOT
    time = result.timeseries["time_s"].to_numpy()
    speed = start / (1 + drag * start * time / mass)
    assert result.timeseries["speed_knots"].to_numpy() * KNOT == pytest.approx(speed, rel=3e-4)
    assert result.distance_nmi * 1852 == pytest.approx(mass / drag * math.log(14 / 3), rel=3e-4)


def test_energy_balance_fails_when_energy_is_lost(monkeypatch):
    """The check must be able to fail: here the kernel is given a lighter shaft than the books."""
    from shipsim.simulation.line_control import LineControl

    refresh = LineControl.refresh

    def miscounted(line):
        refresh(line)
        line.record.inertia = 10 * line.line.inertia

    monkeypatch.setattr(LineControl, "refresh", miscounted)
    result = shipsim.run("tanker-acceleration")
    assert result.energy_balance_error > 1e-3
    assert any("energy balance" in warning for warning in result.warnings)


@pytest.mark.parametrize("name", ["tanker", "tanker-fixed-pitch", "ferry"])
def test_run_starts_in_equilibrium_going_astern(name):
    series = sail(name, {"speed_knots": -4, "duration_s": 60}, initial_speed_knots=-4).timeseries
    assert series["shaft_rpm"].to_numpy() == pytest.approx(series["shaft_rpm"].iloc[0], rel=1e-4)
