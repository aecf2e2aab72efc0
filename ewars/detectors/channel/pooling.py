"""Fits the forecast of cases to a panel, and gives the outbreak probabilities of districts of that panel from it."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from ewars.core.arrays import Flags, Floats, Ints
from ewars.core.places import NO_REGION, Hierarchy
from ewars.core.table import Panel
from ewars.core.weeks import Span
from ewars.detectors.channel.fit import MOST_IN_THE_COUNTRY, ChannelFit, PooledModelFit
from ewars.detectors.channel.series import ChannelSeries
from ewars.methods.channel.limits import PER
from ewars.methods.channel.outbreaks import cases_for_outbreak
from ewars.methods.channel.pooled.model import ALARM_THRESHOLD, MOST_DRIVERS, Outlook, PooledModel
from ewars.methods.forecast.fitting import fit_district_model
from ewars.methods.forecast.history import History, Neighbours, usable_counts
from ewars.methods.forecast.inputs import Predictors
from ewars.settings.methods.channel import EwarsSettings

MOST_IN_A_REGION = 30


def learn(panel: Panel, settings: EwarsSettings, parents: Mapping[str, str], last: int) -> PooledModelFit:
    """Fits the forecast from the weeks up to `last`, in all the panel's districts."""
    past = panel.with_span(panel.first, max(min(last, panel.last), panel.first))
    history = _history(past, Hierarchy(past.districts, parents).region_numbers, settings.exclude, settings.indicators)
    learnt = np.where(history.included & (past.weeks <= last), past.cases, np.nan)
    counted = ~np.isnan(learnt)
    model = PooledModel(
        fit_district_model(history),
        settings.pooled_threshold.nearest(ALARM_THRESHOLD),
        int(counted.any(axis=1).sum()),
        int(counted.sum()),
    )
    largest = [past.districts[row] for row in np.argsort(-np.nansum(learnt, axis=1), kind="stable")]
    members = defaultdict(list)
    for code in filter(parents.__contains__, largest):
        members[parents[code]].append(code)
    regions = {name: tuple(codes[:MOST_IN_A_REGION]) for name, codes in members.items() if len(codes) > 1}
    return PooledModelFit(model, regions, tuple(largest[:MOST_IN_THE_COUNTRY]))


def forecast(
    pooled: PooledModelFit,
    whole: Panel,
    series: ChannelSeries,
    stages: Sequence[ChannelFit],
    parents: Sequence[str | None],
    exclude: Sequence[Span],
    outbreak_weeks: Flags,
    weeks: slice,
) -> tuple[Floats, NDArray[np.int8]]:
    """The probabilities of the series' districts in `weeks`, and the drivers of those that raise an alarm.

    Their neighbours are looked up in the `whole` panel.
    """
    model, panel, parameters = pooled.model, series.panel, series.parameters
    columns, population = np.arange(len(panel.weeks))[weeks], series.population[:, weeks]
    ahead = np.arange(parameters.definition.horizon + 1)[:, None]
    numbers = panel.calendar.years_and_weeks(np.arange(panel.first, panel.last + len(ahead)))[1][columns + ahead]
    limits = np.stack([stage.limits(parameters.z, numbers) for stage in stages], axis=1)
    thresholds = cases_for_outbreak(limits, population, parameters.min_cases)
    for later in range(1, len(ahead)):
        # A week of the year that has no limit, as when nobody reports at New Year, borrows the one before it.
        np.copyto(thresholds[later], thresholds[later - 1], where=np.isnan(thresholds[later]))
    history = _among_neighbours(pooled, whole, panel, parents, exclude)
    outlook = Outlook(
        # A district that has a threshold has a past, even if its file now holds only the latest weeks.
        Predictors(history, columns, model.indicators, fewest_counts=1),
        np.array([stage.means(numbers[0]) for stage in stages]) * population / PER,
        thresholds,
        np.where(panel.is_incomplete & (outbreak_weeks == 0), np.nan, outbreak_weeks),
        parameters.definition,
    )
    probability = model.probability(outlook, ~np.isnan(outbreak_weeks[:, weeks]))
    alarmed, drivers = probability >= model.alarm_threshold, np.zeros((*probability.shape, MOST_DRIVERS), dtype=np.int8)
    if alarmed.any():
        drivers[alarmed] = model.drivers(outlook, alarmed)
    return probability, drivers


def _among_neighbours(
    pooled: PooledModelFit, whole: Panel, panel: Panel, parents: Sequence[str | None], exclude: Sequence[Span]
) -> History:
    """The panel's history. Only the largest districts give the trends around it, so that one district is quick."""
    names = sorted(pooled.regions.keys() & set(parents))

    def history(regions: Mapping[str, int]) -> History:
        codes = [code for code in regions if code in whole.row_of]
        part = whole.with_districts(codes).with_span(panel.first, panel.last)
        return _history(part, np.array([regions[code] for code in codes], dtype=np.int64), exclude)

    members = {code: number for number, name in enumerate(names) for code in pooled.regions[name]}
    own = np.array([names.index(name) if name in names else NO_REGION for name in parents])
    among = np.array([members.get(code) == number for code, number in zip(panel.districts, own, strict=True)])
    neighbours = Neighbours(history(dict.fromkeys(pooled.country, NO_REGION)), history(members), among)
    return replace(_history(panel, own, exclude, pooled.model.indicators), neighbours=neighbours)


def _history(panel: Panel, regions: Ints, exclude: Sequence[Span], indicators: Sequence[str] = ()) -> History:
    return History(
        usable_counts(panel.cases, panel.is_incomplete),
        regions,
        {name: panel.indicator(name) for name in indicators},
        panel.years,
        ~panel.within(exclude),
        panel.calendar.year_length,
    )
