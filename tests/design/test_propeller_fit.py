import json
from itertools import product

import numpy as np
import pytest

from shipsim.bundled import read_rows
from shipsim.calibration.propeller_fit import fit_propeller
from shipsim.components.propeller.schema import LoadingRow, PointsPropeller
from shipsim.components.propeller.tables import build_screw
from shipsim.core.notes import Notes
from shipsim.errors import InputError
from shipsim.physics import b_series
from shipsim.physics.controllable_pitch import PitchModel, fit_pitch_model
from shipsim.units import KNOT, RPM
from shipsim.validation.hydrodynamics import PUBLISHED, SCREWS


def fitted(rows, others, diameter, area):
    spec = PointsPropeller(diameter_m=diameter, area_ratio=area, table=rows)
    return fit_propeller(spec, [LoadingRow(**row) for row in others])


def sweep(ship):
    return read_rows(PUBLISHED / f"{ship}_pitch_sweep.csv")


def other_points(ship):
    return read_rows(PUBLISHED / f"{ship}_other_points.csv")


def as_rows(diameter, rpm, j, pitch, kt, kq):
    n = rpm / 60
    force = 1.025 * n**2 * diameter**4
    columns = np.broadcast_arrays(
        j * n * diameter / KNOT, rpm, pitch, kt * force, kq * force * diameter
    )
    names = ("advance_speed_knots", "shaft_rpm", "pitch_ratio", "thrust_kn", "torque_knm")
    return [dict(zip(names, row, strict=True)) for row in zip(*columns, strict=True)]


@pytest.mark.parametrize("ship", SCREWS)
def test_the_errors_reported_are_those_of_the_predictions(ship):
    fit = fitted(sweep(ship), other_points(ship), *SCREWS[ship])
    predicted = json.loads(json.dumps(fit.summary(), allow_nan=False))["predicted"]
    pairs = list(zip(predicted, other_points(ship), strict=True))
    power = [abs(ours["torque_knm"] / float(hers["torque_knm"]) - 1) for ours, hers in pairs]
    assert fit.summary()["prediction_errors"]["median_power_error"] == pytest.approx(
        np.median(power)
    )
    assert fit.summary()["prediction_errors"]["worst_power_error"] == pytest.approx(max(power))
    assert not fit.warnings


@pytest.mark.parametrize("ship", SCREWS)
def test_typical_values_do_not_bias_a_screw_far_from_them(ship):
    """At every corner of a box well beyond the five known screws, on a real ship's load line."""
    diameter, area = SCREWS[ship]
    points = fitted(sweep(ship), other_points(ship), diameter, area)
    j, kt = (points.residuals[key].to_numpy() for key in ("advance_ratio", "kt"))
    other_j, other_kt = (points.predicted[key].to_numpy() for key in ("advance_ratio", "kt"))
    for constants in product((-0.06, 0.04), (0.3, 1.1), (0.5, 2.7), (0.015, 0.09), (0.04, 0.22)):
        truth = PitchModel(1.1, area, *constants)
        pitch, other_pitch = truth.pitch(j, kt), truth.pitch(other_j, other_kt)
        found = fit_pitch_model(j, pitch, kt, truth.kq(j, kt, pitch), 1.1, area)
        assert found.pitch(other_j, other_kt) == pytest.approx(other_pitch, abs=1e-3)
        kq = found.kq(other_j, other_kt, other_pitch)
        assert kq == pytest.approx(truth.kq(other_j, other_kt, other_pitch), rel=0.005)


def unseen_fit(seed, count, noise):
    """A screw of any size whose constants range from a ducted one's to a very lossy one's."""
    rng = np.random.default_rng(seed)
    diameter, top, area = rng.uniform(0.6, 9), rng.uniform(0.8, 1.8), rng.uniform(0.4, 0.9)
    constants = rng.uniform([-0.05, 0.3, 0.6, 0.025, 0.06], [0.03, 1.0, 2.2, 0.07, 0.16])
    truth = PitchModel(0.9 * top, area, *constants)

    def rows(pitch, slip, rpm, noise):
        j = (1 - slip) * truth.zero_thrust_advance_ratio(pitch)
        kt = truth.kt(j, pitch)
        scatter = rng.normal(1, noise, (2, len(j)))
        return as_rows(diameter, rpm, j, pitch, *(scatter * [kt, truth.kq(j, kt, pitch)]))

    along = np.linspace(0.08, 1, count)
    points = rows(along * top, 0.1 + 0.25 * along**2, 650 / diameter, noise)
    others = rows(rng.uniform(0.3, 1, 20) * top, rng.uniform(0.2, 0.35, 20), 400 / diameter, 0)
    return fitted(points, others, diameter, area).summary()["prediction_errors"]


@pytest.mark.parametrize("seed", range(15))
@pytest.mark.parametrize(("count", "noise"), [(10, 0.0), (4, 0.0), (12, 0.02)])
def test_unseen_screws_are_predicted_as_well_from_few_or_noisy_points(seed, count, noise):
    errors = unseen_fit(seed, count, noise)
    assert errors["median_power_error"] < 0.025
    assert errors["worst_power_error"] < 0.09
    assert errors["worst_pitch_error"] < 0.05


@pytest.mark.parametrize(("area", "blades"), [(0.4, 3), (0.55, 4), (0.75, 5), (1.0, 4)])
def test_a_family_of_fixed_screws_is_followed_though_the_model_is_not_made_for_it(area, blades):
    """Each has the twist that suits its pitch, so the limits are wider than for a turned blade."""

    def rows(pitches, slips):
        j = pitches * (1 - slips)
        values = [b_series.open_water(*at, area, blades) for at in zip(j, pitches, strict=True)]
        return as_rows(3.0, 200.0, j, pitches, *np.transpose(values))

    points = rows(np.linspace(0.5, 1.4, 8), np.linspace(0.12, 0.35, 8))
    others = rows(np.linspace(0.7, 1.3, 12), np.tile([0.2, 0.27, 0.33], 4))
    errors = fitted(points, others, 3.0, area).summary()["prediction_errors"]
    assert errors["median_power_error"] < 0.04
    assert errors["worst_power_error"] < 0.12
    assert errors["worst_pitch_error"] < 0.05


def test_the_block_written_and_the_points_give_the_screw_that_was_predicted():
    fit = fitted(sweep("opv"), other_points("opv")[1:], *SCREWS["opv"])
    points = PointsPropeller(diameter_m=2.3, area_ratio=0.733, table=sweep("opv"))
    table = fit.tables()["predicted"].query("pitch_ratio < 1.255")
    for spec in (fit.propeller, points):
        thrust, torque = build_screw(spec, "propeller", Notes(), None).loads(
            table.advance_speed_knots.to_numpy() * KNOT,
            table.shaft_rpm.to_numpy() * RPM,
            table.pitch_ratio.to_numpy(),
            1025.0,
        )
        assert thrust / 1e3 == pytest.approx(table.thrust_kn, rel=1e-3, abs=0.05)
        assert torque / 1e3 == pytest.approx(table.torque_knm, rel=1e-3)


def test_open_water_curves_end_at_no_thrust_and_stay_below_an_efficiency_of_one():
    curves = fitted(sweep("roro"), [], *SCREWS["roro"]).tables()["open_water"]
    assert list(curves.groupby("pitch_ratio").kt.last()) == pytest.approx([0] * 8, abs=1e-9)
    assert 0.6 < curves.open_water_efficiency.max() < 0.85


def test_a_single_point_gives_a_screw_and_a_warning():
    fit = fitted(sweep("opv")[-2:-1], [], *SCREWS["opv"])
    assert abs(fit.residuals["power_error"][0]) < 0.01
    assert "fewer than 4 points" in fit.warnings[0]


def test_a_mistyped_point_is_named():
    rows = sweep("opv")
    rows[5]["torque_knm"] = 2 * float(rows[5]["torque_knm"])
    assert "torque of point 6" in fitted(rows, [], *SCREWS["opv"]).warnings[0]


def test_a_prediction_beyond_the_points_warns():
    duty = {"advance_speed_knots": 20, "shaft_rpm": 220, "thrust_kn": 200}
    assert "beyond" in fitted(sweep("opv"), [duty], *SCREWS["opv"]).warnings[0]


def test_a_diameter_that_cannot_be_right_is_refused():
    with pytest.raises(InputError, match="Check the diameter"):
        fitted(sweep("opv"), [], 0.23, 0.733)
