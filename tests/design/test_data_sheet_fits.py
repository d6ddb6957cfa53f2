import numpy as np
import pandas as pd
import pytest
from pytest import approx

import shipsim
from shipsim import InputError

POWER = np.array([250.0, 500, 750, 850, 1000])


def burnt(keys, loads_kw):
    ship = shipsim.Ship(generator_sets=[{"name": "set", "rated_power_kw": 1000, **keys}])
    return shipsim.dispatch(ship, loads_kw).fuel_kg_per_h


def test_a_cubic_is_recovered_from_its_sfc_and_serves_a_ship():
    cubic = [30, 0.2, -6e-5, 4e-8]
    rate = np.polynomial.polynomial.polyval(POWER, cubic)
    fit = shipsim.fit_engine(pd.DataFrame({"power_kw": POWER, "sfc_g_per_kwh": 1e3 * rate / POWER}))
    assert fit.coefficients_kg_per_h == approx(cubic)
    assert fit.least_slope_g_per_kwh == approx(170)
    assert not fit.warnings
    assert burnt({"consumption": fit.consumption}, POWER) == approx(rate)


def test_three_points_give_the_line_of_doerrys_table_11():
    sheet = {"load_fraction": [0.5, 0.75, 1], "sfc_g_per_kwh": [328, 283, 261]}
    fit = shipsim.fit_engine(sheet, rated_power_kw=25_000)
    line = np.polynomial.Polynomial(fit.coefficients_kg_per_h)
    assert line.degree() == 1
    assert line.coef[1] == approx((6525 - 4100) / 12_500)
    assert line(np.array([12_500, 18_750, 25_000])) == approx([4102, 5309, 6516], rel=0.002)
    residuals = fit.residuals["fitted_fuel_kg_per_h"] - fit.residuals["fuel_kg_per_h"]
    assert residuals.sum() == approx(0, abs=1e-6)


@pytest.mark.parametrize(
    ("coefficients", "words"),
    [([-10, 0.22], "idle rate is not positive"), ([120, -0.05, 1.5e-4], "slope is not positive")],
)
def test_an_unphysical_curve_warns(coefficients, words):
    rate = np.polynomial.polynomial.polyval(POWER, coefficients)
    (warning,) = shipsim.fit_engine({"power_kw": POWER, "fuel_kg_per_h": rate}, degree=3).warnings
    assert words in warning


@pytest.mark.parametrize(
    "sfc",
    [
        [213, 200, 193, 186, 189],
        [198, 196, 189, 188, 191],
        [167, 163, 160, 160, 164],
        [180, 184, 188, 190, 193],
    ],
)
def test_the_default_fit_is_one_that_a_ship_accepts(sfc):
    fit = shipsim.fit_engine({"power_kw": POWER, "sfc_g_per_kwh": sfc})
    rates = burnt({"consumption": fit.consumption}, np.linspace(1, 1000, 50))
    assert rates[0] > 0
    assert (np.diff(rates) > 0).all()
    assert burnt({"consumption": fit.consumption}, POWER) == approx(POWER * sfc / 1e3, rel=0.025)


@pytest.mark.parametrize(
    ("points", "options", "words"),
    [
        ({"load_fraction": [0.5, 1], "sfc_g_per_kwh": [210, 200]}, {}, "rated_power_kw"),
        ({"power_kw": [500, 1000], "sfc_g_per_kwh": [210, 200]}, {"degree": 2}, "needs 3 powers"),
        ("diesel-medium-speed", {}, "is a map"),
        ("diesel-medium-speed", {"engine_rpm": 3}, "no point at 3 rpm"),
    ],
)
def test_points_that_cannot_be_fitted_are_refused(points, options, words):
    with pytest.raises(InputError, match=words):
        shipsim.fit_engine(points, **options)


@pytest.mark.parametrize(("kind", "factor", "exponent"), [("generator", 0.8, 2), ("gear", 1, 1)])
def test_a_loss_model_is_recovered_and_serves_a_ship(kind, factor, exponent):
    load = np.array([0.25, 0.5, 0.75, 0.9])
    efficiency = factor * load / (factor * load + 0.013 + 0.02 * load**exponent)
    points = {"load_fraction": load, "efficiency": efficiency}
    fit = shipsim.fit_losses(points, kind=kind, power_factor=factor)
    assert (fit.no_load_loss_fraction, fit.load_loss_fraction) == approx((0.013, 0.02))
    assert not fit.warnings
    curve = {"model": "polynomial", "coefficients_kg_per_h": [10, 0.2]}
    rates = burnt({"consumption": curve, "losses": fit.losses}, 1000 * load)
    assert rates == approx(10 + 200 * load / efficiency, rel=1e-5)


@pytest.mark.parametrize(
    ("efficiency", "words"),
    [([0.995, 0.985, 0.94], "no-load loss is not positive"), ([0.8, 0.92, 0.98], "slope is not")],
)
def test_unphysical_losses_warn(efficiency, words):
    fit = shipsim.fit_losses({"load_fraction": [0.25, 0.5, 1], "efficiency": efficiency})
    assert words in fit.warnings[0]
