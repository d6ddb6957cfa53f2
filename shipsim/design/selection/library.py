"""The engines on offer for each role: the libraries, with the user's changes and exclusions."""

from collections.abc import Collection, Iterable
from fnmatch import fnmatchcase
from typing import TypeAlias, get_args

from shipsim.bundled import ENGINE_MAPS, read_rows
from shipsim.core.notes import Notes
from shipsim.documents.library import EngineKind, Libraries, LibraryRow, OwnEngine, Role
from shipsim.errors import refuse, suggest

_RERATING_RANGE = 0.05
_MOST_POLE_PAIRS = 10


class Offer(OwnEngine):
    """An engine with all that a plant needs to know of it."""

    kind: EngineKind
    rated_rpm: float
    rated_power_kw: float
    mass_t: float


Catalogue: TypeAlias = dict[Role, list[Offer]]


def rerated(engine: Offer, frequency_hz: float | None, exponent: float) -> Offer | None:
    """The engine at the nearest synchronous speed, or None if none is within 5 %.

    Sarris 2011, equations 4.5 and 4.6, in which the exponent is 1. A turbine's set has a gear.
    """
    if engine.kind == "gas_turbine":
        return engine
    speeds = [
        60 * frequency / pole_pairs
        for frequency in ([frequency_hz] if frequency_hz else [60, 50])
        for pole_pairs in range(1, _MOST_POLE_PAIRS + 1)
    ]
    rpm = min(speeds, key=lambda speed: abs(engine.rated_rpm / speed - 1))
    if abs(engine.rated_rpm / rpm - 1) > _RERATING_RANGE + 1e-9:
        return None
    if abs(rpm - engine.rated_rpm) < 1:
        return engine
    power = round(engine.rated_power_kw * (rpm / engine.rated_rpm) ** exponent, 1)
    return engine.model_copy(update={"rated_rpm": round(rpm, 1), "rated_power_kw": power})


def catalogue(libraries: Libraries, notes: Notes) -> Catalogue:
    """All engines, before any is excluded."""
    service = _by_model(libraries.ship_service or _bundled("ship-service", notes))
    integrated = _by_model(libraries.integrated or _bundled("integrated", notes))
    shelves: dict[Role, dict[str, Offer]] = {
        "propulsion": _by_model(libraries.propulsion or _bundled("propulsion", notes)),
        "ship_service": service,
        "integrated": integrated if libraries.integrated else integrated | service,
    }
    optional = set()
    for index, own in enumerate(libraries.engines):
        having = [role for role, shelf in shelves.items() if own.model in shelf]
        if not (own.roles or having):
            optional.add(own.model)
        for role in own.roles or having or get_args(Role):
            known = shelves[role].get(own.model) or next(
                (shelves[other][own.model] for other in having), None
            )
            shelves[role][own.model] = _changed(known, own, f"libraries.engines.{index}", shelves)

    found: Catalogue = {"propulsion": list(shelves.pop("propulsion").values())}
    for role, shelf in shelves.items():
        frequency, exponent = libraries.frequency_hz, libraries.rerating_exponent
        suited = {model: rerated(engine, frequency, exponent) for model, engine in shelf.items()}
        found[role] = [engine for engine in suited.values() if engine]
        if lost := [m for m, engine in suited.items() if not engine and m not in optional]:
            more = f" and {len(lost) - 3} more" if lost[3:] else ""
            notes.warn(
                f"libraries.{role}: left out, as not within 5 % of a generator's speed: "
                f"{', '.join(lost[:3])}{more}."
            )
    return found


def allowed(engines: Catalogue, exclude: Iterable[str], kinds: Collection[str] | None) -> Catalogue:
    models = {engine.model for shelf in engines.values() for engine in shelf}
    barred: set[str] = set()
    for pattern in exclude:
        if not (named := {m for m in models if fnmatchcase(m.lower(), pattern.lower())}):
            cause = f"no engine is named '{pattern}'"
            raise refuse("libraries.exclude", cause, suggest(pattern, sorted(models)))
        barred |= named
    return {
        role: [e for e in shelf if e.model not in barred and (kinds is None or e.kind in kinds)]
        for role, shelf in engines.items()
    }


def find(engines: Catalogue, role: Role, model: str, key: str) -> Offer:
    known = {engine.model: engine for engine in engines[role]}
    if model not in known:
        raise refuse(key, f"the {role} library has no '{model}'", suggest(model, known))
    return known[model]


def _bundled(name: str, notes: Notes) -> list[LibraryRow]:
    key = f"libraries.{name.replace('-', '_')}"
    file = notes.default(None, key, f"library-{name}", "Sarris 2011, appendix A")
    return [
        LibraryRow.model_validate({k: v for k, v in row.items() if k in LibraryRow.model_fields})
        for row in read_rows(ENGINE_MAPS / f"{file}.csv")
    ]


def _by_model(rows: Iterable[LibraryRow]) -> dict[str, Offer]:
    return {row.model: Offer(**vars(row)) for row in rows}


def _changed(
    known: Offer | None, own: OwnEngine, key: str, shelves: dict[Role, dict[str, Offer]]
) -> Offer:
    given = {name: value for name, value in vars(own).items() if value is not None}
    if known:
        return known.model_copy(update=given)
    needed = ["rated_rpm", "rated_power_kw", "mass_t", *["sfc_g_per_kwh"] * (not own.consumption)]
    if missing := [name for name in needed if name not in given]:
        nearest = suggest(own.model, {model for shelf in shelves.values() for model in shelf})
        cause = f"'{own.model}' is in no library, so it needs {', '.join(missing)}"
        raise refuse(key, cause, nearest if nearest.startswith("Did") else "Add them.")
    return Offer(**{"kind": "diesel", **given})
