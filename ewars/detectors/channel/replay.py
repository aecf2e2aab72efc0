"""Forecasts some past weeks as they would have been forecast then: from a calibration on earlier weeks only."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ewars.core.arrays import Flags, Floats, Ints
from ewars.core.table import Panel
from ewars.detectors.channel import pooling
from ewars.detectors.channel.channels import Channels
from ewars.detectors.channel.fit import Parameters
from ewars.detectors.channel.series import ChannelSeries
from ewars.detectors.channel.stages import alike, classic_probability, fit_stages, limits
from ewars.methods.channel.outbreaks import period_starts
from ewars.methods.channel.response import alarms
from ewars.methods.runs import shifted
from ewars.settings.methods.channel import EwarsSettings

MODELS = ("classic", "pooled", "persistence", "above")
"""The last two are rules to beat: in an outbreak period; above the threshold, and so last week or in a period."""


@dataclass(frozen=True, eq=False)
class Replay:
    """`probability` and `alarm` have `MODELS` as their first axis."""

    probability: Floats
    alarm: Flags
    signal: Flags
    period: Flags
    horizons: Ints
    """In a week in which an outbreak period began, how many weeks before it an alarm counts as its warning; else 0."""

    @classmethod
    def blank(cls, districts: int, weeks: int) -> "Replay":
        shape, by_model = (districts, weeks), (len(MODELS), districts, weeks)
        probability, alarm, signal, period = (np.full(size, np.nan) for size in (by_model, by_model, shape, shape))
        return cls(probability, alarm, signal, period, np.zeros(shape, dtype=np.int64))


def replay(
    panel: Panel,
    parameters: Mapping[str, Parameters],
    settings: EwarsSettings,
    parents: Mapping[str, str],
    first: int,
    last: int,
) -> Replay:
    """The districts of `parameters`, in the weeks from `first` to `last`. Later weeks serve for the signals alone."""
    horizon = max(own.definition.horizon for own in parameters.values())
    pooled = pooling.learn(panel, settings, parents, first - 1)
    result, weeks = Replay.blank(len(parameters), last - first + 1), slice(first - panel.first, last - panel.first + 1)
    row_of = {code: row for row, code in enumerate(parameters)}
    by_region = sorted(parameters.items(), key=lambda item: parents.get(item[0], ""))
    before = panel.with_districts(list(parameters)).with_span(panel.first, first - 1)
    channels = Channels.of(before, by_region[0][1], ~before.within(settings.exclude))
    for own, codes in alike(by_region, len(panel.weeks)):
        part = panel.with_districts(codes).with_span(panel.first, min(last + horizon, panel.last))
        series = ChannelSeries.of(part, own, part.with_span(panel.first, first - 1).has_population)
        stages = list(fit_stages(series, channels))
        above, period = series.outbreaks(limits(stages, series, slice(None)))
        regions = [parents.get(code) for code in codes]
        shared, _ = pooling.forecast(pooled, panel, series, stages, regions, settings.exclude, above, weeks)
        classic = classic_probability(stages, series, weeks)
        rows, now = [row_of[code] for code in codes], period[:, weeks]
        lasting = (above * ((shifted(above, -1) == 1) | (period == 1)))[:, weeks]
        result.probability[:, rows] = classic, shared, now, lasting
        result.alarm[:, rows] = (
            alarms(classic, own.alarm_threshold),
            alarms(shared, pooled.model.alarm_threshold),
            now,
            lasting,
        )
        result.signal[rows], result.period[rows] = own.definition.signals(period)[:, weeks], now
        result.horizons[rows] = period_starts(period)[:, weeks] * own.definition.horizon
    return result
