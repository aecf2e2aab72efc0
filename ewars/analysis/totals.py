"""A disease's totals in a district, a region or the country: this week's, this year's, and those of earlier years."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ewars.core.arrays import Floats, Ints, Mask, known, known_median
from ewars.core.privacy import SmallCounts
from ewars.core.table import Panel
from ewars.core.weeks import WEEKS_A_YEAR, Span
from ewars.ingest.witness import unplaced_or_zero
from ewars.methods.channel.graded.channel import robust_channel
from ewars.methods.channel.limits import DEFAULT_Z, PER, Baseline, upper_limit
from ewars.methods.fatality import Fatality
from ewars.methods.runs import long_silences, window_mean
from ewars.methods.usual import FEWEST_YEARS, YEARS

MOST_UNMATCHED = 0.1
"""An earlier year is not compared if it lacks the district-weeks of more than this share of this year's cases."""
RECENT_WEEKS = 4


@dataclass(frozen=True, eq=False)
class DiseaseTotals:
    """Its rows are the panel's districts and, last, what belongs to the country alone."""

    panel: Panel
    small: SmallCounts
    excluded: Sequence[Span] = ()
    """The weeks that no usual count learns from."""

    @cached_property
    def cases(self) -> Floats:
        return np.vstack([self.panel.cases, self.panel.outside_districts])

    @cached_property
    def deaths(self) -> Floats | None:
        panel = self.panel
        if panel.deaths is None:
            return None
        outside = np.full(len(panel.weeks), np.nan) if panel.outside_deaths is None else panel.outside_deaths
        return np.vstack([panel.deaths, outside])

    @cached_property
    def this_year(self) -> Ints:
        return np.flatnonzero(self.panel.years == self.panel.years[-1])

    @cached_property
    def filled(self) -> Floats:
        """The counts to compare with. A short gap has the mean of the weeks around it; a split district, its share."""
        panel = self.panel.with_inherited()
        cases = self.small.disguised(np.vstack([panel.cases, unplaced_or_zero(panel)]))
        return np.where(np.isnan(cases), window_mean(cases, -3, 3), cases)

    @cached_property
    def lacking(self) -> Mask:
        """The district-weeks that were expected, and have no count."""
        return (
            np.isnan(self.panel.cases)
            & ~long_silences(self.panel.cases)
            & (np.cumsum(self.panel.cases >= 0, axis=1) > 0)
        )

    def in_earlier_years(self, values: Floats, columns: Ints) -> Floats:
        """The values in the weeks with the same numbers, along a new first axis: last year's, and those before."""
        panel, back = self.panel, np.arange(1, YEARS + 1)[:, None]
        years, numbers = panel.calendar.years_and_weeks(panel.first + columns)
        then = panel.calendar.indices(years - back, np.minimum(numbers, WEEKS_A_YEAR)) - panel.first
        return np.moveaxis(np.where(then < 0, np.nan, values[:, np.maximum(then, 0)]), 1, 0)

    @cached_property
    def _earlier(self) -> Floats:
        return self.in_earlier_years(self.filled, self.this_year)

    def of(self, districts: Sequence[str] | None = None) -> "Totals":
        """Those of some districts, or of the country."""
        rows = np.arange(len(self.cases)) if districts is None else self.panel.rows(districts)
        return Totals(self, rows, self.cases[rows[:, None], self.this_year], self._earlier[:, rows])


@dataclass(frozen=True, eq=False)
class Totals:
    """Every number has passed the small-count rule but for the last step, `show`. None is unknown."""

    disease: DiseaseTotals
    rows: Ints
    _now: Floats
    _earlier: Floats

    @cached_property
    def districts(self) -> Ints:
        return self.rows[self.rows < len(self.disease.panel.districts)]

    def _sum(self, values: Floats) -> float | None:
        return known(float(self.disease.small.total(values.ravel())))

    @property
    def this_week(self) -> float | None:
        return self._sum(self._now[:, -1])

    @property
    def recent(self) -> float | None:
        return self._sum(self.disease.cases[self.rows, -RECENT_WEEKS:])

    @property
    def recent_rate(self) -> float | None:
        """The last four weeks' cases for 100,000 people. It needs all their counts, and every district's population."""
        panel, small, recent = self.disease.panel, self.disease.small, self.recent
        people = panel.population_in_force[self.districts, -1].sum()
        gaps = np.isnan(panel.cases[self.districts, -RECENT_WEEKS:]).mean() > MOST_UNMATCHED + 1 / RECENT_WEEKS
        return None if recent is None or gaps or small.hidden(recent) else known(recent / people * 100_000)

    @property
    def to_date(self) -> float | None:
        return self._sum(self._now)

    @property
    def missing_reports(self) -> int:
        """The weekly counts of districts that this year's total lacks."""
        return int(self.disease.lacking[self.districts[:, None], self.disease.this_year].sum())

    @cached_property
    def _earlier_to_date(self) -> Floats:
        """Each earlier year's total over the district-weeks that this year has a count for."""
        counted, weight = ~np.isnan(self._now), np.nan_to_num(self._now + 0.01)
        counted[len(self.districts) :] = counted.any(axis=0)
        unmatched = np.sum(weight * np.isnan(self._earlier), axis=(1, 2))
        totals = self.disease.small.total(np.where(counted, self._earlier, np.nan).reshape(YEARS, -1).T)
        return np.where(unmatched <= MOST_UNMATCHED * weight.sum(), totals.round(), np.nan)

    @property
    def last_year(self) -> float | None:
        return known(self._earlier_to_date[0])

    @property
    def usual(self) -> float | None:
        """The usual count of the year so far: the median of the same weeks in up to five earlier years."""
        disease = self.disease
        left_out = (
            disease.in_earlier_years(disease.panel.within(disease.excluded)[None].astype(float), disease.this_year) == 1
        )
        totals = np.where(left_out.any(axis=(1, 2)), np.nan, self._earlier_to_date)
        if np.sum(~np.isnan(totals)) < FEWEST_YEARS:
            return None
        return float(disease.small.blurred(known_median(totals).round()))

    @cached_property
    def _deaths(self) -> Floats:
        deaths = self.disease.deaths
        return (
            np.full(self._now.shape, np.nan) if deaths is None else deaths[self.rows[:, None], self.disease.this_year]
        )

    @property
    def deaths_this_week(self) -> float | None:
        return self._sum(self._deaths[:, -1])

    @property
    def deaths_to_date(self) -> float | None:
        return self._sum(self._deaths)

    @property
    def deaths_in_part(self) -> bool:
        """Some of this year's cases came without a report of deaths."""
        return bool(np.any((self._now > 0) & np.isnan(self._deaths)))

    @property
    def fatality(self) -> Fatality | None:
        """This year's. Where counts are hidden, it is worked out from the rounded totals."""
        both = ~np.isnan(self._deaths + self._now)
        deaths, cases = (self.disease.small.total(own[both]) for own in (self._deaths, self._now))
        return (
            None if self.disease.small.hidden([deaths, cases]).any() else Fatality.of(np.ravel(deaths), np.ravel(cases))
        )

    def curve(self, name: str) -> Panel:
        """The weekly sums as a panel of one row. A week that lacks a district's count is incomplete."""
        panel, districts = self.disease.panel, self.districts
        lacking = (self.disease.lacking[districts] | panel.is_incomplete[districts]).any(axis=0)
        summed = Panel.blank(panel.disease, panel.calendar, [name], panel.first, panel.last)
        cases = self.disease.cases[self.rows]
        summed.cases[0] = (
            cases[0] if len(districts) == 1 and np.isnan(cases[1:]).all() else self.disease.small.total(cases)
        )
        return summed.with_incomplete(np.atleast_2d(lacking))

    @cached_property
    def bare_curve(self) -> Floats:
        """The weekly sums, for a chart that cannot mark one as incomplete.

        A week is a gap if the districts that it lacks usually have most of the cases, and more than it has.
        """
        sums, cases = self.curve("").cases[0], self.disease.small.disguised(self.disease.cases[self.districts])
        recent = cases[:, -2 * WEEKS_A_YEAR :]
        usual = np.nansum(recent, axis=1) / np.maximum(np.sum(recent >= 0, axis=1), 1)
        lacking = usual @ (np.isnan(cases) & np.maximum.accumulate(cases >= 0, axis=1))
        has = np.where(self.disease.small.hidden(sums), 1, sums)
        return np.where((lacking > usual.sum() / 2) & (lacking > has), np.nan, sums)

    @cached_property
    def past_curve(self) -> Floats:
        """The weekly sums to compare with. A week is unknown if it lacks much of the districts' usual cases."""
        filled, sizes = self.disease.filled[self.rows], self._sizes
        known_enough = sizes @ np.isnan(filled) <= MOST_UNMATCHED * sizes.sum()
        return np.where(known_enough, self.disease.small.total(filled), np.nan)

    @cached_property
    def _sizes(self) -> Floats:
        """Each row's cases in the last two years."""
        return np.nansum(self.disease.filled[self.rows, -2 * WEEKS_A_YEAR :], axis=1) + 0.01

    def usual_range(self, columns: Ints) -> tuple[Floats, Floats]:
        """The usual count and its limit in the weeks of `columns`, which lie in the last year or ahead.

        They come from the place's own series before the last year. The districts' medians add up to too few, and their
        thresholds to far too many.
        """
        panel, past = self.disease.panel, self.past_curve[None]
        left_out = panel.within(self.disease.excluded) | (panel.weeks > panel.last - WEEKS_A_YEAR)
        baseline = Baseline(
            np.where(left_out, np.nan, past), np.full(past.shape, float(PER)), panel.years, panel.week_numbers
        )
        channel, numbers = robust_channel(baseline), panel.calendar.years_and_weeks(panel.first + columns)[1]
        return upper_limit(*channel, 0, numbers)[0], upper_limit(*channel, DEFAULT_Z, numbers)[0]

    @cached_property
    def usual_weeks(self) -> Floats:
        """The usual count in each of the last 52 weeks, in the share of the place that reported."""
        columns = np.arange(len(self.disease.panel.weeks))[-WEEKS_A_YEAR:]
        reported = self._sizes @ ~np.isnan(self.disease.cases[self.rows[:, None], columns]) / self._sizes.sum()
        return np.where(reported > 0, self.usual_range(columns)[0] * reported, np.nan)
