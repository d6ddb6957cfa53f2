"""Laying a run out as the kernel's records and tables."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any, TypeVar, cast

import numpy as np

from shipsim.core.record import Record
from shipsim.physics.law import Array
from shipsim.physics.tables import Curve, Surface


class Tables:
    """The packed tables, in one array."""

    def __init__(self) -> None:
        self.data: Array = np.zeros(4096)
        self._used = 0
        self._fixed: dict[Curve | Surface, int] = {}
        self._changing: dict[object, tuple[int, int, Array]] = {}

    def add(self, table: Curve | Surface) -> int:
        if table not in self._fixed:
            self._fixed[table] = self._append(table.packed)
        return self._fixed[table]

    def replace(self, purpose: object, packed: Array) -> int:
        """Put a table where the last one for `purpose` lay, so that long runs do not grow."""
        at, room, last = self._changing.get(purpose, (0, -1, None))
        if packed is not last:
            if len(packed) > room:
                at, room = self._append(packed), len(packed)
            self.data[at : at + len(packed)] = packed
            self._changing[purpose] = (at, room, packed)
        return at

    def _append(self, packed: Array) -> int:
        at, self._used = self._used, self._used + len(packed)
        if self._used > len(self.data):
            self.data = np.concatenate([self.data, np.zeros(self._used)])
        self.data[at : self._used] = packed
        return at


_R = TypeVar("_R", bound=Record)


class StateVector:
    """The records of one run, in one array: the time at which the present stretch of integration
    began, the start of each type's records and the end of the last, and then the records."""

    def __init__(self, types: Sequence[type[Record]], wanted: Iterable[type[Record]]) -> None:
        """`types` are in the kernel's order. Room is made for one record for each of `wanted`."""
        counts = Counter(wanted)
        for kind, count in list(counts.items()):
            counts.update({r.target: count for r in kind.roles.values() if r.target and r.owned})
        widths = [kind.dtype.itemsize // 8 for kind in types]
        starts = len(types) + 2 + np.cumsum([0, *np.multiply([counts[t] for t in types], widths)])
        self.data: Array = np.zeros(starts[-1])
        self.data.view(np.int64)[1 : len(starts) + 1] = starts
        self.tables = Tables()
        self._starts = {
            t: iter(range(starts[i], starts[i + 1], widths[i])) for i, t in enumerate(types)
        }
        self._records: dict[type[Record], list[Any]] = {kind: [] for kind in types}

    def new(self, kind: type[_R], **fields: float | Curve | Surface) -> _R:
        """The next record of a type, with its ports."""
        record = kind(self.data, next(self._starts[kind]))
        record.index = len(self._records[kind])
        self._records[kind].append(record)
        for name, role in kind.roles.items():
            if role.target and role.owned:
                setattr(record, name, self.new(role.target).index)
        for name, value in fields.items():
            record.slot(name)  # so that a misspelt name is not set in silence
            is_table = isinstance(value, Curve | Surface)
            setattr(record, name, self.tables.add(cast(Curve, value)) if is_table else value)
        return record

    def all(self, kind: type[_R]) -> list[_R]:
        return self._records[kind]

    def linked(self, record: Record, link: str) -> Record:
        return cast(
            Record, self._records[cast(Any, record.roles[link].target)][getattr(record, link)]
        )

    def integrated(self) -> list[int]:
        """The slots of all states and totals."""
        records = (record for own in self._records.values() for record in own)
        return [r.slot(name) for r in records for name, role in r.roles.items() if role.rate]
