from typing import ClassVar, Literal

import pytest

from shipsim import limits
from shipsim.components.switchboard.schema import ScheduleRow
from shipsim.core.description import Fraction, Name, Number, Positive, Row
from shipsim.files.tables import read_rows


class Leg(Row):
    aliases: ClassVar = {"power_kw": ("brake_power",)}

    name: Name
    speed_knots: Positive
    power_kw: Number | None = None
    sea_margin: Fraction | None = None
    kind: Literal["open_sea", "port"] | None = None
    towing: bool | None = None
    engines: int | None = None


class Curve(Row):
    rising: ClassVar = ("engine_rpm",)
    fewest: ClassVar = 2

    engine_rpm: Positive
    power_kw: Positive


LEGS = [("Out", 12.5, 4200), ("Home run", 9, 1500.25)]
CLEAN = "name,speed_knots,power_kw\nOut,12.5,4200\nHome run,9,1500.25\n"


@pytest.mark.parametrize(
    "text",
    [
        CLEAN,
        "NAME;Speed [kn];Power (MW)\nOut;12,5;4,2\nHome run;9;1,50025\n",
        "Name\tSpeed\tBrake power\n\tknots\tkW\nOut\t12.5\t4,200\nHome run\t9\t1,500.25",
        "name;speed_kn;powerKW\nOut;12,5;4.200\nHome run;9;1.500,25\n",
        'name,speed in knots,power / kW\nOut,"12,5",4 200\nHome run,9,"1\u202f500,25"\n',
        "name      speed [kn]  power [kW]\nOut       12.5        4200\nHome run  9   1500.25\n",
        'name speed [kn] power [W]\nOut 12.5 4.2e6\n"Home run" 9 1500250\n',
        "name,speed,power\nOut,12.5 kn,4.2 MW\nHome run,9 knots,1500.25 kW\n",
        "|name|speed_knots|power_kw|\n|---|---|---|\n|Out|12.5|4200|\n|Home run|9|1500.25|\n",
        "sep=;\nname;speed_knots;power_kw\nOut;12.5;4200\nHome run;9;1500.25\n",
        ",name,speed_knots,power_kw\n0,Out,12.5,4200\n1,Home run,9,1500.25\n",
        "name,speed_knots,power_kw,Notes\nOut,12.5,4200,a; b; c\nHome run,9,1500.25,d; e; f\n",
        'Voyage 12, "spring"\nName,Anna\n\n' + CLEAN.replace("\nH", "\n,,\n\nH"),
        '# origin: 5" log\n' + CLEAN + "#Old,1,2\n",
        "# " + CLEAN,
        f"```csv\n{CLEAN}```\n",
        CLEAN.replace("Home run", "\x1b[32mHome\xa0run\x1b[0m"),
        CLEAN.replace("\nO", "\n-,knots,-\nO"),
        CLEAN + "\nChecked\nSource: noon reports, 2024\n",
        CLEAN + "Total,,5700.25\n",
        CLEAN.replace("\nH", "\nname,speed_knots,power_kw\nH"),
    ],
)
def test_every_way_of_saving_gives_the_same_legs(read, text):
    assert read(text, Leg) == LEGS


def test_a_first_row_of_data_is_not_taken_for_units(read, refusal):
    assert read("name,speed_knots,power_kw\nA,+5,-5\n", Leg) == [("A", 5, -5)]
    assert "row 2" in str(refusal("name,speed_knots,sea_margin\nA,,-\nB,1,0\n", Leg))


def test_a_list_that_splits_its_own_text_is_a_column(saved):
    (row,) = read_rows(saved("Up to [MW],Online\n2,DG1 + DG2\n"), ScheduleRow)
    assert (row.up_to_kw, row.generator_sets) == (2000, ("DG1", "DG2"))


def test_blank_cells_leave_their_fields_unset(saved):
    first, second = read_rows(saved("name,speed_knots,power_kw\nA,1,\nB,2,0\n"), Leg)
    assert first.model_fields_set == {"name", "speed_knots"}
    assert second.model_fields_set == {"name", "speed_knots", "power_kw"}


def test_choices_truths_counts_and_percentages_are_read(read):
    text = "name,speed_knots,Sea margin (%),kind,towing,engines\n007,1,15,Open Sea,YES,2.0\n"
    assert read(text, Leg) == [("007", 1, 0.15, "open_sea", True, 2)]


def test_all_problems_are_reported_with_the_rows_that_the_user_sees(refusal):
    text = (
        "Title\n# comment\nname,Speed [kn],power_kw,sea_margin\n\n"
        '"Two\nlines",fast,-999,15\nB,,#N/A,\nC,-2,inf,\n'
    )
    problems = refusal(text, Leg).problems
    assert {(p.where, p.cause) for p in problems} == {
        ("row 5, column 'Speed [kn]'", "'fast' is not a number"),
        ("row 5, column 'power_kw'", "'-999' is a placeholder, not a value"),
        ("row 5, column 'sea_margin'", "'15' must be less than or equal to 1"),
        ("row 6, column 'Speed [kn]'", "is empty"),
        ("row 6, column 'power_kw'", "'#N/A' is a placeholder, not a value"),
        ("row 7, column 'Speed [kn]'", "'-2' must be greater than 0"),
        ("row 7, column 'power_kw'", "'inf' is not a finite number"),
    }
    assert all(p.file.endswith("table.csv") and p.remedy for p in problems)


def test_rows_out_of_order_are_reported_beside_other_problems(refusal):
    message = str(refusal("engine_rpm,power_kw\n500,x\n400,1\n600,1\n", Curve))
    assert "row 2, column 'power_kw'" in message
    assert "row 3, column 'engine_rpm': 400 follows 500" in message


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("name,speed\nA,12\n", "has no unit. Write it as speed_knots"),
        ("name,speed [kW]\nA,12\n", "'kW' is not a known unit of speed"),
        ("name,speed_knots [m/s]\nA,12\n", "gives two units"),
        ("name,speed_knots,Speed [m/s]\nA,12,6\n", "gives speed_knots, as column"),
        ("name,speed_knots,powr_kw\nA,12,6\n", "Did you mean 'power_kw'?"),
        ("name,power_kw\nA,12\n", "there is no column speed_knots"),
        ("A,12\nB,13\n", "has no header"),
        ("name,speed_knots\n", "has 0 rows"),
        ("\n\n", "is empty"),
        ("name,speed_knots\nA,12,5\n", "row 2, column C: '5' has no header"),
        ("name speed_knots power_kw\nA 12 1\nB 400\n", "row 3: has 2 cells under 3 headers"),
        ('name,speed_knots\n"A,12\nB,13\n', "row 2: a quotation mark"),
        ('name,speed_knots\n"A,12\n"B,13\n', "row 2: a quotation mark"),
        ("name,speed_knots\nA,12\nLast leg,\n", "row 3, column 'speed_knots': is empty"),
        ("name,speed_knots\nA,12\nWaiting at anchor for the pilot,\n", "row 3"),
        ("name,speed_knots\nA,12\n\nLeg 2: home,ten\n", "row 4"),
        ("name,speed_knots\nA,12\n#2,13\n", "'#2' could be a name"),
        ("name,speed_knots\nA,12\nTotal,13\n", "looks like a row of totals"),
        ("name,speed_knots\nA,-\nB,13\n", "row 2, column 'speed_knots': '-' is a placeholder"),
        ("name,speed_knots,engines\nA,12,1.5\n", "not a whole number"),
        ("name,speed_knots,kind\nA,12,prt\n", "Did you mean 'port'?"),
    ],
)
def test_what_is_unclear_is_refused_with_its_cause(refusal, text, expected):
    assert expected in str(refusal(text, Leg))


def test_a_last_row_with_a_word_for_a_number_is_not_taken_for_a_note(refusal):
    assert "row 4" in str(refusal("engine_rpm,power_kw\n400,1\n500,2\nmax,full\n", Curve))
    assert "row 4" in str(refusal("engine_rpm,power_kw\n400,1\n500,2\nl000,\n", Curve))


def test_the_user_can_name_the_columns(read, refusal):
    text = "Tag,STW,ME_power_MW,Speed,Other\nOut,12.5,4.2,1,x\nHome run,9,1.50025,2,y\n"
    columns = {"name": "tag", "speed_knots": "STW", "power_kw": "ME_power_MW"}
    assert read(text, Leg, columns=columns) == LEGS
    assert "no column 'SOG'" in str(refusal(text, Leg, columns=columns | {"speed_knots": "SOG"}))
    assert "Did you mean 'speed_knots'" in str(refusal(text, Leg, columns={"speed_kn": "STW"}))


def test_a_named_column_may_be_called_after_its_meter(read):
    text = "name,speed_knots,Torsion meter\nOut,12.5,4200\nHome run,9,1500.25\n"
    assert read(text, Leg, columns={"power_kw": "Torsion meter"}) == LEGS


def test_a_named_column_in_a_unit_that_cannot_be_converted_is_refused(refusal):
    error = refusal("name,speed_knots,P_hp\nA,1,100\n", Leg, columns={"power_kw": "P_hp"})
    assert "'hp' can mean two units" in str(error)


def test_a_table_past_the_row_limit_is_refused(refusal, monkeypatch):
    monkeypatch.setattr(limits, "MAX_TABLE_ROWS", 3)
    assert "more than 3 rows" in str(refusal(CLEAN + "A,1,1\nB,1,1\n", Leg))
