"""The one owner of time: which week is due, whether a week is finished, and whether a command looks back."""

import time
from dataclasses import dataclass, field, replace
from datetime import date, datetime
from functools import cached_property
from typing import NamedTuple
from zoneinfo import ZoneInfo

from ewars.core.weeks import Calendar

RECENT_WEEKS = 4
"""A level of an older week is history, not news."""
LATE_WEEKS = 13
"""How long after its week a late single case is news, a count that goes missing is kept, and a level stands."""


class NewsWeeks(NamedTuple):
    """The weeks that people are told about."""

    late_from: int
    """The first whose single cases and deaths are news."""
    first: int
    """The first whose levels are."""
    last: int


@dataclass(frozen=True)
class Timeline:
    """A project's weeks as they stand at one moment. Weeks are the calendar's indices, moments seconds since 1970."""

    calendar: Calendar
    timezone: ZoneInfo
    now: float = field(default_factory=lambda: time.time())
    asked: int | None = None
    """The week that the user named with `--week`."""

    def at(self, moment: float) -> "Timeline":
        """The timeline at another moment, such as when a message was sent."""
        return replace(self, now=moment)

    @cached_property
    def today(self) -> date:
        return datetime.fromtimestamp(self.now, self.timezone).date()

    @cached_property
    def running(self) -> int:
        """The week that holds today. Its counts are unfinished."""
        return self.calendar.containing(self.today)

    @property
    def due(self) -> int:
        """The week that has just ended, for which districts now report."""
        return self.running - 1

    @property
    def until(self) -> int | None:
        """For a look back at an earlier week, the last week that may be read. Otherwise all data is read.

        The due week is the present, so asking for it is no look back, whatever the running week already holds.
        """
        return self.asked if self.asked is not None and self.asked < self.due else None

    @property
    def present(self) -> int:
        """The finished week from which the command sees the project: the due one, unless it looks back."""
        return self.due if self.until is None else self.until

    def end_of(self, week: int) -> float:
        """The moment at which the week is finished. A count written down before it can only be a part."""
        return datetime.combine(self.calendar.start(week + 1), datetime.min.time(), self.timezone).timestamp()

    def bulletin_week(self, *known: int | None) -> int:
        """The week that was asked for, or else the latest finished one among the `known`, or else the due one."""
        if self.asked is not None:
            return self.asked
        return max((week for week in known if week is not None and week <= self.due), default=self.due)

    def news_weeks(self, last_filed: int | None, last_counted: int | None) -> NewsWeeks:
        """Where the files stop long ago, the bot's reports that carry on from them are news too."""
        first, late_from, last = self.due - RECENT_WEEKS + 1, self.due - LATE_WEEKS + 1, self.running
        if last_filed is not None and last_counted is not None and last_counted > last_filed:
            first = min(first, max(last_filed + 1, last_counted - RECENT_WEEKS + 1))
            last = last_counted if last_counted < late_from else last
        return NewsWeeks(min(first, late_from), first, last)
