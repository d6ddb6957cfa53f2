"""`fit trial` with manoeuvres. The synthetic ones are sailed by `run`, with known values."""

import json

import numpy as np
import pandas as pd
import pytest
from typer.testing import CliRunner

import shipsim
from shipsim.calibration.identification import identify
from shipsim.cli import app
from shipsim.errors import InputError
from tests.report.test_reports import NOT_FOR_READERS, visible_text
from tests.support.ships import sail, ship, steady

FIXED = "tanker-fixed-pitch"
MASS, ENGINE = "hull.added_mass_fraction", "engines.main-engine"


def truth(name, added_mass=None, **engine):
    data = ship(name)
    data["engines"][0] |= engine
    data["hull"] |= {"added_mass_fraction": added_mass} if added_mass else {}
    return data


def measured(data, kind, start, end):
    legs = [{"lever": -1 if kind == "crash_stop" else 1, "until_speed_knots": end}]
    if kind == "coast_down":
        legs = [{"speed_knots": start, "duration_s": 1}, {"power": "off", "until_speed_knots": end}]
    options = {"operation": {"sea_margin": 0}, "output_interval_s": 0.25}
    run = sail(data, *legs, initial_speed_knots=start, **options)
    leg, series = run.legs.iloc[-1], run.timeseries
    row = {"kind": kind, "initial_speed_knots": start, "final_speed_knots": end}
    row |= {"time_s": leg["duration_s"], "distance_m": leg["distance_nmi"] * 1852}
    if kind == "crash_stop":
        astern = (series["shaft_rpm"] < 0) | (series["pitch_ratio"] < 0)
        row["astern_time_s"] = series["time_s"][astern].iloc[0]
    return row, series


def by_key(result):
    return {row["key"]: row for row in result.summary()["parameters"]}


def test_known_values_are_recovered_and_written(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    data = truth(FIXED, 0.15, reversing_rpm=50, astern_torque_fraction=0.7)
    rows = [measured(data, "crash_stop", 13, 0)[0], measured(data, "coast_down", 13, 6)[0]]
    pd.DataFrame(rows).to_csv(tmp_path / "trial.csv", index=False)
    options = ["--manoeuvres", "trial.csv", "--out", "out"]
    done = CliRunner().invoke(app, ["fit", "trial", FIXED, *options])
    assert "no validation" in done.stdout

    fitted = shipsim.load(tmp_path / "out/calibrated.toml")
    assert fitted.hull.added_mass_fraction == pytest.approx(0.15, abs=0.005)
    assert fitted.engines[0].reversing_rpm == pytest.approx(50, rel=0.02)
    assert fitted.engines[0].astern_torque_fraction == pytest.approx(0.7, rel=0.03)
    assert fitted.control == shipsim.load(FIXED).control
    summary = json.loads((tmp_path / "out/summary.json").read_text())
    assert summary["undetermined"] == ["control.shaft_ramp_rpm_per_s"]
    assert not NOT_FOR_READERS.search(visible_text((tmp_path / "out/report.html").read_text()))


def test_a_coast_down_gives_added_mass_in_closed_form_and_names_the_rest():
    """Her time goes with her whole mass, so an error of 2 % in it is 2 % of that."""
    row, _ = measured(truth(FIXED, 0.1), "coast_down", 12, 6)
    row |= {"time_s": row["time_s"] * 1.2 / 1.1, "distance_m": None}
    result = shipsim.fit_trial(FIXED, manoeuvres=[row])
    assert by_key(result)[MASS]["value"] == pytest.approx(0.2, abs=0.003)
    assert by_key(result)[MASS]["standard_error"] == pytest.approx(0.02 * 1.2, rel=0.05)
    assert result.ship.engines == shipsim.load(FIXED).engines
    assert any(f"cannot determine {ENGINE}.astern_torque_fraction" in w for w in result.warnings)

    slow = shipsim.fit_trial(FIXED, manoeuvres=[row | {"time_s": 1.2 * row["time_s"]}])
    assert (by_key(slow)[MASS]["status"], by_key(slow)[MASS]["value"]) == ("at_bound", 0.3)


def test_a_history_gives_the_ramp():
    data = truth(FIXED) | {"control": {"shaft_ramp_rpm_per_s": 0.6}}
    row, series = measured(data, "acceleration", 6, 10)
    history = series[["time_s", "shaft_rpm"]][::40].to_dict("records")
    row |= {"time_s": None, "distance_m": None}
    result = shipsim.fit_trial(FIXED, manoeuvres=[row], history=history, hold=MASS)
    assert result.ship.control.shaft_ramp_rpm_per_s == pytest.approx(0.6, rel=0.03)
    assert by_key(result)[MASS]["status"] == "held"


def test_a_crash_stop_gives_the_pitch_stroke():
    data = truth("tanker")
    data["propeller"]["pitch_stroke_s"] = 70
    row, _ = measured(data, "crash_stop", 12, 0)
    result = shipsim.fit_trial("tanker", manoeuvres=[row], hold="shaft_ramp_rpm_per_s")
    assert result.ship.propeller.pitch_stroke_s == pytest.approx(70, rel=0.03)


def test_collinear_idle_and_swamped_parameters_are_told_apart():
    columns = {"a": [4, 4, 0], "twin": [3, 3, 0], "idle": [0, 0, 0.1]}

    def fit(data):
        def residuals(x):
            return sum((np.multiply(columns[k], v) for k, v in x.items()), -np.array(data, float))

        return identify(residuals, dict.fromkeys(columns, (-3.0, 3.0)))

    found = fit([2, 2, 0])
    assert found.values == pytest.approx({"a": 0.5})
    assert found.errors == pytest.approx({"a": 32**-0.5})
    assert found.undetermined == {"twin": ["a"], "idle": []}
    assert fit([2, 2, 3]).errors == pytest.approx({"a": (9 / 2 / 32) ** 0.5})
    assert (fit([2, 2, 30]).values, fit([2, 2, 30]).swamped) == ({}, ["a"])


def test_astern_torque_limits_a_run_and_the_steady_solver_alike():
    data, order = truth(FIXED, astern_torque_fraction=0.5), {"lever": -1, "duration_s": 200}
    end = sail(data, order | {"bollard": True}).timeseries.iloc[-1]
    engine = shipsim.load(FIXED).engines[0]
    envelope = engine.rated_power_kw * (end["main-engine.engine_rpm"] / engine.rated_rpm) ** 2
    assert end["main-engine.power_kw"] == pytest.approx(0.5 * envelope, rel=0.02)
    for knots, share in ((-5, 0.5), (5, 1)):
        own, full = (steady(each, knots)["engine_load_fraction"] for each in (data, truth(FIXED)))
        assert share * own == pytest.approx(full)


STOP = {"kind": "Crash stop", "initial_speed_knots": 13, "time_s": 500}


@pytest.mark.parametrize(
    ("options", "told"),
    [
        ({"manoeuvres": [STOP | {"distance_m": 1.1}]}, "metres and seconds"),
        ({"manoeuvres": [STOP | {"kind": "coast-down"}]}, "never quite stops"),
        ({"manoeuvres": [STOP | {"time_s": None}]}, "nothing measured"),
        ({"manoeuvres": [STOP | {"kind": "acceleration", "final_speed_knots": 25}]}, "not reached"),
        ({"manoeuvres": [STOP], "hold": "added_mass"}, "added_mass_fraction"),
        ({"manoeuvres": [STOP, STOP], "history": [{"time_s": 1, "shaft_rpm": 9}]}, "names no"),
    ],
)
def test_bad_manoeuvres_are_refused(options, told):
    with pytest.raises(InputError, match=told):
        shipsim.fit_trial(FIXED, **options)
