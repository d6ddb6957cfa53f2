import json

import pandas as pd
import pytest
from typer.testing import CliRunner

import shipsim
from shipsim.cli import app
from shipsim.documents.operation import Operation
from shipsim.errors import InputError
from shipsim.steady.solver import SteadySolver
from shipsim.system.vessel import assemble
from shipsim.units import KNOT, RPM

COLUMNS = ["speed_knots", "shaft_rpm", "delivered_power_kw"]


def steady(ship, speeds, control="constant_pitch", margin=0.0):
    options = {"control": control, "power": "auto", "sea_margin": margin}
    points = shipsim.solve_steady(ship, speeds_knots=speeds, **options).points
    return points[[*COLUMNS, "pitch_ratio"]].astype(float)


@pytest.fixture
def written(tmp_path):
    def write(runs):
        pd.DataFrame(runs).to_csv(tmp_path / "trial.csv", index=False)
        return tmp_path / "trial.csv"

    return write


@pytest.mark.parametrize(("ship", "speeds"), [("tanker", [10, 12, 13.3]), ("ferry", [9, 11, 13])])
def test_the_file_written_sails_a_synthetic_trial(ship, speeds, written, tmp_path):
    trial = steady(ship, speeds)[COLUMNS] * [1, 0.97, 0.9]
    out = tmp_path / "out"
    done = CliRunner().invoke(
        app, ["fit", "trial", ship, str(written(trial)), "--out", str(out), "--json"]
    )
    summary = json.loads(done.stdout)
    factors = summary["shaft_speed_factor"], summary["delivered_power_factor"]
    assert factors == pytest.approx((0.97, 0.9), rel=1e-5)
    assert summary["rms_power_error_before"] == pytest.approx(1 / 0.9 - 1, rel=1e-4)
    assert summary["rms_power_error_after"] < 1e-3
    sailed = steady(out / "calibrated.toml", speeds)[COLUMNS]
    assert sailed.to_numpy() == pytest.approx(trial.to_numpy(), rel=1e-3)


def test_a_trial_at_constant_rpm_needs_its_pitch(written):
    truth = shipsim.fit_trial("tanker", shaft_speed_factor=1.02, delivered_power_factor=1.1).ship
    trial = steady(truth, [8, 10, 12], "constant_speed")
    fit = shipsim.fit_trial("tanker", written(trial))
    assert (fit.shaft_speed_factor, fit.delivered_power_factor) == pytest.approx(
        (1.02, 1.1), rel=1e-3
    )
    assert not fit.warnings
    assert "pitch_ratio" in shipsim.fit_trial("tanker", written(trial[COLUMNS][1:])).warnings[-1]
    with pytest.raises(InputError, match="if the pitch was changed"):
        shipsim.fit_trial("tanker", written(trial[COLUMNS]))


@pytest.mark.parametrize("ship", ["tanker", "ddg51"])
def test_brake_power_is_brought_to_the_propellers(ship, written):
    solver, runs = SteadySolver(assemble(shipsim.load(ship))), []
    for knots in (11, 13) if ship == "tanker" else (20, 28):
        point = solver.at_speed(knots * KNOT, Operation(control="constant_pitch", hotel_load_kw=0))
        power = sum(engine.power for engine in point.supply.engines) / 1e3
        rpm, pitch = point.shafts[0].speed / RPM, point.shafts[0].pitch
        runs.append({"speed_knots": knots, "brake_power_kw": power, "shaft_rpm": rpm, "P/D": pitch})
    assert shipsim.fit_trial(ship, written(runs)).delivered_power_factor == pytest.approx(
        1, abs=1e-5
    )


def test_a_hull_without_machinery_takes_shaft_power(written):
    runs = {"speed_knots": [25], "Power (MW)": [30.0], "shaft_rpm": [150]}
    fit = shipsim.fit_trial("ddg51-hull", written(runs))
    assert fit.residuals["after_delivered_power_kw"][0] == pytest.approx(0.99 * 30_000, rel=1e-3)


def test_weather_on_trial_is_not_taken_for_the_hull(written):
    trial = written(steady("tanker", [11, 12], margin=0.1))
    assert shipsim.fit_trial("tanker", trial, sea_margin=0.1).corrections == pytest.approx([1] * 4)


def test_a_second_calibration_composes_with_the_first():
    once = shipsim.fit_trial("tanker", shaft_speed_factor=0.98, delivered_power_factor=0.9).ship
    twice = shipsim.fit_trial(once, shaft_speed_factor=1 / 0.98, delivered_power_factor=1.2).ship
    assert twice.resistance.resistance_factor == pytest.approx(1.08)
    assert twice.propeller.advance_ratio_factor == pytest.approx(1, abs=1e-5)
    assert twice.propeller.torque_factor == pytest.approx(1.08, abs=1e-5)


def test_a_speed_power_table_is_scaled_without_a_propeller(written):
    rows = {"speed_knots": [10, 14], "delivered_power_kw": [900, 2600], "shaft_rpm": [100, 140]}
    ship = shipsim.Ship(resistance={"model": "power", "table": rows})
    runs = {"speed_knots": [10, 14], "delivered_power_kw": [990, 2860], "shaft_rpm": [102, 142.8]}
    resistance = shipsim.fit_trial(ship, written(runs)).ship.resistance
    assert resistance.resistance_factor == pytest.approx(1.1)
    assert resistance.table[1].shaft_rpm == pytest.approx(142.8)


def test_the_file_written_refers_to_no_other(tmp_path):
    (curve := tmp_path / "curve.csv").write_text("lever,shaft_rpm,pitch_ratio\n0,90,0\n1,190,1.2\n")
    (ship := tmp_path / "ship.toml").write_text(
        'format = 1\nbase = "ddg51"\n[operation]\ncontrol = "curve.csv"\n'
    )
    fit = shipsim.fit_trial(ship, shaft_speed_factor=1, delivered_power_factor=1)
    calibrated = shipsim.save(fit, tmp_path / "out").with_name("calibrated.toml")
    curve.unlink()
    assert ".csv" not in calibrated.read_text(encoding="utf-8")
    assert shipsim.load(calibrated).control.combinator[1].shaft_rpm == 190


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"shaft_rpm": [750]}, "trial.csv: the trial's shaft speed is .* propellers'"),
        ({"shaft_power_kw": [200]}, "trial.csv: the trial's power"),
        ({"pitch_ratio": [1.5]}, "run 1, pitch_ratio"),
        ({"pitch_ratio": [-0.3]}, "no shaft speed gives"),
        ({"shaft_power_kw": [None]}, "needs one of"),
    ],
)
def test_a_trial_that_cannot_be_this_ships_is_refused(changes, message, written):
    runs = {"speed_knots": [12], "shaft_power_kw": [2000], "shaft_rpm": [137]} | changes
    with pytest.raises(InputError, match=message):
        shipsim.fit_trial("tanker", written(runs))


def test_one_factor_is_not_enough_without_a_trial():
    with pytest.raises(InputError, match="both"):
        shipsim.fit_trial("tanker", shaft_speed_factor=0.98)
