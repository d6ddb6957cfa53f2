from typing import ClassVar

import pytest

from shipsim.components.propeller.schema import OpenWaterRow
from shipsim.core.description import Fraction, Number, Row


class Share(Row):
    matrix: ClassVar = ("speed_knots", "load_kw", "time_fraction")

    speed_knots: Number
    load_kw: Number
    time_fraction: Fraction


BLOCKS = "J,0,0.1\nP/D\n,KT\n2.0,0.784,0.7895\n,10 KQ\n2,2.045,2.07\n"


@pytest.mark.parametrize(
    "content",
    [
        "speed_knots,load_kw,time_fraction\n10,500,0.25\n10,1500,0.5\n14,1500,0.25\n",
        ",500,1500\n10,0.25,0.5\n14,,0.25\n",
        "Time [%]\nSpeed [kn] \\ Load [MW];0,5;1,5\n10;25;50\n14;;25\n\nFrom the log\n",
        "load_kw / speed_knots,10,14\n500,25%,\n1500,50%,25%\n",
        "speed,500 kW,1.5 MW\n10 kn,0.25,0.5\n14 kn,,0.25\n",
        [["speed_knots", 500, 1500], [10, 0.25, 0.5], [14, None, 0.25]],
    ],
)
def test_a_matrix_gives_a_row_for_each_filled_cell(read, content):
    assert read(content, Share) == [(10, 500, 0.25), (10, 1500, 0.5), (14, 1500, 0.25)]


def test_sharoubims_table_4_4_gives_open_water_points(read):
    text = (
        "J [-]\t0.0000\t0.1000\t0.2000\t\nP/D [-]\t\t\t\t\n\tK_T [-]\t\t\t\n"
        "2.0000\t0.7840\t0.7895\t0.7560\t\n1.7000\t0.6985\t0.6740\t0.6435\t\n"
        "\t10 * K_Q [-]\t\t\n"
        "2.0000\t2.0450\t2.0700\t2.0075\t\n1.7000\t1.5640\t1.5240\t1.4690\t\n"
    )
    points = read(text, OpenWaterRow)
    assert len(points) == 6
    assert points[1] == pytest.approx((0.1, 2, 0.7895, 0.207))
    assert points[5] == pytest.approx((0.2, 1.7, 0.6435, 0.1469))


def test_blocks_are_joined_by_value_not_by_spelling(read):
    points = read(BLOCKS.replace(",", ";").replace(".", ","), OpenWaterRow)
    assert points[1] == pytest.approx((0.1, 2, 0.7895, 0.207))


def test_open_water_points_may_also_come_in_columns(read):
    points = read("J,KT,10KQ,eta\n0,0.4,0.6,0\n0.5,0.25,0.4,0.497\n", OpenWaterRow)
    assert points == [pytest.approx((0, 0.4, 0.06)), pytest.approx((0.5, 0.25, 0.04))]


def test_sharoubims_table_4_6_has_speed_down_and_power_across(read):
    class MapPoint(Row):
        matrix: ClassVar = ("speed", "power", "sfc")
        aliases: ClassVar = {"speed": ("n_e",), "power": ("p_b",)}

        speed: Fraction
        power: Fraction
        sfc: Fraction

    text = "P_B [-]\t1.000\t0.900\nn_e [-]\n\tsfc [-]\n0.800\t0.420\t0.430\n"
    assert read(text, MapPoint) == [(0.8, 1, 0.42), (0.8, 0.9, 0.43)]


@pytest.mark.parametrize(
    ("text", "row", "expected"),
    [
        (",500,1500\n10,0.25,x\n", Share, "row 2, column C: 'x' is not a number"),
        (",500,1500\n10,0.25,0.5,0.1\n", Share, "row 1, column D: is empty"),
        (",500,1500\n10,0.2,0.5\n10,0.1,0.2\n", Share, "repeats the point"),
        ("load_kw,10,14\n500,0.5,0.5\n", Share, "which quantity runs down"),
        ("speed_knots \\ depth_m,10,14\n5,0.5,0.5\n", Share, "'depth_m' is not a known label"),
        (BLOCKS.replace(",2.07", ",x"), OpenWaterRow, "row 6, column C: 'x'"),
        (BLOCKS.replace(",0.7895", ","), OpenWaterRow, "row 4, column C: is empty"),
        (BLOCKS.replace(",KT\n", ""), OpenWaterRow, "the values have no label"),
        (BLOCKS.split(",10")[0], OpenWaterRow, "row 4: needs one of kq"),
    ],
)
def test_an_unclear_matrix_is_refused_at_its_cell(refusal, text, row, expected):
    assert expected in str(refusal(text, row))
