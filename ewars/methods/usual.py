"""The usual count: what ewars means by that word wherever a published method does not bring its own."""

import numpy as np

from ewars.core.arrays import Floats, Ints, known_median
from ewars.core.weeks import WEEKS_A_YEAR
from ewars.methods.runs import window_mean

YEARS, FEWEST_YEARS = 5, 2
AROUND = 3
"""The weeks on either side that count as the same time of year."""
FAR_APART = 5
"""Of only two years, one with this many times the other's cases is taken for an epidemic."""


def usual_counts(cases: Floats, week_numbers: Ints) -> Floats:
    """For weeks 1 to 52, the median of the seven weeks around it in the latest five years, smoothed over five weeks.

    Two epidemic years in five hardly lift it, and two quiet ones hardly sink it. Of two middle counts it takes the
    lower: where half of the years had an epidemic, calm in the next is the worse mistake.
    """
    known = np.where(np.isnan(cases), -1, np.arange(cases.shape[1]))
    columns = np.sort(np.nan_to_num(by_year(known, week_numbers), nan=-1), axis=0)[-YEARS:].astype(int)
    counts = around(cases, np.moveaxis(columns, 0, -1))
    median = known_median(counts.reshape(len(cases), WEEKS_A_YEAR, -1), lower=True)
    years, two = np.sum(columns >= 0, axis=0), np.sort(known_median(counts[:, :, -2:]), axis=-1)
    apart = (years == 2) & (two[..., -1] > FAR_APART * (two[..., 0] + 1))
    median = np.select([years < FEWEST_YEARS, apart], [np.nan, two[..., 0]], median)
    smooth = window_mean(median[:, np.arange(-2, WEEKS_A_YEAR + 2) % WEEKS_A_YEAR], -2, 2)[:, 2:-2]
    return np.where(np.isnan(median), np.nan, smooth)


def around(cases: Floats, columns: Ints) -> Floats:
    """The counts of the seven weeks around each row's `columns`, along a new last axis. A negative column has none."""
    padded = np.pad(cases, ((0, 0), (AROUND, AROUND + 1)), constant_values=np.nan)
    weeks = np.where(columns[..., None] < 0, -1, columns[..., None] + np.arange(2 * AROUND + 1))
    return padded[np.arange(len(cases)).reshape(-1, *[1] * (weeks.ndim - 1)), weeks]


def by_year(values: Floats | Ints, week_numbers: Ints) -> Floats:
    """Years × districts × weeks 1 to 52."""
    year = np.cumsum(np.diff(week_numbers, prepend=0) <= 0)
    table = np.full((year.max(initial=0) + 1, len(values), WEEKS_A_YEAR + 1), np.nan)
    table[year, :, week_numbers - 1] = values.T
    return table[..., :WEEKS_A_YEAR]
