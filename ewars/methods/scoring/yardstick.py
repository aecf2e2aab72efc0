"""What a level is scored against: epidemics as they are seen with hindsight, from the counts alone.

It uses no method's threshold, so it also shows a channel that is wrong. It is a convention and not the truth: a rule
that repeats it scores well by construction. That is why the plain rule, which does, stands beside every method.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ewars.core.arrays import Floats, Ints, Mask, known_median
from ewars.core.levels import Level
from ewars.core.weeks import WEEKS_A_YEAR
from ewars.methods.holding import Levels, standing_levels
from ewars.methods.runs import count_since, run_numbers, window_mean
from ewars.methods.usual import AROUND, YEARS

FEWEST_YEARS = 3
EPIDEMIC_EXCESS = 100
"""An epidemic has at least this many cases more than usual."""


def past_median(cases: Floats, years: Ints, week_numbers: Ints, wanted: Mask) -> Floats:
    """The median count of the 7 weeks around the same week, in up to 5 earlier years and at least 3.

    It is the usual count before smoothing, from a baseline that no setting changes. It is worked out for the `wanted`
    columns alone. Week 53 is compared with week 52.
    """
    usual, column_of = (
        np.full(cases.shape, np.nan),
        {key: at for at, key in enumerate(zip(years, week_numbers, strict=True))},
    )
    padded = np.pad(cases, ((0, 0), (AROUND, AROUND)), constant_values=np.nan)
    for column in np.flatnonzero(wanted):
        keys = ((years[column] - back, min(week_numbers[column], WEEKS_A_YEAR)) for back in range(1, YEARS + 1))
        if len(centres := [column_of[key] for key in keys if key in column_of]) >= FEWEST_YEARS:
            past = padded[:, np.array(centres)[:, None] + np.arange(2 * AROUND + 1)]
            enough = np.sum(~np.isnan(past).all(axis=2), axis=1) >= FEWEST_YEARS
            usual[:, column] = np.where(enough, known_median(past.reshape(len(cases), -1)), np.nan)
    return usual


@dataclass(frozen=True, eq=False)
class Yardstick:
    cases: Floats
    usual: Floats
    high: Mask
    """The centred 5-week mean is twice the usual one, and 3 cases above it."""
    epidemic: Mask
    """The weeks of a run at three times the usual and 5 cases above it, which has `EPIDEMIC_EXCESS` in all."""
    obvious: Mask
    """The third or later week in a row with 20 cases or more, and three times the usual."""

    @classmethod
    def of(cls, cases: Floats, usual: Floats) -> "Yardstick":
        seen, expected = window_mean(cases, -2, 2), window_mean(usual, -2, 2)
        far_above = (seen >= 3 * expected) & (seen >= expected + 5)
        runs = run_numbers(far_above)
        excess = np.bincount(runs.ravel(), np.nan_to_num(cases - usual).ravel())
        large = (cases >= 20) & (cases >= 3 * usual)
        high = (seen >= 2 * expected) & (seen >= expected + 3)
        return cls(cases, usual, high, far_above & (excess[runs] >= EPIDEMIC_EXCESS), count_since(large, ~large) >= 3)


@dataclass(frozen=True, eq=False)
class PlainRule:
    """The rule to beat. M and V are the means of the count and of the usual over the last 3 weeks.

    It is raised from M ≥ 2.5V and V + 4, or one week at 3V and V + 10, for as long as M ≥ 2V and V + 2.5. An emergency
    lasts from 5V and V + 20, for as long as 4V and V + 15. A `stretch` multiplies each line's distance from V.
    """

    cases: Floats
    usual: Floats

    @cached_property
    def _means(self) -> tuple[Floats, Floats]:
        return window_mean(self.cases, -2, 0), window_mean(self.usual, -2, 0)

    def levels(self, stretch: float = 1) -> Levels:
        recent, expected = self._means

        def reaches(counts: Floats, times: float, more: float) -> Mask:
            return (counts >= (1 + (times - 1) * stretch) * expected) & (counts >= expected + more * stretch)

        def ladder(emergency: Mask, raised: Mask) -> Levels:
            return np.select([emergency, raised], [Level.EMERGENCY, Level.EARLY], Level.NONE).astype(np.int8)

        own = ladder(reaches(recent, 5, 20), reaches(recent, 2.5, 4) | reaches(self.cases, 3, 10))
        level = standing_levels(own, ladder(reaches(recent, 4, 15), reaches(recent, 2, 2.5)))
        return np.where(np.isnan(self.cases + self.usual), Level.NO_DATA, level).astype(np.int8)

    def stretch_for(self, raised: int, scored: Mask) -> float:
        """The stretch, from 1/16 to 16, at which the rule comes nearest to raising so many of the `scored` weeks."""
        low, high, missed_by = 1 / 16, 16.0, {}
        for _ in range(10):
            stretch = float(np.sqrt(low * high))
            missed_by[stretch] = more = int(np.sum((self.levels(stretch) > Level.NONE) & scored)) - raised
            low, high = (stretch, high) if more > 0 else (low, stretch)
        return min(missed_by, key=lambda stretch: abs(missed_by[stretch]))
