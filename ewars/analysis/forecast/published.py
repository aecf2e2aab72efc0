"""The forecasts that bulletins have published: what the archive keeps of them, and how they came true."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ewars.analysis.forecast.current import CaseForecast
from ewars.analysis.forecast.series import ForecastSeries
from ewars.core.arrays import Floats
from ewars.core.places import SCOPES, Place, Scope
from ewars.core.weeks import WEEKS_A_YEAR
from ewars.methods.forecast.priors import MOST_WEEKS
from ewars.methods.scoring.intervals import MEDIAN, QUANTILES, IntervalScores, flat_forecast
from ewars.settings.identities import Identities
from ewars.store.archive import ArchivedForecast, Edition


def for_archive(forecast: CaseForecast) -> ArchivedForecast:
    known = (place for place in forecast.series.places if forecast.of(place) is not None)
    return ArchivedForecast.of(
        {place: forecast.small.mask(forecast.quantiles[forecast.row_of[place]]) for place in known}
    )


@dataclass(frozen=True, eq=False)
class PublishedForecasts:
    """Those of the last year's bulletins, each as it was first published."""

    series: ForecastSeries
    """The complete counts, as they stand today."""
    columns: np.ndarray
    quantiles: Floats
    """The axes are the places, the bulletins, the weeks ahead and `QUANTILES`. One that was hidden is NaN."""
    made: np.ndarray
    """Marks the places and bulletins with a forecast."""

    @classmethod
    def of(cls, series: ForecastSeries, editions: Sequence[Edition], names: Identities) -> "PublishedForecasts | None":
        panel, first = series.panel, {}
        for edition in reversed(editions):
            week = edition.index_in(panel.calendar)
            if week is not None and max(panel.first, panel.last - WEEKS_A_YEAR - 1) < week < panel.last:
                for key, archived in edition.diseases.items():
                    if archived.forecast and names.disease(key) == panel.disease:
                        first[week] = archived.forecast
        if not first:
            return None
        row_of, weeks = {place: row for row, place in enumerate(series.places)}, sorted(first)
        quantiles = np.full((len(row_of), len(weeks), MOST_WEEKS, len(QUANTILES)), np.nan)
        made = np.zeros(quantiles.shape[:2], dtype=bool)
        for at, week in enumerate(weeks):
            then = first[week].by_place()
            for (scope, name), own in then.items():
                place = Place(scope, names.district(name) if scope == "district" else name)
                # What was forecast before a merger was a part of today's counts.
                merged = scope == "district" and any(Place(scope, part) in then for part in names.parts(place.name))
                if place in row_of and not merged:
                    quantiles[row_of[place], at, : len(own)], made[row_of[place], at] = own, True
        return cls(series, np.array(weeks) - panel.first, quantiles, made)

    def came(self, horizon: int) -> Floats:
        districts = len(self.series.panel.districts)
        medians = self.quantiles[:districts, :, horizon - 1, MEDIAN]
        # A hidden median was at least 1.
        return self.series.outcomes(
            self.columns + horizon, np.where(self.made[:districts], np.nan_to_num(medians, nan=1), np.nan)
        )

    def scores(self, horizons: Sequence[int]) -> dict[Scope, dict[int, IntervalScores]]:
        scopes = np.array([place.scope for place in self.series.places])
        found: dict[Scope, dict[int, IntervalScores]] = {}
        for horizon in horizons:
            flat = flat_forecast(self.series.counts, self.columns, horizon)
            parts = self.quantiles[:, :, horizon - 1], flat, self.came(horizon)
            for scope in SCOPES:
                if (own := IntervalScores.of(*(part[scopes == scope] for part in parts))).forecasts:
                    found.setdefault(scope, {})[horizon] = own
        return found
