"""The generated curves against published ones, a plain scan, and the steady solver."""

import json
from functools import cache

import numpy as np
import pytest
from scipy.optimize import brentq

import shipsim
from shipsim.components.propulsion_control.schema import CombinatorRow
from shipsim.documents.combinator_design import MODES
from shipsim.documents.operation import Operation
from shipsim.files.documents import load
from shipsim.results import records
from shipsim.steady.solver import SteadySolver
from shipsim.system.force_balance import ShaftState
from shipsim.system.power_flow import power_flow
from shipsim.system.vessel import assemble
from shipsim.units import KNOT, RPM
from shipsim.validation.combinators import checks

OWN_INDICATOR = {
    "propeller_efficiency": ("open_water_efficiency", -1),
    "engine_efficiency": ("engine_efficiency", -1),
    "fuel": ("total_fuel_t_per_h", 1),
    "angle_of_attack": ("angle_of_attack_error_deg", 1),
    "cavitation": ("inception_distance", 1),
}
STEADY_CASES = [
    ("roro", "aux", {}),
    ("roro", "aux", {"operation.air_temperature_c": 45, "operation.hotel_load_kw": 950}),
    ("tanker", "pto", {}),
    ("tanker", "combined", {"operation.hotel_load_kw": 1300}),
    ("roro-hybrid", "pti", {}),
    ("roro-hybrid", "pto", {"engines.port-engine.gear_efficiency": 0.97}),
    ("ddg51", "trail-shaft", {}),
    ("ddg51", "full-power", {}),
    ("patrol-vessel", "patrol", {}),
]


@cache
def designed(ship, **options):
    return shipsim.design_combinator(ship, **options)


def solver_for(ship, frame, overrides=None):
    rows = frame[["lever", "shaft_rpm", "pitch_ratio"]].to_dict("records")
    vessel = assemble(load(ship, shipsim.Ship, overrides))
    return SteadySolver(vessel, {"curve": [CombinatorRow(**row) for row in rows]})


def steady_points(solver, frame, **operation):
    operation = solver.vessel.ship.operation.overridden_by(Operation(control="curve", **operation))
    return [solver.at_lever(lever / frame["lever"].max(), operation) for lever in frame["lever"]]


def test_constant_speed_matches_sharoubim():
    found = checks()
    assert len(found) == 6
    assert [check for check in found if not check.holds] == []


@pytest.mark.parametrize("ship", ["roro", "opv", "tanker", "ddg51", "patrol-vessel"])
def test_each_mode_is_the_best_of_all_on_its_own_indicator(ship):
    result = designed(ship)
    modes = tuple(mode for mode in MODES if mode != "co2e")  # none of these has gas engines
    assert tuple(result.curves) == modes
    json.dumps(result.summary(), allow_nan=False)
    for mode, (key, sign) in OWN_INDICATOR.items():
        for other in modes:
            pairs = zip(records(result.curves[mode]), records(result.curves[other]), strict=True)
            for own, theirs in pairs:
                if own["speed_knots"] == theirs["speed_knots"] and own[key] is not None:
                    assert sign * own[key] <= sign * theirs[key] + 1e-7, (mode, other, own["lever"])


def scan(solver, power, speed, target_deg):
    """Each indicator at 307 shaft speeds, a point at a time and without the generator's code."""
    vessel = solver.vessel
    plan, hull, screw = solver.plan(*solver.candidates(power)), vessel.hull, vessel.lines[0].screw
    loads = solver.hotel_loads(vessel.ship.operation)
    inflow = speed * (1 - hull.wake(speed))
    needed = hull.resistance_coefficient(speed) * speed**2 / (1 - hull.thrust_deduction(speed)) / 2
    for shaft in np.linspace(*plan.duties[0].speed_range, 307).tolist():

        def surplus(pitch, shaft=shaft):
            return screw.loads(inflow, shaft, pitch, hull.density)[0] - needed

        if surplus(screw.max_pitch) < 0:
            continue
        pitch = brentq(surplus, screw.min_pitch, screw.max_pitch)
        torque = screw.loads(inflow, shaft, pitch, hull.density)[1]
        state = ShaftState(shaft, pitch, needed, torque / hull.rotative_efficiency(speed), True)
        supplied = power_flow(vessel, plan, [state, state], loads)
        engine, motors = supplied.engines[0], supplied.motors[:1]
        helping = sum(motor.limit for motor in motors)
        most = min(
            0.998 * (engine.limit + helping),
            engine.unit.power_limit((0.99 if motors else 0.9995) * engine.speed) + helping,
        )
        if engine.power + sum(motor.power for motor in motors) > most:
            continue
        per_turn = shaft / (2 * np.pi) * screw.diameter
        angle = np.arctan(pitch / (0.7 * np.pi)) - np.arctan(inflow / (np.pi * per_turn))
        sigma = (99_047 + hull.density * 9.81 * screw.immersion) / (hull.density * per_turn**2 / 2)
        suction = inflow / per_turn - (0.65 * pitch + 0.04 - 0.04 * sigma)
        pressure = 0.86 * pitch - 0.02 + 0.02 * sigma - 1.03 * speed / per_turn
        yield {
            "open_water_efficiency": needed * inflow / (torque * shaft),
            "engine_efficiency": engine.power / (engine.fuel_rate * engine.unit.fuel.heating_value),
            "total_fuel_t_per_h": supplied.fuel_rate * 3.6,
            "angle_of_attack_error_deg": abs(np.degrees(angle) - target_deg),
            "inception_distance": pressure if min(suction, pressure) >= 0 else np.inf,
        }


@pytest.mark.parametrize(
    ("ship", "power"), [("roro", "aux"), ("opv", "aux"), ("roro-hybrid", "pti")]
)
def test_each_mode_is_as_good_as_a_dense_scan(ship, power):
    result, solver = designed(ship, power=power), SteadySolver(assemble(load(ship, shipsim.Ship)))
    target = result.conditions["target_angle_of_attack_deg"]
    for lever in range(1, 10):
        speed = float(result.curves["fuel"]["speed_knots"][lever]) * KNOT
        points = list(scan(solver, power, speed, target))
        for mode, (key, sign) in OWN_INDICATOR.items():
            best, ours = min(sign * p[key] for p in points), sign * result.curves[mode][key][lever]
            assert ours <= best + 1e-7, (mode, lever)
            # Nor may it be better than the scan's spacing can explain.
            assert ours >= best - 0.01 * abs(best) - 0.1 * key.endswith("deg") - 0.005 or best > 1e9


@pytest.mark.parametrize(("ship", "power", "overrides"), STEADY_CASES)
def test_figures_are_those_of_the_steady_solver(ship, power, overrides):
    frame = shipsim.design_combinator(
        ship, mode="fuel", power=power, astern_speeds_knots=[3], overrides=overrides
    ).curves["fuel"]
    points = steady_points(solver_for(ship, frame, overrides), frame, power=power)
    close = 5e-4 if power == "trail-shaft" else 1e-6  # a trailing shaft's drag is tabulated
    for row, point in zip(records(frame), points, strict=True):
        drives = point.supply.engines or point.supply.motors
        assert point.feasible
        assert point.speed / KNOT == pytest.approx(row["speed_knots"], abs=10 * close + 1e-3)
        assert point.supply.fuel_rate * 3.6 == pytest.approx(row["total_fuel_t_per_h"], close)
        power_kw = np.mean([drive.power for drive in drives]) / 1e3
        assert power_kw == pytest.approx(row["brake_power_kw"], close)


def test_design_pitch_is_held_wherever_the_limits_allow():
    frame = designed("opv").curves["design_pitch"]
    assert frame["pitch_ratio"][5:9].to_numpy() == pytest.approx(0.884, abs=0.016)
    assert frame["pitch_ratio"][5:8].to_numpy() == pytest.approx(0.884, abs=1e-5)
    assert frame["engine_rpm"][:5].to_numpy() == pytest.approx(488)


def test_manual_and_constant_speed_keep_their_rpm():
    curves = designed("roro").curves
    assert list(curves["constant_speed"]["engine_rpm"]) == [500] * 11
    assert list(curves["manual"]["engine_rpm"][3:9]) == [300, 345, 395, 445, 462, 465]


def test_manual_rpm_follow_speeds_that_override_the_files():
    frame = designed("roro", mode="manual", speeds_knots=(11, 12.1)).curves["manual"]
    assert list(frame["speed_knots"]) == [0, 11, 12.1]
    assert list(frame["engine_rpm"][1:]) == pytest.approx([345, 370])


def test_one_weight_alone_gives_that_mode_and_a_blend_lies_between():
    def curves(**weights):
        modes = ["weighted", "fuel", "engine_efficiency"]
        overrides = {"combinator_design.weights": weights}
        found = shipsim.design_combinator("opv", mode=modes, overrides=overrides).curves
        return [found[mode]["total_fuel_t_per_h"].to_numpy() for mode in modes]

    alone, least, _ = curves(fuel=3)
    assert alone == pytest.approx(least, rel=1e-6)
    blend, least, most = curves(fuel=1, engine_efficiency=2)
    assert (least <= blend + 1e-9).all() and (blend <= most + 1e-9).all()
    assert least.sum() < blend.sum() < most.sum()


def test_the_rising_side_is_kept_wherever_some_setting_is_on_it():
    overrides = {"combinator_design.rising_side_modes": ["cavitation"]}
    kept = shipsim.design_combinator("roro", mode="cavitation", overrides=overrides)
    free, possible = (designed("roro").curves[m] for m in ("cavitation", "propeller_efficiency"))
    assert list(kept.curves["cavitation"]["rising_side"]) == list(possible["rising_side"])
    assert list(free["rising_side"]) != list(possible["rising_side"])


def test_an_engine_margin_is_kept_and_flags_the_levers_that_it_puts_out_of_reach():
    result = designed("roro", engine_margin=0.25)
    for frame in result.curves.values():
        assert frame["envelope_margin_fraction"].min() >= 0.25 - 1e-8
    nine = records(result.curves["fuel"])[9]
    assert not nine["feasible"] and nine["within_limits"]
    assert "engine margin" in nine["limited_by"]
    assert nine["speed_knots"] < nine["wanted_speed_knots"] == 21
    assert nine["brake_power_kw"] == pytest.approx(0.75 * 7200, rel=1e-4)
    assert any("Lever 9" in warning and "engine margin" in warning for warning in result.warnings)


def test_an_unreachable_lever_gives_the_top_speed_and_keeps_the_scale():
    frame = designed("opv", mode="fuel", speeds_knots=(0, 10, 30, 40)).curves["fuel"]
    assert list(frame["feasible"]) == [True, True, False, False]
    assert "pitch" in frame["limited_by"][3] and "top rpm" in frame["limited_by"][3]
    assert 1.254 < frame["pitch_ratio"][3] <= 1.255  # the stop and the power limit all but meet
    speeds = [point.speed / KNOT for point in steady_points(solver_for("opv", frame), frame)]
    assert speeds == pytest.approx(list(frame["speed_knots"]), abs=1e-3)


def test_a_curve_for_several_seas_is_inside_the_envelope_in_each():
    def overloads(frame, margin):
        points = steady_points(solver_for("roro", frame), frame, sea_margin=margin)
        return sum(not point.feasible for point in points)

    robust = designed("roro", mode="fuel", other_sea_margins=(0.2, 0.5)).curves["fuel"]
    assert [overloads(robust, margin) for margin in (0.0, 0.2, 0.5)] == [0, 0, 0]
    assert overloads(designed("roro").curves["fuel"], 0.2) > 0


def test_take_in_starts_above_nine_tenths_of_the_limit():
    frame = designed("roro-hybrid", power="pti").curves["propeller_efficiency"]
    boosted = frame["pti_power_kw"] > 1
    assert boosted.any() and not boosted.all()
    assert frame["envelope_margin_fraction"][boosted].max() == pytest.approx(0.1, abs=1e-6)
    assert frame["envelope_margin_fraction"][~boosted].min() >= 0.1 - 1e-3
    generators = frame["total_fuel_t_per_h"] - 2 * frame["fuel_t_per_h"]
    assert generators[boosted].min() > generators[~boosted].max()


def test_a_fixed_frequency_generator_keeps_the_curve_in_its_band():
    result = designed("tanker", mode="fuel", power="pto")
    (machine,) = result._problem.vessel.machines
    assert all(machine.in_band(rpm * RPM) for rpm in result.curves["fuel"]["shaft_rpm"])
    assert (result.curves["fuel"]["pto_power_kw"] > 332).all()


def test_a_load_line_that_leaves_the_envelope_between_positions_is_warned_of():
    assert any("7 and 8" in warning for warning in designed("roro", mode="fuel").warnings)
    assert not any("Between" in w for w in designed("roro", mode="constant_speed").warnings)
