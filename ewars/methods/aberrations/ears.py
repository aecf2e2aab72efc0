"""CDC's Early Aberration Reporting System, as in "Comparing syndromic surveillance detection methods: EARS' versus a
CUSUM-based methodology" (2008), with weeks for its days. Also our short-baseline check, which builds on it.
"""

from typing import Literal, TypeAlias

import numpy as np
from scipy.special import ndtri

from ewars.core.arrays import Floats, known_median
from ewars.core.weeks import WEEKS_A_YEAR
from ewars.methods.aberrations.bounds import ROUNDING, Bounds, ShortBounds
from ewars.methods.runs import share, shifted, window_sum
from ewars.methods.usual import AROUND

Variant: TypeAlias = Literal["C1", "C2", "C3"]
BASELINE_WEEKS, FEWEST_WEEKS = 7, 5
GUARD_WEEKS = 2
"""C2 and C3 skip the weeks just before, so that the start of an outbreak does not lift its own baseline."""
USUAL_ALPHA: dict[Variant, float] = {"C1": 0.001, "C2": 0.001, "C3": 0.025}
CHECK_TIMES, CHECK_MORE = 2, 3


def baseline(cases: Floats, skipped: int) -> tuple[Floats, Floats]:
    """The mean and the sample SD of the seven weeks before the `skipped` ones, of which five need a count."""
    span = (-skipped - BASELINE_WEEKS, -skipped - 1)
    (total, weeks), (squares, _) = window_sum(cases, *span), window_sum(cases**2, *span)
    weeks[weeks < FEWEST_WEEKS] = np.nan
    return total / weeks, np.sqrt(np.maximum(weeks * squares - total**2, 0) / (weeks * (weeks - 1)))


def ears(cases: Floats, variant: Variant, alpha: float) -> Bounds:
    """C1 and C2 allow z SDs above the mean. C3 adds up how far three weeks in a row lay over one SD, and allows z.

    Where the two weeks before have used that up, C3 as published sounds at any count. Here it takes one above the mean.
    """
    mean, sd = baseline(cases, 0 if variant == "C1" else GUARD_WEEKS)
    allowed = ndtri(1 - alpha)
    if variant == "C3":
        scores = np.where(sd > ROUNDING, share(cases - mean, sd), np.where(cases > mean + ROUNDING, np.inf, 0))
        excess = np.fmax(scores - 1, 0)
        left = allowed - np.fmax(shifted(excess, -1), 0) - np.fmax(shifted(excess, -2), 0)
        allowed = np.where(left > 0, 1 + left, 0)
    return Bounds(mean, mean + allowed * sd)


def short_baseline(cases: Floats) -> ShortBounds:
    """C2, made safe for counts: an SD from so few weeks is often too small, and a small rise is no outbreak.

    The SD is at least that of Poisson noise. An unusual count is over twice the mean, and over three cases more. Where
    last year had a season, it is over twice last year's, so that a season which comes again is no outbreak.
    """
    mean, sd = baseline(cases, GUARD_WEEKS)
    upper = mean + ndtri(1 - USUAL_ALPHA["C2"]) * np.maximum(sd, np.sqrt(mean))
    usual, busiest = _last_year(cases)
    upper, seasonal = np.max([upper, CHECK_TIMES * mean, mean + CHECK_MORE], axis=0), CHECK_TIMES * busiest
    # Only a rise that went half way to the limit is a season. Last year's ordinary ups and downs would blunt the check.
    season = busiest > (mean + upper) / 2
    return ShortBounds(np.where(season, np.maximum(mean, usual), mean), np.where(season, seasonal, upper), seasonal)


def _last_year(cases: Floats) -> tuple[Floats, Floats]:
    """The median of the seven weeks around the same week a year ago, and the highest of it within three weeks.

    A season may come that much earlier or later. Both are zero where last year is not known.
    """
    weeks = np.stack([shifted(cases, offset) for offset in range(-AROUND, AROUND + 1)], axis=-1)
    median = np.where(np.sum(~np.isnan(weeks), axis=-1) > AROUND, known_median(weeks, lower=True), 0)
    nearby = [np.nan_to_num(shifted(median, offset - WEEKS_A_YEAR)) for offset in range(-AROUND, AROUND + 1)]
    return nearby[AROUND], np.max(nearby, axis=0)
