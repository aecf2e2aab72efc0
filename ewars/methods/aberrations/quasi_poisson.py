"""Fits Farrington's regression to many series at once: a level for each period of the year, and one trend.

For a given trend, the levels have a closed form. So each fit is a search in one number, by Newton's method.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ewars.core.arrays import Floats, Ints, Mask

_STEPS, _TOLERANCE = 25, 1e-6
_STEEPEST = 40.0
"""A trend that changes the log mean by this much over the baseline has no finite best value."""
_TINY = 1e-300


@dataclass(frozen=True, eq=False)
class Design:
    """The weeks of a baseline, which are the columns of every array here."""

    lags: Ints
    """How many weeks each lies before the week that is judged."""
    periods: Ints
    """Each one's period of the year. Period 0 is that of the judged week."""

    @cached_property
    def time(self) -> Floats:
        """From -1 in the first week to 0 in the judged one."""
        return -self.lags / self.lags.max()

    @cached_property
    def in_period(self) -> Floats:
        return (self.periods[:, None] == np.arange(self.periods.max() + 1)).astype(float)

    @cached_property
    def _moments(self) -> Floats:
        return np.hstack([self.in_period * self.time[:, None] ** power for power in range(3)])

    def moments(self, weights: Floats) -> tuple[Floats, Floats, Floats]:
        """In each period: the sum of the weights, and the weighted mean and variance of the time."""
        total, first, second = np.split(weights @ self._moments, 3, axis=1)
        mean = first / (total + _TINY)
        return total, mean, np.maximum(second / (total + _TINY) - mean**2, 0)


@dataclass(frozen=True, eq=False)
class Fit:
    """A row for each series. A week that is left out has no weight."""

    design: Design
    counts: Floats
    weights: Floats
    fitted: Floats
    rate: Floats
    """The expected count of the judged week, for each unit of exposure."""
    slope: Floats
    has_trend: Mask
    """False where none was asked for, or none could be fitted."""

    @cached_property
    def dispersion(self) -> Floats:
        """Pearson's χ² over its degrees of freedom, and at least 1."""
        used = self.weights > 0
        free = used.sum(axis=1) - np.sum(used @ self.design.in_period > 0, axis=1) - self.has_trend
        pearson = np.sum(self.weights * (self.counts - self.fitted) ** 2 / (self.fitted + _TINY), axis=1)
        return np.maximum(pearson / np.maximum(free, 1), 1)

    def anscombe_residuals(self) -> Floats:
        """Standardised by the dispersion and each week's leverage."""
        design, information = self.design, self.weights * self.fitted
        total, mean, variance = design.moments(information)
        of_slope = self.has_trend / (np.sum(total * variance, axis=1) + _TINY)
        leverage = information * (
            (1 / (total + _TINY))[:, design.periods] + (design.time - mean[:, design.periods]) ** 2 * of_slope[:, None]
        )
        root = np.cbrt(self.fitted + _TINY)
        spread = root * self.dispersion[:, None] * np.maximum(1 - leverage, 1e-9)
        return 1.5 * (np.cbrt(self.counts) ** 2 - root**2) / np.sqrt(spread)


def fit(
    design: Design, counts: Floats, exposure: Floats, weights: Floats, trend: Mask, start: Floats | None = None
) -> Fit:
    """The maximum of the weighted Poisson likelihood. `trend` marks the series that get one, and `start` is a guess."""
    cases, mean_time, _ = design.moments(weights * counts)
    slope, open_ = np.zeros(len(counts)) if start is None else start * trend, np.flatnonzero(trend)
    at_risk, has_trend = weights * exposure, trend.copy()
    for _ in range(_STEPS):
        if not open_.size:
            break
        _, mean, variance = design.moments(at_risk[open_] * np.exp(slope[open_, None] * design.time))
        information = np.sum(cases[open_] * variance, axis=1)
        step = np.sum(cases[open_] * (mean_time[open_] - mean), axis=1) / (information + _TINY)
        slope[open_] += np.clip(step, -5, 5)
        lost = (information < 1e-9) | (np.abs(slope[open_]) > _STEEPEST)
        has_trend[open_[lost]] = False
        open_ = open_[~lost & (np.abs(step) > np.sqrt(_TOLERANCE))]
    has_trend[open_] = False
    slope[~has_trend] = 0
    shape = exposure * np.exp(slope[:, None] * design.time)
    levels = cases / ((weights * shape) @ design.in_period + _TINY)
    return Fit(design, counts, weights, levels[:, design.periods] * shape, levels[:, 0], slope, has_trend)
