"""Whole transients of the tanker, against the independent model in benchmarks/."""

import tomllib
from pathlib import Path

import numpy as np
import pytest

from benchmarks import baseline
from tests.support.rig import sail

TANKER = Path(__file__).parents[2] / "format_1" / "tanker" / "tanker.toml"
MARGIN = 0.15


def tanker(ramp):
    engine = {
        "name": "main-engine",
        "envelope_exponent": 1,
        "inertia_kg_m2": baseline.INERTIA - 8000,
        "rack_lag_s": baseline.RACK_LAG_S,
        "air_lag_s": baseline.AIR_LAG_S,
        "load_step_fraction": 0.33,
    }
    ship = tomllib.loads(TANKER.read_text(encoding="utf-8"))
    del ship["format"]
    ship["engines"][0] |= engine
    ship["propeller"]["inertia_kg_m2"] = 8000
    ship["shaft_machines"] = []
    ship["control"] = {
        "governor_gain": baseline.GAIN,
        "governor_reset_s": baseline.RESET_S,
        "shaft_ramp_rpm_per_s": ramp,
    }
    return ship


def gaps(start, order, ramp, seconds):
    """The greatest difference in each signal, as a fraction of the range that it covers."""
    modes = {"control": "constant_pitch", "power": "aux", "pitch_control": "none"}
    leg = modes | {"speed_knots": order, "sea_margin": MARGIN, "speed_pilot": False}
    ours = sail(tanker(ramp), (seconds, leg), knots=start, every=0.25).timeseries
    theirs = baseline.speed_change(start, order, MARGIN, ramp, ours["time_s"].to_numpy())
    return {name: np.abs(ours[name] - its).max() / np.ptp(its) for name, its in theirs.items()}


@pytest.mark.parametrize(("start", "order"), [(8, 12), (12, 9)])
def test_a_change_of_speed_follows_the_baseline(start, order):
    found = gaps(start, order, ramp=1.5, seconds=400)
    assert max(found.values()) < 0.006, found


def test_a_load_up_that_waits_for_air_follows_the_baseline(monkeypatch):
    """Its rack and air are measured in fuel and ours in torque, which here would count for 8 %.

    So its torque is made proportional to its rack, and fuel is not compared.
    """
    monkeypatch.setattr(baseline, "engine_torque", lambda fuel, rps: fuel)
    found = gaps(7.5, 11, ramp=100, seconds=20)
    assert max(gap for name, gap in found.items() if "fuel" not in name) < 2e-4, found
