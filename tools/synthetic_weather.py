"""Writes the made-up weather of the `tanker-route` example: `python -m tools.synthetic_weather`.

Depressions cross a steady westerly every few days. The sea is that of the local wind, on a swell.
"""

import numpy as np
import xarray as xr

from shipsim.bundled import SCENARIOS

START = np.datetime64("2026-01-01T00")
# The day on which each passes 18° W, its latitude, and its strongest wind in m/s.
LOWS = ((2.2, 49, 13), (6.5, 52, 8), (10, 46, 11), (15.5, 51, 14), (19, 53, 6), (23, 48, 10))
RADIUS_DEG, EASTWARD_DEG_PER_DAY = 4.5, 9.0


def field() -> xr.Dataset:
    days, north, east = np.arange(0, 26.1, 0.25), np.arange(54, 32, -1.5), np.arange(-39, 7, 1.5)
    day, latitude, longitude = np.meshgrid(days, north, east, indexing="ij")
    wind = np.full(day.shape, 4.0 + 0j)
    for passes, track, strongest in LOWS:
        centre = -18 + EASTWARD_DEG_PER_DAY * (day - passes)
        offset = (0.7 * (longitude - centre) + 1j * (latitude - track)) / RADIUS_DEG
        wind += 1j * offset * strongest * np.exp((1 - np.abs(offset) ** 2) / 2)
    height = np.hypot(1.0, 0.013 * np.abs(wind) ** 2)
    variables = {
        "u10": (wind.real, "m s**-1", 0.25),
        "v10": (wind.imag, "m s**-1", 0.25),
        "swh": (height, "m", 0.05),
        "pp1d": (5 + 2.5 * np.sqrt(height), "s", 0.25),
        "mwd": ((270 - np.degrees(np.angle(wind))) % 360, "degree", 5.0),
    }
    dims = ("valid_time", "latitude", "longitude")
    packed = {"dtype": "int8", "zlib": True, "complevel": 9, "_FillValue": -128}
    return xr.Dataset(
        {
            name: xr.Variable(dims, values, {"units": unit}, packed | {"scale_factor": step})
            for name, (values, unit, step) in variables.items()
        },
        dict(zip(dims, (START + (24 * days).astype("m8[h]"), north, east), strict=True)),
        {"title": "Synthetic weather for a shipsim example. It is made up, and has no land."},
    )


if __name__ == "__main__":
    field().to_netcdf(SCENARIOS / "tanker-route-synthetic.nc")
