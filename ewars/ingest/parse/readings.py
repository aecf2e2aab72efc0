"""The values of one variable, each with its disease, district and week, and the row that it came from."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ewars.core.arrays import Floats, Mask
from ewars.core.findings import Place
from ewars.ingest.files.grid import Codes, Grid, Labels
from ewars.ingest.witness import Witness

UNPLACED = "\0"
"""Starts the name of a district that is not known. The rest keeps two such rows of one table apart."""
TOTAL = "\1"
"""Starts the name of a district, a disease or a group that is the sum of others."""
IDENTITY = "\x1e"
"""Stands between what a disease is, and how this table spells it."""
EVERY_DISEASE = ""
GROUP_SEPARATOR = "\x1f"


@dataclass(frozen=True)
class Unfinished:
    """A week whose counts some tables hold only a part of, because their files were saved before it ended."""

    week: int
    tables: frozenset[Place]

    def among(self, readings: "Readings") -> Mask:
        early = np.array([place in self.tables for place in readings.tables])
        # A zero that stands for an absent row is no surer than the files together.
        return (readings.week == self.week) & np.where(readings.row < 0, early.any(), early[readings.table])


@dataclass(frozen=True, eq=False)
class OtherColumns:
    """The columns of a table that its readings do not come from. Rows that differ in them may be no copies."""

    names: Sequence[str]
    grid: Grid
    """Those columns alone."""


@dataclass(frozen=True, eq=False)
class Readings:
    variable: str
    step: str
    """`week`, `day` or `year`; or `case`, for the cases of a line list."""
    tables: Sequence[Place]
    table: Codes
    row: Codes
    disease: Labels
    district: Labels
    """Until `clean.identity` has seen it, the name, the code and the parent, joined by `GROUP_SEPARATOR`."""
    section: Labels
    """The parent and the year, as far as the table has them, to check subtotals."""
    group: Labels
    """Age, sex, place of infection, DHIS2's categories and the facility, joined by `GROUP_SEPARATOR`."""
    week: Codes
    day: Codes
    """For days, the date's ordinal. For uneven periods, that of the first day. 1 marks a week 53 that joins another."""
    value: Floats
    empty: Mask
    """Marks the cells that were empty, rather than unreadable."""
    witness: NDArray[np.int8]
    """For a value of zero, its `Witness`."""
    others: Sequence[OtherColumns | None] = (None,)
    """An entry for each of the `tables`."""
    suppressed_below: int = 0
    """If some values stand for counts that the file hides, the limit that those counts are under."""
    fixed_disease: frozenset[Place] = frozenset()
    """The tables that have no column for the disease, or a column for each."""
    fixed_district: frozenset[Place] = frozenset()
    unfinished: Unfinished | None = None
    lengths: Mapping[int, int] = field(default_factory=dict)
    """In a table of uneven periods, the days of the one that begins on each `day`."""
    partial: frozenset[tuple[str, str, int]] = frozenset()
    """Each disease, district and week whose count lacks some of the days."""

    def __len__(self) -> int:
        return len(self.value)

    def __getitem__(self, kept: NDArray[Any]) -> "Readings":
        if kept.dtype == bool and kept.all():
            return self
        return replace(self, **{name: getattr(self, name)[kept] for name in _ARRAYS})

    def place(self, at: int | np.integer) -> Place:
        """A zero that stands for an absent row has none."""
        table = self.tables[self.table[at]]
        return Place(table.file, table.sheet, int(self.row[at]) + 1 or None)

    def first(self, chosen: Mask) -> Place:
        return self.place(np.argmax(chosen))

    def with_zeros(self, chosen: Mask, witness: Witness) -> "Readings":
        """The one way to write a zero that nobody typed."""
        if not chosen.any():
            return self
        witnesses = np.where(chosen, np.int8(witness), self.witness)
        return replace(self, value=np.where(chosen, 0, self.value), witness=witnesses)

    def merged(self, cell: np.ndarray, first: np.ndarray, value: Floats) -> "Readings":
        """One reading, with this value, for each cell of `combinations`. It has the strongest witness of its parts."""
        if not self.witness.any():
            return replace(self[first], value=value)
        witness, known = np.full(len(first), max(Witness), dtype=np.int8), ~np.isnan(self.value)
        np.minimum.at(witness, cell[known], self.witness[known])
        return replace(self[first], value=value, witness=witness)


_ARRAYS = [own.name for own in fields(Readings) if own.type in (Codes, Labels, Floats, Mask, NDArray[np.int8])]


def same(value: int | bool, length: int) -> NDArray[Any]:
    """An array of one repeated value, which takes no memory."""
    kind = np.bool_ if isinstance(value, bool) else np.int8 if isinstance(value, Witness) else np.int32
    return np.broadcast_to(kind(value), length)


def marked(labels: Labels, mark: str) -> Mask:
    flags = [name.startswith(mark) for name in labels.names]
    return labels.each(flags) if any(flags) else same(False, len(labels.codes))


def facility_of(group: str) -> str:
    """The facility in a group's name, as typed. A total over facilities starts with `TOTAL`, as its group then does."""
    return "".join(group.split(GROUP_SEPARATOR)[4:])


def without_facility(group: str) -> str:
    """The group within its facility. It starts with `TOTAL` only if it is a total there, such as of all ages."""
    within = GROUP_SEPARATOR.join(group.split(GROUP_SEPARATOR)[:4])
    return within.removeprefix(TOTAL) if facility_of(group).startswith(TOTAL) else within


def joined(parts: Sequence[Readings]) -> Readings:
    if len(parts) == 1:
        return parts[0]
    offsets = np.cumsum([0, *(len(part.tables) for part in parts)]).tolist()
    arrays: dict[str, Any] = {}
    for name in _ARRAYS:
        own = [getattr(part, name) for part in parts]
        if isinstance(own[0], Labels):
            code_of = {text: code for code, text in enumerate(dict.fromkeys(t for labels in own for t in labels.names))}
            codes = [labels.each(map(code_of.get, labels.names), np.int32) for labels in own]
            arrays[name] = Labels(np.concatenate(codes), list(code_of))
        else:
            shifted = [codes + at for codes, at in zip(own, offsets, strict=False)] if name == "table" else own
            arrays[name] = np.concatenate(shifted)
    for name in ("fixed_disease", "fixed_district"):
        arrays[name] = frozenset(place for part in parts for place in getattr(part, name))
    arrays["lengths"] = {day: length for part in parts for day, length in part.lengths.items()}
    others = [own for part in parts for own in part.others]
    arrays["suppressed_below"] = max(part.suppressed_below for part in parts)
    return replace(parts[0], tables=[place for part in parts for place in part.tables], others=others, **arrays)


def sums(groups: np.ndarray, values: Floats, size: int) -> Floats:
    """The sum of each group, or NaN for a group without any known value."""
    known = ~np.isnan(values)
    totals = np.bincount(groups[known], values[known], size).astype(float)
    return np.where(np.bincount(groups[known], minlength=size) > 0, totals, np.nan)


def extremes(groups: np.ndarray, values: Floats) -> tuple[Floats, Floats]:
    """The least and the greatest known value of each group."""
    grouped = pd.Series(values).groupby(groups)
    return grouped.min().to_numpy(), grouped.max().to_numpy()
