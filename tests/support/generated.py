"""Plausible ships and awkward scenarios from a source of random numbers."""

import math
import random

KNOT = 1852 / 3600


def ship(rng):
    """From a 15 m boat to a 400 m ship, with any plant. Returns it and its design speed."""
    length = 15 * (400 / 15) ** rng.random()
    breadth = length / (3.8 + 3 * math.log(length / 15) / math.log(400 / 15) + rng.uniform(0, 1))
    draught = breadth / rng.uniform(2.4, 3.8)
    froude = rng.uniform(0.14, 0.2) if length > 200 else rng.uniform(0.18, 0.36)
    speed = froude * math.sqrt(9.81 * length)
    block = min(1.08 - 1.68 * froude, 0.82)
    volume = block * length * breadth * draught
    shafts = [f"shaft-{number}" for number in range(rng.choice([1, 1, 2, 2, 3]))]

    diameter = min(draught * rng.uniform(0.55, 0.7), 10.0)
    pitch = rng.uniform(0.7, 1.2)
    resistance = (0.008 + 4 * froude**5) * 1025 * volume ** (2 / 3) * speed**2
    # KT ≈ 0.42·(P/D − J + 0.08), solved for the shaft speed.
    loading = resistance / 0.85 / len(shafts) / (0.42 * 1025 * diameter**4)
    inflow = 0.8 * speed / diameter
    rps = (inflow + math.sqrt(inflow**2 + 4 * (pitch + 0.08) * loading)) / (2 * (pitch + 0.08))
    power_kw = resistance * speed / 0.55 / len(shafts) / 1e3 * rng.uniform(0.8, 1.5)
    controllable = rng.random() < 0.55

    data = {
        "hull": {
            "length_m": length,
            "breadth_m": breadth,
            "draught_m": draught,
            "displacement_m3": volume,
            "deadweight_t": 0.6 * volume,
        },
        "resistance": _resistance(rng, speed / KNOT, resistance / 1e3),
        "propeller": {
            "model": "b_series",
            "diameter_m": diameter,
            "pitch_ratio": pitch,
            "area_ratio": rng.uniform(0.45, 0.9),
            "blades": rng.choice([3, 4, 5]),
            "controllable": controllable,
        },
        "shafts": [{"name": name, "rated_rpm": 63 * rps} for name in shafts],
        "buses": [{"name": name} for name in ["a", "b"][: rng.choice([1, 2])]],
    }
    motor_kw = machinery(rng, data, shafts, power_kw)
    _electrical(rng, data, motor_kw, hotel_kw=power_kw * len(shafts) * rng.uniform(0.03, 0.15))
    return data, speed / KNOT


def _resistance(rng, knots, kn):
    if rng.random() < 0.4:
        return {"model": "holtrop"}
    fractions = [0.4, 0.7, 1.0, 1.2]
    table = {
        "speed_knots": [knots * f for f in fractions],
        "resistance_kn": [kn * f**2 * (0.75 + 0.25 * f**3) for f in fractions],
    }
    return {"model": "table", "table": table, "wake_fraction": 0.2, "thrust_deduction": 0.15}


def _engine(rng, name, line, power_kw, kind="diesel"):
    rpm = 3600 if kind == "gas_turbine" else rng.choice([720, 1000, 1800])
    sfc = 250 if kind == "gas_turbine" else 195
    keys = {"name": name, "kind": kind, "drives": line, "rated_rpm": rpm, "sfc_g_per_kwh": sfc}
    return keys | {"rated_power_kw": power_kw}


def machinery(rng, data, shafts, power_kw):
    kind = rng.choice(["direct", "geared", "and", "or", "hybrid", "electric", "cross"])
    lines = {f"gear-{shaft}": [shaft] for shaft in shafts}
    if kind == "cross":
        lines, power_kw = {"gear": shafts}, power_kw * len(shafts)
    engines, machines = [], []
    for line in lines:
        if kind == "direct":
            shaft = data["shafts"][0]
            engines.append(_engine(rng, f"{line}-1", lines[line][0], power_kw))
            engines[-1]["rated_rpm"] = shaft["rated_rpm"]
        elif kind in ("geared", "hybrid"):
            engines.append(_engine(rng, f"{line}-1", line, power_kw))
        elif kind != "electric":
            small = rng.uniform(0.25, 0.5)
            large = 1.0 if kind == "or" else 1 - small
            sprint = rng.choice(["diesel", "gas_turbine"])
            engines.append(_engine(rng, f"{line}-1", line, small * power_kw))
            engines.append(_engine(rng, f"{line}-2", line, large * power_kw, sprint))
            if kind == "or":
                top = data["shafts"][0]["rated_rpm"] * small ** (1 / 3)
                engines[-2]["gear_ratio"] = engines[-2]["rated_rpm"] / top
        machine = {"name": f"{line}-machine", "drives": lines[line][0]}
        machine["bus"] = rng.choice(data["buses"])["name"]
        if kind == "electric":
            machines.append(machine | {"use": "motor", "rated_power_kw": power_kw})
        elif kind == "hybrid":
            machines.append(machine | {"use": "both", "rated_power_kw": 0.25 * power_kw})
        elif rng.random() < 0.5:
            generator = {"use": "generator", "variable_speed": rng.random() < 0.5}
            machines.append(machine | generator | {"rated_power_kw": 0.2 * power_kw})
    data["engines"], data["shaft_machines"] = engines, machines
    if kind != "direct":
        losses = {"speed_loss_share": 0.3, "constant_loss_share": 0.1, "exclusive": kind == "or"}
        data["gearboxes"] = [{"name": name, "shafts": own} | losses for name, own in lines.items()]

    def named(ending):
        return [engine["name"] for engine in engines if engine["name"].endswith(ending)]

    data["lineups"] = []
    if len(lines) > 1 and engines:
        locked = [shafts[-1]] if rng.random() < 0.5 else []
        data["lineups"].append({"name": "one", "engines": named("-1")[:1], "locked_shafts": locked})
    if named("-2"):
        data["lineups"].append({"name": "cruise", "engines": named("-1")})
        both = named("-2") if kind == "or" else named("")
        data["lineups"].append({"name": "sprint", "engines": both})
    elif data["lineups"]:
        data["lineups"].append({"name": "all", "engines": named("")})
    return sum(m["rated_power_kw"] for m in machines if m["use"] != "generator")


def _electrical(rng, data, motor_kw, hotel_kw):
    count, buses = rng.choice([2, 3, 4]), [bus["name"] for bus in data["buses"]]
    total = (1.15 * motor_kw + 2 * hotel_kw) * rng.uniform(0.9, 1.5)
    data["generator_sets"] = [
        {
            "name": f"set-{number}",
            "bus": buses[number % len(buses)],
            "rated_power_kw": total / count * rng.choice([1, 1, 0.7, 1.4]),
            "sfc_g_per_kwh": 210,
            "losses": {"kind": "generator"},
        }
        for number in range(count)
    ]
    if rng.random() < 0.45:
        role = rng.choice(["reserve", "peak_shaving", "prime"])
        capacity = total * rng.uniform(0.05, 0.5)
        data["batteries"] = [{"name": "battery", "role": role, "capacity_kwh": capacity}]
        data["batteries"][0]["losses"] = {"kind": "inverter"}
    if rng.random() < 0.4:
        data["shore_connections"] = [{"name": "shore", "rated_power_kw": 2.5 * hotel_kw}]
    data["power_management"] = {
        "sharing": rng.choice(["proportional", "base_and_swing"]),
        "min_online": rng.choice([0, 0, 1, 2]),
        "split_buses": rng.random() < 0.25,
    }
    if data["lineups"] and rng.random() < 0.5:
        data["lineups"][-1]["split_buses"] = not data["power_management"]["split_buses"]
    data["operation"] = {"hotel_load_kw": hotel_kw, "sea_margin": rng.uniform(0, 0.25)}


def modes(data):
    uses = {machine["use"] for machine in data["shaft_machines"]}
    found = ["aux", "auto", *(lineup["name"] for lineup in data["lineups"])]
    found += ["pto", "combined", "least_fuel"] if uses & {"generator", "both"} else []
    return found + (["pti", "electric"] if "both" in uses else [])


def order(rng, data, knots):
    """A speed that the ship may or may not manage, in any of its modes."""
    leg = {"speed_knots": knots * rng.uniform(0.35, 1.0), "power": rng.choice(modes(data))}
    if data["propeller"]["controllable"] and rng.random() < 0.6:
        leg["control"] = rng.choice(["constant_speed", "constant_pitch", "combinator"])
    return leg


def _propulsors(rng, data, legs):
    """Nozzles, azimuth drives, unlike shafts, splits, thrusters, rotor sails and tows."""
    hull, screw, hotel = data["hull"], data["propeller"], data["operation"]["hotel_load_kw"]
    if rng.random() < 0.15:
        del screw["area_ratio"]
        screw["model"] = "ka_series"
    elif rng.random() < 0.2:
        screw["four_quadrants"] = "series"
    if rng.random() < 0.2:
        for shaft in data["shafts"]:
            shaft["azimuth"] = True
    first, *others = data["shafts"]
    if all(len(gear["shafts"]) == 1 for gear in data.get("gearboxes", [])):
        if rng.random() < 0.25:
            first |= {"wake_fraction": rng.uniform(0, 0.3), "thrust_deduction": rng.uniform(0, 0.3)}
        if others and data["lineups"] and rng.random() < 0.5:
            data["lineups"][-1]["power_split"] = {first["name"]: rng.uniform(0.2, 0.8)}
    if rng.random() < 0.2:
        size = {"diameter_m": screw["diameter_m"] / 2, "rated_power_kw": hotel}
        data["thrusters"] = [{"name": "bow", "bus": data["buses"][-1]["name"], **size}]
        rng.choice(legs)["thruster_kn"] = rng.uniform(0, 0.2) * hotel
    if rng.random() < 0.15:
        height = min(hull["length_m"] / 6, 35)
        data["rotor_sails"] = [{"name": "rotor", "height_m": height, "diameter_m": height / 6}]
        wind = {"wind_speed_knots": rng.uniform(5, 30), "wind_direction_deg": rng.uniform(0, 360)}
        rng.choice(legs).update(wind)
    if rng.random() < 0.15:
        rng.choice(legs)["towline_kn"] = rng.uniform(0, 0.3) * screw["diameter_m"] ** 2 * 10


def _cells_and_stores(rng, data):
    if rng.random() < 0.3:
        like = rng.choice(data["generator_sets"])
        cell = {key: like[key] for key in ("bus", "rated_power_kw")}
        data["fuel_cells"] = [cell | {"name": "cell", "losses": {"kind": "inverter"}}]
    for battery in data.get("batteries", []):
        battery["taper_state_of_charge"] = rng.choice([None, 0.8])
    for machine in data["shaft_machines"]:
        machine["regenerative"] = machine["use"] != "generator" and rng.random() < 0.5


def scenario(rng):
    """Orders that come before the last has been carried out, load steps, berths and trips."""
    data, knots = ship(rng)
    hotel = data["operation"]["hotel_load_kw"]
    legs = []
    for _ in range(rng.randint(1, 6)):
        leg = order(rng, data, knots) | {"duration_s": rng.choice([3, 25, 100, 700, 3000])}
        twist = rng.random()
        if twist < 0.12:
            leg = {"berth": True, "duration_s": leg["duration_s"]}
            leg["shore_power"] = "shore_connections" in data
        elif twist < 0.35:
            del leg["speed_knots"]
            leg["lever"] = rng.choice([-1, -0.5, 0, 0.3, 1])
            leg["bollard"] = twist < 0.16
        elif twist < 0.45:
            leg["speed_pilot"] = True
        elif twist < 0.5:
            leg["power"] = "off"
        elif twist < 0.6:
            leg["pitch_control"] = rng.choice(["none", "angle_of_attack"])
        if rng.random() < 0.4:
            leg["hotel_load_kw"] = hotel * rng.choice([0, 0.3, 2, 6, 30])
        legs.append(leg)

    units = [*data["engines"], *data["generator_sets"], *data["shaft_machines"]]
    units += [*data.get("batteries", []), *data.get("shore_connections", [])]
    duration, events = sum(leg["duration_s"] for leg in legs), []
    for _ in range(rng.choice([0, 0, 1, 3])):
        name, time = rng.choice(units)["name"], rng.uniform(0, duration)
        events.append({"at_s": time, "trip": name})
        if rng.random() < 0.5:
            events.append({"at_s": rng.uniform(time, duration), "restore": name})
    held = legs[0].get("berth") or legs[0].get("bollard")
    start = 0.0 if held or rng.random() < 0.4 else knots * rng.uniform(0.4, 0.8)
    _fuels_and_heat(random.Random(rng.random()), data, legs, events)
    _propulsors(random.Random(rng.random()), data, legs)
    _cells_and_stores(random.Random(rng.random()), data)
    return {"ship": data, "initial_speed_knots": start, "legs": legs, "events": events}


def _fuels_and_heat(rng, data, legs, events):
    """Dual-fuel engines, changes of fuel, boilers, and heat from the exhaust."""
    diesels = [
        u for u in (*data["engines"], *data["generator_sets"]) if u.get("kind") != "gas_turbine"
    ]
    if rng.random() < 0.3:
        slip = {"load_fraction": [0.1, 0.5, 1], "slip_percent": [10, 3, 1.5]}
        gas = {"fuel": "LNG", "heat_rate_kj_per_kwh": 7800, "slip_table": slip}
        for unit in (dual := rng.sample(diesels, rng.randint(1, len(diesels)))):
            unit |= gas | {"pilot_fuel": "MGO", "pilot_g_per_kwh": 2}
        if rng.random() < 0.5:
            time = rng.uniform(0, sum(leg["duration_s"] for leg in legs))
            events.append({"at_s": time, "transfer_to_diesel": dual[0]["name"]})
    for leg in legs:
        if rng.random() < 0.15:
            leg["fuel"] = rng.choice(["MDO", {rng.choice(diesels)["name"]: "HFO"}])
    if rng.random() < 0.3:
        heat = data["operation"]["hotel_load_kw"]
        data["boilers"] = [{"name": "boiler", "rated_power_kw": heat, "fuel": "HFO"}]
        rng.choice(diesels)["heat_recovery"] = {}
        for leg in legs:
            leg["heat_load_kw"] = heat * rng.choice([0, 0.3, 1, 2])
