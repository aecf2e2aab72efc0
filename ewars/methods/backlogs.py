"""Recognises a backlog: the cases of several weeks, reported in the last of them. No paper has this rule."""

import numpy as np

from ewars.core.arrays import Floats
from ewars.methods.runs import LONG_SILENCE

FEW = 0.2
"""A week with at most this share of the usual count has hardly been reported."""
LEAST_MISSED = 5
"""Weeks that usually have this many cases between them seldom have none by chance."""


def weeks_of_backlog(earlier: Floats, cases: float, usual: float) -> int:
    """How many of the `earlier` weeks a count is likely to include, or 0.

    Those weeks had few cases or no count, and the count would be at most twice the usual if it were spread over them.
    """
    weeks = int(np.logical_and.accumulate(~(earlier[::-1] > FEW * usual)).sum())
    fits = weeks < min(LONG_SILENCE, len(earlier)) and weeks * usual >= LEAST_MISSED
    return weeks if fits and cases / (weeks + 1) <= 2 * usual else 0
