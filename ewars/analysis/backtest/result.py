"""A disease's replayed weeks, as the rows of `backtest.csv` and as a track record."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ewars.core.arrays import Floats, known
from ewars.core.table import Panel
from ewars.core.weeks import Span, Week
from ewars.detectors.channel.record import AlarmCounts, DiseaseRecord, DistrictRecord, Setup, YearRecord
from ewars.detectors.channel.replay import MODELS, Replay
from ewars.methods.scoring.confusion import Confusion
from ewars.methods.scoring.forecasts import ForecastScores, ForecastTally, leads

COLUMNS = ["disease", "district", "year", "week", "model", "probability", "alarm", "signal", "outbreak_period"]


@dataclass(frozen=True, eq=False)
class Backtest:
    panel: Panel
    """Cut to the weeks of the replay."""
    replay: Replay
    years: Sequence[int]
    setups: Mapping[str, Setup]
    through: Week

    def frames(self) -> Iterator[pd.DataFrame]:
        """Every week of the years, for each model. The persistence rule's probability is 1 or 0."""
        replay = self.replay
        rows = np.tile(np.isin(self.panel.years, self.years), len(self.panel.districts))
        for model, probability, alarm in zip(MODELS, replay.probability, replay.alarm, strict=True):
            columns = {"probability": probability, "alarm": alarm, "signal": replay.signal}
            yield self.panel.frame(columns | {"outbreak_period": replay.period})[rows].assign(model=model)

    def record(self) -> DiseaseRecord:
        tallies = [self._tallies(model) for model in range(len(MODELS))]
        classic, pooled, persistence = (ForecastScores.of(ForecastTally.joined(years)) for years in tallies)
        by_year = tuple(
            YearRecord(year, int(models[0].outbreaks[:, 0].sum()), *map(_kappa, models))
            for year, *models in zip(self.years, *tallies, strict=True)
        )
        positions = {setup: at for at, setup in enumerate(dict.fromkeys(self.setups.values()))}
        counts = zip(self.panel.districts, _counts(tallies[0]), _counts(tallies[1]), strict=True)
        districts = {code: DistrictRecord(positions[self.setups[code]], *own) for code, *own in counts}
        years = Span(self.years[0], self.years[-1])
        return DiseaseRecord(years, self.through, classic, pooled, persistence, by_year, tuple(positions), districts)

    def _tallies(self, model: int) -> list[ForecastTally]:
        """One for each year."""
        replay = self.replay
        lead = leads(replay.alarm[model], replay.period, replay.horizons)
        parts = (replay.probability[model], replay.alarm[model], replay.signal, replay.period, lead)
        return [ForecastTally.of(*(part[:, self.panel.years == year] for part in parts)) for year in self.years]


def _kappa(tally: ForecastTally) -> float | None:
    return known(Confusion(*tally.weeks.T).total().kappa[0].round(6))


def _counts(years: list[ForecastTally]) -> list[AlarmCounts]:
    def total(name: str) -> Floats:
        return np.sum([getattr(tally, name) for tally in years], axis=0).T

    weeks, early = Confusion(*total("weeks")), Confusion(*total("before_periods"))
    columns = [weeks.alarms, weeks.correct_alarms, weeks.signals, early.alarms, early.correct_alarms]
    return [AlarmCounts(*row) for row in np.column_stack([*columns, *total("outbreaks")[:2]]).astype(int).tolist()]
