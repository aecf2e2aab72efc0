"""Replays a disease's outbreak probabilities, and gives them as the rows of `backtest.csv` and as a record."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from ewars.core.arrays import Floats, known
from ewars.core.parallel import spread
from ewars.core.progress import Progress
from ewars.core.table import Panel
from ewars.core.weeks import Span, Week, named_years
from ewars.detectors.channel.backtest_plan import Group
from ewars.detectors.channel.record import AlarmCounts, DiseaseRecord, DistrictRecord, Setup, YearRecord
from ewars.detectors.channel.replay import MODELS, Replay
from ewars.detectors.channel.summary import say_track_record
from ewars.methods.scoring.confusion import Confusion
from ewars.methods.scoring.forecasts import ForecastScores, ForecastTally, leads

_WORTH_WORKERS = 1000
"""From this many district-years on, starting the workers pays."""


@dataclass(frozen=True, eq=False)
class Backtest:
    panel: Panel
    """The panel, cut to the weeks of the replay."""
    replay: Replay
    years: Sequence[int]
    setups: Mapping[str, Setup]
    through: Week

    def frames(self) -> Iterator[pd.DataFrame]:
        """Every week of the years, for each model. The probability of a rule to beat is 1 or 0."""
        replay = self.replay
        rows = np.tile(np.isin(self.panel.years, self.years), len(self.panel.districts))
        for model, probability, alarm in zip(MODELS, replay.probability, replay.alarm, strict=True):
            columns = {"probability": probability, "alarm": alarm, "signal": replay.signal}
            yield self.panel.frame(columns | {"outbreak_period": replay.period})[rows].assign(model=model)

    def summarise(self, progress: Progress) -> None:
        say_track_record(self.panel.disease, self.record, progress)

    @cached_property
    def record(self) -> DiseaseRecord:
        tallies = [self._tallies(model) for model in range(len(MODELS))]
        classic, pooled, persistence, above = (ForecastScores.of(ForecastTally.joined(years)) for years in tallies)
        by_year = tuple(
            YearRecord(year, int(models[0].outbreaks[:, 0].sum()), *map(_kappa, models))
            for year, *models in zip(self.years, *tallies, strict=True)
        )
        positions = {setup: at for at, setup in enumerate(dict.fromkeys(self.setups.values()))}
        counts = zip(self.panel.districts, _counts(tallies[0]), _counts(tallies[1]), strict=True)
        districts = {code: DistrictRecord(positions[self.setups[code]], *own) for code, *own in counts}
        years = Span(self.years[0], self.years[-1])
        return DiseaseRecord(
            years, self.through, classic, pooled, persistence, by_year, tuple(positions), districts, above
        )

    def _tallies(self, model: int) -> list[ForecastTally]:
        """A tally of the forecasts for each replayed year."""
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


def replay_years(
    panel: Panel, groups: Sequence[Group], parents: Mapping[str, str], years: Sequence[int], progress: Progress
) -> Backtest:
    end = panel.counted_span[1] if panel.counted_span else panel.last
    spans = [(first, min(last, end)) for first, last in map(panel.calendar.year_span, years)]
    tasks = [(group, panel, parents, *span) for group in groups for span in spans]
    searches = any(week >= spans[0][0] for group in groups for week in group.searched_through.values())
    worth_it = searches or len(panel.districts) * len(years) > _WORTH_WORKERS
    parts = spread(
        Group.replay, tasks, progress, f"Replaying {panel.disease} in {named_years(years)}", worth_it=worth_it
    )
    replayed = panel.with_span(spans[0][0], spans[-1][1])
    whole = Replay.blank(*replayed.cases.shape)
    for (group, _, _, first, last), part in zip(tasks, parts, strict=True):
        rows, columns = panel.rows(group.parameters), slice(first - replayed.first, last - replayed.first + 1)
        for name, values in vars(part).items():
            getattr(whole, name)[..., rows, columns] = values
    setups = {code: Setup.of(own, group.settings) for group in groups for code, own in group.parameters.items()}
    reach = max(setup.parameters.definition.horizon for setup in setups.values())
    return Backtest(replayed, whole, years, setups, panel.calendar.week(min(replayed.last + reach, end)))
