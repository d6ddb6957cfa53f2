import csv
import io
from datetime import datetime
from typing import ClassVar

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from shipsim.core.description import Number, Row
from shipsim.errors import InputError
from shipsim.files.tables import read_frame, read_rows

QUICK = settings(derandomize=True, database=None, deadline=None, max_examples=200)


class Entry(Row):
    matrix: ClassVar = ("speed_knots", "power_kw", "duration_h")

    name: str | None = None
    time: datetime | None = None
    speed_knots: Number
    power_kw: Number | None = None
    duration_h: Number | None = None


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("tables") / "table.csv"


amounts = st.integers(-90_000, 10**9).map(lambda hundredths: hundredths / 100)
entries = st.builds(
    Entry,
    name=st.text('abé ,;|"1', max_size=8).map(lambda middle: f"L{middle}g"),
    time=st.datetimes(datetime(1990, 1, 1), datetime(2060, 1, 1)).map(
        lambda time: time.replace(microsecond=0, fold=0)
    ),
    speed_knots=amounts,
    power_kw=st.none() | amounts,
)


@QUICK
@given(
    rows=st.lists(entries, min_size=1, max_size=5),
    separator=st.sampled_from(",;\t|"),
    marks=st.sampled_from([("", "."), ("", ","), (",", "."), (".", ","), (" ", ","), ("'", ".")]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"]),
    ending=st.sampled_from(["\n", "\r\n", "\r"]),
    dates=st.sampled_from(["%Y-%m-%dT%H:%M:%S", "%d.%m.%Y %H:%M:%S", "%b %d, %Y %I:%M:%S %p"]),
    top=st.sampled_from(
        [
            [["name", "time", "speed_knots", "power_kw"]],
            [["Log, spring"], [], ["NAME", "Time (UTC)", "Speed [kn]", "Power (kW)"]],
            [["Name", "Time", "Speed", "Power"], ["", "", "kn", "kW"]],
        ]
    ),
)
def test_a_table_reads_back_the_same_in_any_dialect(
    path, rows, separator, marks, encoding, ending, dates, top
):
    def number(value):
        signs = dict(zip(b",.", marks, strict=True))
        return "" if value is None else f"{value:,.2f}".translate(signs)

    text = io.StringIO()
    body = [[r.name, f"{r.time:{dates}}", number(r.speed_knots), number(r.power_kw)] for r in rows]
    csv.writer(text, delimiter=separator, lineterminator=ending).writerows(top + body)
    path.write_bytes(text.getvalue().encode(encoding))
    assert [row.model_dump() for row in read_rows(path, Entry)] == [r.model_dump() for r in rows]


PIECES = [
    *',,,;\t \n\n\n"#.-:/\\%[]²\0',
    *("name", "time", "date", "speed_knots", "power", "duration", "kW", "sep=", "Total", "e999"),
    *("1", "0", "234", "2026-03-14", "13/02/26", "15:30", "PM", "+99", "9999-12-31 24:00"),
]
STARTS = ["", "speed_knots,time,name\n", "speed_knots;duration\n", ",1,2\n", "PK\x03\x04"]
near_tables = st.builds(
    lambda start, pieces: (start + "".join(pieces)).encode(),
    st.sampled_from(STARTS),
    st.lists(st.sampled_from(PIECES), max_size=30),
)


@settings(QUICK, max_examples=500)
@given(
    content=st.binary(max_size=100) | near_tables, reader=st.sampled_from([read_rows, read_frame])
)
def test_any_bytes_give_rows_or_a_refusal_that_names_the_file(path, content, reader):
    path.write_bytes(content)
    try:
        assert len(reader(path, Entry)) > 0
    except InputError as error:
        assert {problem.file for problem in error.problems} == {str(path)}
