"""Losses from whatever a data sheet gives."""

import pytest

from shipsim.components.converter.schema import Converter
from shipsim.components.converter.unit import input_curve, stages
from shipsim.core.notes import Notes
from shipsim.physics.losses import transmission_coefficients, transmission_loss


def chain(*converters, rating=1e6):
    described = [Converter.model_validate(converter) for converter in converters]
    return input_curve(stages(described, rating, "unit", Notes()), rating)


def test_no_load_loss_is_drawn_at_zero_output_and_the_rest_goes_with_load_squared():
    curve = chain({"kind": "transformer", "no_load_loss_kw": 2, "load_loss_kw": 12})
    assert [curve(power) - power for power in (0.0, 5e5, 1e6)] == pytest.approx([2e3, 5e3, 14e3])


def test_poorer_power_factor_raises_the_loss_as_current_does():
    sheet = {
        "kind": "generator",
        "rated_power_kva": 1000,
        "no_load_loss_kw": 10,
        "load_loss_kw": 20,
    }
    assert chain(sheet | {"power_factor": 0.8})(4e5) - 4e5 == pytest.approx(10e3 + 20e3 * 0.5**2)


def test_full_load_efficiency_is_met_at_its_power_factor():
    sheet = {
        "kind": "generator",
        "rated_power_kva": 1000,
        "power_factor": 0.8,
        "full_load_efficiency": 0.96,
    }
    assert 8e5 / chain(sheet)(8e5) == pytest.approx(0.96)


def test_stages_in_series_each_carry_the_losses_of_those_after_them():
    curve = chain({"kind": "motor", "efficiency": 0.9}, {"kind": "drive", "efficiency": 0.8})
    assert curve(7.2e5) == pytest.approx(1e6)


def test_table_that_is_not_fitted_is_met_exactly():
    table = {"load_fraction": [0.1, 0.37, 1], "efficiency": [0.85, 0.9, 0.94]}
    curve = chain({"kind": "motor", "efficiency_table": table, "fit": False})
    assert 3.7e5 / curve(3.7e5) == pytest.approx(0.9)


def test_transmission_loss_is_godjevacs_in_terms_of_input_torque():
    coefficients = transmission_coefficients(0.97, 0.3, 0.1, torque=1000, speed=10)
    torque_in, speed = 400, 6
    lost = 30 * (0.6 * torque_in / 1000 + 0.3 * speed / 10 + 0.1)
    assert transmission_loss(torque_in - lost, speed, *coefficients) == pytest.approx(lost)
