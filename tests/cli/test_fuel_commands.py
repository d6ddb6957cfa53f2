import json

import pandas as pd
import pytest
from typer.testing import CliRunner

import shipsim
from shipsim.cli import app


def call(*words):
    return CliRunner().invoke(app, [str(word) for word in words])


@pytest.mark.parametrize(
    ("command", "name", "key"),
    [("endurance", "doerry-1", "tank_volume_m3"), ("annual", "doerry-4", "annual_fuel_t")],
)
def test_the_run_matrix_is_written_as_csv_and_xlsx(command, name, key, tmp_path):
    done = call(command, name, "--json", "--out", tmp_path)
    assert json.loads(done.stdout)[key] == pytest.approx(
        getattr(shipsim, command)(name).summary()[key]
    )
    for sheet in ("runs", "run_units"):
        from_csv = pd.read_csv(tmp_path / f"{sheet}.csv")["fuel_kg_per_h"]
        from_xlsx = pd.read_excel(tmp_path / "run_matrix.xlsx", sheet, engine="openpyxl")[
            "fuel_kg_per_h"
        ]
        assert len(from_csv) >= 21
        assert from_xlsx.tolist() == pytest.approx(from_csv.tolist(), nan_ok=True)
    assert "genset-3" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_the_optimal_schedule_and_the_range_are_printed():
    text = call("endurance", "dds-integrated", "--optimal", "--tank-volume-m3", 1400).stdout
    assert all(words in text for words in ("[power_management]", "The saving", "Transit range"))


def test_a_load_that_cannot_be_carried_is_bad_input():
    done = call("endurance", "doerry-2", "--set", "requirements.sustained_speed_knots=30")
    assert done.exit_code == 2
    assert "doerry-2" in done.stderr


@pytest.mark.parametrize(
    ("what", "sheet", "block"),
    [
        ("engine", "power_kw,sfc_g_per_kwh\n500,208\n750,204\n1000,202\n", "consumption = {"),
        ("losses", "load %,efficiency %\n20,86\n50,93\n100,95\n", "losses = {"),
    ],
)
def test_a_fit_prints_the_keys_for_a_ship_file(what, sheet, block, tmp_path):
    (tmp_path / "sheet.csv").write_text(sheet)
    done = call("fit", what, tmp_path / "sheet.csv", "--out", tmp_path / "out")
    assert block in done.stdout
    assert len(pd.read_csv(tmp_path / "out" / "residuals.csv")) == 3
