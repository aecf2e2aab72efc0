"""The bot's part of the record: the last word on each district, week and item, kept so that it is quick to lay out."""

from array import array
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache

import numpy as np

from ewars.core.arrays import Floats, Ints, Mask
from ewars.core.table import Panel
from ewars.core.timeline import Timeline
from ewars.store.reports import OVERRULED, Item, Reports, Version, in_force


@dataclass(frozen=True, eq=False)
class Cells:
    """Some figures, with their rows and columns in a panel."""

    rows: Ints
    columns: Ints
    values: Floats
    """NaN where all was taken back, or the files are to decide."""
    early: Mask
    """It was sent before its week ended."""
    overruled: Mask
    sent_at: Floats

    def __getitem__(self, chosen: Mask) -> "Cells":
        return Cells(*(own[chosen] for own in vars(self).values()))

    @property
    def at(self) -> tuple[Ints, Ints]:
        return self.rows, self.columns

    @property
    def given(self) -> "Cells":
        return self[~np.isnan(self.values)]

    def named(self, panel: Panel) -> list[tuple[str, int]]:
        """The district and the week of each."""
        codes = (panel.districts[row] for row in self.rows.tolist())
        return list(zip(codes, (panel.first + self.columns).tolist(), strict=True))


class SentItem:
    """The figures of one item."""

    def __init__(self) -> None:
        self.changes = 0
        self._numbers: dict[str, int] = {}
        self._positions: dict[tuple[str, int], int] = {}
        self._table = array("d")
        """Six numbers for each position: the district's, the week, the value, its two marks and its time."""

    def put(self, version: Version, *, early: bool) -> None:
        district, week, _, value, origin = version.figure
        at = 6 * self._positions.setdefault((district, week), len(self._positions))
        number = self._numbers.setdefault(district, len(self._numbers))
        self._table[at : at + 6] = array(
            "d", (number, week, np.nan if value is None else value, early, origin == OVERRULED, version.sent_at)
        )
        self.changes += 1

    def was_sent(self, districts: Iterable[str], week: int) -> bool:
        """Whether anything was, even if it has been taken back."""
        return any((code, week) in self._positions for code in districts)

    def districts(self) -> list[str]:
        """Those that have a value."""
        numbers, _, values, *_ = self._columns()
        codes = list(self._numbers)
        return [codes[number] for number in np.flatnonzero(np.bincount(numbers[values == values].astype(int))).tolist()]

    def weeks(self) -> list[int]:
        """The first and the last week that have a value, if any has."""
        _, weeks, values, *_ = self._columns()
        return [int(weeks.min()), int(weeks.max())] if (weeks := weeks[values == values]).size else []

    def cells(self, panel: Panel) -> Cells:
        """The figures of the panel's districts, up to its last week. Earlier ones have columns below zero."""
        numbers, weeks, values, early, overruled, sent_at = self._columns()
        rows = np.array([panel.row_of.get(code, -1) for code in self._numbers], dtype=np.int64)[numbers.astype(int)]
        cells = Cells(rows, weeks.astype(np.int64) - panel.first, values, early == 1, overruled == 1, sent_at)
        return cells[(rows >= 0) & (weeks <= panel.last)]

    def within(self, panel: Panel) -> Cells:
        cells = self.cells(panel)
        return cells[cells.columns >= 0]

    def _columns(self) -> Floats:
        return np.array(self._table).reshape(-1, 6).T


class Sent:
    """Reports are only ever added, so each is read from the database once."""

    def __init__(self, timeline: Timeline) -> None:
        self._until, self._end_of = timeline.until, cache(timeline.end_of)
        self.items = defaultdict[Item, SentItem](SentItem)
        self.mark = 0
        self.has_later_counts = False
        """Whether a look back has left some out."""

    def catch_up(self, reports: Reports) -> None:
        mark = reports.mark()
        for version in in_force(reports.between(self.mark, mark)):
            _, week, item, value, _ = version.figure
            if self._until is not None and week > self._until:
                self.has_later_counts |= item.kind == "cases"
                continue
            if value is None and self.mark:
                (version,) = in_force(reports.on(*version.figure.subject))
            self.items[item].put(version, early=version.sent_at < self._end_of(week))
        self.mark = mark

    def __getitem__(self, item: Item) -> SentItem:
        return self.items.get(item) or SentItem()

    def measure_changes(self) -> int:
        """Rises with each indicator and population."""
        return sum(own.changes for item, own in self.items.items() if not item.is_count)
