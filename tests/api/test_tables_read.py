"""Every result accounts for the tables that it was made from."""

import json

import pytest
from typer.testing import CliRunner

import shipsim
from shipsim.cli import app

LOG = (
    "Export\ntime_s,speed_knots,hotel_laod_kw,Fuel [t/day],Bay\n0,12,900,12,57\n60,12,900,NaN,57\n"
)


@pytest.fixture
def scenario(tmp_path):
    (tmp_path / "log.csv").write_text(LOG + "60,12,900,NaN,57\n120,12,900,12,57\n")
    (tmp_path / "clean.csv").write_text("time_s,speed_knots\n0,12\n60,12\n")
    (tmp_path / "s.toml").write_text('format = 1\nship = "tanker"\nlog = "log.csv"\n')
    return tmp_path / "s.toml"


def own(subject):
    return [table for table in subject.tables_read if not table.bundled]


def test_the_json_names_each_column_and_row(scenario):
    summary = shipsim.run(scenario).summary()
    (log,) = (table for table in summary["tables_read"] if table["key"] == "log")
    used = [(c["column"], c["key"], c["unit"], c["blanks"]) for c in log["columns_used"]]
    assert ("Fuel [t/day]", "fuel_kg_per_h", "t/day", 1) in used
    assert [column["column"] for column in log["columns_left_out"]] == ["hotel_laod_kw", "Bay"]
    assert (log["row_count"], log["rows_used"]) == (3, "rows 3-4, 6")
    assert [rows["rows"] for rows in log["rows_left_out"]] == ["row 1", "row 5"]
    assert "hotel_laod_kw" in summary["warnings"][0]


def test_a_loaded_description_keeps_its_account_until_the_table_is_replaced(scenario):
    loaded = shipsim.load(scenario)
    result = shipsim.run(loaded, overrides={"operation.sea_margin": 0.1})
    assert own(result) == own(loaded) != []
    assert sum("hotel_laod_kw" in warning for warning in result.warnings) == 1
    assert any("hotel_laod_kw" in warning for warning in shipsim.check(loaded))
    replaced = shipsim.run(loaded, overrides={"log": "clean.csv"})
    assert [table.file for table in own(replaced)] == [str(scenario.with_name("clean.csv"))]
    assert not any("hotel_laod_kw" in warning for warning in replaced.warnings)


def test_a_comparison_names_a_table_once(scenario):
    result = shipsim.compare(scenario, vary={"operation.sea_margin": [0, 0.1]})
    assert len(own(result)) == 1


def test_a_ship_brings_her_tables_to_any_command(tmp_path):
    (tmp_path / "sfc.csv").write_text("Load [%],100,50,25\nSFOC [g/kWh],191,199,219\nn [rpm],9,9,9")
    (tmp_path / "ship.toml").write_text(
        'format = 1\n[[generator_sets]]\nname = "DG"\nrated_power_kw = 500\n'
        'consumption = { model = "table", table = "sfc.csv" }\n'
    )
    ship = shipsim.load(tmp_path / "ship.toml")
    result = shipsim.dispatch(ship, [300])
    assert [table.key for table in own(result)] == ["generator_sets.DG.consumption.table"]
    assert "'n [rpm]' (may be engine_rpm)" in result.warnings[0]
    other = {"generator_sets.0.consumption": None, "generator_sets.0.sfc_g_per_kwh": 200}
    assert own(shipsim.dispatch(ship, [300], overrides=other)) == []


def test_no_bundled_table_has_a_warning():
    descriptions = [shipsim.load(example.name) for example in shipsim.examples()]
    tables = [table for each in descriptions for table in each.tables_read]
    assert tables
    assert [warning for table in tables for warning in table.warnings] == []


def test_a_fit_accounts_for_its_table(tmp_path):
    (tmp_path / "motor.csv").write_text("load_fraction,efficiency,Notes\n0.5,0.95,a\n1,0.96,b")
    (table,) = shipsim.fit_losses(tmp_path / "motor.csv").summary()["tables_read"]
    assert (table["row_count"], table["columns_left_out"][0]["column"]) == (2, "Notes")


def test_a_fit_takes_the_density_of_its_test_fuel(tmp_path):
    (tmp_path / "set.csv").write_text("Power [kW],Fuel [l/h]\n100,30\n200,50\n300,70\n400,90")
    result = shipsim.fit_engine(tmp_path / "set.csv", degree=1, fuel_density_kg_per_m3=800)
    assert result.summary()["coefficients_kg_per_h"] == pytest.approx([8, 0.16])
    assert not any("kg/m³" in warning for warning in result.warnings)


def test_check_the_terminal_and_the_report_show_it(scenario):
    def printed(*arguments):
        return " ".join(CliRunner().invoke(app, list(map(str, arguments))).stdout.split())

    checked = printed("check", scenario)
    assert "Fuel [t/day] fuel_kg_per_h t/day; 1 blank" in checked
    assert 'hotel_load_kw = "hotel_laod_kw"' in checked
    assert json.loads(printed("check", scenario, "--json"))["tables_read"]
    ran = printed("run", scenario, "--out", scenario.parent / "out")
    assert "3 rows and 3 columns. Left out: 'hotel_laod_kw', 'Bay', row 1" in ran
    assert "row 5 (repeats an earlier row)" in (scenario.parent / "out/report.html").read_text(
        "utf-8"
    )
