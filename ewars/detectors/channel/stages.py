"""Fits each district's channel and classic model (steps 2 to 9), and applies the model."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from typing import TypeVar

import numpy as np

from ewars.core.arrays import Floats
from ewars.detectors.channel.channels import Channels
from ewars.detectors.channel.fit import ChannelFit
from ewars.detectors.channel.series import ChannelSeries
from ewars.methods.channel.limits import upper_limit
from ewars.methods.channel.model import ClassicModel
from ewars.methods.channel.regression import fit_classic

K = TypeVar("K", bound=Hashable)
_CELLS_AT_ONCE = 50_000
"""District-weeks: enough to share the cost of a call, and few enough for the processor's cache."""


def alike(keys: Iterable[tuple[str, K]], weeks: int) -> list[tuple[K, list[str]]]:
    """Districts that have the same key, in groups that are small enough to work on at once."""
    groups, size = defaultdict(list), max(_CELLS_AT_ONCE // weeks, 1)
    for code, key in keys:
        groups[key].append(code)
    return [(key, codes[at : at + size]) for key, codes in groups.items() for at in range(0, len(codes), size)]


def fit_stages(series: ChannelSeries, channels: Channels) -> Iterator[ChannelFit]:
    """Each district's channel, and its model from the same baseline."""
    parameters, rows = series.parameters, channels.panel.rows(series.panel.districts)
    mean, sd, baseline = channels.mean[rows], channels.sd[rows], channels.in_baseline(series)
    _, periods = series.outbreaks(upper_limit(mean, sd, parameters.z, series.week_numbers))
    signals = parameters.rules.training_signals(periods, baseline, *parameters.signal)
    signals[np.isnan(mean).all(axis=1)] = np.nan
    for row in range(len(signals)):
        model = fit_classic(
            series.means_of(row),
            signals[row],
            series.week_numbers,
            parameters.spline,
            parameters.season_length,
            guarded=not parameters.dashboard_compatible,
        )
        yield ChannelFit(_plain(mean[row]), _plain(sd[row]), model)


def limits(stages: Sequence[ChannelFit], series: ChannelSeries, weeks: slice) -> Floats:
    return np.array([stage.limits(series.parameters.z, series.week_numbers[weeks]) for stage in stages])


def classic_probability(stages: Sequence[ChannelFit], series: ChannelSeries, weeks: slice) -> Floats:
    """A week of which nothing at all is known has none: older values alone would go on moving it."""
    numbers = series.week_numbers[weeks]
    probability = np.full((len(stages), len(numbers)), np.nan)
    for row, stage in enumerate(stages):
        if isinstance(stage.model, ClassicModel):
            means = {name: values[weeks] for name, values in series.means_of(row).items()}
            probability[row] = stage.model.probability(means, numbers)
    if not series.parameters.dashboard_compatible:
        probability[np.isnan(series.cases[:, weeks]) & (indicators_known(stages, series, weeks) == 0)] = np.nan
    return probability


def indicators_known(stages: Sequence[ChannelFit], series: ChannelSeries, weeks: slice) -> Floats:
    """The share of the classic model's indicators that each week has a value of its own for."""
    known = np.ones((len(stages), len(series.weeks[weeks])))
    present = {name: ~np.isnan(series.panel.indicator(name)[:, series.used][:, weeks]) for name in series.means}
    for row, stage in enumerate(stages):
        if isinstance(stage.model, ClassicModel):
            known[row] = np.mean([present[term.indicator][row] for term in stage.model.terms], axis=0)
    return known


def _plain(values: Floats) -> tuple[float | None, ...]:
    return tuple(None if value != value else value for value in values.tolist())
