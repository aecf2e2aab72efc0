"""`model: best`: which model forecast the later years of the run-in better."""

from collections.abc import Mapping

import numpy as np

from ewars.core.arrays import known
from ewars.core.table import Panel
from ewars.core.weeks import WEEKS_A_YEAR
from ewars.detectors.channel import pooling
from ewars.detectors.channel.fit import Choice, Parameters
from ewars.detectors.channel.replay import replay
from ewars.methods.channel.search import FEWEST_TESTED_SIGNALS, forward_splits
from ewars.methods.scoring.confusion import Confusion
from ewars.settings.methods.channel import EwarsSettings


def choose_model(panel: Panel, settings: EwarsSettings, parents: Mapping[str, str], run_in_end: int) -> Choice:
    """One choice for all districts: in one alone there are too few outbreaks to tell skill from luck."""
    if not settings.indicators or run_in_end < panel.first:
        return Choice(None, None)
    panel = panel.with_span(panel.first, run_in_end)
    included = ~panel.within(settings.exclude)
    parameters = dict.fromkeys(pooling.sample(panel, included), Parameters.of(settings))
    alarms, signals = [], []
    counted = included & ~np.isnan(panel.cases).all(axis=0)
    for split in forward_splits(counted):
        if counted[: split.start].sum() >= 2 * WEEKS_A_YEAR:
            found = replay(
                panel, parameters, settings, parents, panel.first + split.start, panel.first + split.stop - 1
            )
            alarms.append(np.nan_to_num(found.alarm).reshape(len(found.alarm), -1))
            signals.append(np.where(included[split.start : split.stop], found.signal, np.nan).ravel())
    if sum(np.nansum(signal) for signal in signals) < FEWEST_TESTED_SIGNALS:
        return Choice(None, None)
    classic, pooled, *_ = Confusion.of(np.hstack(alarms), np.hstack(signals)).kappa
    return Choice(known(classic), known(pooled))
