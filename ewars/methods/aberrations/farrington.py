"""The improved Farrington algorithm, from "An improved algorithm for outbreak detection in multiple surveillance
systems" (2013). Each week is compared with a quasi-Poisson regression on the years before it.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ewars.core.arrays import Floats, Ints, Mask
from ewars.methods.aberrations.bounds import Bounds
from ewars.methods.aberrations.quasi_poisson import Design, Fit, fit
from ewars.methods.negative_binomial import quantile

FEWEST_YEARS, YEARS_FOR_TREND = 2, 3
"""A year counts if it has a count in the window around the judged week."""
FEWEST_SHARE = 0.6
"""A baseline also needs this share of the counts that two whole years would give it."""
_AT_ONCE = 256
"""So many fits are worked out at once, so that they stay in the processor's cache."""


@dataclass(frozen=True)
class Parameters:
    window: int = 3
    periods: int = 10
    skip_weeks: int = 26
    alpha: float = 0.01
    trend: bool = True
    outbreak_residual: float = 2.58
    """A past week whose residual is above this is taken for an outbreak, and weighs less."""


def farrington(
    cases: Floats, exposure: Floats | None, years_back: Ints, parameters: Parameters, wanted: Mask
) -> Bounds:
    """The bounds of the `wanted` cells. `cases` is NaN in the weeks that no baseline may use.

    `years_back` has a row for each week: how many weeks before it the same date lies, in each earlier year.
    """
    before = int(years_back.max()) + parameters.window
    past = np.pad(
        cases if exposure is None else np.where(exposure > 0, cases, np.nan),
        ((0, 0), (before, 0)),
        constant_values=np.nan,
    )
    people = None if exposure is None else np.pad(np.nan_to_num(exposure), ((0, 0), (before, 0)))
    expected, dispersion = np.full((2, *cases.shape), np.nan)
    patterns, pattern_of = np.unique(years_back, axis=0, return_inverse=True)
    for number, pattern in enumerate(patterns):
        design = baseline_design(tuple(pattern.tolist()), parameters)
        far_enough = np.arange(cases.shape[1]) >= pattern[FEWEST_YEARS - 1] - parameters.window
        cells = np.argwhere(wanted & (pattern_of.ravel() == number) & far_enough)
        in_window = (np.abs(design.lags[:, None] - pattern) <= parameters.window).astype(float)
        fewest = np.sum(design.lags <= pattern[FEWEST_YEARS - 1] + parameters.window) * FEWEST_SHARE
        for start in range(0, len(cells), _AT_ONCE):
            rows, columns = cells[start : start + _AT_ONCE].T
            weeks = (rows * past.shape[1] + columns + before)[:, None] - design.lags
            counts = past.take(weeks)
            years = np.sum(~np.isnan(counts) @ in_window > 0, axis=1)
            now = 1.0 if exposure is None else exposure[rows, columns, None]
            relative = np.ones((1, 1)) if people is None else people.take(weeks) / np.where(now > 0, now, np.inf)
            found = _fit_baseline(design, counts, relative, parameters, (years >= YEARS_FOR_TREND) & parameters.trend)
            enough = (years >= FEWEST_YEARS) & (np.sum(~np.isnan(counts), axis=1) >= fewest) & (np.ravel(now) > 0)
            expected[rows, columns], dispersion[rows, columns] = np.where(enough, found, np.nan)
    # The negative binomial with the regression's mean and variance.
    mean = np.maximum(expected, 1e-12)
    return Bounds(expected, quantile(1 - parameters.alpha, mean, np.maximum(dispersion - 1, 1e-9) / mean))


@lru_cache(maxsize=256)
def baseline_design(years_back: tuple[int, ...], parameters: Parameters) -> Design:
    """The windows around the same date are period 0. The weeks between two windows are shared among the others."""
    window, others = parameters.window, parameters.periods - 1
    lags = np.arange(years_back[-1] + window, parameters.skip_weeks, -1)
    periods = np.zeros(len(lags), dtype=np.int64)
    for later, earlier in zip((0, *years_back), years_back, strict=False):
        between = np.arange(earlier - window - 1, later + window, -1)
        for period, own in enumerate(np.array_split(between, others) if others else [between], start=1):
            periods[np.isin(lags, own)] = period if others else -1
    return Design(lags[periods >= 0], periods[periods >= 0])


def _fit_baseline(design: Design, counts: Floats, exposure: Floats, parameters: Parameters, trend: Mask) -> Floats:
    """The expected count and the dispersion. A trend is dropped if it leads above every count of the baseline."""
    known, counts = 1.0 - np.isnan(counts), np.nan_to_num(counts)
    exposure = np.broadcast_to(exposure, counts.shape)
    found = _without_outbreaks(fit(design, counts, exposure, known, trend), exposure, parameters)
    results = np.array([found.rate, found.dispersion])
    if (again := trend & (~found.has_trend | (found.rate > counts.max(axis=1)))).any():
        level = fit(design, counts[again], exposure[again], known[again], ~trend[again])
        level = _without_outbreaks(level, exposure[again], parameters)
        results[:, again] = level.rate, level.dispersion
    return results


def _without_outbreaks(first: Fit, exposure: Floats, parameters: Parameters) -> Fit:
    """Fits again, with a past outbreak's weeks weighted by the inverse square of their residuals."""
    residuals = first.anscombe_residuals()
    weights = first.weights / np.where(residuals > parameters.outbreak_residual, residuals, 1) ** 2
    weights *= (first.weights.sum(axis=1) / np.maximum(weights.sum(axis=1), 1e-300))[:, None]
    return fit(first.design, first.counts, exposure, weights, first.has_trend, first.slope)
