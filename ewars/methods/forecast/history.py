"""The series that a forecast starts from, and what can be worked out from them once for all weeks."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ewars.core.arrays import Floats, Ints, Mask, known_sum
from ewars.core.places import NO_REGION
from ewars.core.weeks import WEEKS_A_YEAR
from ewars.methods.runs import latest_known, share, shifted, trailing_sums, window_mean

SEASON_YEARS = 5
SMALL = 1.5
"""Added to counts before their logarithm is taken, so that a change from 0 to 1 case is no season."""
USUAL_NOISE = 0.1
_NOISE_WEEKS, _NOISE_TRUST = 2 * WEEKS_A_YEAR, 4


def usable_counts(cases: Floats, incomplete: Mask) -> Floats:
    """An incomplete count says only that there were at least so many cases. It is used if that is already a rise."""
    if not incomplete.any():
        return cases
    return np.where(incomplete & ~(cases > latest_known(np.where(incomplete, np.nan, cases))), np.nan, cases)


@dataclass(frozen=True, eq=False)
class Neighbours:
    """The districts that stand for the country and for the regions, where a history has only some of their rows."""

    country: "History"
    regions: "History"
    among: Mask
    """Marks the history's own rows that are among those of the regions."""


@dataclass(frozen=True, eq=False)
class History:
    cases: Floats
    regions: Ints
    """The number of each row's region, or `NO_REGION`."""
    indicators: Mapping[str, Floats]
    years: Ints
    included: Mask
    """The weeks that may be learnt from."""
    year_length: float
    """The weeks from a date to the same date a year later."""
    neighbours: Neighbours | None = None

    @cached_property
    def members(self) -> Mask:
        """A row for each region, which marks its districts."""
        return self.regions == np.arange(self.regions.max(initial=NO_REGION) + 1)[:, None]

    @property
    def everyone(self) -> Mask:
        return np.ones((1, len(self.cases)), dtype=bool)

    @cached_property
    def latest(self) -> Ints:
        """For each week, the column of the latest count up to it, or -1."""
        return np.maximum.accumulate(np.where(np.isnan(self.cases), -1, np.arange(self.cases.shape[1])), axis=1)

    @cached_property
    def _running_totals(self) -> Floats:
        return np.pad(np.cumsum([np.nan_to_num(self.cases), ~np.isnan(self.cases)], axis=2), ((0, 0), (0, 0), (1, 0)))

    def totals(self, columns: Ints, weeks: int) -> Floats:
        """The cases, and the weeks with a count, in so many `weeks` up to each row's `columns`."""
        flat, starts = self._running_totals.reshape(2, -1), np.arange(len(self.cases))[:, None] * (len(self.years) + 1)
        return flat.take(starts + columns + 1, axis=1) - flat.take(starts + np.maximum(columns + 1 - weeks, 0), axis=1)

    @cached_property
    def own_curve(self) -> Floats:
        """The log of the centred 5-week mean. It sees two weeks ahead, so it is only read in earlier years."""
        return self._curve(self.cases)

    @cached_property
    def shared_curve(self) -> Floats:
        return self._curve(self._national)

    @cached_property
    def holidays(self) -> Floats:
        """How far the country's count lies from its curve, as when few people see a doctor at New Year."""
        return np.log(self._national + SMALL) - self.shared_curve

    @cached_property
    def _national(self) -> Floats:
        """A silent district counts with its mean of the last quarter, so that silence is no dip."""
        if self.neighbours:
            return self.neighbours.country._national
        (cases,), (weeks,) = trailing_sums(self.cases, [13]), trailing_sums(1.0 - np.isnan(self.cases), [13])
        filled = np.where(np.isnan(self.cases), share(cases, weeks), self.cases)
        return np.where(np.isnan(self.cases).all(axis=0), np.nan, known_sum(filled))[None]

    def _curve(self, cases: Floats) -> Floats:
        cases = np.where(self.included, cases, np.nan)
        return np.where(np.isnan(cases), np.nan, np.log(window_mean(cases, -2, 2) + SMALL))

    def in_earlier_years(self, values: Floats, columns: Ints) -> Floats:
        """The values at the same dates of each earlier year, along a new first axis. `columns` may lie ahead."""
        back = np.rint(self.year_length * np.arange(1, SEASON_YEARS + 1)).astype(int)
        then = np.atleast_2d(columns) - back[:, None, None]
        padded = np.concatenate([np.full((len(values), 1), np.nan), values], axis=1)
        return padded.take(np.arange(len(values))[:, None] * padded.shape[1] + np.maximum(then + 1, 0))

    @cached_property
    def noise(self) -> Floats:
        """The dispersion that the changes from week to week have shown in the last two years."""
        before = shifted(self.cases, -1)
        mean = (self.cases + before) / 2
        excess = ((self.cases - before) ** 2 / 2 - mean) / (mean + 2) ** 2
        (total,), (evidence,) = (trailing_sums(one, [_NOISE_WEEKS]) for one in (excess, (mean / (mean + 2)) ** 2))
        return np.maximum((total + _NOISE_TRUST * USUAL_NOISE) / (evidence + _NOISE_TRUST), 0.005)

    def anomalies(self, indicator: str) -> Floats:
        """Standard scores against the district's own values so far. A missing value counts as an average one."""
        values = self.indicators[indicator]
        weeks = np.cumsum(~np.isnan(values), axis=1, dtype=float)
        mean = share(np.nancumsum(values, axis=1), weeks)
        variance = share(np.nancumsum(values**2, axis=1), weeks) - mean**2
        usable = (weeks >= WEEKS_A_YEAR / 2) & (variance > 1e-9 * mean**2)
        return np.nan_to_num(np.clip((values - mean) / np.sqrt(np.where(usable, variance, np.nan)), -3, 3))
