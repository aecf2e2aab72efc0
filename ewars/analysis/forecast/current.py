"""The forecast that is made in the bulletin's week."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ewars.analysis.forecast.models import SavedModel
from ewars.analysis.forecast.series import ForecastSeries
from ewars.core.arrays import Floats, Ints, Mask
from ewars.core.places import Place
from ewars.core.privacy import NOTHING_HIDDEN, SmallCounts
from ewars.core.table import Panel, WeeklyTable
from ewars.gather.nowcast import nowcast_of
from ewars.methods.forecast.history import usable_counts
from ewars.methods.forecast.model import CaseModel, Counts
from ewars.methods.scoring.intervals import QUANTILES
from ewars.settings.project import Project

_INTERVAL_SDS = 3.29
"""The width of the nowcast's 90% interval, in standard deviations."""


@dataclass(frozen=True, eq=False)
class CaseForecast:
    series: ForecastSeries
    """The counts as they were reported."""
    model: CaseModel
    counts: Counts
    """A row for each place, and a column for each week ahead."""
    estimated: Mask
    """Marks the districts whose latest counts are the nowcast's."""
    small: SmallCounts = NOTHING_HIDDEN

    @property
    def week(self) -> int:
        """The last week that it has seen."""
        return self.series.panel.last

    @property
    def horizons(self) -> int:
        return self.counts.mean.shape[1]

    @cached_property
    def row_of(self) -> Mapping[Place, int]:
        return {place: row for row, place in enumerate(self.series.places)}

    @cached_property
    def quantiles(self) -> Floats:
        """The places, the weeks ahead and `QUANTILES`. Those that are small have yet to be hidden.

        Where counts are hidden they are rounded: forty exact numbers would be a fingerprint of the latest counts.
        """
        return self.small.blurred(self.counts.quantiles(QUANTILES))

    def of(self, place: Place) -> Floats | None:
        """The place's quantiles, if it has a forecast."""
        row = self.row_of.get(place)
        return None if row is None or np.isnan(self.counts.mean[row, 0]) else self.quantiles[row]

    def districts_in(self, place: Place) -> Ints:
        """Their rows."""
        districts, row = len(self.series.panel.districts), self.row_of[place]
        return np.array([row]) if row < districts else np.flatnonzero(self.series.members[row - districts, :-1])

    def left_out(self, place: Place) -> int:
        """How many of the place's districts have no forecast."""
        return int(np.isnan(self.counts.mean[self.districts_in(place), 0]).sum())


def case_forecasts(project: Project, table: WeeklyTable, models: Mapping[str, SavedModel]) -> dict[str, CaseForecast]:
    return {key: case_forecast(project, table, key, own.model) for key, own in models.items()}


def case_forecast(project: Project, table: WeeklyTable, disease: str, model: CaseModel) -> CaseForecast:
    panel = table.panels[disease]
    cases, doubt = _best_known(table, panel)
    series = ForecastSeries(project, replace(panel.settled(), cases=cases), model.indicators)
    last, weeks = np.array([len(panel.weeks) - 1]), project.disease(disease).forecast_weeks
    counts = series.by_place(model.forecast(series.history, last, weeks, np.r_[doubt, 0][:, None]))
    return CaseForecast(ForecastSeries(project, panel), model, counts[:, 0], doubt > 0)


def _best_known(table: WeeklyTable, panel: Panel) -> tuple[Floats, Floats]:
    """The counts to start from, and the relative variance of each district's last one.

    An incomplete count gives way to the nowcast, where there is one.
    """
    cases, doubt = usable_counts(panel.cases, panel.is_incomplete).copy(), np.zeros(len(panel.districts))
    if (nowcast := nowcast_of(table, panel.disease)) is not None:
        mean, low, high = (
            values[:-1] for values in (nowcast.estimate.mean, nowcast.estimate.low, nowcast.estimate.high)
        )
        columns, known = nowcast.weeks - panel.first, nowcast.incomplete[:-1] & ~np.isnan(mean)
        cases[:, columns] = np.where(known, mean, cases[:, columns])
        beyond_poisson = np.maximum(((high - low) / _INTERVAL_SDS) ** 2 - mean, 0) / (mean + 1) ** 2
        doubt = np.where(known[:, -1], np.maximum(beyond_poisson[:, -1], 1e-9), 0)
    return cases, doubt
