"""Finds the epidemic years that lift a mean or a percentile so far that the next epidemic stays under it."""

import numpy as np

from ewars.core.arrays import Floats, Ints, Mask, known_median
from ewars.core.weeks import slot_of_year
from ewars.methods.runs import window_sum
from ewars.methods.usual import usual_counts

TIMES, MORE = 2.5, 3
_QUARTER = 13


def dominating_years(cases: Floats, years: Ints) -> dict[int, Mask]:
    """For each year that dominates a baseline, the districts in which it does. Other weeks must be NaN in `cases`.

    A year dominates when the weekly mean of its worst quarter is 2.5 times, and 3 cases above, the median of the other
    years' worst quarters. It takes two other years to tell.
    """
    every = np.unique(years[~np.isnan(cases).all(axis=0)]).tolist()
    peaks = np.full((len(cases), len(every)), np.nan)
    for at, year in enumerate(every):
        total, weeks = window_sum(cases[:, years == year], 1 - _QUARTER, 0)
        peaks[:, at] = np.fmax.reduce(np.where(weeks > _QUARTER / 2, total, np.nan) / np.maximum(weeks, 1), axis=1)
    found = {}
    for at, year in enumerate(every if len(every) > 2 else ()):
        others = np.delete(peaks, at, axis=1)
        typical = np.where(np.sum(~np.isnan(others), axis=1) >= 2, known_median(others), np.nan)
        if (dominates := peaks[:, at] >= np.maximum(TIMES * typical, typical + MORE)).any():
            found[year] = dominates
    return found


def is_high(count: float, baseline: Floats, week_numbers: Ints, column: int) -> bool:
    """Whether the count is 2.5 times, and 10 cases above, the baseline's usual count in the column's week."""
    usual = usual_counts(baseline[None], week_numbers)[0, slot_of_year(week_numbers)[column]]
    return bool(count >= max(TIMES * usual, usual + 10))
