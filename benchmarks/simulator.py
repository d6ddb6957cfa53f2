"""Simulated seconds per second, against the plain Python baseline in the same run."""

import random
import time

import shipsim
from benchmarks import baseline
from shipsim.environment.sea import sea_for
from shipsim.files.documents import describe
from shipsim.system.vessel import assemble

_rng = random.Random(1)
HOURLY_LEGS = [(_rng.uniform(9, 12.5), _rng.uniform(0.05, 0.3), 3600) for _ in range(240)]
WAVE_LEG = {
    "speed_knots": 10.5,
    "sea_margin": 0,
    "duration_s": 3600,
    "wave_height_m": 2.0,
    "wave_period_s": 9.0,
    "resolve_waves": True,
}
# The baseline's own settings, so that both follow the same transients.
TANKER = {"operation.control": "constant_pitch", "operation.power": "aux"}
ELECTRIC = {
    "generator_sets.0.count": 4,
    "generator_sets.0.rated_power_kw": 400,
    "batteries.0.role": "peak_shaving",
    "batteries.0.capacity_kwh": 300,
    "batteries.0.max_discharge_kw": 300,
    "batteries.0.max_charge_kw": 300,
}


def timed(work, repeats):
    """The least time of several, and the result."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - start)
    return min(times), result


def ours(ship, legs, repeats=5):
    keys = {"initial_speed_knots": legs[0]["speed_knots"], "compare_pitch_control": False}
    scenario = describe({"ship": ship, "legs": legs, **keys}, shipsim.Scenario)
    return timed(lambda: shipsim.run(scenario), repeats)


def compare(title, target, legs, baseline_legs, waves=()):
    span = sum(leg["duration_s"] for leg in legs)
    theirs, (fuel, _) = timed(lambda: baseline.sail(baseline_legs, waves), 1)
    tanker, result = ours(shipsim.load("tanker", overrides=TANKER), legs)
    electric, other = ours(shipsim.load("ferry", overrides=ELECTRIC), legs, 3)
    print(title)
    print(f"  baseline: {span / theirs:,.0f} s/s")
    print(f"  tanker: {span / tanker:,.0f} s/s, {theirs / tanker:.0f} times (target {target});")
    print(f"    fuel {result.fuel_t / fuel - 1:+.3%} from the baseline's (target within 0.1 %)")
    print(f"  four sets and a battery: {span / electric:,.0f} s/s, {theirs / electric:.0f} times;")
    print(f"    {len(other.events)} events")


def main():
    shipsim.run("tanker-acceleration")
    keys = ("speed_knots", "sea_margin", "duration_s")
    legs = [dict(zip(keys, leg, strict=True)) for leg in HOURLY_LEGS]
    compare("Ten days, with speed and sea margin changing every hour", 150, legs, HOURLY_LEGS)

    # The baseline is given the same wave components, and their mean resistance as a margin.
    scenario = describe({"ship": shipsim.load("tanker"), "legs": [WAVE_LEG]}, shipsim.Scenario)
    sea = sea_for(assemble(scenario.ship).hull, scenario.legs[0])
    speed = WAVE_LEG["speed_knots"] * baseline.KNOT
    margin = sea.resistance(speed) / baseline.resistance(speed) - 1
    in_waves = [(WAVE_LEG["speed_knots"], margin, WAVE_LEG["duration_s"])]
    compare("One hour in 30 resolved waves", 15, [WAVE_LEG], in_waves, sea.waves.tolist())


if __name__ == "__main__":
    main()
