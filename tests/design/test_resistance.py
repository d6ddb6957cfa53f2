import json
import tomllib

import pytest

from shipsim.bundled import SCENARIOS
from shipsim.components.hull.resistance_schema import (
    HoltropResistance,
    PowerResistance,
    SuiResistance,
    TableResistance,
)
from shipsim.components.hull.schema import HullParticulars
from shipsim.components.propeller.schema import BSeriesPropeller
from shipsim.design.resistance import resistance_curve
from shipsim.errors import InputError

DESTROYER = tomllib.loads((SCENARIOS / "ddg51-hull.toml").read_text(encoding="utf-8"))
HULL = HullParticulars(**DESTROYER["hull"])


def destroyer(speeds, **changes):
    resistance = HoltropResistance(**DESTROYER["resistance"] | changes)
    return resistance_curve(
        HULL, resistance, speeds, [BSeriesPropeller(**DESTROYER["propeller"])] * 2, 2
    )


def test_components_add_up_ahead_at_rest_and_astern():
    curve = destroyer([-5, 0, 12, 35, 45], design_margin=0.1, transom_area_m2=9, bulb_area_m2=8)
    for point in curve.summary()["points"]:
        assert sum(point[name] for name in curve.components) == pytest.approx(point["total_kn"])
        assert point["margin_kn"] == pytest.approx(point["total_kn"] / 11)
    assert curve.points["total_kn"][0] < 0


def test_the_other_correlation_allowances_are_used_when_asked_for():
    asset = destroyer([20], correlation="asset").hull_form["correlation_allowance"]
    assert asset == pytest.approx(0.008289 * 466.01**-0.333 - 0.00064, rel=1e-4)
    assert destroyer([20], correlation_allowance=0).points["correlation_kn"][0] == 0


def test_speeds_beyond_the_method_give_one_warning_that_names_the_froude_number():
    assert not destroyer([30]).warnings
    (warning,) = destroyer([30, 80, 90]).warnings
    assert "Froude number" in warning


TABLE = TableResistance(table={"speed_knots": [5.5, 12], "resistance_kn": [20, 110]})


def test_a_table_is_shown_over_its_own_range_and_warns_outside_it():
    curve = resistance_curve(HullParticulars(), TABLE)
    assert list(curve.points["speed_knots"]) == [5.5, 6, 7, 8, 9, 10, 11, 12]
    assert not curve.warnings
    assert "5.5 to 12 knots" in resistance_curve(HullParticulars(), TABLE, [14]).warnings[0]


@pytest.mark.parametrize(
    "resistance",
    [
        TABLE,
        PowerResistance(table={"speed_knots": [12], "delivered_power_kw": [900]}),
        SuiResistance(specific_resistance=0.01, nominal_speed_knots=15, a=0.3, b=10),
        HoltropResistance(),
    ],
)
def test_every_kind_gives_a_plain_json_document(resistance):
    summary = json.loads(json.dumps(resistance_curve(HULL, resistance).summary(), allow_nan=False))
    assert {"speed_knots", "wave_kn", "total_kn"} <= set(summary["points"][-1])


@pytest.mark.parametrize("speeds", [[], [float("nan")], [1e9]])
def test_senseless_speeds_are_refused(speeds):
    with pytest.raises(InputError, match="speeds"):
        resistance_curve(HULL, TABLE, speeds)
