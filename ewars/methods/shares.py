"""Whether a sum that lacks some of its parts is incomplete, by the share of the cases that they usually bring."""

import numpy as np

from ewars.core.arrays import Floats, Ints, Mask
from ewars.methods.runs import share

OPEN_WEEKS = 2
"""For so many finished weeks, reports are still coming in."""
MOST_MISSING = 0.1
"""In those weeks a sum is incomplete if the parts that it lacks usually bring more than this share."""
USUAL_COVERAGE = 0.8
"""Later it is incomplete if those that it has stand for less than this share of the usual sum.

Few districts ever hear from every facility. If each such week stayed open, no baseline could be made.
"""
USUAL_WEEKS = (26, 4)
"""What a part usually brings is taken from each of these spans: an outbreak may lie at one small clinic."""
NEW_WEEKS = 4
"""For so long, a part that has never reported is taken to be as large as the others."""
_A_REPORT = 0.25
"""Each report weighs like this many cases, so that the parts of a rare disease have shares too."""


def falls_short(missing: Floats, coverage: Floats, is_open: Mask) -> Mask:
    """`missing` and `coverage` are the two shares above."""
    return (is_open & (missing > MOST_MISSING)) | (coverage < USUAL_COVERAGE)


def summed(values: Floats, into: Ints, sums: int) -> Floats:
    """Adds each part's week to the row `into` which it belongs then. A sum of nothing but unknowns is unknown."""
    total = _totals(np.nan_to_num(values), into, sums)
    return np.where(_totals(~np.isnan(values), into, sums) > 0, total, np.nan)


def incomplete_sums(cases: Floats, unfinished: Mask, expected: Mask, into: Ints, sums: int, is_open: Mask) -> Mask:
    """The arrays are parts by weeks, and the result sums by weeks. A week is judged by the weeks before it."""
    present = ~np.isnan(cases) & ~unfinished
    expected = expected | ~np.isnan(cases)
    weights = np.where(np.isnan(cases), 0, cases + _A_REPORT)
    heard = _totals(present, into, sums) > 0
    running = [
        np.pad(np.cumsum(one, axis=1), ((0, 0), (1, 0))) for one in (weights * present, present, expected, heard)
    ]
    weeks, short = np.arange(cases.shape[1]), np.zeros(heard.shape, dtype=bool)
    new = _totals(expected & np.isnan(cases) & (running[1][:, :-1] == 0) & (running[2][:, :-1] < NEW_WEEKS), into, sums)
    for span in USUAL_WEEKS:
        brought, reports, owed, summed_weeks = (one[:, :-1] - one[:, np.maximum(weeks - span, 0)] for one in running)
        size = np.where(reports > 0, brought / np.maximum(reports, 1), weights)
        usual = expected * np.where(reports > 0, brought / np.maximum(owed, 1), weights)
        known = share(_totals(usual > 0, into, sums), _totals(usual > 0, into, sums) + new)
        missing = 1 - known * share(_totals(usual * present, into, sums), _totals(usual, into, sums))
        # A facility under a new name makes up for the old one, since it has added little to the usual sum so far.
        usual_sum = _totals(brought * expected, into, sums) / np.maximum(summed_weeks, 1)
        coverage = np.fmin(share(_totals(size * present, into, sums), usual_sum), known)
        short |= falls_short(missing, coverage, is_open)
    return short & (_totals(expected & ~present, into, sums) > 0)


def _totals(values: Floats | Mask, into: Ints, sums: int) -> Floats:
    weeks = values.shape[1]
    cells = (into * weeks + np.arange(weeks)).ravel()
    return np.bincount(cells, values.ravel(), sums * weeks).reshape(sums, weeks).astype(float)
