"""What counts as an outbreak, and the signal that the model learns to forecast."""

import math
from dataclasses import dataclass

import numpy as np

from ewars.core.arrays import Flags, Floats, Ints, Mask
from ewars.methods.channel.limits import PER
from ewars.methods.runs import long_silences, run_lengths, window_sum

ROUNDING = 1e-9
"""A value that equals a limit but for floating-point error is at the limit, not above or below it."""


@dataclass(frozen=True)
class Definition:
    """What is forecast: the settings that turn counts and a channel into signals."""

    z: float
    min_cases: int
    length: int
    distance: int
    window: int
    cutoff: float

    @property
    def horizon(self) -> int:
        """How many weeks ahead the window ends; at least one."""
        return max(self.distance + self.window - 1, 1)

    @property
    def weeks_needed(self) -> int:
        """How many weeks of the window must lie in an outbreak period."""
        return max(math.ceil((self.cutoff - ROUNDING) * self.window), 1)

    def signals(self, periods: Flags) -> Flags:
        return outbreak_signals(periods, self.distance, self.window, self.cutoff)


def cases_for_outbreak(limit: Floats, population: Floats, min_cases: int) -> Floats:
    """The smallest whole count whose rate is above the limit."""
    return np.maximum(np.floor(limit * population / PER + ROUNDING) + 1, min_cases)


def outbreak_weeks(cases: Floats, threshold: Floats) -> Flags:
    """Marks the weeks that reach the threshold (step 3a).

    It is that of `cases_for_outbreak`, so that a printed table cannot disagree with it.
    """
    return np.where(np.isnan(cases + threshold), np.nan, cases >= threshold)


def outbreak_periods(outbreak_weeks: Flags, length: int | Ints) -> Flags:
    """An outbreak period is on after `length` outbreak weeks in a row, off after as many quiet ones (step 3b).

    It starts off, and does so again after a long silence.
    """
    weeks = np.arange(outbreak_weeks.shape[-1])
    on = run_lengths(outbreak_weeks) >= length
    off = (run_lengths(1 - outbreak_weeks) >= length) | long_silences(outbreak_weeks)
    last_on, last_off = (np.maximum.accumulate(np.where(switch, weeks, -1), axis=-1) for switch in (on, off))
    return np.where(np.isnan(outbreak_weeks), np.nan, last_on > last_off)


def period_starts(periods: Flags) -> Mask:
    """The first week of each outbreak period. A gap inside one does not start another."""
    weeks = np.arange(periods.shape[-1])
    last_on, last_off = (np.maximum.accumulate(np.where(periods == state, weeks, -1), axis=-1) for state in (1, 0))
    starts = periods == 1
    starts[..., 1:] &= (last_on <= last_off)[..., :-1]
    return starts


def outbreak_signals(periods: Flags, distance: int, window: int, cutoff: float) -> Flags:
    """Whether an outbreak period fills `cutoff` of the `window` weeks that start `distance` ahead (steps 5 and 7).

    Unknown unless the whole window was observed.
    """
    inside, observed = window_sum(periods, distance, distance + window - 1)
    return np.where(observed == window, inside / window >= cutoff - ROUNDING, np.nan)
