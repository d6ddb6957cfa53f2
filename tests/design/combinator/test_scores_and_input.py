"""Users' own curves and inception lines, and what is refused."""

import json

import pytest
from typer.testing import CliRunner

import shipsim
from shipsim.cli import app
from shipsim.design.combinator.inception import Inception
from shipsim.documents.combinator_design import InceptionRow

LINES = "pitch_ratio,cavitation_number,suction_advance_ratio,pressure_advance_ratio\n"


def test_a_written_curve_scores_as_it_did_when_it_was_generated(tmp_path):
    first = shipsim.design_combinator("opv", mode=["fuel", "constant_speed"])
    shipsim.save(first, tmp_path)
    files = [tmp_path / "fuel.csv", tmp_path / "constant_speed.csv"]
    again = shipsim.design_combinator("opv", mode="fuel", curves=files).overall.set_index("mode")
    before = first.overall.set_index("mode")
    for mode in ("fuel", "constant_speed"):
        for key in ("mean_fuel_t_per_h", "fuel_score", "engine_efficiency_score"):
            assert again[key][f"{mode}-given"] == pytest.approx(before[key][mode], abs=2e-3)
    assert again["fuel_score"]["fuel"] == pytest.approx(1)
    least, steady = before["mean_fuel_t_per_h"]
    assert before["excess_fuel_percent"]["constant_speed"] == pytest.approx(
        100 * (steady / least - 1), abs=1e-3
    )


def test_a_users_overloading_position_is_flagged_and_not_scored(tmp_path):
    path = tmp_path / "mine.csv"
    path.write_text("lever,engine_rpm,pitch_ratio\n0,300,0\n0.5,320,1.4\n1,500,1.3\n")
    result = shipsim.design_combinator("roro", mode="fuel", curves=path)
    mine = result.curves["mine"]
    assert list(mine["feasible"]) == [True, False, True]
    assert mine["limited_by"][1] == "the power limit"
    scores = result.scores.query("mode == 'mine' and indicator == 'fuel'")
    assert list(scores["score"].isna()) == [False, True, False]
    assert scores["best"].iloc[2] < scores["value"].iloc[2]


def test_time_shares_weight_the_overall_figures():
    overrides = {"combinator_design.time_shares": [1, 3]}
    result = shipsim.design_combinator(
        "opv", mode="fuel", speeds_knots=[8, 16], overrides=overrides
    )
    _, slow, fast = result.curves["fuel"]["total_fuel_t_per_h"]
    assert result.overall["mean_fuel_t_per_h"][0] == pytest.approx((slow + 3 * fast) / 4)


def test_inception_lines_may_each_have_their_own_points():
    rows = [
        InceptionRow(pitch_ratio=pitch, cavitation_number=number, **{line: pitch * ratio})
        for pitch in (0.5, 1.0)
        for line, number, ratio in (
            ("suction_advance_ratio", 1, 0.6),
            ("suction_advance_ratio", 5, 0.4),
            ("pressure_advance_ratio", 4, 1.0),
            ("pressure_advance_ratio", 2, 0.8),
        )
    ]
    assert Inception(rows).lines(0.75, 3.0) == pytest.approx((0.75 * 0.5, 0.75 * 0.9))
    assert Inception(rows).lines(1.5, 7.0) == pytest.approx((1.5 * 0.3, 1.5 * 1.3))


def test_only_the_illustrative_diagram_is_warned_of(tmp_path):
    def design(mode, inception=None):
        overrides = {"combinator_design.inception": inception} if inception else None
        result = shipsim.design_combinator("tanker", mode=mode, overrides=overrides)
        return result.curves[mode], any("illustrative" in text for text in result.warnings)

    path = tmp_path / "lines.csv"
    path.write_text(LINES + "0.1,1,0,0.1\n0.1,9,-0.1,0.2\n0.9,1,0.3,0.75\n0.9,9,0.1,0.85\n")
    assert design("cavitation")[1] and design("fuel", "inception-illustrative")[1]
    assert not design("fuel")[1]
    frame, warned = design("cavitation", str(path))
    assert not warned
    held = frame[frame["limited_by"].isna() & (frame["lever"] > 0)]
    assert len(held) > 3
    assert held["pressure_side_margin"].between(0, 1e-5).all()


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("1,1,0.5,0.9\n1,2,0.4,1\n1,3,0.3,1.1\n1,4,0.2,1.2\n", "two pitches"),
        ("1,1,0.5,0.9\n1,2,0.4,\n2,1,1,2\n2,2,1,2\n", "two points"),
        ("1,1,0.9,0.5\n1,2,1,0.4\n2,1,2,1\n2,2,2,1\n", "Swap"),
    ],
)
def test_unusable_inception_lines_are_refused(tmp_path, rows, message):
    (tmp_path / "lines.csv").write_text(LINES + rows)
    overrides = {"combinator_design.inception": str(tmp_path / "lines.csv")}
    with pytest.raises(shipsim.InputError, match=message):
        shipsim.design_combinator("roro", overrides=overrides)


@pytest.mark.parametrize(
    ("ship", "settings", "message"),
    [
        ("ferry", {}, "controllable pitch"),
        ("roro", {"power": "off"}, "drives no shaft"),
        ("roro", {"speeds_knots": [5, 3]}, "must rise"),
        ("roro", {"speeds_knots": [0]}, "no speed ahead"),
        ("roro", {"speeds_knots": [9], "astern_speeds_knots": [1, 2]}, "more positions"),
        ("roro", {"manual_engine_rpm": [300, 400]}, "11 lever speeds"),
        ("roro", {"manual_engine_rpm": [600] * 11}, "outside the range 300 to 500"),
        ("roro", {"weights": {"fuel": 0}}, "all zero"),
        ("roro", {"max_shaft_rpm": 50}, "leaves nothing"),
        ("tanker", {"hotel_load_kw": 99_999}, "electrical supply"),
        ("patrol-vessel", {"power": "patrol", "manual_engine_rpm": [99] * 11}, "no engine"),
    ],
)
def test_impossible_designs_are_refused(ship, settings, message):
    overrides = {f"combinator_design.{key}": value for key, value in settings.items()}
    with pytest.raises(shipsim.InputError, match=message):
        shipsim.design_combinator(ship, overrides=overrides)


def test_the_command_prints_curves_by_mode_and_suggests_a_mode():
    done = CliRunner().invoke(app, ["combinator", "roro", "--mode", "fuel,manual", "--json"])
    curves = json.loads(done.stdout)["curves"]
    assert list(curves) == ["fuel", "manual"]
    assert [row["lever"] for row in curves["fuel"]] == list(range(11))
    assert curves["fuel"][0].keys() >= {
        *("mode", "speed_knots", "engine_rpm", "pitch_ratio", "brake_power_kw"),
        *("open_water_efficiency", "engine_efficiency", "fuel_t_per_h"),
    }
    refused = CliRunner().invoke(app, ["combinator", "roro", "--mode", "fule"])
    assert refused.exit_code == 2
    assert "Did you mean 'fuel'" in refused.stderr


def test_top_speed_is_not_taken_from_a_position_that_breaks_a_limit(tmp_path):
    path = tmp_path / "mine.csv"
    path.write_text("lever,engine_rpm,pitch_ratio\n0,300,0\n0.5,400,0.8\n1,440,1.4\n")
    result = shipsim.design_combinator("roro", mode="fuel", curves=path)
    mine = result.curves["mine"]
    assert list(mine["within_limits"]) == [True, True, False]
    top = result.overall.set_index("mode")["top_speed_knots"]
    assert top["mine"] == mine["speed_knots"][1]
