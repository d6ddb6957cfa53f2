"""`run`, `steady`, `compare`, `new`, `check` and `examples`, as a user meets them."""

import json
import re
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

import shipsim
from tests.support.weather_files import example

SCENARIO = """format = 1
name = "{name}"
ship = "tanker"

[[legs]]
name = "{name}"
speed_knots = 10
duration_h = 1
"""


def test_run_writes_its_three_files_and_prints_only_json(shell):
    printed = shell("run tanker-voyage --json")
    folder = Path("results/tanker-voyage")
    assert json.loads((folder / "summary.json").read_text()) == printed
    assert {
        "fuel_t",
        "co2_t",
        "distance_nmi",
        "duration_h",
        "energy_balance_error",
    } < printed.keys()
    by_hand = printed["fuel_t"] * 1e6 / 13000 / printed["distance_nmi"]
    assert printed["fuel_index_g_per_t_nmi"] == pytest.approx(by_hand)
    series = pd.read_csv(folder / "timeseries.csv")
    assert series["fuel_t"].iloc[-1] == pytest.approx(printed["fuel_t"])
    assert series["time_s"].iloc[-1] == pytest.approx(printed["duration_h"] * 3600)
    html = (folder / "report.html").read_text(encoding="utf-8")
    assert not re.search(r'(src|href)="(?!data:|#)', html)
    assert "hull.deadweight_t" in html


def test_set_reaches_the_scenario_its_legs_and_its_ship(shell):
    usual = shell("run tanker-acceleration --json --no-out")
    lighter = shell("run tanker-acceleration --json --no-out --set ship.hull.deadweight_t=6500")
    assert lighter["fuel_index_g_per_t_nmi"] == pytest.approx(2 * usual["fuel_index_g_per_t_nmi"])
    assert "hull.deadweight_t" not in [each["key"] for each in lighter["assumptions"]]
    shorter = shell(
        "run tanker-acceleration --json --no-out --set 'legs.To 12 knots.until_speed_knots=9'"
    )
    assert shorter["final_speed_knots"] == pytest.approx(9)
    assert not Path("results").exists()


def test_steady_covers_all_six_modes_of_the_tanker(shell):
    points = shell("steady tanker --speeds 8:12:2 --sea-margin 0.15 --json")["points"]
    assert len({(point["control"], point["power"]) for point in points}) == 6
    assert sorted({point["speed_knots"] for point in points}) == [8, 10, 12]


def test_compare_gives_differences_from_the_first_case(shell):
    aux, pto = shell("compare tanker-voyage --vary operation.power=aux,pto --json --out o")["cases"]
    assert (aux["name"], pto["reference"]) == ("aux", "aux")
    assert pto["fuel_difference_t"] == pytest.approx(pto["fuel_t"] - aux["fuel_t"])
    assert pto["fuel_difference_percent"] < 0
    assert pto["running_h"] < 0.6 * aux["running_h"]


def test_compare_takes_several_scenarios_or_several_ships(shell):
    by_file = shell("compare tanker-crash-stop tanker-fixed-pitch-crash-stop --json")["cases"]
    by_ship = shell("compare tanker-crash-stop --vary ship=tanker,tanker-fixed-pitch --json")[
        "cases"
    ]
    assert [case["distance_nmi"] for case in by_file] == [case["distance_nmi"] for case in by_ship]


@pytest.mark.parametrize("name", [example(each.name) for each in shipsim.examples()])
def test_copy_of_an_example_needs_nothing_bundled(shell, name, monkeypatch):
    from shipsim.files import locate

    shell(f"new {name} mine")
    monkeypatch.setattr(locate, "SCENARIOS", Path("nowhere"))
    monkeypatch.setattr(locate, "ENGINE_MAPS", Path("nowhere"))
    assert shell(f"check mine/{name}.toml --json")["valid"]


def test_edited_copy_is_used_and_never_overwritten(shell):
    shell("new tanker-acceleration mine")
    ship = Path("mine/tanker.toml")
    edited = ship.read_text().replace("deadweight_t = 13000", "deadweight_t = 1300")
    ship.write_text(edited)
    assert shell("run mine/tanker-acceleration.toml --json --no-out")["fuel_index_g_per_t_nmi"] > 50
    assert "exists already" in shell("new tanker-acceleration mine", status=2).stderr
    assert ship.read_text() == edited


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("run tanker-voyag", ["tanker-voyage"]),
        ("run missing.toml", ["missing.toml"]),
        ("run tanker", ["ship file", "scenario file"]),
        ("run tanker-voyage --set operation.sea_margn=0.1", ["sea_margn", "sea_margin"]),
        ("run tanker-voyage --set operation.sea_margin=15", ["sea_margin", "fraction"]),
        ("run tanker-voyage --set operation.power=pti", ["operation.power", "motor"]),
        ("run tanker-voyage --set operation.control=curve.csv", ["control", "curve.csv"]),
        ("run tanker-voyage --set legs.99.lever=1", ["legs.99", "0 to 9"]),
        ("run tanker-voyage --set output_interval_s=0.001", ["output_interval_s", "rows"]),
        ("run tanker-voyage --set nonsense", ["KEY=VALUE"]),
        ("run electric-ferry --set events.0.trip=genset-7", ["events.0.trip", "genset"]),
        ("steady tanker --speeds fast", ["--speeds"]),
        ("steady tanker --speeds nan", ["speeds"]),
        ("steady tanker --control constant_rpm", ["constant_"]),
        ("compare tanker-voyage", ["nothing to compare"]),
        ("new nothing mine", ["nothing"]),
    ],
)
def test_bad_input_exits_2_with_the_cause_and_writes_nothing(shell, line, words):
    result = shell(line, status=2)
    assert all(word in result.stderr for word in words), result.stderr
    assert result.stdout == ""
    assert list(Path().iterdir()) == []


def test_failed_run_keeps_the_previous_results_and_says_how_far_it_got(shell):
    shell("run tanker-acceleration")
    before = {path: path.read_bytes() for path in Path("results").rglob("*.*")}
    result = shell("run tanker-acceleration --set legs.1.until_speed_knots=30", status=2)
    assert "in leg 2 of 2" in result.stderr
    assert {path: path.read_bytes() for path in Path("results").rglob("*.*")} == before


def test_interrupted_run_says_how_far_it_got(shell, monkeypatch):
    from shipsim.simulation.recorder import Recorder

    def interrupt(recorder, *_):
        if recorder.leg == 3:
            raise KeyboardInterrupt

    monkeypatch.setattr(Recorder, "add", interrupt)
    assert re.search(r"Interrupted.*\n.*leg 4 of 10", shell("run tanker-voyage", status=1).stderr)


def test_results_are_not_written_over_an_input(shell):
    route = "speed_knots,duration_h\n10,1\n"
    Path("legs.csv").write_text(route)
    Path("trip.toml").write_text('format = 1\nship = "tanker"\nlegs = "legs.csv"\n')
    assert "is an input" in shell("run trip.toml --out .", status=2).stderr
    assert Path("legs.csv").read_text() == route


def test_names_stay_text_everywhere(shell):
    name = r"=1+1 <script>alert(1)</script> [bold]$x^$ \u001b[2J"
    Path("odd.toml").write_text(SCENARIO.format(name=name))
    printed = shell("run odd.toml --out o").stdout
    assert "[bold]" in printed
    assert "\x1b" not in printed
    assert "<script>alert" not in Path("o/report.html").read_text(encoding="utf-8")
    assert pd.read_csv("o/legs.csv")["name"][0].startswith("'=1+1")


def test_help_imports_nothing_heavy():
    code = "import sys, shipsim.cli as c\ntry: c.app(['--help'])\nfinally: print(*sys.modules)"
    output = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout
    loaded = {name.partition(".")[0] for name in output.splitlines()[-1].split()}
    assert "shipsim" in loaded
    assert not loaded & {"numpy", "scipy", "pandas", "numba", "matplotlib", "pydantic", "simpy"}
