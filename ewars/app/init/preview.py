"""What `ewars init` made of the files, in a form that their owner can check at a glance."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ewars.app.init.draft import SettingsDraft
from ewars.app.init.reading import Reading
from ewars.core.findings import Finding
from ewars.core.privacy import SmallCounts
from ewars.core.table import Panel
from ewars.ingest.completeness import say_table
from ewars.ingest.layout.summary import Summary

_MOST_LINES, _MOST_TABLES, _MOST_YEARS, _SAMPLES, _CURVE_WIDTH = 12, 3, 15, 4, 60


class Listing(NamedTuple):
    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    words: int
    """How many of the first columns hold words, and not numbers."""


@dataclass(frozen=True)
class Preview:
    reading: Reading
    draft: SettingsDraft
    plain: bool = False
    """The terminal has no block characters."""

    def tables(self) -> Iterator[Listing]:
        for summaries in self.reading.summaries:
            alike: dict[tuple[str, ...], list[Summary]] = {}
            for summary in summaries:
                alike.setdefault(tuple(role for _, role in summary.roles), []).append(summary)
            for own in list(alike.values())[:_MOST_TABLES]:
                more = f" and {len(own) - 1} more like it" if len(own) > 1 else ""
                yield Listing(f"{own[0].place}{more}: {own[0].shape}", ["column", "read as"], own[0].roles, 2)
        table = self.reading.table
        rows = [
            [
                str(place).replace(f"{place.file}, ", "", len(self.draft.sources) == 1),
                disease,
                district,
                str(table.calendar.week(week)),
                _count(cases, table.panels[disease], summed=False),
            ]
            for place, disease, district, week, cases in self.reading.reader.samples(_SAMPLES)
        ]
        if rows:
            header = ["from", "disease", "district", "week", "cases"]
            yield Listing("Some weekly counts, as read", header, rows[:_MOST_LINES], 4)

    def lines(self) -> Iterator[str]:
        table = self.reading.table
        yield from self.draft.taken
        yield from self.reading.reader.books_in_words(table)
        summaries = [line for line in say_table(table) if not line.startswith(" ")]
        for panel, line in zip(table.panels.values(), summaries, strict=True):
            yield line
            if panel.counted_span:
                yield from self._course(panel.with_span(*panel.counted_span))
        yield f"Calendar: {self.draft.calendar} ({self.draft.calendar_reason})."
        yield from self.draft.methods_in_words()
        for source in self.draft.sources:
            if source.file and "shape" not in source.settings:
                yield f"The tables of {source.file} are too unlike for a `shape:`, so a change will go unnoticed."

    def findings(self) -> list[Finding]:
        return [finding for finding in self.reading.table.findings if finding.kind != "unused-columns"][:_MOST_LINES]

    def _course(self, panel: Panel) -> Iterator[str]:
        weekly = panel.national_cases()
        years = np.unique(panel.years[~np.isnan(weekly)]).tolist()
        totals = [f"{year}: {_count(np.nansum(weekly[panel.years == year]), panel)}" for year in years]
        yield f"  By year: {'…; ' * (len(totals) > _MOST_YEARS)}{'; '.join(totals[-_MOST_YEARS:])}."
        if (most := np.nanmax(weekly)) > 0:
            largest = panel.calendar.week(panel.first + int(np.nanargmax(weekly)))
            # Each sign is the largest of its weeks, so that no peak is averaged away. A gap is a space.
            peaks = [np.fmax.reduce(own) for own in np.array_split(weekly, min(len(weekly), _CURVE_WIDTH))]
            signs = "_.:-=+*#" if self.plain else "▁▂▃▄▅▆▇█"
            curve = "".join(" " if np.isnan(peak) else signs[int(np.ceil(peak / most * 7))] for peak in peaks)
            yield f"  Largest week: {largest}, with {_count(most, panel, summed=len(panel.districts) > 1)}.  {curve}"


def _count(cases: float, panel: Panel, *, summed: bool = True) -> str:
    if SmallCounts(panel.suppressed_below).hidden(cases):
        return f"<{panel.suppressed_below}"
    return f"{'about ' * (summed and panel.suppressed_below > 0)}{cases:,.0f}"
