"""Replays the case forecasts: each year from a model of the years before it, each week from the counts up to it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from ewars.analysis.backtest.years import MOST_BY_DEFAULT
from ewars.analysis.forecast.export import quantile_rows
from ewars.analysis.forecast.models import fit_model
from ewars.analysis.forecast.record import CaseRecord
from ewars.analysis.forecast.series import ForecastSeries
from ewars.core.arrays import Floats, Ints
from ewars.core.errors import InputError
from ewars.core.language import language
from ewars.core.places import SCOPES
from ewars.core.progress import Progress
from ewars.core.table import Panel
from ewars.core.weeks import Span, named_years
from ewars.methods.forecast.fitting import FEWEST_WEEKS
from ewars.methods.forecast.model import CaseModel, Counts
from ewars.methods.scoring.intervals import MEDIAN, QUANTILES, IntervalScores, flat_forecast, interval_score
from ewars.settings.project import Project


@dataclass(frozen=True, eq=False)
class ReplayedYear:
    """The axes of its arrays are the places, the weeks that forecasts were made in, and the weeks ahead."""

    model: CaseModel
    columns: Ints
    counts: Counts
    quantiles: np.ndarray

    def against(self, series: ForecastSeries, horizon: int) -> tuple[Floats, Floats, Floats]:
        """The quantiles for one week ahead, those of the flat forecast, and the counts that came."""
        quantiles = self.quantiles[:, :, horizon - 1].astype(float)
        came = series.outcomes(self.columns + horizon, quantiles[: len(series.panel.districts), :, MEDIAN])
        return quantiles, flat_forecast(series.counts, self.columns, horizon), came


@dataclass(frozen=True, eq=False)
class CaseBacktest:
    series: ForecastSeries
    years: dict[int, ReplayedYear]
    horizons: int

    def frames(self) -> Iterator[pd.DataFrame]:
        """The rows of `forecasts.csv`."""
        panel = self.series.panel
        for year in self.years.values():
            known = ~np.isnan(year.counts.mean)
            yield quantile_rows(panel, self.series.places, panel.weeks[year.columns], year.quantiles, known)

    @cached_property
    def record(self) -> CaseRecord:
        panel, places = self.series.panel, self.series.places
        rows = {scope: np.array([place.scope == scope for place in places]) for scope in SCOPES}
        scores, lost = {scope: [IntervalScores()] * self.horizons for scope in SCOPES}, np.zeros(len(places))
        for year in self.years.values():
            for at in range(self.horizons):
                quantiles, flat, came = year.against(self.series, at + 1)
                lost += np.nansum(interval_score(quantiles, came) - interval_score(flat, came), axis=1)
                for scope, own in rows.items():
                    scores[scope][at] += IntervalScores.of(quantiles[own], flat[own], came[own])
        last = min(panel.calendar.year_span(max(self.years))[1] + self.horizons, panel.last)
        return CaseRecord(
            Span(min(self.years), max(self.years)),
            panel.calendar.week(last),
            {scope: own for scope, own in scores.items() if own[0].forecasts},
            {scope: [places[row].name for row in np.flatnonzero(own & (lost > 1e-6))] for scope, own in rows.items()},
        )

    def summarise(self, progress: Progress) -> None:
        say, record = language("en").say, self.record
        rows = [
            [scope, str(weeks), say(own.relative, ".2"), *(say(one, "%") for one in own.coverage), say(own.forecasts)]
            for scope, by_horizon in record.scores.items()
            for weeks, own in enumerate(by_horizon, start=1)
            if weeks in (1, 2, 4, self.horizons)
        ]
        header = ["", "Weeks ahead", "Error against flat", "In the 50% range", "In the 90% range", "Forecasts"]
        progress.table(f"{self.series.panel.disease}, {record.years}: the case forecasts", header, rows)


def replay_cases(project: Project, panel: Panel, asked: Sequence[int] | None, progress: Progress) -> CaseBacktest:
    """`panel` has complete counts alone."""
    counted = ~np.isnan(panel.cases)
    possible = [
        year
        for year in np.unique(panel.years[counted.any(axis=0)]).tolist()
        if counted[:, panel.years < year].sum(axis=1).max() >= FEWEST_WEEKS
    ]
    years = possible[-MOST_BY_DEFAULT:] if asked is None else [year for year in possible if year in asked]
    if not years:
        raise InputError(
            f"The case forecasts of {panel.disease} cannot be replayed: a year needs {FEWEST_WEEKS} weeks of counts "
            "before it."
        )
    horizons, label = (
        project.disease(panel.disease).forecast_weeks,
        f"Replaying the case forecasts of {panel.disease} in {named_years(years)}",
    )
    replayed = {year: _replay_year(project, panel, year, horizons) for year in progress.track(years, label, len(years))}
    return CaseBacktest(ForecastSeries(project, panel), replayed, horizons)


def _replay_year(project: Project, panel: Panel, year: int, horizons: int) -> ReplayedYear:
    first, last = panel.calendar.year_span(year)
    model = fit_model(project, panel.ending_at(first - 1))
    assert model is not None
    series = ForecastSeries(project, panel.ending_at(min(last, panel.last)), model.indicators)
    columns = np.flatnonzero(series.panel.years == year)
    counts = series.by_place(model.forecast(series.history, columns, horizons))
    return ReplayedYear(model, columns, counts, counts.quantiles(QUANTILES).astype(np.float32))
