"""Learns the pooled model from a panel, and applies it to districts of that panel."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from ewars.core.arrays import Flags, Floats, Mask
from ewars.core.table import Panel
from ewars.core.weeks import WEEKS_A_YEAR
from ewars.detectors.channel.fit import ChannelFit, Parameters, PooledModelFit
from ewars.detectors.channel.series import ChannelSeries, denominators
from ewars.methods.channel.outbreaks import Definition
from ewars.methods.channel.pooled.inputs import History, Predictors, indicator_norms, region_trend, trends
from ewars.methods.channel.pooled.learning import fit_pooled
from ewars.methods.channel.pooled.model import MOST_DRIVERS, PooledModel
from ewars.settings.methods.channel import EwarsSettings

MOST_WEEKS_LEARNT = 60_000
"""The pooled model learns from this many district-weeks at most.

The model has some twenty numbers a week ahead, and learns no more from a larger sample.
"""
MOST_IN_A_REGION = 30
MOST_WEEKS_BEHIND = 13
"""A count older than this says too little about today."""


def learn(
    panel: Panel, settings: EwarsSettings, parents: Mapping[str, str], last: int, horizon: int | None = None
) -> PooledModelFit:
    """Fits the pooled model from the weeks up to `last`, in any of the panel's districts."""
    definition, rules = Parameters.of(settings).definition, Parameters.of(settings).rules
    horizon = max(horizon or 0, definition.horizon)
    baseline = (panel.weeks <= last) & ~panel.within(settings.exclude)
    regions, codes = _regions(panel, parents, baseline), sample(panel, baseline)
    taught = panel.with_districts(codes).with_span(panel.first, max(min(last, panel.last), panel.first))
    baseline = baseline[: len(taught.weeks)]
    norms = {name: indicator_norms(taught.indicator(name), baseline) for name in settings.indicators}
    region = _region_trends(panel, taught, regions, [parents.get(code) for code in codes]) if regions else None
    history = _history(taught, denominators(taught, taught.has_population), norms, region, horizon)
    model = fit_pooled(history, baseline, rules, definition, horizon)
    model = replace(model, alarm_threshold=settings.pooled_threshold.nearest(model.alarm_threshold))
    return PooledModelFit(model, regions if model.uses_region else {})


def sample(panel: Panel, baseline: Mask) -> list[str]:
    """The districts with two years of counts or, of very many, an even spread from the fewest cases to the most."""
    cases = panel.cases[:, baseline]
    rows = np.flatnonzero(np.sum(~np.isnan(cases), axis=1) > WEEKS_A_YEAR)
    rows = rows[np.argsort(np.nansum(cases, axis=1)[rows], kind="stable")]
    most = max(MOST_WEEKS_LEARNT // max(cases.shape[1], 1), 1)
    if len(rows) > most:
        rows = rows[((np.arange(most) + 0.5) * len(rows) / most).astype(int)]
    return [panel.districts[row] for row in np.sort(rows)] or [panel.districts[0]]


def with_norms(stages: Sequence[ChannelFit], panel: Panel, pooled: PooledModelFit, baseline: Mask) -> list[ChannelFit]:
    """The panel's `stages`, with what the pooled model needs to know of each district's indicators."""
    norms = {name: indicator_norms(panel.indicator(name), baseline).tolist() for name in pooled.model.indicators}
    return [
        replace(stage, norms={name: tuple(rows[row]) for name, rows in norms.items() if not np.isnan(rows[row][0])})
        for row, stage in enumerate(stages)
    ]


@dataclass(frozen=True, eq=False)
class Forecaster:
    """A pooled model, ready for some districts."""

    model: PooledModel
    definition: Definition
    history: History
    channel: tuple[Floats, Floats]
    outbreaks: tuple[Flags, Flags]
    incomplete: Mask | None

    @classmethod
    def of(
        cls,
        pooled: PooledModelFit,
        whole: Panel,
        series: ChannelSeries,
        stages: Sequence[ChannelFit],
        parents: Sequence[str | None],
        outbreaks: tuple[Flags, Flags],
    ) -> "Forecaster":
        """A forecaster for the series' districts. Their neighbours are looked up in the `whole` panel."""
        model, definition = pooled.model, series.parameters.definition
        norms = {name: np.array([s.norms.get(name, (np.nan, np.nan)) for s in stages]) for name in model.indicators}
        region = _region_trends(whole, series.panel, pooled.regions, parents) if model.uses_region else None
        history = _history(series.panel, series.population, norms, region, definition.horizon)
        channel = np.array([s.mean for s in stages], dtype=float), np.array([s.sd for s in stages], dtype=float)
        return cls(model, definition, history, channel, outbreaks, series.panel.incomplete)

    def forecast(self, weeks: slice) -> tuple[Floats, NDArray[np.int8]]:
        """The probabilities, and the drivers of those that raise an alarm.

        A count that is still growing must not be read as a fall. Its week is also forecast from the last complete
        one, looking that much further ahead, and gets the higher of the two probabilities.
        """
        probability, drivers = self._forecast(self.model, self.definition, weeks)
        if self.incomplete is None:
            return probability, drivers
        columns = np.arange(self.incomplete.shape[1])
        complete = ~self.incomplete & ~np.isnan(self.history.cases)
        behind = (columns - np.maximum.accumulate(np.where(complete, columns, -1), axis=1))[:, weeks]
        growing = self.incomplete[:, weeks] & ~np.isnan(probability)
        for column, lag in np.unique(np.column_stack([np.nonzero(growing)[1], behind[growing]]), axis=0).tolist():
            rows, origin = growing[:, column] & (behind[:, column] == lag), weeks.start + column - lag
            if origin < 0 or lag > MOST_WEEKS_BEHIND:
                probability[rows & (probability[:, column] < self.model.alarm_threshold), column] = np.nan
                continue
            further = replace(self.definition, distance=self.definition.distance + lag)
            found, why = self._forecast(self.model.reaching(further.horizon), further, slice(origin, origin + 1))
            rows &= found[:, 0] > probability[:, column]
            probability[rows, column], drivers[rows, column] = found[rows, 0], why[rows, 0]
        return probability, drivers

    def _forecast(self, model: PooledModel, definition: Definition, weeks: slice) -> tuple[Floats, NDArray[np.int8]]:
        season = np.array(model.season)
        now = Predictors.of(self.history, self.channel, season, definition, self.outbreaks, weeks, definition.horizon)
        probability = model.probability(now, definition)
        alarmed = probability >= model.alarm_threshold
        drivers = np.zeros((*alarmed.shape, MOST_DRIVERS), dtype=np.int8)
        drivers[alarmed] = model.drivers(now, alarmed)
        return probability, drivers


def _history(
    panel: Panel, population: Floats, norms: Mapping[str, Floats], region: Floats | None, horizon: int
) -> History:
    numbers = panel.calendar.years_and_weeks(np.arange(panel.first, panel.last + horizon + 1))[1]
    indicators = {name: panel.indicator(name) for name in norms}
    return History(panel.cases, population, panel.years, numbers, indicators, norms, region)


def _regions(panel: Panel, parents: Mapping[str, str], baseline: Mask) -> dict[str, tuple[str, ...]]:
    """The districts that speak for each parent region: those with the most cases."""
    members = defaultdict(list)
    for row in np.argsort(-np.nansum(panel.cases[:, baseline], axis=1), kind="stable"):
        if (code := panel.districts[row]) in parents:
            members[parents[code]].append(code)
    return {name: tuple(codes[:MOST_IN_A_REGION]) for name, codes in members.items() if len(codes) > 1}


def _region_trends(
    whole: Panel, panel: Panel, regions: Mapping[str, tuple[str, ...]], parents: Sequence[str | None]
) -> Floats:
    found: Floats = np.zeros(panel.cases.shape)
    for name in regions.keys() & set(parents):
        members = [code for code in regions[name] if code in whole.row_of]
        theirs = trends(whole.cases[whole.rows(members), : found.shape[1]])
        rows, absent = [row for row, parent in enumerate(parents) if parent == name], np.full(found.shape[1], np.nan)
        own = dict(zip(members, theirs, strict=True))
        found[rows] = region_trend(theirs, np.array([own.get(panel.districts[row], absent) for row in rows]))
    return found
