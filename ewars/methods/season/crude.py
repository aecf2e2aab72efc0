"""The crude analysis (report, 4.1 and 4.2), for many series at once. A curve has a column for each week of the year."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from ewars.core.arrays import Floats, Ints, Mask
from ewars.core.weeks import WEEKS_A_YEAR, slot_of_year

WINDOW = 9
FEWEST_YEARS = 2
FEWEST_CASES = 30
FEWEST_WEEKS_A_YEAR = 39
"""A year with fewer reported weeks says too little about its shape."""
SIGNIFICANT = 0.05
FEWEST_RANKS = 5
_LEAST_SCATTER = 0.05
"""The scatter is taken to be at least this, so that a ripple of a percent is no season, however exactly it comes back.
"""


@dataclass(frozen=True, eq=False)
class Crude:
    """An entry for each series. Weeks are numbered from 1 to 52, and are NaN for a series without a clear season."""

    curve: Floats
    mean: Floats
    enough: Mask
    """It has the years and the cases to tell."""
    p: Floats
    """The p-value of the test that no shape comes back year after year."""
    peak: Floats
    start: Floats
    end: Floats
    """The last week of the last window after the peak that is above the mean: the mirror of `start`."""
    second_peak: Floats
    """Where there are two high seasons a year."""


@dataclass(frozen=True)
class RankCorrelation:
    rho: float
    p: float
    places: int


def without_outbreaks(cases: Floats, outbreak: Mask) -> Floats:
    """Outbreak weeks get the mean of the nearest reported week on either side. A missing week stays missing."""
    smoothed = cases.copy()
    for row in np.flatnonzero(outbreak.any(axis=1)):
        reported = ~np.isnan(cases[row])
        sporadic, replaced = np.flatnonzero(reported & ~outbreak[row]), np.flatnonzero(reported & outbreak[row])
        after = np.searchsorted(sporadic, replaced)
        sides = np.clip([after - 1, after], 0, len(sporadic) - 1)
        smoothed[row, replaced] = cases[row, sporadic[sides]].mean(axis=0) if sporadic.size else np.nan
    return smoothed


def crude_analysis(cases: Floats, week_numbers: Ints) -> Crude:
    """The mean count by week of the year, its nine-week curve, and the curve's start and peak (report, 4.1)."""
    years = _by_year(cases, week_numbers)
    weekly = known_mean(years, axis=1)
    curve, mean = nine_week_curve(weekly), known_mean(weekly, axis=1)
    full = (~np.isnan(years)).sum(axis=2) >= FEWEST_WEEKS_A_YEAR
    enough = (full.sum(axis=1) >= FEWEST_YEARS) & (np.nansum(cases, axis=1) >= FEWEST_CASES)
    enough &= ~np.isnan(curve).any(axis=1)
    in_order = np.roll(years, -int(slot_of_year(week_numbers[0])), axis=2)
    yearly, half_yearly = _repeats(in_order, full, 1), _repeats(in_order, full, 2)
    # Two tests share one significance level, most of it going to the yearly wave.
    p = np.minimum(np.minimum(yearly / 0.8, half_yearly / 0.2), 1)
    weeks = np.full((4, len(cases)), np.nan)
    for row in np.flatnonzero(enough & (p < SIGNIFICANT)):
        weeks[:, row] = _landmarks(curve[row], mean[row], bool(half_yearly[row] < SIGNIFICANT))
    return Crude(curve, mean, enough, p, *weeks)


def nine_week_curve(weekly_means: Floats) -> Floats:
    """The centred mean, which runs round the end of the year."""
    from scipy import ndimage  # slow to import, and few builds need it

    present = ~np.isnan(weekly_means)
    sums, weeks = (
        ndimage.convolve1d(values, np.ones(WINDOW), axis=-1, mode="wrap")
        for values in (np.where(present, weekly_means, 0), present.astype(float))
    )
    return sums / np.where(weeks > 0, weeks, np.nan)


def quietest_week(curve: Floats) -> int:
    """Where a season-year should start: the middle of the lowest stretch of the curve."""
    wider = nine_week_curve(curve)
    return 1 if np.isnan(wider).all() else int(np.nanargmin(wider)) + 1


def rank_correlation(values: Floats, latitudes: Floats, *, weeks: bool) -> RankCorrelation | None:
    """Spearman's rank correlation.

    `weeks` are first counted from the far side of the year, so that week 1 can follow week 52.
    """
    from scipy import stats  # slow to import, and every build imports this module

    known = ~np.isnan(values) & ~np.isnan(latitudes)
    values, latitudes = values[known], latitudes[known]
    if len(values) < FEWEST_RANKS or np.ptp(values) == 0 or np.ptp(latitudes) == 0:
        return None
    if weeks:
        values = (values - stats.circmean(values, WEEKS_A_YEAR) + WEEKS_A_YEAR / 2) % WEEKS_A_YEAR
    result = stats.spearmanr(values, latitudes)
    return RankCorrelation(float(result.statistic), float(result.pvalue), len(values))


def known_mean(values: Floats, axis: int) -> Floats:
    present = (~np.isnan(values)).sum(axis=axis)
    return np.nansum(values, axis=axis) / np.where(present > 0, present, np.nan)


def _by_year(cases: Floats, week_numbers: Ints) -> Floats:
    """Series by year by week of the year. Years start at the first column, and week 53 is averaged with week 52."""
    slot = slot_of_year(week_numbers)
    year = np.cumsum(np.diff(slot, prepend=slot[0]) != 0) // WEEKS_A_YEAR
    years = np.full((len(cases), year[-1] + 1, WEEKS_A_YEAR), np.nan)
    extra = week_numbers > WEEKS_A_YEAR
    years[:, year[~extra], slot[~extra]] = cases[:, ~extra]
    years[:, year[extra], -1] = known_mean(np.stack([years[:, year[extra], -1], cases[:, extra]]), axis=0)
    return years


def _repeats(years: Floats, full: Mask, waves: int) -> Floats:
    """The p-value of "no shape with this many waves a year comes back". `years` have their weeks in order of time.

    Each year's wave is a point in the plane, and their mean is set against their scatter. Weeks that are alike because
    they are neighbours, as in one long outbreak, therefore do not pass for a season; nor does a trend.
    """
    values = np.log(years + 0.25 * known_mean(years.reshape(len(years), -1), axis=1)[:, None, None] + 1e-9)
    level = np.where(full, known_mean(values, axis=2), np.nan)
    steps = np.pad(np.diff(level, axis=1), ((0, 0), (1, 1)), constant_values=np.nan)
    slope = np.nan_to_num(known_mean(np.stack([steps[:, :-1], steps[:, 1:]]), axis=0))
    time = (np.arange(WEEKS_A_YEAR) + 0.5) / WEEKS_A_YEAR - 0.5
    shape = np.nan_to_num(values - level[..., None] - slope[..., None] * time)
    wave, count = shape @ np.exp(2j * np.pi * waves * time), np.maximum(full.sum(axis=1), 2)
    usual = wave.sum(axis=1) / count
    scatter = (np.abs(wave - usual[:, None]) ** 2 * full).sum(axis=1) / (count - 1)
    return special.fdtrc(2, 2 * (count - 1), count * np.abs(usual) ** 2 / (scatter + _LEAST_SCATTER))


def _landmarks(curve: Floats, mean: float, may_have_two: bool) -> tuple[float, float, float, float]:
    """The peak, the start and end of the high season, and a second peak."""
    weeks = np.roll(np.arange(WEEKS_A_YEAR), -int(curve.argmin()))
    height = curve[weeks] - mean
    if height.max() <= 0:
        return np.nan, np.nan, np.nan, np.nan
    above, top = np.flatnonzero(height > 0), int(height.argmax())
    # A second peak is above the mean, and stands out from the dip between the two by a third of the whole range.
    dips = np.r_[np.minimum.accumulate(height[top::-1])[:0:-1], np.minimum.accumulate(height[top:])]
    prominence = np.where(height > 0, height - dips, 0)
    second = weeks[prominence.argmax()] + 1 if may_have_two and prominence.max() > np.ptp(height) / 3 else np.nan
    last_above = top + int(np.argmin(np.r_[height[top:] > 0, False])) - 1
    start = weeks[above[0]] - WINDOW // 2
    end = start + min(last_above - above[0] + WINDOW, WEEKS_A_YEAR) - 1
    return weeks[top] + 1, start % WEEKS_A_YEAR + 1, end % WEEKS_A_YEAR + 1, second
