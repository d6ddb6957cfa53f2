"""Thirty days through hourly weather, from a file of 2 GB. Needs the extra `weather`."""

import resource
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

import shipsim
from benchmarks.voyages import hourly_weather

HOURS, NORTH, EAST = np.arange(800), np.arange(60, -0.1, -0.5), np.arange(0, 360, 0.5)
SCENARIO = """format = 1
ship = "tanker"
weather = "weather.nc"
initial_speed_knots = 11
operation = { control = "combinator", power = "aux", sea_margin = 0 }

[route]
speed_knots = 11
waypoints.latitude_deg = [34, 36, 34, 36, 34]
waypoints.longitude_deg = [100, 140, 180, -140, -99]
"""


def write_weather(path: Path) -> None:
    """Only the latitudes near the route are filled in, so the file is sparse on the disk."""
    import netCDF4

    band = slice(*np.flatnonzero(np.isin(NORTH, [37, 32.5])))
    with netCDF4.Dataset(path, "w") as file:
        file.set_fill_off()
        for name, axis in {"time": HOURS, "latitude": NORTH, "longitude": EAST}.items():
            file.createDimension(name, len(axis))
            file.createVariable(name, "f8", name)[:] = axis
        file["time"].units = "hours since 2026-01-01"
        # The mean and the swing of each.
        fields = {"u10": (3, 8), "v10": (0, 7), "swh": (1.6, 1), "pp1d": (8, 2), "mwd": (180, 170)}
        fields |= {"uo": (0, 0.4), "vo": (0, 0.3), "t2m": (290, 6)}
        for number, (name, (mean, swing)) in enumerate(fields.items()):
            variable = file.createVariable(name, "f4", tuple(file.dimensions))
            for hours in np.split(HOURS, 8):
                phase = hours[:, None, None] / (13 + number) + EAST / 9 + NORTH[band, None] / 5
                variable[hours[0] : hours[-1] + 1, band] = mean + swing * np.sin(phase)


def sail(scenario: str) -> None:
    """In a process of its own, for its memory."""
    shipsim.run("tanker-route")  # the imports and the kernel
    times = []
    for each in (scenario, hourly_weather(720)):
        start = time.process_time()
        result = shipsim.run(each)
        times.append(time.process_time() - start)
        print(
            f"{result.duration_h / 24:.1f} days, {len(result.tables()['weather'])} spells", end=": "
        )
        if "route" in result.findings:
            peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
            peak /= 2**20 if sys.platform == "darwin" else 2**10
            print(f"{times[0]:.1f} s of CPU (target: 3), {peak:.0f} MB at the peak (target: 1,000)")
        else:
            print(f"{times[1]:.1f} s from a typed series; the ratio is {times[0] / times[1]:.1f}")


def main() -> None:
    with TemporaryDirectory() as folder:
        write_weather(weather := Path(folder, "weather.nc"))
        (scenario := Path(folder, "passage.toml")).write_text(SCENARIO)
        print(f"a weather file of {weather.stat().st_size / 1e9:.1f} GB", flush=True)
        subprocess.run([sys.executable, "-m", "benchmarks.routes", scenario], check=True)


if __name__ == "__main__":
    sail(sys.argv[1]) if sys.argv[1:] else main()
