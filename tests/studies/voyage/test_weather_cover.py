"""Hours that a weather series does not cover are said."""

from datetime import datetime, timedelta

import pytest

import shipsim
from shipsim.files.documents import describe

START = datetime(2026, 3, 14)


def warnings(hours, winds=None, **keys):
    weather = [
        {"time": START + timedelta(hours=hour), "wind_speed_knots": wind}
        for hour, wind in zip(hours, winds or [5] * len(hours), strict=True)
    ]
    keys = keys or {"start_time": START, "legs": [{"berth": True, "duration_h": 24}]}
    scenario = describe(
        {"ship": shipsim.load("tanker"), "weather": weather, **keys}, shipsim.Scenario
    )
    return " ".join(text for text in shipsim.run(scenario).warnings if "weather series" in text)


@pytest.mark.parametrize("hours", [[0], [0, 6, 12, 18], [-3, 0, 1, 2, 3, 6, 9, 12, 18, 24, 99]])
def test_a_series_that_covers_the_run(hours):
    assert not warnings(hours)


@pytest.mark.parametrize(
    ("hours", "said"),
    [
        ([-8760, -8754], "8,754.0 h before the run begins: 24.0 h of the run's 24.0 h"),
        ([-8760], "8,760.0 h before the run begins"),
        ([0, 6], "before the run does: 18.0 h of"),
        ([5, 15, 25], "begins after the run does: 5.0 h of"),
        ([30, 36], "no effect: 24.0 h of"),
        ([0, 1, 2, 22, 23, 24], "1 gap: 19.0 h of"),
        ([-100, 100], "1 gap: 24.0 h of"),
    ],
)
def test_hours_without_weather(hours, said):
    assert said in warnings(hours)


def test_blank_rows_cover_nothing():
    assert "before the run does: 18.0 h" in warnings([0, 6, 12, 18], [5, 5, None, None])


def test_a_replay_says_so_too():
    log = {"start_time": START, "samples": {"time_s": [0, 36_000], "speed_knots": [9, 9]}}
    assert "8.0 h of the run's 10.0 h" in warnings([0, 1, 2], log=log)
