"""What counts as an outbreak, and the signal that the model learns to forecast."""

import numpy as np

from ewars.arrays import Flags, Floats
from ewars.methods.ewars.channel import PER
from ewars.methods.runs import run_lengths, window_sum

ROUNDING = 1e-9
"""A value that equals a limit but for floating-point error is at the limit, not above or below it."""


def cases_for_outbreak(limit: Floats, population: Floats, min_cases: int) -> Floats:
    """The smallest whole count whose rate is above the limit."""
    return np.maximum(np.floor(limit * population / PER + ROUNDING) + 1, min_cases)


def outbreak_weeks(cases: Floats, threshold: Floats) -> Flags:
    """Step 3a, with the threshold of `cases_for_outbreak`, so that a printed table cannot disagree with it."""
    return np.where(np.isnan(cases + threshold), np.nan, cases >= threshold)


def outbreak_periods(outbreak_weeks: Flags, length: int) -> Flags:
    """On after `length` outbreak weeks in a row, off after as many quiet ones (step 3b). It starts off."""
    weeks = np.arange(outbreak_weeks.shape[-1])
    last_on, last_off = (
        np.maximum.accumulate(np.where(run_lengths(flags) >= length, weeks, -1), axis=-1)
        for flags in (outbreak_weeks, 1 - outbreak_weeks)
    )
    return np.where(np.isnan(outbreak_weeks), np.nan, last_on > last_off)


def outbreak_signals(periods: Flags, distance: int, window: int, cutoff: float) -> Flags:
    """Whether an outbreak period fills `cutoff` of the `window` weeks that start `distance` ahead (steps 5 and 7).

    Unknown unless the whole window was observed.
    """
    inside, observed = window_sum(periods, distance, distance + window - 1)
    return np.where(observed == window, inside / window >= cutoff - ROUNDING, np.nan)
