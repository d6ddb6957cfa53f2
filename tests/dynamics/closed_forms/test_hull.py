"""Surge, currents and waves."""

import math

import numpy as np
import pytest

from shipsim import Scenario
from shipsim.simulation.result import run_result
from shipsim.simulation.simulator import Simulator
from shipsim.simulation.timetable import Order, Track
from tests.support.rig import (
    DEDUCTION,
    DRAG,
    KNOT,
    WAKE,
    assert_follows,
    between,
    energy,
    lever,
    riccati,
    rig,
    sail,
    steady_speed,
    thrust_terms,
)

GRAVITY = 9.81
EXPOSED = {"length_m": 100, "breadth_m": 16, "bow_length_m": 30, "frontal_area_m2": 200}


@pytest.mark.parametrize(("added_mass", "margin"), [(0.0, 1.0), (0.3, -0.5)])
def test_speed_answers_a_change_of_resistance_with_the_hull_and_its_added_mass(added_mass, margin):
    """m·(1 + added)·V′ = (1 − t)·(a·ω² − b·ω·V) − (1 + margin)·k·V², at constant ω."""
    shaft_speed, (a, b) = steady_speed(10), thrust_terms()
    ship = rig(hull={"displacement_t": 2000, "added_mass_fraction": added_mass})
    order = lever(shaft_speed) | {"sea_margin": margin}
    result = sail(ship, (1, lever(shaft_speed)), (120, order), knots=10, every=1)

    time, rows = between(result, 1)
    mass, kept = 2000e3 * (1 + added_mass), 1 - DEDUCTION
    forces = np.array([kept * a * shaft_speed**2, -kept * b * shaft_speed, -(1 + margin) * DRAG])
    speed = riccati(time, 10 * KNOT, *forces / mass)
    assert_follows(rows["speed_knots"] * KNOT, speed)
    assert_follows(rows["thrust_kn"] * 1e3, a * shaft_speed**2 - b * shaft_speed * speed)
    assert_follows(rows["resistance_kn"] * 1e3, (1 + margin) * DRAG * speed**2)


def test_an_outside_force_keeps_the_ship_to_a_logged_track():
    """V = V_log + (V₀ − V_log(0))·exp(−t/τ), by a force F = m·V′ + k·V² − (1 − t)·T.

    She is first held back to the slower track, and then towed as it gathers way.
    """
    shaft_speed, (a, b), mass, lag = steady_speed(10), thrust_terms(), 2200e3, 10.0
    track, order = Track(0.0, 8 * KNOT, 0.03), lever(shaft_speed) | {"duration_s": 90}
    keys = {"initial_speed_knots": 10, "output_interval_s": 0.05, "tolerance": 1e-8}
    ship = rig(hull={"displacement_t": 2000})
    scenario = Scenario.model_validate({"ship": ship, "legs": [order]} | keys)
    simulator = Simulator(scenario)
    simulator.order(Order(**order, track=track), "replay")
    simulator.advance(90)
    result = run_result(simulator, scenario)

    time = result.timeseries["time_s"].to_numpy()
    off_track = (10 * KNOT - track.speed) * np.exp(-time / lag)
    speed = track.speed + track.acceleration * time + off_track
    assert_follows(result.timeseries["speed_knots"] * KNOT, speed)
    push = (1 - DEDUCTION) * (a * shaft_speed**2 - b * shaft_speed * speed)
    power = (mass * (track.acceleration - off_track / lag) + DRAG * speed**2 - push) * speed
    for account, part in (("towing", power.clip(min=0)), ("restraint", -power.clip(max=0))):
        assert energy(result, account) == pytest.approx(np.trapezoid(part, time), rel=1e-3)


def test_resistance_opposes_sternway():
    result = sail(rig(), (1, {"speed_knots": -5}), knots=-5)
    assert_follows(result.timeseries["resistance_kn"] * 1e3, -1.5 * DRAG * (5 * KNOT) ** 2)
    assert energy(result, "resistance") == pytest.approx(1.5 * DRAG * (5 * KNOT) ** 3, rel=1e-3)


@pytest.mark.parametrize("current", [2, -3])
def test_a_current_moves_the_ship_over_ground_and_costs_nothing(current):
    leg = {"speed_knots": 10, "current_knots": current}
    time, rows = between(sail(rig(), (60, leg), knots=10, every=5))
    assert_follows(rows["speed_knots"], 10)
    assert_follows(rows["ground_speed_knots"], 10 + current)
    assert_follows(rows["position_nmi"], (10 + current) * time / 3600)
    assert_follows(rows["resistance_kn"] * 1e3, DRAG * (10 * KNOT) ** 2)


def test_head_seas_add_their_mean_resistance():
    """STAwave-1: ρ·g·Hs²·B·√(B/L_bow)/16."""
    leg = {"speed_knots": 12, "wave_height_m": 1.5, "wave_direction_deg": 0}
    result = sail(rig(hull=EXPOSED), (1, leg), knots=12)
    added = 1025 * GRAVITY * 1.5**2 * 16 * math.sqrt(16 / 30) / 16
    assert_follows(result.timeseries["resistance_kn"] * 1e3 - DRAG * (12 * KNOT) ** 2, added)


def in_waves(count, direction, current=0, seed=0):
    """Time and the waves' part of the inflow, read from the thrust."""
    sea = {
        "wave_height_m": 1,
        "wave_period_s": 9,
        "wave_direction_deg": direction,
        "current_knots": current,
        "resolve_waves": True,
        "wave_components": count,
        "wave_seed": seed,
    }
    result = sail(rig(hull=EXPOSED), (60, {"speed_knots": 10} | sea), knots=10, every=0.25)
    (time, rows), (a, b) = between(result), thrust_terms()
    shaft_speed = rows["shaft_rpm"].to_numpy() * math.pi / 30
    speed = (a * shaft_speed**2 - rows["thrust_kn"].to_numpy() * 1e3) / (b * shaft_speed)
    return time, (speed - 10 * KNOT) * (1 - WAKE)


def bretschneider(count):
    """Frequencies, wave numbers and orbital speeds at the shaft of waves of equal energy."""
    frequency = 2 * math.pi / 9 * (-1.25 / np.log((np.arange(count) + 0.5) / count)) ** 0.25
    number = frequency**2 / GRAVITY
    return frequency, number, frequency * np.exp(-4 * number) / math.sqrt(8 * count)


def waves_in(time, inflow, frequencies):
    """The complex amplitude at each frequency, and what those waves leave unexplained."""
    phases = np.outer(time, frequencies)
    basis = np.hstack([np.cos(phases), np.sin(phases)])
    weights = np.linalg.lstsq(basis, inflow)[0]
    cosine, sine = np.split(weights, 2)
    return cosine - 1j * sine, inflow - basis @ weights


@pytest.mark.parametrize(("direction", "current"), [(0, 0), (180, 0), (60, 0), (0, 3), (180, -2)])
def test_a_wave_is_met_at_its_encounter_frequency(direction, current):
    """ω_e = ω + k·V·cos μ, with V through the water: faster in head seas, slower in following."""
    time, inflow = in_waves(1, direction, current)
    (frequency,), (number,), (orbital,) = bretschneider(1)
    ahead = math.cos(math.radians(direction))
    encounter = frequency + number * 10 * KNOT * ahead

    (amplitude,), rest = waves_in(time, inflow, [encounter])
    assert abs(amplitude) == pytest.approx(orbital * abs(ahead), rel=2e-3)
    assert np.abs(rest).max() < 0.01 * orbital


def test_an_irregular_sea_is_the_sum_of_its_waves_with_seeded_phases():
    time, inflow = in_waves(3, 0, seed=7)
    frequency, number, orbital = bretschneider(3)
    phase = np.random.default_rng(7).uniform(0, 2 * math.pi, 3)
    crests = np.cos(np.outer(time, frequency + number * 10 * KNOT) + phase)
    assert_follows(inflow, -crests @ orbital, 3e-3)
