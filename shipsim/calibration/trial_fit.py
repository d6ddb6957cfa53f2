"""A ship calibrated to her sea trial, after Sui et al. (2019), section 4.2."""

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import geometric_mean
from typing import Any

import numpy as np
import pandas as pd

from shipsim.calibration.trial_runs import delivered_powers, predict
from shipsim.components.hull.schema import PowerResistance
from shipsim.core.notes import Assumption, Notes
from shipsim.documents.ship import Ship
from shipsim.documents.trial import TrialRow, TrialSettings
from shipsim.errors import refuse
from shipsim.physics.trial import Corrections, sui_corrections
from shipsim.results import records, remarks, table
from shipsim.system.force_balance import SpeedPowerModel
from shipsim.units import KNOT, KW, RPM

_FACTOR_RANGE = (0.5, 2.0)
_QUANTITIES = {"power": "delivered_power_kw", "shaft_speed": "shaft_rpm"}
_DOUBTFUL_CHANGE = {"power": 0.25, "shaft_speed": 0.08}
_POOR_FIT = {"power": 0.08, "shaft_speed": 0.03}
_DIGITS = 6
# Defaults that a steady run ahead does not depend on.
_IDLE = (
    "lag_s",
    "stroke_s",
    "_kg_m2",
    "immersion_m",
    "inflow_factor",
    "astern_factor",
    "added_mass_fraction",
)
_REMEDY = (
    "Check that power is in kW for all shafts together, that rpm is the propellers', and that "
    "the trial has a pitch_ratio if the pitch was changed."
)


@dataclass(frozen=True)
class TrialFitResult:
    """A ship calibrated to her sea trial, with the factors and residuals, from `fit_trial`."""

    ship: Ship
    """The calibrated ship."""
    shaft_speed_factor: float
    delivered_power_factor: float
    corrections: Corrections
    """What this trial asks for. The ship's keys hold these times any that she had before."""
    residuals: pd.DataFrame
    """Each run, and the ship's prediction before and after. Errors are model over trial, less 1."""
    warnings: tuple[str, ...]
    assumptions: tuple[Assumption, ...]

    def summary(self) -> dict[str, Any]:
        errors = {
            f"rms_{key}": float(np.sqrt(np.mean(np.square(known.to_numpy(dtype=float)))))
            for key in map(str, self.residuals)
            if "_error_" in key and len(known := self.residuals[key].dropna())
        }
        return {
            "name": self.ship.name,
            "shaft_speed_factor": self.shaft_speed_factor,
            "delivered_power_factor": self.delivered_power_factor,
            **self.corrections._asdict(),
            **errors,
            "residuals": records(self.residuals),
            **remarks(self),
        }

    def tables(self) -> dict[str, pd.DataFrame]:
        return {"residuals": self.residuals} if len(self.residuals) else {}


def calibrate(ship: Ship, runs: Sequence[TrialRow], settings: TrialSettings) -> TrialFitResult:
    """Each factor that `settings` leaves open is the geometric mean of trial over prediction."""
    notes = Notes()
    model = SpeedPowerModel.of(ship, notes)
    margin = _check_runs(model, runs, settings, notes) if runs else 0.0
    rows: list[dict[str, Any]] = []
    for number, (run, power) in enumerate(
        zip(runs, delivered_powers(ship, runs, notes), strict=True)
    ):
        if power <= 0:
            raise refuse(f"run {number + 1}", "the losses take all its power", "Check its unit.")
        given = run.model_dump(include={"speed_knots", "pitch_ratio", "shaft_rpm"})
        rows.append(given | {"delivered_power_kw": power / KW})
    _predict(rows, model, runs, margin, "before")
    power = settings.delivered_power_factor or _fitted(rows, "power", notes)
    shaft_speed = settings.shaft_speed_factor or _fitted(rows, "shaft_speed", notes)
    corrections = sui_corrections(shaft_speed, power)
    calibrated = _calibrated(ship, corrections, shaft_speed)
    _predict(rows, SpeedPowerModel.of(calibrated, Notes()), runs, margin, "after")
    _warn_of_misfit(rows, notes)
    return TrialFitResult(
        ship=calibrated,
        shaft_speed_factor=shaft_speed,
        delivered_power_factor=power,
        corrections=corrections,
        residuals=table(rows),
        warnings=tuple(notes.warnings),
        assumptions=tuple(a for a in dict.fromkeys(notes.assumptions) if not a.key.endswith(_IDLE)),
    )


def _check_runs(
    model: SpeedPowerModel, runs: Sequence[TrialRow], settings: TrialSettings, notes: Notes
) -> float:
    """Notes what the trial leaves open, and returns its sea margin."""
    low, high = model.hull.speed_range
    if any(not 0.998 * low <= run.speed_knots * KNOT <= 1.002 * high for run in runs):
        notes.warn(
            f"The trial goes beyond the resistance data, which cover {low / KNOT:.3g} to "
            f"{high / KNOT:.3g} knots."
        )
    if runs[0].pitch_ratio is None and (turning := [s for s in model.screws if s.controllable]):
        notes.default(None, "trial.pitch_ratio", turning[0].design_pitch, "the design pitch")
    return notes.default(settings.sea_margin, "trial.sea_margin", 0.0, "calm water")


def _predict(
    rows: list[dict[str, Any]],
    model: SpeedPowerModel,
    runs: Sequence[TrialRow],
    margin: float,
    when: str,
) -> None:
    for number, (row, run) in enumerate(zip(rows, runs, strict=True), 1):
        shaft_speed, power = predict(model, run, margin, f"run {number}")
        predicted = {"power": power / KW, "shaft_speed": shaft_speed and shaft_speed / RPM}
        for name, key in _QUANTITIES.items():
            ours, measured = predicted[name], row[key]
            row[f"{when}_{key}"] = ours
            row[f"{name}_error_{when}"] = ours / measured - 1 if ours and measured else None


def _fitted(rows: Sequence[dict[str, Any]], name: str, notes: Notes) -> float:
    wording = name.replace("_", " ")
    errors = [error for row in rows if (error := row[f"{name}_error_before"]) is not None]
    if not errors:
        notes.warn(f"There is no {wording} to compare, so it is left as predicted.")
        return 1.0
    factor = geometric_mean(1 / (1 + error) for error in errors)
    cause = f"trial's {wording} is {factor:.3g} times that predicted"
    if not _FACTOR_RANGE[0] <= factor <= _FACTOR_RANGE[1]:
        raise refuse("run", f"the {cause}", _REMEDY)
    if abs(factor - 1) > _DOUBTFUL_CHANGE[name]:
        notes.warn(f"The {cause}, which is a large correction. {_REMEDY}")
    return factor


def _calibrated(ship: Ship, corrections: Corrections, shaft_speed: float) -> Ship:
    data = ship.model_dump(mode="json", exclude_unset=True, exclude_none=True)
    propellers = {"propeller": data.get("propeller")}
    propellers |= {
        f"shafts.{s['name']}.propeller": s.get("propeller") for s in data.get("shafts", ())
    }
    for name, factor in corrections._asdict().items():
        tables = {"resistance": data["resistance"]} if name == "resistance_factor" else propellers
        for key, entry in tables.items():
            if entry is not None:
                entry[name] = _composed(entry.get(name, 1.0), factor, f"{key}.{name}")
                data.get("assumed", {}).pop(f"{key}.{name}", None)
    if isinstance(ship.resistance, PowerResistance):
        for row in (row for row in data["resistance"]["table"] if "shaft_rpm" in row):
            row["shaft_rpm"] = round(row["shaft_rpm"] * shaft_speed, _DIGITS)
    return Ship.model_validate(data)


def _composed(present: float, factor: float, key: str) -> float:
    low, high = _FACTOR_RANGE
    if not low <= (value := round(present * factor, _DIGITS)) <= high:
        cause = f"would come to {value:.3g}, outside {low:g} to {high:g}"
        raise refuse(key, cause, _REMEDY)
    return value


def _warn_of_misfit(rows: Sequence[dict[str, Any]], notes: Notes) -> None:
    for name, poor in _POOR_FIT.items():
        misses = [abs(row[f"{name}_error_after"] or 0.0) for row in rows]
        if (worst := max(misses, default=0.0)) > poor:
            notes.warn(
                f"The calibrated ship still misses the {name.replace('_', ' ')} of run "
                f"{misses.index(worst) + 1} by {worst:.0%}. One factor cannot change the shape of "
                "a curve: check that run, and give pitch_ratio if the pitch was changed."
            )
