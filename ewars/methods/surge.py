"""Surges: counts so far beyond any threshold that no rule should wait for a second week. No paper has this rule."""

import numpy as np

from ewars.core.arrays import Floats, Mask, known_quantile
from ewars.core.weeks import WEEKS_A_YEAR

TIMES, MORE = 3, 10
"""A surge has this many times the threshold, and this many cases more."""
_PAST_WEEKS, _SKIPPED_WEEKS, _FEWEST_WEEKS = 2 * WEEKS_A_YEAR, 4, 4


def surges(cases: Floats, threshold: Floats, incomplete: Mask, excluded: Mask | bool = False) -> tuple[Mask, Mask]:
    """The weeks of a surge, and the weeks that end one.

    It lasts until a complete count is below the threshold or, without one, below half of what made it a surge. The
    `excluded` weeks are judged, but no later week is judged by them.
    """
    reference = _or_past_counts(threshold, cases, np.where(excluded, np.nan, cases))
    line = np.maximum(TIMES * reference, reference + MORE)
    surging, ended = np.zeros((2, *cases.shape), dtype=bool)
    for row, start in zip(*np.nonzero(cases >= line), strict=True):
        if not surging[row, start]:
            counts, own = cases[row, start:], threshold[row, start:]
            floor = np.where(np.isnan(own), line[row, start] / 2, own)
            length = np.flatnonzero((counts < floor) & ~incomplete[row, start:]).min(initial=len(counts))
            surging[row, start : start + length] = (counts >= floor)[:length]
            ended[row, start + length : start + length + 1] = True
    return surging, ended


def _or_past_counts(threshold: Floats, cases: Floats, baseline: Floats) -> Floats:
    """Where a large count has no threshold, the count above the 90th percentile of the two years before stands in.

    The latest weeks are skipped, or else a steady climb would keep lifting it.
    """
    wanted, reference = np.isnan(threshold) & (cases > MORE), np.array(threshold)
    for column in np.flatnonzero(wanted.any(axis=0)):
        rows, stop = wanted[:, column], column - _SKIPPED_WEEKS
        if stop >= _FEWEST_WEEKS:
            past = baseline[rows, max(stop - _PAST_WEEKS, 0) : stop]
            enough = np.sum(~np.isnan(past), axis=1) >= _FEWEST_WEEKS
            reference[rows, column] = np.where(enough, known_quantile(past, 0.9) + 1, np.nan)
    return reference
