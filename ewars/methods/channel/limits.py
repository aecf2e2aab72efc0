"""The endemic channel: how many cases are usual in each week of the year."""

from dataclasses import dataclass

import numpy as np

from ewars.core.arrays import Floats, Ints, Mask
from ewars.core.weeks import slot_of_year
from ewars.methods.runs import share, window_mean
from ewars.methods.usual import by_year

PER = 1000
"""Rates are cases per this many people."""
DEFAULT_Z = 1.25


@dataclass(frozen=True, eq=False)
class Baseline:
    """The weeks that a channel is made from."""

    cases: Floats
    """The counts, with NaN in the weeks that are left out."""
    population: Floats
    years: Ints
    week_numbers: Ints
    new_normal: Mask | None = None
    """Marks the weeks since a lasting change in the counts. The robust channel brings the earlier ones into line."""


def incidence(cases: Floats, population: Floats) -> Floats:
    """The incidence rate: cases per 1,000 people (step 3a)."""
    return cases / population * PER


def endemic_channel(baseline_rate: Floats, week_numbers: Ints) -> tuple[Floats, Floats]:
    """Mean and SD across years of the centred 7-week mean, for weeks 1 to 52 (step 2).

    Weeks outside the baseline must be NaN. A week of the year that was seen in fewer than two years has neither.
    """
    smooth = np.where(np.isnan(baseline_rate), np.nan, window_mean(baseline_rate, -3, 3))
    table = by_year(smooth, week_numbers)
    years = np.sum(~np.isnan(table), axis=0, dtype=float)
    years[years < 2] = np.nan
    mean = share(np.nansum(table, axis=0), years)
    return mean, np.sqrt(share(np.nansum((table - mean) ** 2, axis=0), years - 1))


def upper_limit(mean: Floats, sd: Floats, z: float, week_numbers: Ints) -> Floats:
    """The channel's limit in each of the given weeks. Week 53 has that of week 52."""
    return (mean + z * sd)[..., slot_of_year(week_numbers)]
