"""SNNM, with wind sea and swell."""

import math

import numpy as np
import pytest

import shipsim
from shipsim.components.hull.tables import build_hull
from shipsim.core.notes import Notes
from shipsim.documents.operation import Operation
from shipsim.environment.sea import sea_for
from shipsim.physics import waves
from shipsim.units import GRAVITY, KNOT
from shipsim.validation.weather import CHECK_FROUDE_NUMBER, snnm_coefficient

V = CHECK_FROUDE_NUMBER * math.sqrt(GRAVITY * 194)
HULL = {
    **{"length_bp_m": 194, "breadth_m": 32.266, "draught_m": 12.64, "block_coefficient": 0.79},
    **{"entrance_length_m": 38.51, "run_length_m": 32.31},
}
TABLE = {"model": "table", "table": [{"speed_knots": 15, "resistance_kn": 700}]}
# From a separate program, in kN at 0°, 30°, ... 180°: long-crested, and then spread.
MEANS = {
    (2, 7): (
        (94.08, 108.02, 165.36, 140.29, 67.88, 17.85, 30.92),
        (115.97, 124.11, 132.18, 116.10, 78.85, 44.57, 31.53),
    ),
    (3, 10): (
        (240.34, 278.66, 340.58, 220.71, 97.31, 24.10, 41.83),
        (280.38, 283.42, 269.34, 210.08, 126.91, 64.98, 44.10),
    ),
}


def hull_of(resistance=TABLE, **keys):
    ship = shipsim.Ship.model_validate({"hull": HULL | keys, "resistance": resistance})
    return build_hull(ship.hull, ship.resistance, [], 1, Notes())


CHECK_HULL = hull_of()


def sea(hull=CHECK_HULL, **keys):
    return sea_for(hull, Operation(wave_method="snnm", **keys))


def added_kn(hull=CHECK_HULL, **keys):
    return sea(hull, **keys).added_resistance(V) / 1e3


def system(name, height, period, direction):
    keys = (f"{name}_height_m", f"{name}_period_s", f"{name}_direction_deg")
    return dict(zip(keys, (height, period, direction), strict=True))


@pytest.mark.parametrize(
    ("degrees", "ratio", "expected"),
    [(120, 0.3, 1.75342), (120, 1.0, 0.52020), (150, 0.5, 0.45947), (150, 2.0, -0.04632)],
)
def test_regular_waves_abaft_the_beam(degrees, ratio, expected):
    assert snnm_coefficient(degrees, ratio) == pytest.approx(expected, abs=1e-5)


@pytest.mark.parametrize("state", MEANS)
def test_a_swell_is_long_crested_and_a_wind_sea_is_spread(state):
    for name, expected in zip(("swell", "wave"), MEANS[state], strict=True):
        for side in (1, -1):
            ours = [added_kn(**system(name, *state, side * at)) for at in range(0, 181, 30)]
            assert ours == pytest.approx(expected, rel=0.005)


def test_wind_sea_and_swell_add_and_count_from_the_heading():
    both = system("wave", 2, 7, 20) | system("swell", 3, 10, 230)
    assert added_kn(heading_deg=350, **both) == pytest.approx(124.11 + 97.31, rel=0.005)


def test_at_rest_the_waves_push_the_ship():
    at_rest = [sea(**system("swell", 3, 10, at)).added_resistance(0.0) for at in (0, 90, 180)]
    assert at_rest == pytest.approx([79e3, 37e3, -88e3], abs=1e3)


def test_the_spectrum_holds_the_energy_of_its_height():
    frequency = np.linspace(0.1, 20, 4000)
    energy = np.trapezoid(waves.bretschneider(frequency, 3, 10), frequency)
    assert 4 * math.sqrt(energy) == pytest.approx(3, rel=1e-4)


def test_a_ship_that_crabs_meets_the_waves_from_her_own_bow():
    set_ = {"current_knots": V / 2 / KNOT, "current_direction_deg": 90}  # she heads 30° to port
    assert added_kn(**set_, **system("swell", 3, 10, 60)) == pytest.approx(220.71, rel=0.01)


def test_a_large_trim_is_capped_and_warned_of():
    trimmed = {"model": "holtrop", "draught_forward_m": 9, "draught_aft_m": 16.28}
    hull = hull_of(trimmed)
    assert 200 < added_kn(hull, wave_height_m=3, wave_period_s=10) < 500
    assert any("large trim" in text for text in hull.geometry.notes.warnings)


def test_the_range_is_warned_of():
    small = hull_of(length_bp_m=60, breadth_m=14, draught_m=4, entrance_length_m=15)
    assert "SNNM covers" in sea(small, wave_height_m=1).range_warnings(20 * KNOT)[0]
    assert any("the length is not from 75" in text for text in small.geometry.notes.warnings)
    assert sea(wave_height_m=1).range_warnings(V) == []


def test_a_hull_deeper_than_wide_is_refused():
    with pytest.raises(shipsim.InputError, match="SNNM has no value"):
        sea(hull_of(breadth_m=12), wave_height_m=1)


def test_a_swell_is_resolved_beside_the_wind_sea():
    keys = {"wave_height_m": 1, "resolve_waves": True, "wave_components": 5}
    alone, both = sea(**keys).waves, sea(**keys, swell_height_m=2).waves
    assert both[:5] == pytest.approx(alone)
    assert np.median(both[5:, 1]) == pytest.approx(math.tau / 12 * (1.25 / math.log(2)) ** 0.25)
