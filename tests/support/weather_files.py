"""Small weather files in each provider's layout, from functions of hour, latitude and longitude."""

from importlib.util import find_spec

import numpy as np
import pytest

START = np.datetime64("2026-03-01T00:00:00", "ns")
needs_weather = pytest.mark.skipif(
    not (find_spec("xarray") and find_spec("netCDF4")), reason="needs the extra `weather`"
)


def example(name):
    """A bundled name as a test's parameter."""
    marks = [needs_weather] * (name in ("tanker-route", "tanker-departures"))
    return pytest.param(name, marks=marks, id=name)


def dataset(variables, latitudes, longitudes, hours=range(25), dims=None, units=None):
    import xarray as xr

    dims = dims or ("time", "latitude", "longitude")
    axes = [np.array(axis, dtype=float) for axis in (hours, latitudes, longitudes)]
    mesh = np.meshgrid(*axes, indexing="ij")
    data = {
        name: (
            dims,
            np.zeros(mesh[0].shape) + (value(*mesh) if callable(value) else value),
            {"units": units} if units else {},
        )
        for name, value in variables.items()
    }
    times = START + (3600 * axes[0]).astype("m8[s]")
    return xr.Dataset(data, dict(zip(dims, (times, *axes[1:]), strict=True)))
