"""Epidemiological calendars. All week arithmetic lives here.

A week is named by a `Week` and counted by its *index*: consecutive weeks have consecutive indices, across years too.
An index only has meaning in its own calendar, and is never stored.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cache
from typing import Literal, TypeAlias, cast

import epiweeks
import numpy as np
from numpy.typing import ArrayLike, NDArray

from ewars.core.arrays import Ints, Mask

CalendarName: TypeAlias = Literal["iso", "mmwr", "fixed52"]
FIRST_YEAR, LAST_YEAR = 1900, 2199
WEEKS_A_YEAR = 52
"""The weeks that every year has. Tables by week of the year have this many rows, and week 53 shares the last."""

_TO_MIDWEEK = timedelta(days=3)
_TITLES = {"iso": "ISO", "mmwr": "MMWR", "fixed52": "fixed 52-week"}
_WEEK = re.compile(r"([0-9]{4})(?:-?W([0-9]{1,2})|-?([0-9]{2}))", re.IGNORECASE)


@dataclass(frozen=True, order=True)
class Week:
    year: int
    week: int

    def __str__(self) -> str:
        return f"{self.year}-W{self.week:02d}"

    @classmethod
    def parse(cls, text: str) -> "Week":
        """Reads 2013-W40, 2013W40 or the guide's 201340."""
        match = _WEEK.fullmatch(text.strip())
        if match:
            year, week = int(match[1]), int(match[2] or match[3])
            if FIRST_YEAR <= year <= LAST_YEAR and 1 <= week <= 53:
                return cls(year, week)
        raise ValueError(f"`{text}` is not a week. Write it like 2013-W40 or 201340.")


@dataclass(frozen=True)
class Calendar:
    """`iso` weeks start on Monday and `mmwr` weeks on Sunday; `fixed52` starts on 1 January and has a long week 52."""

    name: CalendarName

    @property
    def title(self) -> str:
        return _TITLES[self.name]

    @property
    def year_length(self) -> float:
        """The weeks from a date to the same date a year later."""
        return WEEKS_A_YEAR if self.name == "fixed52" else 365.25 / 7

    def weeks_in(self, year: int) -> int:
        return int(np.diff(_years(self.name).first_index)[year - FIRST_YEAR])

    def stored_index(self, week: Week) -> int:
        """Like `index`, but also for a week 53 that was stored before the calendar changed."""
        return _stored_index(self, week)

    def index(self, week: Week) -> int:
        """Raises ValueError, naming the calendar, for a week that it does not have."""
        if not self.exists(week.year, week.week):
            raise ValueError(f"{week.year} has no week {week.week} in the {self.title} calendar.")
        return int(self.indices(week.year, week.week))

    def week(self, index: int) -> Week:
        year, week = self.years_and_weeks(index)
        return Week(int(year), int(week))

    def year_span(self, year: int) -> tuple[int, int]:
        """The indices of the year's first and last week."""
        first = self.index(Week(year, 1))
        return first, first + self.weeks_in(year) - 1

    def start(self, index: int) -> date:
        return cast(date, self.starts(index).item())

    def end(self, index: int) -> date:
        return self.start(index + 1) - timedelta(days=1)

    def containing(self, day: date) -> int:
        return int(self.indices_of_days(np.datetime64(day, "D")))

    def years_back(self, indices: ArrayLike, years: int) -> Ints:
        """For each week, how many weeks back lies the one nearest to its date 1, 2, … `years` earlier."""
        back = np.arange(1, years + 1)
        if self.name == "fixed52":
            return np.broadcast_to(WEEKS_A_YEAR * back, (np.size(indices), years))
        days = self.starts(indices)[:, None]
        months = days.astype("datetime64[M]")
        then = (months - 12 * back).astype("datetime64[D]") + (days - months)
        return np.rint((days - then).astype(np.int64) / 7).astype(np.int64)

    def last_complete(self, today: date) -> int:
        return self.containing(today) - 1

    def exists(self, years: ArrayLike, weeks: ArrayLike) -> Mask:
        year, week = np.asarray(years, dtype=np.int64), np.asarray(weeks, dtype=np.int64)
        lengths = np.diff(_years(self.name).first_index)[np.clip(year, FIRST_YEAR, LAST_YEAR) - FIRST_YEAR]
        return (year >= FIRST_YEAR) & (year <= LAST_YEAR) & (week >= 1) & (week <= lengths)

    def indices(self, years: ArrayLike, weeks: ArrayLike) -> Ints:
        """The index of each week. The weeks must exist; see `exists`."""
        first = _years(self.name).first_index[np.asarray(years, dtype=np.int64) - FIRST_YEAR]
        return first + np.asarray(weeks, dtype=np.int64) - 1

    def years_and_weeks(self, indices: ArrayLike) -> tuple[Ints, Ints]:
        index, first = np.asarray(indices, dtype=np.int64), _years(self.name).first_index
        position = np.searchsorted(first, index, side="right") - 1
        return position + FIRST_YEAR, index - first[position] + 1

    def starts(self, indices: ArrayLike) -> NDArray[np.datetime64]:
        years, weeks = self.years_and_weeks(indices)
        return _years(self.name).first_day[years - FIRST_YEAR] + (weeks - 1) * np.timedelta64(7, "D")

    def indices_of_days(self, days: ArrayLike) -> Ints:
        """Raises ValueError for a day outside the years FIRST_YEAR to LAST_YEAR."""
        day, years = np.asarray(days, dtype="datetime64[D]"), _years(self.name)
        if not np.all((day >= years.first_day[0]) & (day < years.first_day[-1])):
            raise ValueError(f"Dates must lie in the years {FIRST_YEAR} to {LAST_YEAR}.")
        position = np.searchsorted(years.first_day, day, side="right") - 1
        elapsed = (day - years.first_day[position]).astype(np.int64) // 7
        return np.minimum(years.first_index[position] + elapsed, years.first_index[position + 1] - 1)


@dataclass(frozen=True)
class Span:
    """Weeks from `first` to `last`, both included. A plain number is a whole year."""

    first: Week | int
    last: Week | int

    def indices(self, calendar: Calendar) -> tuple[int, int]:
        first = calendar.index(self.first) if isinstance(self.first, Week) else calendar.year_span(self.first)[0]
        last = calendar.index(self.last) if isinstance(self.last, Week) else calendar.year_span(self.last)[1]
        return first, last

    def __str__(self) -> str:
        return str(self.first) if self.first == self.last else f"{self.first} – {self.last}"


def slot_of_year(week_numbers: ArrayLike) -> Ints:
    """The row, from 0 to 51, of each week in a table by week of the year."""
    return np.minimum(np.asarray(week_numbers, dtype=np.int64), WEEKS_A_YEAR) - 1


def dhis2_days(week: Week, weekday: int) -> tuple[date, date] | None:
    """The first and last day of a DHIS2 week that starts on `weekday` (Monday is 0); None if the year lacks it.

    Whichever day its weeks start on, the first is the one that holds 4 January.
    """
    fourth = date(week.year, 1, 4)
    first = fourth + timedelta(days=-((fourth.weekday() - weekday) % 7), weeks=week.week - 1)
    return (first, first + timedelta(days=6)) if midweek_from_start(first).year == week.year else None


def midweek_from_start(first: date) -> date:
    """A week of another calendar goes to the one that has its middle day, and so most of its days."""
    return first + _TO_MIDWEEK


def midweek_from_end(last: date) -> date:
    return last - _TO_MIDWEEK


def year_of_week_near(number: int, day: date) -> int | None:
    """The year whose week of that number lies within about three weeks of the day, in any calendar."""
    year = day.year + (number < 5 and day.month == 12) - (number > 48 and day.month == 1)
    return year if abs(7 * number - (day - date(year, 1, 1)).days) <= 21 else None


@dataclass(frozen=True)
class _Years:
    first_day: NDArray[np.datetime64]
    first_index: Ints


@cache
def _stored_index(calendar: Calendar, week: Week) -> int:
    return calendar.index(Week(week.year, min(week.week, calendar.weeks_in(week.year))))


@cache
def _years(name: CalendarName) -> _Years:
    years = range(FIRST_YEAR, LAST_YEAR + 2)
    if name == "fixed52":
        days = np.array([date(year, 1, 1) for year in years], dtype="datetime64[D]")
        return _Years(days, np.arange(len(years)) * WEEKS_A_YEAR)
    system: Literal["iso", "cdc"] = "iso" if name == "iso" else "cdc"
    days = np.array([epiweeks.Year(year, system).startdate() for year in years], dtype="datetime64[D]")
    return _Years(days, (days - days[0]).astype(np.int64) // 7)


def named_years(years: Sequence[int]) -> str:
    """Writes sorted years as in 2015-2018, 2020."""
    runs = np.split(np.array(years), np.flatnonzero(np.diff(years) > 1) + 1)
    return ", ".join(f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)
