"""A normal approximation of the likelihood. It only shapes the space that the sampler moves in, never its result."""

from typing import NamedTuple

import numpy as np

from ewars.core.arrays import Floats
from ewars.methods.season.model import YEARLY_SDS, CountSeries, log_mean, prior_scales, unpack

_STEPS = 40
_NUDGE = 1e-5


class Approximation(NamedTuple):
    """The log likelihood of the unbounded numbers x is about pull·x − x·information·x / 2."""

    information: Floats
    pull: Floats


def around(free: Floats, extra: float, series: CountSeries) -> Approximation:
    """A normal approximation of the posterior, by Fisher scoring at the point `free`.

    `extra` is α, and zero for Poisson counts.
    """
    nearby = free + np.vstack([np.zeros(len(free)), _NUDGE * np.eye(len(free))])
    logs = log_mean(unpack(nearby, series.guess), series)
    slopes, mean = (logs[1:] - logs[0]) / _NUDGE, np.exp(logs[0])
    damping = series.seen / (1 + extra**2 * mean)
    information = (slopes * damping * mean) @ slopes.T
    return Approximation(information, information @ free + slopes @ (damping * (series.cases - mean)))


def first_guess(series: CountSeries, *, negative_binomial: bool) -> tuple[Approximation, Floats]:
    """Climbs towards the mode in short steps. Returns the approximation there, and the SDs of τ, κ and θ with α."""
    years = series.years
    free = np.r_[1.0, np.zeros(2 + 3 * years), np.full(years + 1, -0.5)]
    sds, extra = YEARLY_SDS / 2, 0.5
    for step in range(_STEPS):
        near = around(free, extra, series)
        covariance = np.linalg.inv(near.information + np.diag(prior_scales(sds, years) ** -2))
        move = covariance @ near.pull - free
        free = free + 0.7 * move / max(1, np.abs(move).max())
        squares = (free**2 + np.diag(covariance))[3 : 3 + 3 * years].reshape(3, years)
        sds = np.clip(np.sqrt(squares.mean(axis=1)), 0.02, 3 * YEARLY_SDS)
        if step >= _STEPS // 4:
            extra = _extra(free, series) if negative_binomial else extra / 2
    return around(free, extra, series), np.r_[sds, max(extra, 0.05)]


def _extra(free: Floats, series: CountSeries) -> float:
    mean = np.exp(log_mean(unpack(free, series.guess), series))
    weight = series.seen / (1 + mean) ** 2
    return float(np.sqrt(np.clip(weight @ ((series.cases - mean) ** 2 - mean) / (weight @ mean**2), 1e-3, 4)))


def times(matrices: Floats, vectors: Floats) -> Floats:
    return (matrices @ vectors[..., None])[..., 0]


def inverse_root(information: Floats) -> Floats:
    """For each matrix, the inverse of the Cholesky factor of the identity plus it."""
    from scipy.linalg.lapack import dtrtri  # slow to import, and a build fits nothing

    roots = np.linalg.cholesky(information + np.eye(information.shape[-1])).astype(float, copy=False)
    for at in np.ndindex(roots.shape[:-2]):
        roots[at] = dtrtri(roots[at].T)[0].T
    return roots
