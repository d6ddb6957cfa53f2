import pytest

import shipsim
from shipsim.documents.selection import Selection
from shipsim.files.documents import describe


def _engine(model, power_kw, sfc, mass_t, rpm=1800, kind="diesel"):
    figures = {"rated_power_kw": power_kw, "sfc_g_per_kwh": sfc, "mass_t": mass_t}
    return {"model": model, "kind": kind, "rated_rpm": rpm, **figures}


@pytest.fixture(scope="session")
def small():
    """A twin-screw ship on a speed-power table, with a handful of engines. Keys are replaced."""
    sets = [_engine("S300", 300, 215, 1.5), _engine("S700", 700, 208, 3)]
    data = {
        "ship": {
            "resistance": {
                "model": "power",
                "table": {"speed_knots": [10, 20], "delivered_power_kw": [600, 4800]},
            },
            "shafts": [{"name": "port"}, {"name": "starboard"}],
            "operation": {"hotel_load_kw": 300},
        },
        "profile": {"speed_knots": [8, 14, 20], "time_percent": [40, 50, 10]},
        "libraries": {
            "propulsion": [
                _engine("D900", 900, 205, 4),
                _engine("D2600", 2600, 200, 14, rpm=1000),
                _engine("T3000", 3000, 280, 1, rpm=7000, kind="gas_turbine"),
            ],
            "ship_service": sets,
            "integrated": [*sets, _engine("S2500", 2500, 200, 13, rpm=900)],
        },
    }
    return lambda **changes: describe(data | changes, Selection)


@pytest.fixture(scope="session")
def select(small):
    return lambda **overrides: shipsim.select_machinery(small(), overrides=overrides)
