"""The Ka series and the 14 four-quadrant B screws, against published values."""

import numpy as np
import pytest

import shipsim
from shipsim.components.propeller.schema import BSeriesPropeller, KaSeriesPropeller
from shipsim.components.propeller.tables import build_screw
from shipsim.core.notes import Notes
from shipsim.physics import ka_series
from shipsim.physics.propeller import dissipation

# Blades, area ratio, P/D, and the locked screw's CT and CQ (Tabaczek and Bugalski 2014, table 1).
# Their CQ at P/D 0.6 is of the sign that we take for a misprint.
LOCKED = [
    (3, 0.65, 1.0, -0.666, -0.096),
    (4, 0.40, 1.0, -0.355, -0.044),
    (4, 0.55, 1.0, -0.580, -0.073),
    (4, 0.70, 0.5, -0.782, -0.058),
    (4, 0.70, 0.6, -0.794, None),
    (4, 0.70, 0.8, -0.796, -0.095),
    (4, 0.70, 1.0, -0.772, -0.116),
    (4, 0.70, 1.2, -0.709, -0.124),
    (4, 0.70, 1.4, -0.655, -0.136),
    (4, 0.85, 1.0, -0.963, -0.144),
    (4, 1.00, 1.0, -1.036, -0.151),
    (5, 0.75, 1.0, -0.854, -0.126),
    (6, 0.80, 1.0, -0.890, -0.126),
    (7, 0.85, 1.0, -0.923, -0.126),
]


def built(kind, **keys):
    notes = Notes()
    screw = build_screw(kind(diameter_m=2, **keys), "propeller", notes, None)
    assert notes.warnings == []
    return screw


@pytest.mark.parametrize(("blades", "area", "pitch", "ct", "cq"), LOCKED)
def test_each_tested_screw_has_its_published_drag(blades, area, pitch, ct, cq):
    keys = {"blades": blades, "area_ratio": area, "pitch_ratio": pitch}
    screw = built(BSeriesPropeller, four_quadrants="series", **keys)
    assert screw.thrust_coefficient(np.pi / 2, pitch) == pytest.approx(ct, abs=1e-3)
    assert cq is None or screw.torque_coefficient(np.pi / 2, pitch) == pytest.approx(cq, abs=1e-3)


@pytest.mark.parametrize(("area", "ct"), [(0.4, -0.355), (0.85, -0.772 * 0.85 / 0.7)])
def test_only_narrow_blades_leave_the_b4_70_by_default(area, ct):
    screw = built(BSeriesPropeller, blades=4, area_ratio=area, pitch_ratio=1)
    assert screw.thrust_coefficient(np.pi / 2, 1.0) == pytest.approx(ct, abs=1e-3)


def test_ka_4_70_at_its_check_values():
    thrust, torque = built(KaSeriesPropeller, pitch_ratio=1).loads(0.0, 2 * np.pi, 1.0, 1000.0)
    assert (thrust / 16e3, torque / 32e3) == pytest.approx((0.52568, 0.04424), rel=2e-4)
    assert ka_series.nozzle_thrust(0.0, 1.0, 4) == pytest.approx(0.2688, abs=1e-4)
    assert ka_series.zero_thrust_advance_ratio(1.0, 4) == pytest.approx(0.832, abs=1e-3)


@pytest.mark.parametrize("blades", [3, 4, 5])
@pytest.mark.parametrize("pitch", [0.8, 1.4])
def test_ka_screws_meet_dnvs_rule_and_create_no_energy(blades, pitch):
    screw = built(KaSeriesPropeller, pitch_ratio=pitch, blades=blades)
    for speed, rule in ((25.0, 1200), (-25.0, -0.7 * 1200)):
        thrust, torque = screw.loads(0.0, speed, pitch, 1025.0)
        assert thrust == pytest.approx(rule * (2 * torque * speed / 1e3) ** (2 / 3), rel=0.05)
    at = np.linspace(-np.pi, np.pi, 999), np.full(999, pitch)
    assert (
        dissipation(at[0], screw.thrust_coefficient(*at), screw.torque_coefficient(*at)).min() > 0
    )


def test_a_nozzle_wins_under_a_heavy_load():
    duty = {"speed_knots": 5, "resistance_kn": 300}
    ducted = shipsim.select_propeller("tug", blades=[4, 6], **duty)
    best = ducted.best
    assert (ducted.propeller.model, best.area_ratio) == ("ka_series", 0.7)
    assert best.thrust_kn == pytest.approx(300 / 2 / 0.92)
    assert best.kt == pytest.approx(
        ka_series.open_water(best.advance_ratio, best.pitch_ratio, 4)[0]
    )
    assert "no screw of 6" in ducted.warnings[0]
    open_screw = shipsim.select_propeller("tug", series="b_series", **duty).best
    assert best.open_water_efficiency > 1.1 * open_screw.open_water_efficiency
