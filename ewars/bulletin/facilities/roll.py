"""Which facilities were expected to report in each of the last weeks, which did, and whether on time."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from ewars.bulletin.arrivals import Arrivals
from ewars.core.arrays import Floats, Ints, Mask
from ewars.core.facilities import Facility
from ewars.core.names import natural_order
from ewars.core.privacy import SmallCounts
from ewars.core.table import Panel
from ewars.core.weeks import WEEKS_A_YEAR
from ewars.gather import GatheredTable
from ewars.methods.shares import summed
from ewars.settings.project import Project


class Cells(NamedTuple):
    """Some facilities' weeks, as an index into the arrays of a `Roll`."""

    rows: Ints
    columns: Ints


class Rate(NamedTuple):
    some: int
    total: int

    @property
    def share(self) -> float | None:
        return self.some / self.total if self.total else None

    def misses(self, target: float) -> bool:
        return self.share is not None and self.share < target


class Rates(NamedTuple):
    """Both are shares of the reports that were expected."""

    completeness: Rate
    timeliness: Rate


@dataclass(frozen=True, eq=False)
class Roll:
    """Its arrays have a row for each of the `facilities`, and a column for each of the `weeks`."""

    project: Project
    table: GatheredTable
    arrivals: Arrivals
    small: SmallCounts

    @property
    def weeks(self) -> range:
        return self.arrivals.weeks

    @cached_property
    def facilities(self) -> list[Facility]:
        """The largest first, by their cases in a week of the last year. The order tells nothing of a hidden count."""
        listed = sorted(self.project.facilities.values(), key=lambda one: natural_order(one.name))
        codes, size = [one.place.code for one in listed], np.zeros(len(listed))
        for panel in self.table.facility_panels.values():
            last_year = panel.with_span(self.weeks[-1] - WEEKS_A_YEAR + 1, self.weeks[-1]).with_districts(codes)
            cases = self.small.disguised(last_year.cases)
            size += np.nansum(cases, axis=1) / np.maximum(np.sum(cases >= 0, axis=1), 1)
        return [listed[at] for at in np.argsort(-size, kind="stable")]

    @cached_property
    def row_of(self) -> Mapping[str, int]:
        """By `Place.code`."""
        return {one.place.code: row for row, one in enumerate(self.facilities)}

    @cached_property
    def districts(self) -> tuple[str, ...]:
        return self.table.districts

    @cached_property
    def _number_of(self) -> Mapping[str, int]:
        return {code: number for number, code in enumerate(self.districts)}

    @cached_property
    def homes(self) -> Ints:
        """The place in `districts` of the one that it reported for, or one past them if the bulletin lacks that."""
        names = {stay.district for one in self.facilities for stay in one.stays}
        numbers = {name: self._number_of.get(self.table.identities.whole(name), len(self.districts)) for name in names}
        return np.array([[numbers[one.district(week)] for week in self.weeks] for one in self.facilities])

    def district_of(self, row: int, week: int) -> str | None:
        number = self.homes[row, week - self.weeks[0]]
        return self.districts[number] if number < len(self.districts) else None

    def in_district(self, district: str) -> Cells:
        """The reports that were expected for it."""
        return self._by_district[self._number_of[district]]

    @cached_property
    def _by_district(self) -> list[Cells]:
        rows, columns = np.nonzero(self.expected)
        homes = self.homes[rows, columns]
        ends = np.cumsum(np.bincount(homes, minlength=len(self.districts)))
        return [Cells(rows[own], columns[own]) for own in np.split(np.argsort(homes, kind="stable"), ends)]

    def table_of(self, cells: Cells) -> tuple[Ints, Mask]:
        """The rows that have any of the cells, and for each of them which weeks those are."""
        rows, at = np.unique(cells.rows, return_inverse=True)
        marked = np.zeros((len(rows), len(self.weeks)), dtype=bool)
        marked[at, cells.columns] = True
        return rows, marked

    def _recent(self, panel: Panel) -> Panel:
        return panel.with_span(self.weeks[0], self.weeks[-1]).with_districts(list(self.row_of))

    @cached_property
    def counts(self) -> Mapping[str, Panel]:
        return {key: self._recent(panel) for key, panel in self.table.facility_panels.items()}

    @cached_property
    def _by_bot(self) -> Floats:
        """Whether a facility's first count came by the deadline. NaN where none came through the bot."""
        on_time = np.full(self.homes.shape, np.nan)
        for (code, week, _), punctual in self.arrivals.on_time.items():
            if code in self.row_of:
                cell = self.row_of[code], week - self.weeks[0]
                on_time[cell] = np.fmax(on_time[cell], punctual)
        return on_time

    def _finished(self, panels: Mapping[str, Panel]) -> Mask:
        """Where any disease has a finished count. A line list's zeros cannot show that a facility has reported."""
        found = np.zeros(self.homes.shape, dtype=bool)
        for key, panel in panels.items():
            found |= (panel.cases > 0 if key in self.table.case_lists else panel.cases >= 0) & ~panel.is_incomplete
        return found & (np.array(self.weeks) <= self.table.timeline.due)

    @cached_property
    def reported(self) -> Mask:
        return self._finished(self.counts) | (self._by_bot >= 0)

    @cached_property
    def expected(self) -> Mask:
        is_open = np.array([[one.is_open(week) for week in self.weeks] for one in self.facilities])
        return np.asarray((is_open | self.reported) & (self.homes < len(self.districts)))

    @cached_property
    def unknown(self) -> Mask:
        """No report is here, but it may be in a source that is stale."""
        counted = [panel for panel in self.table.facility_panels.values() if panel.counted_span]
        stale = [any(panel.is_stale(week) for panel in counted or self.table.panels.values()) for week in self.weeks]
        return np.asarray(self.expected & ~self.reported & np.array(stale))

    @cached_property
    def by_total(self) -> Mask:
        """Its district's own total stands for the facilities. That of a disease which they never report does not."""
        size, first, last = len(self.districts), self.weeks[0], self.weeks[-1]
        own, short, theirs = np.zeros((3, len(self.table.panels), size + 1, len(self.weeks)), dtype=bool)
        number_of_disease = {key: at for at, key in enumerate(self.table.panels)}
        for key, at in number_of_disease.items():
            whole = self.table.panels[key].with_span(first, last).with_districts(self.districts)
            parts = self.counts[key].cases if key in self.counts else np.full(self.homes.shape, np.nan)
            total = summed(parts, self.homes, size + 1)[:size]
            own[at, :size] = (whole.cases >= 0) & (whole.cases != total)
            short[at, :size] = whole.is_incomplete
            if key in self.table.facility_panels:
                ever = self.table.facility_panels[key].with_districts(list(self.row_of)).cases >= 0
                theirs[at, self.homes[ever.any(axis=1), -1]] = True
        for code, week, key in self.arrivals.on_time:
            if code in self._number_of and key in number_of_disease:
                own[number_of_disease[key], self._number_of[code], week - first] = True
        listed = np.array([key in self.table.case_lists for key in number_of_disease])
        theirs |= ~theirs.any(axis=0) & (~listed | listed.all())[:, None, None]
        stands = (own & theirs).any(axis=0) & ~(short & theirs).any(axis=0)
        return np.take_along_axis(stands, self.homes, axis=0) & self.expected

    @cached_property
    def silent(self) -> Mask:
        return self.expected & ~self.reported & ~self.unknown & ~self.by_total

    def _any_in_district(self, marked: Mask) -> Mask:
        found = summed(marked.astype(float), self.homes, len(self.districts) + 1) > 0
        return np.take_along_axis(found, self.homes, axis=0)

    @cached_property
    def rated(self) -> Mask:
        """The reports that completeness is a share of. A district that sends nothing but its total has none."""
        return self.expected & ~self.unknown & ~(self.by_total & ~self._any_in_district(self.reported))

    @cached_property
    def on_time(self) -> Floats:
        """1 or 0, and NaN where it is not known. A file's row has no time, and a late report may only correct it.

        A report that never came was not on time, where the others came through the bot.
        """
        filed = self._finished({key: self._recent(own) for key, own in self.table.files.facility_panels.items()})
        on_time = np.where(self.expected & ~(filed & (self._by_bot == 0)), self._by_bot, np.nan)
        timed = on_time >= 0
        bot_in_use = np.maximum.accumulate(timed.any(axis=0))
        by_bot = self._any_in_district(timed) | (bot_in_use & ~self._any_in_district(self.reported))
        return np.where(self.rated & ~self.reported & by_bot, 0, on_time)

    def rates(self, cells: Cells) -> Rates:
        rated = self.rated[cells]
        on_time = self.on_time[cells][rated]
        return Rates(
            Rate(int(self.reported[cells][rated].sum()), int(rated.sum())),
            Rate(int(np.sum(on_time == 1)), int(np.sum(on_time >= 0))),
        )

    def in_week(self, week: int, among: Cells | None = None) -> Cells:
        """The reports that were expected for it."""
        rows, columns = among or np.nonzero(self.expected)
        chosen = columns == week - self.weeks[0]
        return Cells(rows[chosen], columns[chosen])

    @cached_property
    def now(self) -> Rates:
        """The whole country's, in the bulletin's week."""
        return self.rates(self.in_week(self.weeks[-1]))

    @cached_property
    def _labels(self) -> list[str]:
        listed = self.project.settings.facilities
        named = ((one, one.key.startswith(tuple(f"{own.district}/" for own in one.stays))) for one in self.facilities)
        return [one.name if by_name and one.key not in listed else one.key for one, by_name in named]

    def frame(self, cells: Mask, **columns: Floats) -> pd.DataFrame:
        """A row for each of the cells, by district and facility. The facility is its code, or else its name."""
        rows, at = np.nonzero(cells)
        years, weeks = self.project.calendar.years_and_weeks(self.weeks[0] + at)
        keys = {
            "facility": np.array(self._labels, dtype=object)[rows],
            "district": np.array(self.districts, dtype=object)[self.homes[cells]],
            "year": years,
            "week": weeks,
        }
        frame = pd.DataFrame(keys | {name: values[cells] for name, values in columns.items()})
        return frame.sort_values(["district", "facility"], kind="stable")
