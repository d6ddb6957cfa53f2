"""The hull at another loading: by name, between named conditions, or estimated from the nearest."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import lru_cache
from itertools import pairwise
from typing import Any

import numpy as np

from shipsim.components.hull.geometry import Flotation
from shipsim.components.hull.resistance_data import HullData
from shipsim.components.hull.schema import LoadingCondition
from shipsim.components.hull.unit import Hull
from shipsim.errors import InputError, refuse, suggest
from shipsim.physics.merchant import flatness_allowance
from shipsim.physics.tables import Curve
from shipsim.physics.weather import admiralty_factor
from shipsim.units import TONNE

PROPULSIVE_EFFICIENCY = 0.65
"""Assumed, to turn resistance into power for a ship that has only a speed-power table."""
CURVES = {
    "wake_fraction": "wake",
    "thrust_deduction": "thrust_deduction",
    "rotative_efficiency": "rotative_efficiency",
}
"""The hull's curve of each propulsion factor."""

_LAWS = ("resistance_coefficient", "delivered_power_coefficient", "shaft_speed", *CURVES.values())
_ADMIRALTY_RANGE = 0.2
_CREEP = 1e-3  # m/s: as in the hull's own tables, the wake is gone within this of going astern


def with_loadings(
    hull: Hull,
    specs: Sequence[LoadingCondition],
    by_own_curve: Callable[[LoadingCondition, Flotation], Hull],
) -> Hull:
    """Those with a curve are worked up first, for the others lie between them."""
    if not specs:
        return hull
    flotations = _flotations(hull, specs)
    found: dict[str, Hull] = {}
    for index, spec in enumerate(specs):
        if spec.resistance:
            with _blaming(index):
                found[spec.name] = by_own_curve(spec, flotations[index])
    measured = [hull, *found.values()]
    for spec, flotation in zip(specs, flotations, strict=True):
        if not spec.resistance:
            factors: dict[str, Any] = {CURVES[k]: law for k, law in stated_factors(spec).items()}
            found[spec.name] = replace(_among(measured, flotation), **factors)
    ranges = [each.speed_range for each in measured]
    widest = min(low for low, _ in ranges), max(high for _, high in ranges)
    loadings = {spec.name: replace(found[spec.name], other_speeds=widest) for spec in specs}
    return replace(hull, loadings=loadings, other_speeds=widest)


def stated_factors(spec: LoadingCondition) -> dict[str, Curve]:
    """By key."""
    factors = {key: Curve.constant(getattr(spec, key)) for key in spec.given(*CURVES)}
    if spec.wake_fraction is not None:
        factors["wake_fraction"] = Curve.through([-_CREEP, 0.0], [0.0, spec.wake_fraction])
    return factors


def named_loading(hull: Hull, name: str, key: str) -> Hull:
    """`key` is where the name was given."""
    if name not in hull.loadings:
        remedy = f'Add [[hull.loadings]] to the ship, with name = "{name}" and its draught_m.'
        cause = f"the ship has no loading named '{name}'"
        raise refuse(key, cause, suggest(name, hull.loadings) or remedy)
    return hull.loadings[name]


@lru_cache(maxsize=64)
def loaded(
    hull: Hull, name: str | None, draught_m: float | None, displacement_t: float | None
) -> Hull:
    """As an operation has her, by one of these or by none."""
    if name is not None:
        found = named_loading(hull, name, "loading")
    elif draught_m is None and displacement_t is None:
        return hull
    else:
        known = [hull, *hull.loadings.values()]
        flotation = _floating(hull, [each.flotation for each in known], draught_m, displacement_t)
        found = _among(known, flotation)
    notes, geometry = hull.geometry.notes, hull.geometry
    if hull.deadweight and found.flotation.mass_ratio != 1:
        reason = "the fuel index and effectiveness rest on the ship file's, at any draught"
        notes.assume("deadweight", "unchanged", reason)
    if geometry.follows_draught and 0 < geometry.screw_radius > shaft_depth(found):
        notes.warn(
            "At a light draught the propeller's tips are out of the water. Its loss of thrust is "
            "not modelled. Check the draught aft."
        )
    return found


def with_laws_of(data: HullData, own: Hull, now: Hull) -> HullData:
    """`data`, which gave the hull `own`, with those of her laws that differ as she is `now`."""
    changed = {name for name in _LAWS if getattr(now, name) is not getattr(own, name)}
    factors = {key: getattr(now, name) for key, name in CURVES.items() if name in changed}
    data = replace(data, overriding=factors)
    if changed <= set(CURVES.values()):
        return data
    return replace(
        data,
        resistance=now.resistance_coefficient,
        power=now.delivered_power_coefficient,
        parts=None,
        speed_range=now.speed_range,
    )


def shaft_depth(hull: Hull) -> float:
    """Below the surface, as she floats."""
    _, sinkage, trim = hull.flotation
    return hull.geometry.immersion + sinkage + (trim - hull.geometry.trim) / 2


@contextmanager
def _blaming(index: int) -> Iterator[None]:
    """Points errors in a loading's own keys at it."""

    def placed(where: str) -> str:
        own = where.startswith(("resistance", "draught_m"))
        if where in ("hull", "hull.draught_m"):
            return f"hull.loadings.{index}"
        return f"hull.loadings.{index}.{where}" if own else where.removeprefix("ship.")

    try:
        yield
    except InputError as error:
        raise InputError(*(replace(p, where=placed(p.where)) for p in error.problems)) from None


def _flotations(hull: Hull, specs: Sequence[LoadingCondition]) -> list[Flotation]:
    """Those that give both draught and displacement are the ship's hydrostatics for the rest."""
    geometry, stated = hull.geometry, {}
    for index, spec in enumerate(specs):
        if spec.mean_draught and spec.displacement_t:
            with _blaming(index):
                tonnes, draught = (
                    geometry.needed(key, "a change of loading")
                    for key in ("displacement_t", "draught_m")
                )
            stated[index] = Flotation(spec.displacement_t / tonnes, spec.mean_draught - draught)
    known = [hull.flotation, *stated.values()]
    for light, deep in pairwise(sorted(known)):
        if deep.mass_ratio > 1.01 * light.mass_ratio and deep.sinkage <= light.sinkage:
            cause = "one is heavier than another, or than the hull, but floats no deeper"
            raise refuse("hull.loadings", cause, "Check their draughts and displacements.")
    flotations = []
    for index, spec in enumerate(specs):
        with _blaming(index):
            found = stated.get(index) or _floating(
                hull, known, spec.mean_draught, spec.displacement_t
            )
        if spec.resistance and not (spec.mean_draught or spec.displacement_t):
            key = f"hull.loadings.{spec.name}.displacement_t"
            geometry.notes.assume(key, "the hull's", "default: it has no draught or displacement")
        forward, aft = spec.draught_forward_m, spec.draught_aft_m
        flotations.append(found._replace(trim=aft - forward if aft and forward else geometry.trim))
    return flotations


def _floating(
    hull: Hull, known: Sequence[Flotation], draught_m: float | None, displacement_t: float | None
) -> Flotation:
    """Straight between the known conditions; beyond them, with upright sides from the nearest."""
    if draught_m is None and displacement_t is None:
        return hull.flotation
    geometry = hull.geometry
    tonnes = geometry.needed("displacement_t", "a change of loading")
    if displacement_t is not None:
        axis, value = 0, displacement_t / tonnes
    else:
        axis, value = 1, (draught_m or 0.0) - geometry.needed("draught_m", "a change of draught")
    distinct = {each[axis]: each for each in reversed(known)}
    points = np.array([distinct[key] for key in sorted(distinct)])
    ratio, sinkage, trim = (float(np.interp(value, points[:, axis], y)) for y in points.T)
    if not points[0, axis] <= value <= points[-1, axis]:
        if axis == 0:
            ratio, sinkage = value, sinkage + geometry.sinkage((value - ratio) * tonnes * TONNE)
        else:
            gain = (value - sinkage) * geometry.mass_per_metre
            ratio, sinkage = ratio + gain / (tonnes * TONNE), value
    if ratio <= 0:
        cause = f"leaves the ship no displacement at {draught_m:g} m"
        raise refuse("draught_m", cause, "Check it, or give displacement_t.")
    return Flotation(ratio, sinkage, trim)


def _among(known: Sequence[Hull], flotation: Flotation) -> Hull:
    """Of two known conditions with the same displacement, the first counts."""
    by_mass = {each.flotation.mass_ratio: each for each in reversed(known)}
    ratio = flotation.mass_ratio
    light = max((mass for mass in by_mass if mass <= ratio + 1e-12), default=None)
    deep = min((mass for mass in by_mass if mass >= ratio - 1e-12), default=None)
    if light is None or deep is None:
        return _estimated(by_mass[light or deep or 1.0], flotation)
    if light >= deep:
        return replace(by_mass[light], flotation=flotation)
    first, second, share = by_mass[light], by_mass[deep], (ratio - light) / (deep - light)
    laws: dict[str, Any] = {
        name: _blend(getattr(first, name), getattr(second, name), share) for name in _LAWS
    }
    lows, highs = zip(first.speed_range, second.speed_range, strict=True)
    return replace(first, flotation=flotation, speed_range=(max(lows), min(highs)), **laws)


def _blend(first: Curve | None, second: Curve | None, share: float) -> Curve | None:
    if first is None or second is None:
        return None
    if first is second:
        return first
    x = np.union1d(first.x, second.x)
    return Curve(x, (1 - share) * first(x) + share * second(x))


def _estimated(near: Hull, flotation: Flotation) -> Hull:
    """R = (S/S₀)·(R₀ + ½·ρ·V²·S₀·ΔC_R), after Kristensen; or else R₀·(Δ/Δ₀)^⅔."""
    geometry, notes = near.geometry, near.geometry.notes
    sinkages = (near.flotation.sinkage, flotation.sinkage)
    before, after = (geometry.follows_draught and geometry.wetted_area(each) for each in sinkages)
    if before and after:
        breadth, draught = (geometry.needed(key, "loading") for key in ("breadth_m", "draught_m"))
        if draught + flotation.sinkage <= 0:
            raise refuse("displacement_t", "leaves the ship no draught", "Check it.")
        old, new = (flatness_allowance(breadth, draught + each) for each in sinkages)
        scale = after / before
        added = geometry.resistance_factor * near.density / 2 * before * (new - old)
        reason = "from the wetted area and B/T there; wake and thrust deduction stay unless given"
        notes.assume("resistance at another draught", "estimated", reason)
    else:
        ratio = flotation.mass_ratio / near.flotation.mass_ratio
        scale, added = admiralty_factor(ratio), 0.0
        if abs(ratio - 1) > _ADMIRALTY_RANGE:
            remedy = "the main dimensions" if geometry.follows_draught else "hull.kind"
            notes.warn(
                f"The displacement is more than {_ADMIRALTY_RANGE:.0%} from the ship file's, so "
                f"scaling the resistance with its ⅔ power is rough. Give {remedy} to have it "
                "estimated from the hull, or a curve for that draught in hull.loadings."
            )

    def changed(curve: Curve | None, by: float) -> Curve | None:
        return curve and Curve(curve.x, scale * np.maximum(curve.y + by, curve.y / 2))

    return replace(
        near,
        flotation=flotation,
        resistance_coefficient=changed(near.resistance_coefficient, added),
        delivered_power_coefficient=changed(
            near.delivered_power_coefficient, added / PROPULSIVE_EFFICIENCY
        ),
    )
