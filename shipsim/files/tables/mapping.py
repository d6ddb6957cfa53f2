"""The table that is sought: its `Row` class, and the user's own headers for some of its fields."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TypeAlias

from shipsim.core.description import Row
from shipsim.errors import InputError, Problem, suggest
from shipsim.files.tables.basis import Basis
from shipsim.files.tables.fields import fields_of, squash
from shipsim.files.tables.grid import Cells
from shipsim.files.tables.headings import Heading, name_and_note, understand, understand_as

ColumnMap: TypeAlias = Mapping[str, str | Sequence[str]]
"""For a field, its header or several. A unit in brackets may be added to each."""

_LETTER = re.compile(r"[^\W\d]")


@dataclass(frozen=True)
class Wanted:
    row: type[Row]
    columns: ColumnMap
    basis: Basis = Basis()  # noqa: RUF009
    key: str = ""
    """That which names the file, if one does."""

    @cached_property
    def named(self) -> dict[str, list[str]]:
        return {k: [v] if isinstance(v, str) else list(v) for k, v in self.columns.items()}

    @property
    def ignores_others(self) -> bool:
        lenient = self.row.ignores_other_columns or self.row.model_config.get("extra") == "ignore"
        return lenient or bool(self.columns)

    def recognise(self, cells: Cells) -> int:
        """How many fields `cells` name."""
        texts = [cell for cell in cells[:2000] if _LETTER.search(cell)]
        return len({h.field.name for text in texts if (h := self.heading(" ".join(text.split())))})

    def heading(self, text: str) -> Heading | None:
        for name, headers in self.named.items():
            for given in (given for given in headers if self._likeness(name, given, text)):
                return self._heading(name, given, text)
        return understand(text, self.row)

    def find(self, name: str, given: str, texts: Sequence[str]) -> dict[int, Heading]:
        """By column, the headers that best fit one that the user gave for the field `name`."""
        likeness = [self._likeness(name, given, text) for text in texts]
        best = max(likeness, default=0) or None
        return {
            c: self._heading(name, given, t) for c, t in enumerate(texts) if likeness[c] == best
        }

    def _likeness(self, name: str, given: str, text: str) -> int:
        """0 for another header. Either of the two may have a unit that the other lacks."""
        if not squash(given) or not text:
            return 0
        stem = name_and_note(given)[0] if self._states_unit(name, given) else given
        tests = (
            text in (given, stem),
            squash(text) == squash(given),
            squash(text) == squash(stem),
            squash(name_and_note(text)[0]) == squash(stem),
        )
        return next((len(tests) - index for index, holds in enumerate(tests) if holds), 0)

    def _states_unit(self, name: str, given: str) -> bool:
        stem, note = name_and_note(given)
        return bool(stem and note) and fields_of(self.row)[name].takes(note)

    def _heading(self, name: str, given: str, text: str) -> Heading:
        """A unit that the user states comes before the header's."""
        field = fields_of(self.row)[name]
        own = understand_as(text, field, self.row)
        if not self._states_unit(name, given):
            return replace(own, given=given)
        stated = understand_as(f"column [{name_and_note(given)[1]}]", field, self.row)
        if own.unit and not own.unit_from and own.unit != stated.unit:
            stated = replace(stated, overruled=own.unit)
        return replace(stated, text=text, given=given)

    def check_columns(self, file: str) -> None:
        known = fields_of(self.row)
        cause = "is not a quantity that this table can hold"
        problems = [
            Problem(n, cause, suggest(n, known), file) for n in self.named if n not in known
        ]
        empty = [name for name, headers in self.named.items() if not headers]
        problems += [Problem(name, "names no column", "Give its header.", file) for name in empty]
        if problems:
            raise InputError(*problems)
