"""A disease's panel as the forecast sees it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ewars.core.arrays import Floats, Mask
from ewars.core.places import NO_REGION, Hierarchy, Place
from ewars.core.table import Panel
from ewars.ingest.witness import unplaced_or_zero
from ewars.methods.forecast.history import History
from ewars.methods.forecast.model import Counts
from ewars.settings.project import Project

MOST_FILLED = 0.1
"""A sum is scored if its silent districts had at most this share of its forecast. Their forecasts stand in."""


@dataclass(frozen=True, eq=False)
class ForecastSeries:
    """Its rows are the panel's districts and, last, the cases of unknown district, which count for the country."""

    project: Project
    panel: Panel
    indicators: Sequence[str] = ()

    @cached_property
    def hierarchy(self) -> Hierarchy:
        return Hierarchy(self.panel.districts, self.project.parents)

    @property
    def places(self) -> list[Place]:
        return self.hierarchy.places

    @cached_property
    def history(self) -> History:
        panel = self.panel.with_inherited()
        unplaced = np.where(np.nancumsum(panel.unplaced) > 0, unplaced_or_zero(panel), panel.unplaced)
        return History(
            np.vstack([panel.cases, unplaced]),
            np.r_[self.hierarchy.region_numbers, NO_REGION],
            {name: np.vstack([panel.indicator(name), np.full(len(unplaced), np.nan)]) for name in self.indicators},
            panel.years,
            ~panel.within(self.project.disease(panel.disease).excluded()),
            panel.calendar.year_length,
        )

    def by_place(self, counts: Counts) -> Counts:
        """A model's forecast without the row of the unknown district, so with a row for each of `places`."""
        return counts[np.arange(len(counts.mean)) != len(self.panel.districts)]

    @cached_property
    def members(self) -> Mask:
        """Marks the rows of each region, and then of the country."""
        return np.vstack([self.history.members, self.history.everyone])

    @cached_property
    def counts(self) -> Floats:
        """Each place's weekly counts. In a sum, a silent district has its latest count."""
        cases = self.history.cases
        latest = np.take_along_axis(cases, np.maximum(self.history.latest, 0), axis=1)
        sums = np.where(self.members @ ~np.isnan(cases), self.members @ np.nan_to_num(latest), np.nan)
        return np.vstack([self.panel.cases, sums])

    def outcomes(self, columns: Sequence[int] | np.ndarray, medians: Floats) -> Floats:
        """What came in each place in the weeks of `columns`, for which the districts' forecasts had these `medians`.

        A sum is of the districts that had a forecast.
        """
        past_the_end = np.asarray(columns) >= len(self.panel.weeks)
        came = self.history.cases[:, np.where(past_the_end, 0, columns)]
        came[:-1] = self.panel.cases[:, np.where(past_the_end, 0, columns)]
        came[:, past_the_end] = np.nan
        medians = np.vstack([medians, np.zeros(len(past_the_end))])
        forecast, silent = ~np.isnan(medians), np.isnan(came)
        expected, filled = (self.members @ np.where(rows, medians, 0) for rows in (forecast, forecast & silent))
        sums = self.members @ np.where(forecast & ~silent, came, 0) + filled
        known = (filled <= MOST_FILLED * expected) & (self.members[:, :-1] @ (forecast & ~silent)[:-1])
        return np.vstack([came[:-1], np.where(known, sums, np.nan)])


def candidate_indicators(project: Project, panel: Panel) -> list[str]:
    """Those that the disease's settings name or, if they name none, all that its data has."""
    return project.indicators_of(panel.disease) or list(panel.indicators)
