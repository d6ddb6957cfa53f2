"""An xls workbook or a Parquet file gives what the same table does as CSV."""

import sys
from datetime import datetime, timedelta

import pandas as pd
import pytest
import xlwt

from shipsim import limits
from shipsim.core.description import Fraction, Name, Positive, Row
from shipsim.errors import InputError
from shipsim.files.tables import read_rows


class Leg(Row):
    name: Name
    time: datetime | None = None
    duration_h: Positive | None = None
    sea_margin: Fraction | None = None
    moored: bool | None = None


START = datetime(2026, 3, 14, 15, 30)
LEGS = [
    Leg(name="1", time=START, duration_h=36.5, sea_margin=0.15, moored=True),
    Leg(name="Åland", time=START + timedelta(days=2), duration_h=1.234, moored=False),
]


def xls(path, rows, *, dates_1904=False):
    """A cell is a value, or a value and its number format."""
    book = xlwt.Workbook()
    book.dates_1904 = dates_1904
    book.add_sheet("Cover").write(0, 0, "Spring voyage")
    for title in ("Hidden", "Legs"):
        sheet = book.add_sheet(title)
        sheet.visibility = int(title == "Hidden")
        for row, cells in enumerate(rows):
            for column, cell in enumerate(cells):
                value, shown = cell if isinstance(cell, tuple) else (cell, "General")
                sheet.write(row, column, value, xlwt.easyxf(num_format_str=shown))
    book.save(path)
    return book


@pytest.mark.parametrize("dates_1904", [False, True])
def test_an_xls_workbook_is_read_as_it_is_shown(tmp_path, dates_1904):
    rows = [
        ["name", "time", "duration_h", "Sea margin (%)", "moored"],
        [1, (LEGS[0].time, "d/m/yy h:mm"), (36.5 / 24, "[h]:mm"), (0.15, "0%"), True],
        ["Åland", (LEGS[1].time, "d/m/yy h:mm"), 1.234, None, False],
    ]
    xls(tmp_path / "legs.xls", rows, dates_1904=dates_1904)
    assert read_rows(tmp_path / "legs.xls", Leg) == LEGS


def test_an_xls_cell_merged_downwards_holds_for_each_row(tmp_path):
    book = xls(path := tmp_path / "legs.xls", [["name", "duration_h"], ["A"], ["B"]])
    book.get_sheet("Legs").write_merge(1, 2, 1, 1, 2.5)
    book.save(path)
    assert [leg.duration_h for leg in read_rows(path, Leg, sheet="legs")] == [2.5, 2.5]


def test_an_xls_formula_that_was_never_calculated_is_refused(tmp_path):
    xls(path := tmp_path / "legs.xls", [["name", "sea_margin"], ["A", xlwt.Formula("0.1*2")]])
    with pytest.raises(InputError, match="'Legs': row 2, column 'sea_margin': holds a formula"):
        read_rows(path, Leg)


@pytest.fixture
def parquet(tmp_path):
    pytest.importorskip("pyarrow")
    frame = pd.DataFrame([leg.model_dump() for leg in LEGS]).set_index("time")
    frame.index = frame.index.tz_localize("UTC").tz_convert("Asia/Tokyo").as_unit("ns").rename(None)
    frame["duration_h"] = pd.to_timedelta(frame["duration_h"], unit="h").dt.round("ms")
    frame.astype({"name": "category", "sea_margin": "float32"}).to_parquet(tmp_path / "legs.pq")
    return tmp_path / "legs.pq"


def test_a_parquet_file_is_read_with_its_types_and_its_index_of_times(parquet):
    assert read_rows(parquet, Leg) == LEGS


def test_without_pyarrow_the_extra_is_named(parquet, monkeypatch):
    monkeypatch.setitem(sys.modules, "pyarrow.parquet", None)
    with pytest.raises(InputError, match=r"pip install 'shipsim\[parquet\]'"):
        read_rows(parquet, Leg)


def test_a_parquet_file_that_is_too_large_or_cut_short_is_refused(parquet, monkeypatch):
    monkeypatch.setattr(limits, "MAX_TABLE_ROWS", 1)
    with pytest.raises(InputError, match="more than 1 rows"):
        read_rows(parquet, Leg)
    parquet.write_bytes(parquet.read_bytes()[:-50])
    with pytest.raises(InputError, match="damaged or unfinished Parquet"):
        read_rows(parquet, Leg)


@pytest.mark.parametrize(
    ("content", "expected"),
    [(b"\xd0\xcf\x11\xe0" + bytes(600), "has a password"), (b"<html><table>", "is a web page")],
)
def test_what_only_has_the_name_of_a_workbook_is_refused(tmp_path, content, expected):
    (tmp_path / "legs.xls").write_bytes(content)
    with pytest.raises(InputError, match=expected):
        read_rows(tmp_path / "legs.xls", Leg)
