"""Puts each record in its week, day or year, and leaves out those after the week that was asked for."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date, timedelta
from functools import cached_property
from itertools import pairwise

import numpy as np

from ewars.core.arrays import Mask
from ewars.core.language import msg
from ewars.core.weeks import FIRST_YEAR, LAST_YEAR, Week, midweek_from_end, midweek_from_start, year_of_week_near
from ewars.ingest.context import Context
from ewars.ingest.files.grid import Codes, Labels, combinations
from ewars.ingest.layout.periods import Period, read_period
from ewars.ingest.layout.roles import TIME_ROLES, words_of
from ewars.ingest.layout.surroundings import no_year, week_of, year_of, years_around
from ewars.ingest.layout.table_layout import NOT_WEEKLY
from ewars.ingest.layout.vocabulary import is_total, is_unknown
from ewars.ingest.parse.dates import Dates, spacing
from ewars.ingest.parse.months import refuse_months
from ewars.ingest.parse.odd_weeks import Odd, leave_out_odd
from ewars.ingest.parse.other_dates import what_dates_mark, with_plain_dates
from ewars.ingest.parse.periods import (
    LONGEST_WEEK,
    Span,
    days_in,
    in_a_row,
    stated_spans,
    weeks_of,
    without_longer_periods,
)
from ewars.ingest.parse.records import Records
from ewars.ingest.parse.week_53 import neighbour
from ewars.ingest.questions import Answer, NoTable, Question

ALWAYS = 0
"""The year of a population that has none."""
_BUDDHIST_ERA = 543
"""The Buddhist era is this many years ahead: Thailand's 2566 is 2023."""
_PREFERRED = ("week", "onset", "date", "start", "end", "report")


@dataclass(frozen=True, eq=False)
class Timed:
    records: Records
    step: str
    """The table's time step: `week`, `day` or `year`."""
    week: Codes
    """The index of the week; or `Odd.TOTAL` or `Odd.UNKNOWN`, which serve only to check totals. For years, the year."""
    day: Codes | None = None
    lengths: Mapping[int, int] = field(default_factory=dict)


def place_in_time(records: Records, context: Context) -> Timed:
    records = with_plain_dates(with_composed_dates(records), context)
    periods = [role for role in TIME_ROLES if role in records.keys]
    if len(periods) == 1 and "cases" not in records.cells and "year" not in records.keys:
        used = records.keys[periods[0]].used()
        if all((period := read_period(text)) and period.is_year for text in used):
            return _by_year(records.with_key("year", records.keys[periods[0]]), context)
    if not records.keys.keys() & set(TIME_ROLES):
        if "cases" not in records.cells:
            return _by_year(records, context)
        if "month" in records.keys:
            raise NoTable(records.table.place, NOT_WEEKLY)
        if not (week := week_of(records.table, context)):
            raise NoTable(records.table.place, "no column has the week or a date.", typed="columns.week")
        records = records.with_key("week", week)
    return _Clock(without_longer_periods(records, context), context).read()


def with_composed_dates(records: Records) -> Records:
    if not records.keys.keys() >= {"year", "month", "day"} or "date" in records.keys:
        return records
    parts = [records.keys[role] for role in ("year", "month", "day")]
    numbers, first = combinations(parts)
    dates = ["-".join(part.at(row) for part in parts) for row in first]
    return records.with_key("date", Labels(numbers.astype(np.int32), dates))


def _by_year(records: Records, context: Context) -> Timed:
    if "month" in records.keys:
        raise NoTable(records.table.place, NOT_WEEKLY)
    labels = records.keys.get("year") or Labels.same("", len(records.rows))
    periods = [read_period(text) for text in labels.names]
    fixed = (context.source.year or ALWAYS) if "year" not in records.keys else Odd.UNKNOWN
    years = labels.each((period.year if period and period.is_year else fixed for period in periods), np.int32)
    if (lost := (years < 0) & ~labels.each(map(is_total, labels.names)) & records.has_numbers()).any():
        texts, heading = labels[lost].used(), records.headings.get("year")
        answers = [Answer("such rows are left out", {"unless": {heading: texts}})] if heading else []
        raise Question(records.place(lost), f"`{texts[0]}` is not a year.", answers, or_correct=True)
    kept = (years >= 0) & (years <= (LAST_YEAR if context.until is None else context.calendar.week(context.until).year))
    return Timed(records[kept], "year", years[kept])


@dataclass
class _Clock:
    records: Records
    context: Context

    def read(self) -> Timed:
        records, calendar = self.records, self.context.calendar
        self.role = self._main_role()
        self.labels = records.keys[self.role]
        self.periods = [read_period(text, True) for text in self.labels.names]
        refuse_months(records, self.role, list(filter(None, self.periods)), self.context)
        dated = [role for role in ("start", "end", "date", "onset") if role in records.keys and role != self.role]
        self.dates = (
            Dates.of(records, [self.role, *dated], self.context)
            if any(p and p.days for p in self.periods)
            else self._other_dates(dated)
        )
        self.second = dated[0] if dated and self.dates else None
        parts = [self.labels, *(records.keys[role] for role in ("year", self.second or "") if role in records.keys)]
        numbers, first = combinations(parts)
        days = [span[0] for period in self.periods if (span := self._span(period)) and span[0] == span[1]]
        end = date.max if self.context.until is None else calendar.end(self.context.until)
        self.step = spacing([day for day in days if day <= end]) if days else "week"
        if self.step == "longer":
            raise NoTable(records.table.place, NOT_WEEKLY)
        self.season_start = self._turn_of_season()
        self.marks = what_dates_mark(records, self.role, days if self.step == "week" else [], self.context)
        self.uneven = self._uneven_periods(first)
        self.step = "week" if self.uneven else self.step
        weeks = np.array([self._week(int(row)) for row in first], dtype=np.int32)
        moved = (weeks == Odd.NO_SUCH_WEEK) & (self.context.source.week_53 == "merge")
        if moved.any():
            self._merge_week_53(first, weeks, moved)
        self._compare_dates(first[~moved], weeks[~moved])
        week = weeks[numbers]
        kept = np.ones(len(week), dtype=bool)
        if (weeks < 0).any():
            kept = leave_out_odd(records, week, self.role, self._named_week, self.context)
        ordinals = (span[0].toordinal() if (span := self._span(period)) else 0 for period in self.periods)
        day = self.labels.each(ordinals, np.int32)[kept] if self.step == "day" else None
        day = moved.astype(np.int32)[numbers][kept] if moved.any() else day
        lengths = {span[0].toordinal(): days_in(span) for span in self.uneven.values()}
        if lengths:
            starts = [span[0].toordinal() if (span := self.uneven.get(row)) else 0 for row in first.tolist()]
            day = np.array(starts, dtype=np.int32)[numbers][kept]
        return Timed(records[kept], self.step, week if kept.all() else week[kept], day, lengths)

    def _uneven_periods(self, rows: np.ndarray) -> dict[int, Span]:
        """The days of each of these rows, unless every period is about a week and has one to itself."""
        if not self.dates or not any(period and period.days for period in self.periods):
            return {}
        numbers, spans = stated_spans(self.records, self.role, self.dates)
        whole = in_a_row(spans)
        found = {row: whole[span] for row in rows.tolist() if (span := spans[numbers[row]]) in whole}
        lengths = set(map(days_in, periods := set(found.values())))
        weeks = {self._containing(self._middle(*span)) for span in periods}
        even = len(weeks) == len(periods) and all(5 <= days <= LONGEST_WEEK for days in lengths)
        return {} if even or max(lengths) == 1 else found

    def _merge_week_53(self, first: np.ndarray, weeks: Codes, moved: Mask) -> None:
        records, calendar = self.records, self.context.calendar
        named = [
            self._named_week(records, int(row)) if lacking else calendar.week(week) if week >= 0 else None
            for row, week, lacking in zip(first, weeks.tolist(), moved, strict=True)
        ]
        for at in np.flatnonzero(moved).tolist():
            place, week = records.table.grid.place(records.rows[first[at]]), self._named_week(records, int(first[at]))
            weeks[at] = calendar.index(neighbour(week, list(filter(None, named)), place, self.context))

    def _named_week(self, records: Records, row: int) -> Week:
        period = self.periods[records.keys[self.role].codes[row]] or Period()
        return Week(period.year or self._year(records, row, period.week) or 0, period.week)

    def _main_role(self) -> str:
        keys = self.records.keys
        role = next(role for role in _PREFERRED if role in keys)
        daily = next((other for other in ("date", "onset") if other in keys), None)
        if role == "week" and daily and len(keys[daily].names) > len(keys[role].names):
            others = [labels for name, labels in keys.items() if name not in (daily, "day", "month", "report")]
            if len(combinations([*others, keys[daily]])[1]) > 1.5 * len(combinations(others)[1]) and "year" in keys:
                return daily
            if (
                "year" not in keys
                and spacing(list(filter(None, Dates.of(self.records, [daily], self.context).first_days(daily))))
                == "day"
            ):
                return daily
        return role

    def _other_dates(self, roles: list[str]) -> Dates | None:
        """Reads the dates that do not give the week.

        Beside a year and a week, dates serve only as a check, and their order need not be known.
        """
        try:
            return Dates.of(self.records, roles, self.context) if roles else None
        except Question:
            has_year = "year" in self.records.keys or any(period and period.year for period in self.periods)
            if has_year or self._table_year:
                return None
            raise

    def _span(self, period: Period | None) -> tuple[date, date] | None:
        return self.dates.span(period) if self.dates else None

    @cached_property
    def _table_year(self) -> int | None:
        return year_of(self.records.table, self.context)

    @cached_property
    def _second_days(self) -> list[date | None]:
        return self.dates.first_days(self.second) if self.dates and self.second else []

    def _week(self, row: int) -> int:
        text, period = self.labels.at(row), self.periods[self.labels.codes[row]]
        year_text = self.records.keys["year"].at(row) if "year" in self.records.keys else None
        if is_total(text) or is_total(year_text or ""):
            # A total over weeks may hold later ones, and one over years is of no week at all.
            return Odd.TOTAL if is_total(text) and self.context.until is None else Odd.SKIPPED
        if year_text and is_unknown(year_text) and not (period and (period.year or period.days)):
            return Odd.UNKNOWN
        if period is None or not (period.week or period.days):
            return Odd.UNKNOWN if is_unknown(text) else Odd.UNREADABLE
        calendar, until = self.context.calendar, self.context.until
        if span := self.uneven.get(row):
            # A longer period stands in its last week, so that no part of it lies after the week that was asked for.
            weeks = int(weeks_of(days_in(span)))
            index = self._containing(span[0] + (span[1] - span[0]) * (weeks - 0.5) / weeks)
        elif period.days:
            if not (span := self._span(period)) or (span[1] - span[0]).days not in (0, 4, 5, 6, 7, 8):
                return Odd.UNREADABLE
            index = self._containing(self._middle(*span))
        else:
            if not (year := period.year or self._year(self.records, row, period.week)):
                return Odd.UNREADABLE
            if not calendar.exists(year, period.week):
                last = Week(year, 52 if self.context.source.week_53 == "merge" else 53)
                return Odd.LATER if until is not None and last > calendar.week(until) else Odd.NO_SUCH_WEEK
            index = calendar.index(Week(year, period.week))
        if until is not None and index > until:
            return Odd.LATER
        return Odd.FUTURE if index > self.context.timeline.running else index

    def _middle(self, first: date, last: date) -> date:
        if first != last:
            return first + (last - first) / 2
        if self.step != "week" or not self.marks:
            return first
        return midweek_from_start(first) if self.marks == "start" else midweek_from_end(first)

    def _containing(self, day: date) -> int:
        return self.context.calendar.containing(day) if FIRST_YEAR < day.year < LAST_YEAR else Odd.UNREADABLE

    def _year(self, records: Records, row: int, week: int) -> int | None:
        day = self._second_days[records.keys[self.second].codes[row]] if self.second else None
        dated = year_of_week_near(week, day) if day and FIRST_YEAR < day.year < LAST_YEAR else None
        if years := records.keys.get("year"):
            typed = period.year if (period := read_period(years.at(row))) and period.is_year else None
            if re.fullmatch(r"25[3-9]\d", years.at(row)):
                typed = int(years.at(row)) - _BUDDHIST_ERA
            if not (typed and dated and day and dated != typed == day.year):
                return typed
            what = msg("A week at the turn of the year is put in the year that its date shows.")
            self.context.report.add("turn-of-year", what, records.table.grid.place(records.rows[row]))
        if dated:
            return dated
        if begun := self.context.source.first_year:
            return begun + (week < self.season_start)
        if self._table_year is None and not self.second:
            raise no_year(self.records.table)
        return self._table_year

    def _turn_of_season(self) -> int:
        """Weeks 40 to 52 and then 1 to 20 are not of one year. Returns the first week's number, or else zero."""
        if "year" in self.records.keys or self.second:
            return 0
        periods = (self.periods[code] for code in self.labels.order())
        numbers = [period.week for period in periods if period and period.week and not period.year and not period.days]
        drops = [(before, after) for before, after in pairwise(numbers) if after < before]
        if self.context.source.first_year:
            return numbers[0] if drops else 0
        if len(drops) == 1 and drops[0][0] >= 52 and drops[0][1] == 1 and len(numbers) > 2:
            years = years_around(self.records.table)
            answers = [Answer(f"week {numbers[0]} is of {year}", {"first_year": year}) for year in years]
            text = "the weeks run over a new year, but have no year of their own. In which year do they begin?"
            raise Question(self.records.table.place, text, answers, typed="first_year")
        return 0

    def _compare_dates(self, first: np.ndarray, weeks: Codes) -> None:
        """Dates show whether the file's weeks are those of the calendar in the settings."""
        calendar, report = self.context.calendar, self.context.report
        for row, week in zip(first.tolist(), weeks.tolist(), strict=True):
            if week < 0 or self.step == "day" or not self.dates or self.uneven:
                continue
            start, end = calendar.start(week), calendar.end(week)
            span = self._span(self.periods[self.labels.codes[row]])
            main = self.marks or self.role
            days = {main: span[0]} if span else {}
            for role in {"start", "end", "date"} & self.records.keys.keys() - {self.role}:
                if other := self._span(read_period(self.records.keys[role].at(row), True)):
                    days[role] = other[0]
            for role, day in days.items():
                is_range = role == main and span is not None and span[0] != span[1]
                fits = [start] if role == "start" or is_range else [end] if role == "end" else [start, end]
                place = self.records.table.grid.place(self.records.rows[row])
                if day in fits and (day == start or role != main or role == "end"):
                    continue
                if role == "date" and role != self.role and start <= day <= end + timedelta(days=14):
                    continue
                what = msg(
                    "The date {day} is counted in {week}, which runs from {start} to {end}.",
                    day=day,
                    week=str(calendar.week(week)),
                    start=start,
                    end=end,
                )
                detail = "Mend the date or, if the file's weeks are of another kind, `calendar:`."
                report.add("week-dates", what, place, detail=detail, note=day in fits)
        if words_of(self.records.headings.get(self.role, "")) == "time period" and any(
            "SunW" in name for name in self.labels.names
        ):
            what = msg("Sunday weeks are numbered as in DHIS2. In most years, CHAP starts each of them a week later.")
            report.add("sunday-weeks", what, self.records.table.place, detail="Ranges of dates leave no doubt.")
