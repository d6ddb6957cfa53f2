"""`hull.kind` and the length between perpendiculars."""

import math

import pytest

import shipsim
from shipsim.validation.merchant_hulls import checks

KAMSARMAX = {"length_m": 227, "breadth_m": 32.26, "draught_m": 14.45, "displacement_t": 95_500}
DESIGN = {
    **{"speed_knots": 14, "max_diameter_m": 7, "min_area_ratio": 0.48, "sea_margin": 0.15},
    **{"min_shaft_rpm": 86, "max_shaft_rpm": 86},
}


def ship(resistance=(), **hull):
    hull = {key: value for key, value in (KAMSARMAX | hull).items() if value is not None}
    method = {"model": "holtrop", **dict(resistance)}
    return shipsim.Ship.model_validate(
        {"hull": hull, "resistance": method, "propeller_design": DESIGN}
    )


def curve(resistance=(), **hull):
    return shipsim.resistance(ship(resistance, **hull), speeds_knots=[14])


def total_kn(resistance=(), **hull):
    return curve(resistance, **hull).points["total_kn"][0]


def test_a_bulk_carrier_has_the_resistance_and_power_of_a_separate_calculation():
    assert total_kn(kind="bulk_carrier") == pytest.approx(825, abs=1)
    chosen = shipsim.select_propeller(ship(kind="bulk_carrier"))
    assert chosen.best.delivered_power_kw == pytest.approx(9200, rel=0.02)
    assert any("wake_fraction" in text for text in chosen.warnings)


def test_the_ships_that_were_in_view_are_met():
    assert [check for check in checks() if not check.holds] == []


def test_a_container_ship_has_more_air_drag():
    size = math.log10(95_500)
    expected = 0.5 * size - 0.1 * size**2 + 0.28 * (0.7 * 95_500 / 13) ** -0.126
    form = curve(kind="container_ship").hull_form
    assert 1000 * form["correlation_allowance"] == pytest.approx(expected)


def test_a_full_hull_without_a_kind_is_told_so():
    def told(**hull):
        return any("hull.kind" in text for text in curve(**hull).warnings)

    assert told()
    assert not (told(kind="tanker") or told(kind="other") or told(displacement_t=60_000))
    assert total_kn(kind="other") == total_kn()


def test_what_is_given_overrides_the_kind():
    own = {"bulb_area_m2": 0, "lcb_percent": 3, "correlation": "holtrop"}
    assert total_kn(own, kind="tanker") == total_kn(own)


@pytest.mark.parametrize(
    ("kind", "ratio"), [("tanker", 1.02), ("container_ship", 1.01), (None, 1.02)]
)
def test_the_waterline_follows_from_the_length_between_perpendiculars(kind, ratio):
    result = curve(kind=kind, length_m=None, length_bp_m=227)
    assert result.points["total_kn"][0] == pytest.approx(total_kn(kind=kind, length_m=227 * ratio))
    assert "hull.length_m" in {assumption.key for assumption in result.assumptions}


def test_a_block_coefficient_is_on_the_length_that_is_given():
    hull = {"length_m": None, "length_bp_m": 220, "displacement_t": None, "block_coefficient": 0.85}
    volume = curve(**hull).hull_form["displacement_m3"]
    assert volume == pytest.approx(0.85 * 220 * 32.26 * 14.45)


def test_two_lengths_must_agree():
    with pytest.raises(ValueError, match="far from length_m"):
        ship(length_bp_m=22.2)


def test_one_known_point_calibrates_a_hull_that_has_no_propeller():
    point = {"speed_knots": 14, "delivered_power_kw": 8000, "sea_margin": 0.15}
    fit = shipsim.fit_trial(ship(kind="bulk_carrier"), **point)
    assert fit.delivered_power_factor == pytest.approx(8000 / 9200, rel=0.02)
    assert fit.residuals["after_delivered_power_kw"][0] == pytest.approx(8000, rel=1e-4)
    again = shipsim.select_propeller(fit.ship).best
    assert again.delivered_power_kw == pytest.approx(8000, rel=0.003)
    with pytest.raises(shipsim.InputError, match="needs a speed and one power"):
        shipsim.fit_trial(ship(), speed_knots=14)
