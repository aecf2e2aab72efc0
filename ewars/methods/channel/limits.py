"""The endemic channel: how many cases are usual in each week of the year."""

import numpy as np

from ewars.core.arrays import Floats, Ints
from ewars.core.weeks import WEEKS_A_YEAR, slot_of_year
from ewars.methods.runs import share, window_mean

PER = 1000
"""Rates are cases per this many people."""


def incidence(cases: Floats, population: Floats) -> Floats:
    """The incidence rate: cases per 1,000 people (step 3a)."""
    return cases / population * PER


def endemic_channel(baseline_rate: Floats, week_numbers: Ints, fewest_years: int = 2) -> tuple[Floats, Floats]:
    """Mean and SD across years of the centred 7-week mean, for weeks 1 to 52 (step 2).

    Weeks outside the baseline must be NaN. A week of the year that was seen in fewer than two years has neither.
    """
    smooth = np.where(np.isnan(baseline_rate), np.nan, window_mean(baseline_rate, -3, 3))
    by_year = _by_year(smooth, week_numbers)
    years = np.sum(~np.isnan(by_year), axis=0, dtype=float)
    years[years < fewest_years] = np.nan
    mean = share(np.nansum(by_year, axis=0), years)
    return mean, np.sqrt(share(np.nansum((by_year - mean) ** 2, axis=0), years - 1))


def _by_year(values: Floats, week_numbers: Ints) -> Floats:
    """Years × districts × weeks 1 to 52."""
    year = np.cumsum(np.diff(week_numbers, prepend=0) <= 0)
    table = np.full((year.max(initial=0) + 1, len(values), WEEKS_A_YEAR + 1), np.nan)
    table[year, :, week_numbers - 1] = values.T
    return table[..., :WEEKS_A_YEAR]


def upper_limit(mean: Floats, sd: Floats, z: float, week_numbers: Ints) -> Floats:
    """The channel's limit in each of the given weeks. Week 53 has that of week 52."""
    return (mean + z * sd)[..., slot_of_year(week_numbers)]
