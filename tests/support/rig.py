"""A test rig: a small ship whose motion has closed forms, sailed through the public interface.

It states every parameter that a key can state, so that no test on it rests on a default. KT and KQ
are straight lines in J, resistance goes with V², and nothing loses power unless a test says so.
A vast displacement holds the ship's speed, and a flywheel holds the shaft's, until a test frees
the one that it is about. Figures here are in SI units, and those of `part` in the files' units.
"""

import math
import tempfile
from pathlib import Path

import numpy as np
import tomli_w

import shipsim

KNOT, RPM = 1852 / 3600, math.pi / 30

DENSITY, DRAG = 1025.0, 2000.0  # R = DRAG·V²
WAKE, DEDUCTION, ROTATIVE = 0.2, 0.15, 1.04
DIAMETER, KT, KQ = 3.0, (0.4, 0.4), (0.05, 0.04)  # K = first − second·J
TOP_SPEED, GEAR = 200 * RPM, 3.0
RATED_TORQUE = 4000e3 / (GEAR * TOP_SPEED)
SCREW_INERTIA, ENGINE_INERTIA, MACHINE_INERTIA = 1000.0, 400.0, 300.0
RACK_LAG = 0.8
IDLE_KG_PER_H, KG_PER_KWH = 20.0, 0.19

# The model's constants that no key sets.
FRICTION = {"diesel": 0.06 * RATED_TORQUE, "gas_turbine": 0.02 * RATED_TORQUE}
ORDER_LAG = 0.5  # with which a ramped order closes on its target

FLYWHEEL = 1e11
AT_ONCE = 1e5  # rpm/s
STIFF = {"governor_gain": 100, "governor_reset_s": 600}
"""A governor that any change of order drives to its stop."""

_BURNER = {
    "fuel": "ISO",
    "consumption": {"model": "polynomial", "coefficients_kg_per_h": [IDLE_KG_PER_H, KG_PER_KWH]},
    "nox_g_per_kwh": 9,
    "air_lag_s": 3,
    "load_step_fraction": 1,
    "start_time_s": 1,
    "ramp_time_s": 4,
    "cool_down_s": 600,
}
_PARTS = {
    "engine": _BURNER
    | {
        "rated_power_kw": 4000,
        "rated_rpm": 600,
        "min_rpm": 180,
        "gear_ratio": GEAR,
        "envelope_exponent": 1,
        "clutch": True,
        "reversing_rpm": 150,
        "inertia_kg_m2": ENGINE_INERTIA,
        "rack_lag_s": RACK_LAG,
    },
    "set": _BURNER | {"rated_power_kw": 1000, "rated_rpm": 900, "synchronise_time_s": 1},
    "machine": {
        "use": "motor",
        "rated_power_kw": 2000,
        "rated_shaft_rpm": 200,
        "inertia_kg_m2": MACHINE_INERTIA,
        "losses": {"kind": "motor", "efficiency": 1},
        "synchronise_time_s": 1,
        "ramp_time_s": 4,
    },
    "battery": {
        "role": "prime",
        "capacity_kwh": 1000,
        "depth_of_discharge": 0.8,
        "max_discharge_kw": 5000,
        "max_charge_kw": 500,
        "efficiency_at_1c": 1,
        "initial_state_of_charge": 0.9,
        "low_state_of_charge": 0.3,
        "charged_state_of_charge": 0.9,
    },
    "shore": {"rated_power_kw": 1000, "connect_time_s": 2},
}
CONTROLLABLE = {
    "controllable": True,
    "min_pitch_ratio": -0.8,
    "max_pitch_ratio": 1.2,
    "pitch_stroke_s": 20,
    "pitch_lag_s": 1.5,
    "inflow_factor": 0.8,
}


def part(which, /, **keys):
    """An entry of one of the ship's lists, named for what it is. None leaves a key out."""
    given = {"name": which} | _PARTS[which] | keys
    return {key: value for key, value in given.items() if value is not None}


def rig(**changes):
    """The ship. A table is merged into the rig's own, and a list replaces it."""
    j = np.linspace(0, 1, 6)
    ship = {
        "hull": {
            "displacement_t": 1e10,
            "added_mass_fraction": 0.1,
            "water_density_kg_per_m3": DENSITY,
        },
        "resistance": {
            "model": "table",
            "table": {
                "speed_knots": [1, 30],
                "resistance_kn": [DRAG * (knots * KNOT) ** 2 / 1e3 for knots in (1, 30)],
            },
            "astern_factor": 1.5,
            "wake_fraction": WAKE,
            "thrust_deduction": DEDUCTION,
            "rotative_efficiency": ROTATIVE,
        },
        "propeller": {
            "model": "table",
            "table": {
                "advance_ratio": j.tolist(),
                "kt": (KT[0] - KT[1] * j).tolist(),
                "kq": (KQ[0] - KQ[1] * j).tolist(),
            },
            "diameter_m": DIAMETER,
            "pitch_ratio": 1,
            "area_ratio": 0.55,
            "inertia_kg_m2": SCREW_INERTIA,
            "immersion_m": 4,
        },
        "shafts": [shaft(FLYWHEEL)],
        "engines": [part("engine")],
        "fuels": [{"name": "ISO", "category": "MGO", "heating_value_kj_per_kg": 42_700}],
        "control": {"shaft_ramp_rpm_per_s": AT_ONCE, "governor_gain": 2, "governor_reset_s": 4},
        "power_management": {
            "start_load_fraction": 0.8,
            "stop_load_fraction": 0.6,
            "shed_delay_s": 600,
            "blackout_delay_s": 600,
        },
        "operation": {"sea_margin": 0, "hotel_load_kw": 0, "speed_pilot": False},
    }
    for key, change in changes.items():
        ship[key] = ship.get(key, {}) | change if isinstance(change, dict) else change
    return ship


def shaft(inertia, **keys):
    usual = {"name": "shaft", "rated_rpm": 200, "efficiency": 1, "inertia_kg_m2": inertia}
    return usual | keys


def sail(ship, *legs, knots=0, every=0.1, **keys):
    """Each leg is its seconds and its keys."""
    scenario = {
        "format": 1,
        "ship": ship,
        "legs": [{"duration_s": seconds} | leg for seconds, leg in legs],
        "initial_speed_knots": knots,
        "output_interval_s": every,
        "tolerance": 1e-8,
        "compare_pitch_control": False,
    }
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "rig.toml"
        file.write_text(tomli_w.dumps(scenario | keys), encoding="utf-8")
        result = shipsim.run(file)
    assert result.energy_balance_error < 1e-4
    return result


def between(result, start=0.0, end=math.inf):
    """The times since `start`, and the rows there. Those at either end may be on its far side."""
    series = result.timeseries
    rows = series[(series["time_s"] > start + 1e-6) & (series["time_s"] < end - 1e-6)]
    assert len(rows) >= 5
    return rows["time_s"].to_numpy() - start, rows


def when(result, unit, kind):
    events = result.events
    return events.loc[(events["unit"] == unit) & (events["kind"] == kind), "time_s"].item()


def energy(result, item):
    return result.energy.set_index("item").loc[item, "energy_kwh"] * 3.6e6


def torque_of(rows, engine="engine"):
    return np.asarray(rows[f"{engine}.power_kw"] * 1e3 / (rows[f"{engine}.engine_rpm"] * RPM))


def assert_follows(values, expected, within=1e-3):
    """`within` is a fraction of the range that `expected` covers, or of its size if it is one."""
    scale = np.ptp(expected) if np.ndim(expected) else abs(expected)
    np.testing.assert_allclose(values, expected, rtol=0, atol=within * scale + 1e-9)


def thrust_terms():
    """a and b of T = a·ω² − b·ω·V."""
    return _terms(KT, DENSITY * DIAMETER**4)


def torque_terms():
    """a and b of Q/η_R = a·ω² − b·ω·V."""
    return _terms(KQ, DENSITY * DIAMETER**5 / ROTATIVE)


def _terms(line, scale):
    turn = 2 * math.pi
    return scale * line[0] / turn**2, scale * line[1] * (1 - WAKE) / (turn * DIAMETER)


def screw_torque(speed, knots):
    a, b = torque_terms()
    return a * speed**2 - b * speed * knots * KNOT


def steady_speed(knots):
    """The shaft speed at which (1 − t)·T = R."""
    a, b = thrust_terms()
    return knots * KNOT * (b + math.sqrt(b**2 + 4 * a * DRAG / (1 - DEDUCTION))) / (2 * a)


def steady_torque(knots):
    """At the engine."""
    return screw_torque(steady_speed(knots), knots) / GEAR


def lever(speed):
    """The order for this shaft speed, with fixed pitch."""
    return {"lever": speed / TOP_SPEED}


def riccati(time, start, constant, linear, square):
    """The solution of y′ = constant + linear·y + square·y² that begins at `start`."""
    one, other = np.roots([square, linear, constant]).astype(complex)
    ratio = (start - one) / (start - other) * np.exp(square * (one - other) * time)
    return ((one - other * ratio) / (1 - ratio)).real


def lagged_ramp(time, rate, lag):
    """A ramp from zero through a first-order lag."""
    return rate * (time - lag * (1 - np.exp(-time / lag)))
