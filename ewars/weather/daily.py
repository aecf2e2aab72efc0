"""Daily weather, and how days become weeks. Days are counted as `date.toordinal` counts them."""

from dataclasses import dataclass
from datetime import date

import numpy as np

from ewars.core.arrays import Floats, Ints, Mask
from ewars.core.weeks import Calendar
from ewars.settings.weather import MEASURES, WeatherSettings

TEMPERATURE, RAINFALL, HUMIDITY = range(len(MEASURES))
UNITS = ("°C", "mm", "%")
_LOWEST, _HIGHEST = np.array([[-90.0], [0], [0]]), np.array([[60.0], [2000], [100]])
"""Just beyond the world records for one day."""
_FULL_WEEK = 7
_RECENT_WEEKS = 8


@dataclass(frozen=True, eq=False)
class Daily:
    """A row for each of `MEASURES`, in `UNITS`, and a column for each consecutive day. Unknown is NaN."""

    first: int
    values: Floats

    @property
    def last(self) -> int:
        return self.first + self.values.shape[1] - 1

    @property
    def measured(self) -> Mask:
        """For each measure, whether any day has it."""
        return np.asarray(~np.isnan(self.values).all(axis=1))

    @property
    def last_observed(self) -> date | None:
        observed = np.flatnonzero(~np.isnan(self.values).all(axis=0))
        return date.fromordinal(self.first + int(observed[-1])) if observed.size else None

    def between(self, first: int, last: int) -> Floats:
        return window(self.values, self.first, first, last, np.nan)

    def over(self, earlier: "Daily", withdrawn: Mask | None = None) -> "Daily":
        """These values, and the earlier ones on the days that these lack, except those `withdrawn` since."""
        first, last = min(self.first, earlier.first), max(self.last, earlier.last)
        own = self.between(first, last)
        lacking = np.isnan(own)
        if withdrawn is not None:
            lacking &= ~window(withdrawn, self.first, first, last, False)
        return Daily(first, np.where(lacking, earlier.between(first, last), own))


def window(values: np.ndarray, starts: int, first: int, last: int, fill: float) -> np.ndarray:
    """The days `first` to `last` of an array that `starts` on another day, cut or padded."""
    kept = np.full((*values.shape[:-1], last - first + 1), fill, dtype=values.dtype)
    low, high = max(first, starts), min(last + 1, starts + values.shape[-1])
    if low < high:
        kept[..., low - first : high - first] = values[..., low - starts : high - starts]
    return kept


def possible(values: Floats) -> Floats:
    """Leaves out the values that no day on Earth has had."""
    return np.where((values >= _LOWEST) & (values <= _HIGHEST), values, np.nan)


def ordinals(days: np.ndarray) -> Ints:
    return days.astype("datetime64[D]").astype(np.int64) + date(1970, 1, 1).toordinal()


class Weeks:
    """The weeks `first` to `last` of a calendar, with the project's rule for how many days a week needs."""

    def __init__(self, calendar: Calendar, first: int, last: int, settings: WeatherSettings) -> None:
        self.first, self.last = first, last
        self.starts = calendar.starts(np.arange(first, last + 1))
        edges = ordinals(calendar.starts(np.arange(first, last + 2)))
        self._days, self._offsets = (int(edges[0]), int(edges[-1]) - 1), edges[:-1] - edges[0]
        self._lengths = np.diff(edges)
        # The long last week of `fixed52` may lack as many days as any other.
        least = np.array([[settings.min_days], [settings.min_rain_days], [settings.min_days]])
        self._needed = self._lengths - (_FULL_WEEK - least)

    def days_observed(self, daily: Daily) -> Ints:
        return self._count(daily.between(*self._days))

    def values(self, daily: Daily) -> Floats:
        """Mean temperature, total rain and mean humidity, each from its own week's days alone.

        Where a week may lack a day of rain, that day counts as the mean of the others, not as dry.
        """
        days = daily.between(*self._days)
        observed = self._count(days)
        weekly = np.add.reduceat(np.where(np.isnan(days), 0, days), self._offsets, axis=1) / np.maximum(observed, 1)
        weekly[RAINFALL] *= self._lengths
        return np.where(observed >= self._needed, weekly.round(10), np.nan)

    def _count(self, days: Floats) -> Ints:
        return np.add.reduceat(~np.isnan(days), self._offsets, axis=1, dtype=np.int64)


def still_measured(daily: Daily, last: int, calendar: Calendar, settings: WeatherSettings) -> frozenset[int]:
    """The measures that have a value in at least half of the last weeks up to the day `last`."""
    newest = calendar.last_complete(date.fromordinal(last + 1))
    oldest = max(newest - _RECENT_WEEKS + 1, calendar.containing(date.fromordinal(daily.first)))
    if oldest > newest:
        return frozenset()
    known = ~np.isnan(Weeks(calendar, oldest, newest, settings).values(daily))
    return frozenset(np.flatnonzero(known.mean(axis=1) >= 0.5).tolist())
