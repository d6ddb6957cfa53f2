"""The right-hand side, written out from the components' equations.

`python -m shipsim.simulation.kernel.assembly` prints it.
"""

from collections.abc import Callable, Iterable
from itertools import groupby
from typing import Any, cast, get_args

import numpy as np

import shipsim.components.registry  # noqa: F401  (it brings in every equation)
from shipsim.core.equation import EQUATIONS, Stage
from shipsim.core.record import Record
from shipsim.physics.law import Array, law

_ORDERED = sorted(EQUATIONS, key=lambda entry: (entry[0], entry[1].__module__))


def _arguments(function: Callable[..., None]) -> dict[str, Any]:
    return {name: hint for name, hint in function.__annotations__.items() if name != "return"}


def _record_types() -> list[type[Record]]:
    hints = [hint for _, function in _ORDERED for hint in _arguments(function).values()]
    found = {each for hint in hints for each in (hint, *get_args(hint)) if _is_record(each)}
    return sorted(found, key=lambda kind: kind.__name__)


def _is_record(hint: Any) -> bool:
    return isinstance(hint, type) and issubclass(hint, Record)


RECORD_TYPES = _record_types()
"""In the order in which they lie in the state vector."""


def _links_from(first: type[Record]) -> dict[type[Record], str]:
    """The index of each record that the links of one lead to, by the shortest way."""
    found = {kind: "0" for kind in RECORD_TYPES if kind.single} | {first: ""}
    waiting = [first]
    for kind in waiting:
        for field, role in kind.roles.items():
            if role.target and role.target not in found:
                found[role.target] = f"{_one(kind)}.{field}"
                waiting.append(role.target)
    return found


def _loop(first: type[Record], functions: Iterable[Callable[..., None]]) -> list[str]:
    links = _links_from(first)
    body = [f"{_one(kind)} = {_all(kind)}[{index}]" for kind, index in links.items() if index]
    for function in functions:
        arguments = []
        for name, hint in _arguments(function).items():
            if name in ("time", "tables"):
                arguments.append(name)
            elif hint in links:
                arguments.append(_one(hint))
            elif get_args(hint):
                arguments.append(_all(get_args(hint)[0]))
            else:
                raise TypeError(f"{_name(function)}: no link leads to `{name}`")
        body.append(f"{_name(function)}({', '.join(arguments)})")
    return [f"for {_one(first)} in {_all(first)}:", *(f"    {line}" for line in body)]


def _one(kind: type[Record]) -> str:
    return kind.__name__.removesuffix("Record").lower()


def _all(kind: type[Record]) -> str:
    return f"every_{_one(kind)}"


def _name(function: Callable[..., None]) -> str:
    return f"{function.__module__.split('.')[2]}_{function.__name__}"


def _stage_and_subject(entry: tuple[Stage, Callable[..., None]]) -> tuple[Stage, type[Record]]:
    return entry[0], next(iter(_arguments(entry[1]).values()))


def source() -> str:
    lines = ["time += values[0]", "at = values.view(np.int64)"]
    for number, kind in enumerate(RECORD_TYPES, 1):
        lines.append(
            f"{_all(kind)} = values[at[{number}] : at[{number + 1}]].view({kind.__name__})"
        )
        starts = [(field, r.start) for field, r in kind.roles.items() if r.start is not None]
        lines += [f"for {_one(kind)} in {_all(kind)}:"] if starts else []
        lines += [f"    {_one(kind)}.{field} = {start}" for field, start in starts]
    for (stage, first), entries in groupby(_ORDERED, _stage_and_subject):
        lines += [f"# {stage.name}", *_loop(first, (function for _, function in entries))]
    return "\n    ".join(["def evaluate(time, values, tables):", *lines])


def _define() -> Callable[[float, Array, Array], None]:
    names: dict[str, Any] = {"np": np, "__name__": __name__}
    names |= {kind.__name__: kind.dtype for kind in RECORD_TYPES}
    names |= {_name(function): function for _, function in _ORDERED}
    exec(compile(source(), __file__, "exec"), names)
    return cast(Callable[[float, Array, Array], None], law(names["evaluate"]))


evaluate = _define()
"""Works out every rate from the states. `time` counts from the start of the present stretch."""

if __name__ == "__main__":
    print(source())
