"""The regressions behind the pooled model. Each has a prior, so that it gives an answer on little data, or none."""

from collections.abc import Mapping, Sequence

import numpy as np
from scipy.special import expit, gammaln

from ewars.core.arrays import Floats, Ints
from ewars.methods.channel.pooled.counts import dispersions
from ewars.methods.negative_binomial import dispersion_score
from ewars.methods.selection import helpful_inputs

PENALTY = 100.0
"""The precision of each coefficient of the expected count: a prior SD of 0.1."""
_WORKING_DISPERSION = 0.4
"""This dispersion only weighs large counts against small ones while the mean is fitted."""
_DISPERSION_PRIOR = np.array([-0.7, -0.3])
_DISPERSION_WEEKS = 15_000
"""The dispersion is fitted on this many weeks at most, which is enough for its two parameters."""
_CORRELATION_PRIOR, _CORRELATION_WEEKS = 0.45, 50
_CORRECTION_PENALTY = 1000.0
"""Outbreaks come in few, long runs, so it takes many districts and years to overrule the simulation."""


def fit_means(x: Floats, offset: Floats, counts: Floats, prior: Floats) -> Floats:
    """Ridge regression of the log of the expected count. `x` has a row for each input."""
    coefficients = prior.copy()
    for _ in range(50):
        weights, residuals = _working(coefficients @ x + offset, counts)
        information = (x * weights) @ x.T + PENALTY * np.eye(len(x))
        step = np.linalg.solve(information, x @ (weights * residuals) - PENALTY * (coefficients - prior))
        coefficients += step / max(1, np.abs(step).max())
        if np.abs(step).max() < 1e-3:
            break
    return coefficients


def helpful(
    x: Floats, offset: Floats, counts: Floats, prior: Floats, years: Ints, optional: Mapping[str, Sequence[int]]
) -> list[str]:
    """Those of the `optional` groups of rows of `x` that improve the forecast of years left out of the fit."""
    if not optional:
        return []
    full = fit_means(x, offset, counts, prior)
    weights, residuals = _working(full @ x + offset, counts)
    return helpful_inputs(x, (full - prior) @ x + residuals, weights, np.full(len(x), PENALTY), years, optional)


def _working(log_mean: Floats, counts: Floats) -> tuple[Floats, Floats]:
    mean = np.exp(log_mean)
    return mean / (1 + _WORKING_DISPERSION * mean), counts / mean - 1


def fit_dispersion(log_mean: Floats, counts: Floats) -> Floats:
    """The intercept and slope of `dispersions`, by maximum likelihood."""
    from scipy.optimize import minimize  # slow to import, and most weeks nothing is fitted

    every = len(counts) // _DISPERSION_WEEKS + 1
    log_mean, counts = log_mean[::every], counts[::every]
    mean, scale = np.exp(log_mean), len(counts) + 1

    def loss(line: Floats) -> tuple[float, Floats]:
        size, away = 1 / dispersions(log_mean, *line), line - _DISPERSION_PRIOR
        log_share = np.log(size / (size + mean))
        likelihood = gammaln(counts + size) - gammaln(size) + size * log_share - counts * np.log(size + mean)
        slope = -dispersion_score(counts, mean, 1 / size)
        slope *= np.isclose(-np.log(size), line[0] + line[1] * log_mean)
        gradient = np.array([slope.sum(), slope @ log_mean]) + 10 * away
        return (5 * away @ away - likelihood.sum()) / scale, gradient / scale

    return minimize(loss, _DISPERSION_PRIOR, jac=True, method="L-BFGS-B", options={"ftol": 0, "gtol": 1e-3}).x


def fit_correlation(scores: Floats) -> Floats:
    """Between the forecast's errors in the weeks ahead, which are the rows of `scores`."""
    complete = scores[:, ~np.isnan(scores).any(axis=0)]
    centred = complete - complete.sum(axis=1, keepdims=True) / max(complete.shape[1], 1)
    prior = _CORRELATION_PRIOR + (1 - _CORRELATION_PRIOR) * np.eye(len(scores))
    covariance = centred @ centred.T + _CORRELATION_WEEKS * prior
    correlation = covariance / np.sqrt(np.outer(np.diag(covariance), np.diag(covariance)))
    return 0.99 * correlation + 0.01 * np.eye(len(scores))


def fit_correction(log_odds: Floats, signals: Floats) -> Floats:
    """Platt scaling: the intercept and slope that make the probabilities match what happened."""
    x, unchanged = np.vstack([np.ones(len(signals)), log_odds]), np.array([0.0, 1.0])
    line = unchanged.copy()
    for _ in range(50):
        probability = expit(line @ x)
        information = (x * probability * (1 - probability)) @ x.T + _CORRECTION_PENALTY * np.eye(2)
        step = np.linalg.solve(information, x @ (signals - probability) - _CORRECTION_PENALTY * (line - unchanged))
        line += step / max(1, 4 * np.abs(step).max())
        if np.abs(step).max() < 1e-6:
            break
    return line
