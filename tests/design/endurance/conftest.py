import pytest

from shipsim.documents.annual import Annual
from shipsim.documents.endurance import Endurance
from shipsim.files.documents import describe


def line(idle, slope):
    return {"model": "polynomial", "coefficients_kg_per_h": [idle, slope]}


@pytest.fixture
def simple_ship():
    """Shaft power V³ kW; an engine that burns 50 + 0.2·P kg/h and a set that burns 10 + 0.25·P."""
    return {
        "hull": {"displacement_t": 2000},
        "resistance": {
            "model": "power",
            "table": {"speed_knots": [1, 10, 25], "delivered_power_kw": [1, 1000, 15625]},
        },
        "shafts": [{"name": "shaft", "efficiency": 1}],
        "engines": [
            {
                "name": "main",
                "rated_power_kw": 12000,
                "rated_rpm": 600,
                "consumption": line(50, 0.2),
            }
        ],
        "generator_sets": [{"name": "set", "rated_power_kw": 1000, "consumption": line(10, 0.25)}],
        "fuels": [{"name": "MGO", "density_kg_per_m3": 850, "price_per_t": 700}],
        "operation": {"hotel_load_kw": 400},
    }


@pytest.fixture
def study(simple_ship):
    """An endurance file for it, with no allowances unless they are given."""

    def build(requirements, **keys):
        plain = {"sea_and_fouling_factor": 1, "deterioration_allowance": 1, "tailpipe_allowance": 1}
        data = {"ship": simple_ship, "requirements": requirements, **plain, **keys}
        return describe({key: value for key, value in data.items() if value is not None}, Endurance)

    return build


@pytest.fixture
def year(simple_ship):
    def build(**keys):
        data = {
            "ship": simple_ship,
            "sea_and_fouling_factor": 1,
            "states": [{"name": "port", "berth": True}, {"name": "sea", "speed_knots": 10}],
            "modes": [
                {"name": "yard", "time_fraction": 0.25, "participation": {"port": 1}},
                {
                    "name": "trade",
                    "time_fraction": 0.75,
                    "participation": {"port": 0.2, "sea": 0.8},
                },
            ],
        }
        return describe(data | keys, Annual)

    return build
