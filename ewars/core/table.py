"""The weekly table: everything known about each disease, district and week, validated once at the door."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ewars.core.arrays import Floats, Ints, Mask, known_sum
from ewars.core.findings import Finding
from ewars.core.levels import Level
from ewars.core.weeks import Calendar, Span

EVERY_WEEK = slice(None)
UNPLACED = ""
"""Stands for the district of cases whose district is unknown."""
_OPTIONAL = ("inherited", "deaths", "facilities_expected", "facilities_reported", "consultations")


class Notified(NamedTuple):
    """How the cases of a line list lie in one district and week, if they are dated by their report."""

    cases: float
    """The cases that were reported in this week, whatever their onset."""
    reported_in_another_week: float
    """The cases that are counted here by their onset, and were reported in another week."""


@dataclass(frozen=True, eq=False)
class Panel:
    """One disease: a row per district and a column per consecutive week. What was not reported is NaN, never zero."""

    disease: str
    calendar: Calendar
    districts: tuple[str, ...]
    first: int
    """The calendar's index of the first column."""
    cases: Floats
    population: Floats
    """The population as it was reported; `population_in_force` fills the gaps."""
    unplaced: Floats
    """For each week, the cases of unknown district. They belong to the national total alone."""
    indicators: Mapping[str, Floats] = field(default_factory=dict)
    impossible: Mapping[str, Floats] = field(default_factory=dict)
    """The values taken out of `indicators`, for the mode that copies WHO's dashboard."""
    incomplete: Mask | None = None
    """Counts that may still grow: the week was unfinished, or a line list's late reports are still to come."""
    notified: Mapping[tuple[str, int], Notified] = field(default_factory=dict)
    """The notified cases by district and week, for a disease from a line list of which each case is news."""
    filed: Mapping[tuple[str, int], float] = field(default_factory=dict)
    """Holds, by district and week, the count that the files would give where a report to the bot has replaced it."""
    kept: Mapping[tuple[str, int], Level] = field(default_factory=dict)
    """Holds, by district and week, each count that the files have lost and the record has kept, with the level it gave.
    """
    overruled: frozenset[tuple[str, int]] = frozenset()
    """The districts and weeks whose count the centre has decided."""
    inherited: Floats | None = None
    """For a district that a split made, its estimated share of the counts before it. It is never shown."""
    retired: Floats | None = None
    """For each week, the cases of districts that have since been closed or split. They too are national alone."""
    deaths: Floats | None = None
    """None if no source has any. Unreported deaths are NaN too, even where the cases were reported."""
    outside_deaths: Floats | None = None
    """For each week, the deaths that belong to the country and to none of the panel's districts."""
    facilities_expected: Floats | None = None
    facilities_reported: Floats | None = None
    """How many facilities should have reported, and how many have. Both are NaN for a district without any."""
    consultations: Floats | None = None
    """All the consultations of the week, whatever their cause."""
    lacking: Mapping[tuple[str, int], tuple[str, ...]] = field(default_factory=dict)
    """By district and recent week, the names of the facilities that have not reported, the largest first."""
    stale_from: int | None = None
    """From this week on the source is out of date, so the lack of a count does not show that a district is silent."""
    suppressed_below: int = 0
    """The files hide counts above zero and under this. Such a count is an estimate, and is never shown as a number."""

    @classmethod
    def blank(cls, disease: str, calendar: Calendar, districts: Sequence[str], first: int, last: int) -> "Panel":
        shape = (len(districts), last - first + 1)
        cases, population = np.full(shape, np.nan), np.full(shape, np.nan)
        return cls(disease, calendar, tuple(districts), first, cases, population, np.full(shape[1], np.nan))

    @property
    def last(self) -> int:
        return self.first + self.cases.shape[1] - 1

    @cached_property
    def weeks(self) -> Ints:
        """The calendar's index of each column."""
        return np.arange(self.first, self.last + 1)

    @cached_property
    def years(self) -> Ints:
        return self.calendar.years_and_weeks(self.weeks)[0]

    @cached_property
    def week_numbers(self) -> Ints:
        return self.calendar.years_and_weeks(self.weeks)[1]

    @cached_property
    def row_of(self) -> Mapping[str, int]:
        return {district: row for row, district in enumerate(self.districts)}

    def rows(self, districts: Iterable[str]) -> Ints:
        return np.array([self.row_of[district] for district in districts], dtype=np.int64)

    def within(self, spans: Iterable[Span]) -> Mask:
        """The columns that lie in any of `spans`."""
        inside = np.zeros(len(self.weeks), dtype=bool)
        for span in spans:
            first, last = span.indices(self.calendar)
            inside |= (self.weeks >= first) & (self.weeks <= last)
        return inside

    @cached_property
    def counted_span(self) -> tuple[int, int] | None:
        """The first and the last week with any count."""
        counted = self.weeks[~np.isnan(self.cases).all(axis=0) | ~np.isnan(self.unplaced)]
        return (int(counted[0]), int(counted[-1])) if counted.size else None

    @cached_property
    def has_population(self) -> Mask:
        """For each district, whether any population is known."""
        return np.asarray(~np.isnan(self.population).all(axis=1))

    @cached_property
    def population_in_force(self) -> Floats:
        """Each week's population, or else the latest before it, or else the district's earliest."""
        reported = ~np.isnan(self.population)
        latest = np.maximum.accumulate(np.where(reported, np.arange(reported.shape[1]), 0), axis=1)
        source = np.maximum(latest, reported.argmax(axis=1)[:, None])
        return np.take_along_axis(self.population, source, axis=1)

    @property
    def outside_districts(self) -> Floats:
        """For each week, the cases that belong to the country and to none of the panel's districts."""
        return self.unplaced if self.retired is None else known_sum([self.unplaced, self.retired])

    def national_cases(self) -> Floats:
        """The sum of what was reported each week, cases of unknown district included."""
        return known_sum(np.vstack([self.cases, self.outside_districts]))

    def last_count(self, until: int) -> int | None:
        """The latest week, up to `until`, in which a case was notified, somebody died, or any count is known."""
        weeks = [week for _, week in self.notified if week <= until]
        if self.deaths is not None:
            weeks += self.weeks[(self.deaths > 0).any(axis=0) & (self.weeks <= until)][-1:].tolist()
        for column in range(min(until, self.last) - self.first, -1, -1):
            if not (np.isnan(self.cases[:, column]).all() and np.isnan(self.unplaced[column])):
                return max([self.first + column, *weeks])
        return max(weeks, default=None)

    @property
    def is_incomplete(self) -> Mask:
        """Marks the incomplete counts. Unlike `incomplete`, it is never None."""
        return np.broadcast_to(False, self.cases.shape) if self.incomplete is None else self.incomplete

    @property
    def reported_deaths(self) -> Floats:
        """Unlike `deaths`, it is never None."""
        return np.broadcast_to(np.nan, self.cases.shape) if self.deaths is None else self.deaths

    def facilities_in(self, district: str, week: int) -> tuple[int, int] | None:
        """How many of the district's facilities have reported, and how many should; None if it has none."""
        cell = self.row_of[district], week - self.first
        if (
            self.facilities_expected is None
            or self.facilities_reported is None
            or not self.facilities_expected[cell] > 0
        ):
            return None
        return int(self.facilities_reported[cell]), int(self.facilities_expected[cell])

    def kept_without_past(self) -> dict[tuple[str, int], Level]:
        """The levels of the `kept` counts that follow a week without any: what led up to them may be lost too."""
        cut_off: dict[tuple[str, int], Level] = {}
        for (code, week), level in sorted(self.kept.items()):
            if code in self.row_of and self.first <= week <= self.last:
                after_a_gap = week == self.first or np.isnan(self.cases[self.row_of[code], week - self.first - 1])
                if after_a_gap or (code, week - 1) in cut_off:
                    cut_off[code, week] = level
        return cut_off

    def is_stale(self, week: int) -> bool:
        return self.stale_from is not None and week >= self.stale_from

    def with_incomplete(self, marked: Mask) -> "Panel":
        """A copy with these cells incomplete, as far as they have a count."""
        marked = marked & ~np.isnan(self.cases)
        return replace(self, incomplete=marked if marked.any() else None)

    def with_inherited(self) -> "Panel":
        """A copy with the estimates of `inherited` in the place of counts, for the methods to learn from."""
        if self.inherited is None:
            return self
        return replace(self, cases=np.where(np.isnan(self.cases), self.inherited, self.cases), inherited=None)

    def indicator(self, name: str, *, cleaned: bool = True) -> Floats:
        values = self.indicators[name] if name in self.indicators else np.full(self.cases.shape, np.nan)
        if cleaned or name not in self.impossible:
            return values
        return np.where(np.isnan(values), self.impossible[name], values)

    def settled(self) -> "Panel":
        """A copy without its incomplete counts, which nothing should learn from."""
        if self.incomplete is None:
            return self
        unplaced = np.where(self.incomplete.any(axis=0), np.nan, self.unplaced)
        return replace(self, cases=np.where(self.incomplete, np.nan, self.cases), unplaced=unplaced, incomplete=None)

    def with_districts(self, districts: Sequence[str]) -> "Panel":
        """These districts in this order. One that the panel lacks gets an empty row."""
        if tuple(districts) == self.districts:
            return self
        source = np.array([self.row_of.get(district, -1) for district in districts], dtype=np.int64)

        def pick(values: Floats) -> Floats:
            picked = np.full((len(source), values.shape[1]), np.nan)
            picked[source >= 0] = values[source[source >= 0]]
            return picked

        return replace(self._reshaped(pick), districts=tuple(districts))

    def with_span(self, first: int, last: int) -> "Panel":
        """These weeks, cut or padded with unknown ones. A panel that is only cut shares its arrays with this one."""
        if (first, last) == (self.first, self.last):
            return self
        low, high = max(first, self.first), min(last, self.last) + 1

        def cut(values: Floats) -> Floats:
            if (low, high) == (first, last + 1):
                return values[..., low - self.first : high - self.first]
            kept = np.full((*values.shape[:-1], last - first + 1), np.nan)
            if low < high:
                kept[..., low - first : high - first] = values[..., low - self.first : high - self.first]
            return kept

        retired, deaths = (None if own is None else cut(own) for own in (self.retired, self.outside_deaths))
        return replace(
            self._reshaped(cut), first=first, unplaced=cut(self.unplaced), retired=retired, outside_deaths=deaths
        )

    def ending_at(self, last: int) -> "Panel":
        return self.with_span(min(self.first, last), last)

    def _reshaped(self, change: Callable[[Floats], Floats]) -> "Panel":
        optional: dict[str, Any] = {name: change(own) for name in _OPTIONAL if (own := getattr(self, name)) is not None}
        return replace(
            self,
            cases=change(self.cases),
            population=change(self.population),
            indicators={name: change(values) for name, values in self.indicators.items()},
            impossible={name: change(values) for name, values in self.impossible.items()},
            incomplete=None if self.incomplete is None else change(self.incomplete.astype(float)) == 1,
            **optional,
        )

    def frame(self, columns: Mapping[str, np.ndarray], span: slice = EVERY_WEEK) -> pd.DataFrame:
        """A row for each district and week of the `span`, with `columns` in the shape of its `cases`."""
        districts, weeks = self.cases[:, span].shape
        keys = {
            "disease": pd.Categorical.from_codes(np.zeros(districts * weeks, dtype=np.int8), [self.disease]),
            "district": pd.Categorical.from_codes(np.repeat(np.arange(districts), weeks), list(self.districts)),
            "year": np.tile(self.years[span], districts),
            "week": np.tile(self.week_numbers[span], districts),
        }
        return pd.DataFrame(keys | {name: values.ravel() for name, values in columns.items()}, copy=False)


@dataclass(frozen=True, eq=False)
class CaseList:
    """The cases of one disease from line lists, a row each. Only sums of it may reach the site.

    Columns, each of which may be missing in a row: `district` (text), `onset` and `report` (datetime64), `age` (years),
    `sex` ("female" or "male"), `imported` (nullable boolean: infected abroad). The column `cases` is 1, or the size of
    the group where a file counts cases by age or sex.
    """

    rows: pd.DataFrame
    weekly_dates: bool
    """The dates stand for whole weeks, so a delay of zero days is no miscoding."""


@dataclass(frozen=True, eq=False)
class WeeklyTable:
    calendar: Calendar
    panels: Mapping[str, Panel]
    findings: tuple[Finding, ...] = ()
    case_lists: Mapping[str, CaseList] = field(default_factory=dict)
    credits: tuple["Credit", ...] = ()
    looks_back: bool = False
    """An earlier week was asked for, and later counts were left out."""
    facility_panels: Mapping[str, Panel] = field(default_factory=dict)
    """For each disease that facilities report, their counts, under each one's `Place.code` in the place of a district.

    The `panels` have their sums. A district's count that is not the sum of its facilities' is its own total.
    """

    def is_stale(self, week: int) -> bool:
        return any(panel.is_stale(week) for panel in self.panels.values())

    @property
    def last_counted(self) -> int | None:
        return max((panel.counted_span[1] for panel in self.panels.values() if panel.counted_span), default=None)

    @property
    def suppressed_below(self) -> int:
        return max((panel.suppressed_below for panel in self.panels.values()), default=0)

    @property
    def districts(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(district for panel in self.panels.values() for district in panel.districts))


@dataclass(frozen=True)
class Credit:
    """A source of data that the site must name."""

    name: str
    url: str
