"""What each kind of `[resistance]` says about going ahead, brought to one form."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from shipsim.components.hull.coefficients import at_full_scale
from shipsim.components.hull.factors import (
    Factors,
    ScrewSize,
    given_factors,
    holtrop_factors,
    simple_factors,
)
from shipsim.components.hull.holtrop import HoltropHull, holtrop_hull
from shipsim.components.hull.resistance_schema import (
    CoefficientResistance,
    HoltropResistance,
    PowerResistance,
    Resistance,
    SuiResistance,
    TableResistance,
)
from shipsim.components.hull.schema import HullParticulars
from shipsim.core.description import column
from shipsim.core.notes import Notes
from shipsim.errors import refuse
from shipsim.physics import holtrop
from shipsim.physics.hull import SEA_WATER_DENSITY, froude_number, sui_specific_resistance
from shipsim.physics.interpolation import Function, power_law_coefficient
from shipsim.physics.law import Array
from shipsim.units import GRAVITY, KN, KNOT, KW

_REACH = 2.0  # tables go this far beyond the top of the data, and hold their last value after
_DEEPEST_HOLLOW = 0.7  # past a planing hump, resistance keeps this much; less is a slip of the pen
_SLOWEST = 0.01  # m/s: R/V² is held below this


@dataclass(frozen=True)
class HullData:
    """The laws are over speed ahead, in m/s. One of `resistance` and `power` is known."""

    spec: Resistance
    density: float
    volume: float | None
    block: float | None
    single_screw: bool
    speed_range: tuple[float, float] = (0.0, 0.0)
    knots: tuple[float, ...] = ()
    """Speeds that a table of the laws must hold: the user's points, and corners."""
    resistance: Function | None = None
    """R/V²."""
    power: Function | None = None
    """P/V³."""
    parts: Callable[[Array], dict[str, Array]] | None = None
    """The components of the resistance, in proportion to each other, where they are known."""
    method: HoltropHull | None = None
    wetted_area: float | None = None
    inherited: Mapping[str, Function] = field(default_factory=dict)
    """Propulsion factors, by key, that stand in for the estimates."""
    overriding: Mapping[str, Function] = field(default_factory=dict)
    """Those of another loading, which take the place of given ones too."""

    @property
    def top_speed(self) -> float:
        """How far to tabulate."""
        return _REACH * self.speed_range[1]

    @property
    def is_regression(self) -> bool:
        """Whether its range is that of Holtrop's method, and not that of some loading's table."""
        top = self.speed_range[1]
        return bool(self.method and froude_number(top, self.method.form.length) > 0.999)

    def range_warning(self, speeds: Array) -> str | None:
        """What to say if any of these speeds is outside the data or the method."""
        low, high = self.speed_range
        moving = np.abs(speeds[speeds != 0])
        outside = moving[(moving < low * (1 - 1e-9)) | (moving > high * (1 + 1e-9))]
        if not outside.size:
            return None
        speed = f"{outside.max() / KNOT:.4g} knots"
        if self.method and self.is_regression:
            froude = froude_number(outside.max(), self.method.form.length)
            return (
                f"Holtrop's method is outside its range: the Froude number is {froude:.2f} at "
                f"{speed} (it covers 0 to {holtrop.HIGHEST_FROUDE_NUMBER:g})."
            )
        return (
            f"Resistance is extrapolated to a speed of {speed}: its data cover "
            f"{low / KNOT:.4g} to {high / KNOT:.4g} knots."
        )

    def factors(self, screw: ScrewSize | None, notes: Notes) -> Factors:
        """The propulsion factors behind screws of this size, or of a usual size."""
        speeds = np.linspace(0.0, self.speed_range[1], 50)
        known = {**self.inherited, **given_factors(self.spec, speeds[-1]), **self.overriding}
        if self.method is None:
            return simple_factors(known, self.block, self.single_screw, speeds, notes)
        if screw is None:
            usual = 0.65 * self.method.form.draught_aft
            if not {"wake_fraction", "thrust_deduction"} <= known.keys():
                reason = "0.65 of the draught, to estimate the propulsion factors"
                notes.default(None, "propeller.diameter_m", usual, reason)
            screw = ScrewSize(usual, 1.0, 0.55)
        return holtrop_factors(known, self.method, screw, self.single_screw, speeds, notes)


def hull_data(
    particulars: HullParticulars, spec: Resistance, shaft_count: int, notes: Notes
) -> HullData:
    density = notes.default(
        particulars.water_density_kg_per_m3,
        "hull.water_density_kg_per_m3",
        SEA_WATER_DENSITY,
        "sea water",
    )
    volume, box = particulars.volume(density), particulars.box_volume
    data = HullData(spec, density, volume, volume and box and volume / box, shaft_count <= 1)
    if not isinstance(spec, HoltropResistance):  # which has narrower limits of its own
        _check_block(data.block)
    match spec:
        case SuiResistance():
            return _sui(data, spec)
        case TableResistance():
            data, law = _table(data, spec, "resistance_kn", KN, 2, notes)
            return replace(data, resistance=law)
        case CoefficientResistance():
            table, area = at_full_scale(particulars, spec, density, notes)
            data, law = _table(data, table, "resistance_kn", KN, 2, notes)
            return replace(data, spec=table, resistance=law, wetted_area=area)
        case PowerResistance():
            data, law = _table(data, spec, "delivered_power_kw", KW, 3, notes)
            return replace(data, power=law)
        case HoltropResistance():
            method = holtrop_hull(particulars, spec, volume, density, shaft_count, notes)
            return _holtrop(data, method)


def _check_block(block: float | None) -> None:
    """Wide enough for multihulls: it is there for a slip of a thousand."""
    if block is not None and not 0.02 <= block <= 2:
        cause = f"its dimensions and displacement give a block coefficient of {block:.3g}"
        raise refuse("hull", cause, "Check the units.")


def _sui(data: HullData, spec: SuiResistance) -> HullData:
    if data.volume is None:
        cause = "is needed to turn specific_resistance into a force"
        raise refuse("hull.displacement_m3", cause, "Give it, or displacement_t.")
    nominal = spec.nominal_speed_knots * KNOT
    top = (spec.max_speed_knots or spec.nominal_speed_knots) * KNOT
    scale = spec.resistance_factor * spec.specific_resistance * data.density
    scale *= math.cbrt(data.volume) ** 2

    def parts(speed: Array) -> dict[str, Array]:
        # Far beyond its range the exponential means nothing, and soon overflows.
        relative = np.minimum(speed, min(1.5 * max(top, nominal), 5 * nominal)) / nominal
        viscous, wave = sui_specific_resistance(relative, spec.a, spec.b, spec.c, spec.d, spec.k)
        return {"viscous": viscous, "wave": wave}

    def law(speed: Array) -> Array:
        shape = np.sum(list(parts(speed).values()), axis=0)
        for index in np.flatnonzero(shape <= 0):
            cause = f"its coefficients make resistance negative at {speed[index] / KNOT:.1f} knots"
            raise refuse("resistance", cause, "Check a, c and k.")
        return np.asarray(scale * shape)

    speed_range = (spec.min_speed_knots * KNOT, top)
    return replace(data, speed_range=speed_range, knots=(nominal, top), resistance=law, parts=parts)


def _table(
    data: HullData,
    spec: TableResistance | PowerResistance,
    name: str,
    unit: float,
    exponent: int,
    notes: Notes,
) -> tuple[HullData, Function]:
    speed, load = column(spec.table, "speed_knots") * KNOT, column(spec.table, name) * unit
    known, moving = speed[load >= 0], load > 0
    given, knots = load[moving] / unit, speed[moving] / KNOT
    for at in np.flatnonzero(given[1:] < _DEEPEST_HOLLOW * given[:-1]):
        notes.warn(
            f"In resistance.table, {name} falls from {given[at]:g} at {knots[at]:g} knots to "
            f"{given[at + 1]:g} at {knots[at + 1]:g} knots. Check both figures."
        )
    law = power_law_coefficient(speed[moving], spec.resistance_factor * load[moving], exponent)
    speed_range = (float(known[0]), float(known[-1]))
    return replace(data, speed_range=speed_range, knots=tuple(speed[speed >= 0])), law


def _holtrop(data: HullData, method: HoltropHull) -> HullData:
    def law(speed: Array) -> Array:
        moving = np.maximum(speed, _SLOWEST)
        total = sum(method.components(moving).values())
        return np.asarray(data.spec.resistance_factor * total / moving**2)

    wave_speed = math.sqrt(GRAVITY * method.form.length)
    corners = (holtrop.SLOW_FROUDE_NUMBER * wave_speed, holtrop.FAST_FROUDE_NUMBER * wave_speed)
    return replace(
        data,
        volume=method.form.volume,
        speed_range=(0.0, holtrop.HIGHEST_FROUDE_NUMBER * wave_speed),
        knots=(_SLOWEST, *corners),
        resistance=law,
        parts=method.components,
        method=method,
        wetted_area=method.wetted_area,
    )
