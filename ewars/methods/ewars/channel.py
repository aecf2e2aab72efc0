"""The endemic channel: how many cases are usual in each week of the year."""

import numpy as np

from ewars.arrays import Floats, Ints
from ewars.methods.runs import share, window_mean
from ewars.weeks import WEEKS_A_YEAR, slot_of_year

PER = 1000
"""Rates are cases per this many people."""


def incidence(cases: Floats, population: Floats) -> Floats:
    """Step 3a."""
    return cases / population * PER


def endemic_channel(baseline_rate: Floats, week_numbers: Ints) -> tuple[Floats, Floats]:
    """Mean and SD across years of the centred 7-week mean, for weeks 1 to 52 (step 2).

    Weeks outside the baseline must be NaN. A week of the year that was seen in fewer than two years has neither.
    """
    smooth = np.where(np.isnan(baseline_rate), np.nan, window_mean(baseline_rate, -3, 3))
    mean, sd = np.full((2, len(baseline_rate), WEEKS_A_YEAR), np.nan)
    for slot in range(WEEKS_A_YEAR):
        values = smooth[:, week_numbers == slot + 1]
        years = np.sum(~np.isnan(values), axis=1, dtype=float)
        years[years < 2] = np.nan
        mean[:, slot] = share(np.nansum(values, axis=1), years)
        sd[:, slot] = np.sqrt(share(np.nansum((values - mean[:, [slot]]) ** 2, axis=1), years - 1))
    return mean, sd


def upper_limit(mean: Floats, sd: Floats, z: float, week_numbers: Ints) -> Floats:
    """The channel's limit in each of the given weeks. Week 53 has that of week 52."""
    return (mean + z * sd)[..., slot_of_year(week_numbers)]
