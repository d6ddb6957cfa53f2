"""Generated ships that are sized as a designer would, ordinary orders, and what may not happen."""

import math

import numpy as np

import shipsim
from shipsim.core.notes import Notes
from shipsim.documents.operation import Operation
from shipsim.environment.sea import sea_for
from shipsim.files.documents import describe
from shipsim.system.force_balance import SpeedPowerModel
from tests.support import generated
from tests.support.generated import KNOT

MISHAPS = {"blackout", "shed", "stall", "failed_start", "trip"}


def ship(rng):
    """She makes her design speed on 85 % of her power, and one set is spare for the hotel load."""
    data, knots = generated.ship(rng)
    bare = {key: data[key] for key in ("hull", "resistance", "propeller", "shafts")}
    model = SpeedPowerModel.of(describe(bare, shipsim.Ship), Notes())
    sea = sea_for(model.hull, Operation(sea_margin=0.15))
    (turning,), (power,) = model.at_pitch(sea, np.array([knots * KNOT]))
    if turning * data["propeller"]["diameter_m"] / 2 > 60:  # no designer would run tips so fast
        return ship(rng)
    for shaft in data["shafts"]:
        shaft["rated_rpm"] = float(turning) * 30 / math.pi * 1.03
    shafts, power_kw = [shaft["name"] for shaft in data["shafts"]], float(power) / 1e3 / 0.96 / 0.85
    for key in ("gearboxes", "batteries", "shore_connections"):
        data.pop(key, None)
    motor_kw = generated.machinery(rng, data, shafts, power_kw / len(shafts))
    hotel_kw = power_kw * rng.uniform(0.04, 0.12)
    count, buses = rng.choice([3, 4]), [bus["name"] for bus in data["buses"]]
    each = (
        max(1.5 * hotel_kw / (count - 1), (1.1 * motor_kw + 1.5 * hotel_kw) / count) / 0.95 / 0.85
    )
    data["generator_sets"] = [
        {"name": f"set-{n}", "bus": buses[n % len(buses)], "rated_power_kw": each}
        | {"sfc_g_per_kwh": 210, "losses": {"kind": "generator"}}
        for n in range(count)
    ]
    if rng.random() < 0.3:
        role = rng.choice(["reserve", "peak_shaving", "prime"])
        data["batteries"] = [
            {"name": "battery", "role": role, "capacity_kwh": each * rng.uniform(0.3, 2)}
        ]
    if rng.random() < 0.3:
        data["shore_connections"] = [{"name": "shore", "rated_power_kw": 2 * hotel_kw}]
    if rng.random() < 0.3:
        data["buses"][0]["frequency_hz"] = 60
        for genset in data["generator_sets"] if rng.random() < 0.5 else ():
            genset["droop_fraction"] = 0.03
    for lineup in data["lineups"]:
        lineup.pop("split_buses", None)
    data["power_management"] = {"sharing": rng.choice(["proportional", "base_and_swing"])}
    data["operation"] = {"hotel_load_kw": hotel_kw, "sea_margin": rng.uniform(0.05, 0.2)}
    return data, knots


def scenario(rng):
    """Changes of speed, mode and hotel load; slow-downs, crash stops and calls. Nothing trips."""
    data, knots = ship(rng)
    hotel, legs = data["operation"]["hotel_load_kw"], []
    for _ in range(rng.randint(2, 5)):
        leg = generated.order(rng, data, knots) | {"duration_s": rng.choice([60, 300, 1500, 5000])}
        twist = rng.random()
        if twist < 0.25:
            del leg["speed_knots"]
            leg["lever"] = rng.choice([-1, -0.5, 0, 0.3, 0.7, 1])
            if leg["lever"] < 0:
                leg["until_speed_knots"] = -0.01
        elif twist < 0.5:
            leg["speed_pilot"] = True
        elif twist < 0.6:
            legs.append({"lever": -0.6, "until_speed_knots": -0.01, "duration_s": 3000})
            leg = {"berth": True, "duration_s": 900, "shore_power": "shore_connections" in data}
        if rng.random() < 0.4:
            leg["hotel_load_kw"] = hotel * rng.uniform(0.5, 1.5)
        legs.append(leg)
    start = 0.0 if rng.random() < 0.3 else knots * rng.uniform(0.5, 1.0)
    return {"ship": data, "initial_speed_knots": start, "legs": legs}


def faults(result):
    """The kinds of misbehaviour in a run."""
    found = MISHAPS.intersection(result.events["kind"])
    found |= {"overspeed"} if result.overspeed_fraction > 0.05 else set()
    series, events = result.timeseries, result.events
    for order, leg in zip(result.scenario.legs, result.summary()["legs"], strict=True):
        start, end = leg["start_s"], leg["start_s"] + leg["duration_s"]
        rows = series[series["time_s"].between(start - 1e-6, end + 1e-6)]
        speed = rows["speed_knots"].to_numpy()
        held = not any(
            "cannot hold" in text
            for text in result.warnings
            if f"'{leg['name']}'" in text or "more like" in text
        )
        if order.speed_knots and held and speed[0] <= order.speed_knots < speed.max() / 1.05:
            found.add("overshoot")
        own = events[events["time_s"].between(start, end) & (events["kind"] == "start")]
        late = rows.loc[rows["time_s"] > start + 1000].filter(regex=r"\.(shaft_rpm|pitch_ratio)$")
        if own["unit"].value_counts().max() > 3 or any(
            _swings(late[column]) > 3 for column in late
        ):
            found.add("hunting")
    return found


def _swings(values):
    """How often it turns back by more than 1 % of its size."""
    values = values.to_numpy()
    steps = np.diff(values)
    turns = values[1:-1][steps[:-1] * steps[1:] < 0]
    return int((np.abs(np.diff(turns)) > 0.01 * np.abs(values).max(initial=0.1)).sum())
