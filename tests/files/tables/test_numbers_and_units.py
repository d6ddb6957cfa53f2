import pytest
from pydantic import create_model

from shipsim.core.description import Number, Row


def row_with(*names):
    return create_model("Sample", __base__=Row, **dict.fromkeys(names, (Number | None, None)))


@pytest.mark.parametrize(
    ("field", "header", "cell", "value"),
    [
        ("speed_knots", "Speed [kn]", "10", 10),
        ("speed_knots", "speed_m_per_s", "1852", 3600),
        ("speed_knots", "Speed (km/h)", "18.52", 10),
        ("wind_m_per_s", "Wind [kts]", "36", 18.52),
        ("thrust_kn", "Thrust [kN]", "10", 10),
        ("thrust_kn", "Thrust [N]", "2500", 2.5),
        ("distance_nmi", "Distance [NM]", "7", 7),
        ("distance_nmi", "distance_km", "3.704", 2),
        ("torque_knm", "Torque [N·m]", "7000", 7),
        ("duration_h", "Duration [min]", "90", 1.5),
        ("duration_s", "Duration [min]", "90", 5400),
        ("duration_h", "Duration [hh:mm]", "36:15", 36.25),
        ("duration_h", "Duration", "1:30:00", 1.5),
        ("engine_rpm", "Engine speed [1/s]", "10", 600),
        ("fuel_kg_per_h", "Fuel (t/day)", "24", 1000),
        ("sfc_g_per_kwh", "SFC [kg/kWh]", "0.19", 190),
        ("air_c", "Air [°F]", "212", 100),
        ("air_c", "Air [K]", "293.15", 20),
        ("area_m2", "Area [m²]", "5", 5),
        ("draught_m", "Draft (ft)", "10", 3.048),
        ("heading_deg", "Heading [°]", "90", 90),
        ("load_fraction", "load_percent", "85", 0.85),
        ("load_percent", "Load [-]", "0.85", 85),
        ("load_percent", "Load", "85 %", 85),
        ("sea_margin", "sea margin", "15%", 0.15),
        ("kq", "10·K_Q", "0.45", 0.045),
        ("price_usd_per_t", "Price [USD/t]", "600", 600),
    ],
)
def test_units_are_converted_to_the_fields(read, field, header, cell, value):
    assert read(f"{header}\n{cell}\n", row_with(field)) == [(pytest.approx(value, rel=1e-12),)]


def test_a_unit_chooses_between_fields_with_one_stem(saved, read):
    row = row_with("fuel_t", "fuel_kg_per_h")
    assert read("Fuel [t/h],Fuel [kg]\n2,500\n", row) == [(0.5, 2000)]


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("a;b\n1,234;0,5", (1.234, 0.5)),
        ("a;b\n1,234;0.5", (1234, 0.5)),
        ("a;b\n1.234;0,5", (1234, 0.5)),
        ("a;b\n1.234;0.500", (1.234, 0.5)),
        ("a;b\n1.234;1.234.567", (1234, 1234567)),
        ("a,b\n1.234,5", (1.234, 5)),
        ("a;b\n1'234.5;−2", (1234.5, -2)),
        ("a;b\n1,234E+03;+.5", (1234, 0.5)),
    ],
)
def test_the_rest_of_the_file_settles_what_a_separator_means(read, text, values):
    assert read(text, row_with("a", "b")) == [values]


@pytest.mark.parametrize("text", ["a;b\n1,234;5", "a\tb\n1.234\t5", 'a,b\n"1,234",5'])
def test_a_separator_that_nothing_settles_is_refused(refusal, text):
    assert "could be 1234 or 1.234" in str(refusal(text, row_with("a", "b")))


@pytest.mark.parametrize(
    "cell", ["1_000", "1,23,4", "12 5", "1.2.3", "10-12", "1e999", "NaN", "-9999,0", "<5", "5 kg"]
)
def test_what_is_not_one_finite_number_is_refused(refusal, cell):
    assert "row 2, column 'a'" in str(refusal(f"a;b\n{cell};1\n", row_with("a", "b")))


def test_minutes_or_seconds_after_a_colon_are_not_guessed(refusal):
    assert "h:mm:ss" in str(refusal("duration_s\n1:30\n", row_with("duration_s")))
