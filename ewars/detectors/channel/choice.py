"""`model: best`: which model forecast the later years of the run-in better."""

from collections.abc import Mapping

import numpy as np

from ewars.core.arrays import Mask, known
from ewars.core.table import Panel
from ewars.core.weeks import WEEKS_A_YEAR
from ewars.detectors.channel.fit import Choice, Parameters
from ewars.detectors.channel.replay import replay
from ewars.methods.channel.search import FEWEST_TESTED_SIGNALS, forward_splits
from ewars.methods.scoring.confusion import Confusion
from ewars.settings.methods.channel import EwarsSettings

MOST_WEEKS_COMPARED = 60_000
"""The models are compared on this many district-weeks at most."""


def choose_model(panel: Panel, settings: EwarsSettings, parents: Mapping[str, str], run_in_end: int) -> Choice:
    """One choice for all districts: in one alone there are too few outbreaks to tell skill from luck."""
    if not settings.indicators or run_in_end < panel.first:
        return Choice(None, None)
    panel = panel.with_span(panel.first, run_in_end)
    included = ~panel.within(settings.exclude)
    panel = panel.with_districts(_sample(panel, included))
    parameters = dict.fromkeys(panel.districts, Parameters.of(settings))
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


def _sample(panel: Panel, baseline: Mask) -> list[str]:
    """The districts with two years of counts or, of very many, an even spread from the fewest cases to the most."""
    cases = panel.cases[:, baseline]
    rows = np.flatnonzero(np.sum(~np.isnan(cases), axis=1) > WEEKS_A_YEAR)
    rows = rows[np.argsort(np.nansum(cases, axis=1)[rows], kind="stable")]
    most = max(MOST_WEEKS_COMPARED // max(cases.shape[1], 1), 1)
    if len(rows) > most:
        rows = rows[((np.arange(most) + 0.5) * len(rows) / most).astype(int)]
    return [panel.districts[row] for row in np.sort(rows)] or [panel.districts[0]]
