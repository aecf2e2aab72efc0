"""What has been fetched from one origin, and which days are worth asking for again."""

from dataclasses import dataclass

import numpy as np

from ewars.core.arrays import Ints, Mask
from ewars.weather.daily import Daily, window

_LATE_DAYS = 14
"""For this long, a day without values may get them at any moment."""


@dataclass(frozen=True, eq=False)
class FetchRecord:
    daily: Daily
    fetched_on: Ints
    """For each day of `daily`, the day on which it was last fetched, or 0."""

    @classmethod
    def blank(cls, day: int) -> "FetchRecord":
        return cls(Daily(day, np.full((3, 1), np.nan)), np.zeros(1, dtype=np.int64))

    def fetched(self, first: int, last: int) -> Mask:
        return window(self.fetched_on, self.daily.first, first, last, 0) > 0

    def due(self, first: int, last: int, today: int, revised_for: int) -> Mask:
        """Days never fetched, days fetched so young that the service may have revised them, and late ones."""
        days, fetched_on = np.arange(first, last + 1), window(self.fetched_on, self.daily.first, first, last, 0)
        provisional = (fetched_on - days <= revised_for) & (fetched_on < today)
        measured = self.daily.measured
        lacking = np.isnan(self.daily.between(first, last))[measured if measured.any() else ~measured].any(axis=0)
        return (fetched_on == 0) | provisional | (lacking & (today - days <= _LATE_DAYS))

    def updated(self, new: Daily, taken: Mask, today: int, withdrawn: Mask | None = None) -> "FetchRecord":
        """The record with the days of `new` that are `taken`.

        A value is only ever lost to a newer one, or by being withdrawn.
        """
        chosen = Daily(new.first, np.where(taken, new.values, np.nan))
        daily = chosen.over(self.daily, None if withdrawn is None else withdrawn & taken)
        fetched_on = window(self.fetched_on, self.daily.first, daily.first, daily.last, 0)
        fetched_on[window(taken, new.first, daily.first, daily.last, False)] = today
        return FetchRecord(daily, fetched_on)

    def last_fetched(self, until: int) -> int:
        """The last fetched day up to `until`; or the last of all, if every one is later."""
        days = self.daily.first + np.flatnonzero(self.fetched_on)
        earlier = days[days <= until]
        return int(earlier[-1] if earlier.size else days[-1])
