"""The kinds of TOML file, told apart by a key that only one of them has."""

from collections.abc import Mapping
from pkgutil import resolve_name
from typing import Any, NamedTuple

from shipsim.core.description import Document


class Kind(NamedTuple):
    name: str
    keys: tuple[str, ...]
    model_path: str

    @property
    def model(self) -> type[Document]:
        model: type[Document] = resolve_name(f"shipsim.documents.{self.model_path}")
        return model


# A file is of the first kind that it has a key of.
KINDS = (
    Kind("study", ("inputs",), "study:Study"),
    Kind("annual", ("modes",), "annual:Annual"),
    Kind("endurance", ("requirements",), "endurance:Endurance"),
    Kind("selection", ("profile",), "selection:Selection"),
    Kind("scenario", ("legs", "log", "route"), "scenario:Scenario"),
    Kind("ship", ("hull", "resistance", "engines", "generator_sets", "fuel_cells"), "ship:Ship"),
)


def kind_for(data: Mapping[str, Any]) -> Kind | None:
    return next((kind for kind in KINDS if any(key in data for key in kind.keys)), None)


def kind_of(data: Mapping[str, Any]) -> type[Document] | None:
    kind = kind_for(data)
    return kind and kind.model


def kind_name(model: type[Document] | None) -> str:
    """As in 'an endurance file'."""
    name = (model or Document).__name__.lower()
    return f"{'an' if name[0] in 'aeiou' else 'a'} {name} file"
