from datetime import date, datetime, time
from typing import ClassVar

import numpy as np
import pytest

from shipsim.core.description import NonNegative, Number, Row
from shipsim.files.tables import read_frame


class Sample(Row):
    rising: ClassVar = ("time",)
    ignores_other_columns: ClassVar = True

    time: datetime
    speed_knots: NonNegative | None = None
    power_kw: Number | None = None


MOMENT = datetime(2026, 3, 14, 15, 30)


@pytest.mark.parametrize(
    "cell",
    [
        "2026-03-14 15:30",
        "2026-03-14T15:30:00.000Z",
        "2026-03-14T17:30:00+02:00",
        "2026-03-14 10:30:00 -0500",
        "2026/3/14 16:30 CET",
        "20260314T153000",
        "20260314153000",
        "14/03/2026 15:30",
        "14.03.26 15:30:00",
        "3/14/2026 3:30 PM",
        "14-Mar-26 15:30",
        "March 14th, 2026 at 3:30 p.m.",
        "Sat, 14 Mar 2026 15:30:00 GMT",
        "46095.64583",
        "1773502200",
        "1773502200000",
    ],
)
def test_the_usual_spellings_give_the_same_time(read, cell):
    assert read(f"Timestamp;speed_knots\n{cell};1\n", Sample) == [(MOMENT, 1)]


@pytest.mark.parametrize(
    "content",
    [
        "Date,Time,speed_knots\n14/03/2026,15:30,1\n",
        "Time (UTC+1),speed_knots\n2026-03-14 16:30,1\n",
        "time,speed\nyy/mm/dd hh:mm,kn\n26/03/14 15:30,1\n",
        "time speed_knots\n2026-03-14 15:30:00 1\n",
        "date time speed_knots\n2026-03-14 15:30:00 1\n",
        [["time", "speed_knots"], [MOMENT, 1]],
        [["Time", "Date", "speed_knots"], [time(15, 30), date(2026, 3, 14), 1]],
    ],
)
def test_the_usual_layouts_give_the_same_time(read, content):
    assert read(content, Sample) == [(MOMENT, 1)]


@pytest.mark.parametrize(
    ("text", "first"),
    [
        ("time\n01/02/2026\n13/02/2026", datetime(2026, 2, 1)),
        ("time\n01/02/2026\n01/13/2026", datetime(2026, 1, 2)),
        ("time [mm/dd/yyyy]\n01/02/2026", datetime(2026, 1, 2)),
        ("time\n01.02.2026 24:00", datetime(2026, 2, 2)),
        ("time\n1 Feb 2026 12:05 AM", datetime(2026, 2, 1, 0, 5)),
    ],
)
def test_the_whole_column_settles_day_and_month(read, text, first):
    assert read(text, Sample)[0] == (first,)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("time\n01/02/2026\n02/03/2026\n03/04/2026", "Add [dd/mm/yyyy] or [mm/dd/yyyy]"),
        ("time\n13/02/2026\n02/14/2026", "which part"),
        ("time\n26-03-14\n26-03-15", "which part"),
        ("time\n2026-02-30", "is not a date"),
        ("time\n2026-03-14 10:00Z\n2026-03-14 12:00", "has no time zone"),
        ("time\n2026-03-14 10:00 CST", "no known time zone"),
        ("time\n15:30", "does not start with a date"),
        ("time\n36000\n36001", "a count of seconds"),
        ("date,time,power_kw\n2026-03-14,10:00,1\n2026-03-15,,1", "row 3"),
        ("time\n2026-03-14 10:00\n2026-03-14 09:00\n2026-03-15", "09:00:00 follows 2026-03-14 10"),
    ],
)
def test_unclear_times_are_refused_once(refusal, text, expected):
    (problem,) = refusal(text, Sample).problems
    assert expected in str(problem)


def test_a_frame_has_the_fields_as_columns_and_the_users_rows_as_index(saved):
    text = "Log\nUTC;STW [m/s];Rudder\n2026-03-14 15:30;18,52;x\n\n2026-03-14 15:31;;y\n"
    frame = read_frame(saved(text), Sample, columns={"speed_knots": "STW"})
    assert list(frame.columns) == ["time", "speed_knots"]
    assert list(frame.index) == [3, 5]
    assert frame["time"].dtype == "datetime64[us]"
    assert frame["time"][3] == MOMENT
    np.testing.assert_allclose(frame["speed_knots"], [36, np.nan])


def test_a_frame_checks_bounds_order_and_gaps(refusal):
    text = "time,speed_knots\n2026-03-14,1\n2026-03-13,-1\n,2\n2026-03-15,-999\n"
    assert [problem.where for problem in refusal(text, Sample, read_frame).problems] == [
        "row 3, column 'speed_knots'",
        "row 3, column 'time'",
        "row 4, column 'time'",
        "row 5, column 'speed_knots'",
    ]
