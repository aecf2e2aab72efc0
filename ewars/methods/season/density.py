"""The posterior density of a place that is fitted by itself, and its gradient. Arrays have a row for each chain.

Yearly deviations make a posterior that is hard for a sampler in two ways: a funnel where cases are few, and a thin
ridge where they are many. So the sampler moves in standard scores: for given SDs, the `Approximation` says where the
other parameters lie and how they scatter. That is a change of variables, with its Jacobian; the posterior is exact.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import digamma, expit, gammaln, log_expit

from ewars.core.arrays import Floats
from ewars.methods.season import model
from ewars.methods.season.approximation import Approximation, inverse_root, times
from ewars.methods.season.likelihood import by_base, by_year, size_of, year_by_year, yearly_terms
from ewars.methods.season.model import CountSeries

SCALES = 4
"""A position starts with the SDs of τ, κ and θ, and α; the standard scores follow."""
_SCALE_PRIORS = np.r_[model.YEARLY_SDS, model.EXTRA_SD]
_SCALE_BENDS = _SCALE_PRIORS / 2
"""A scale moves as itself above about this value, and as its logarithm below."""
_LARGEST_SCALE = 50.0
"""A hundred prior SDs. Beyond it the density is taken as zero, since it could not be worked out."""


class _Located(NamedTuple):
    """Where a position lies. `centre` and `standard` are in units of the `prior` SDs."""

    scales: Floats
    prior: Floats
    information: Floats
    root: Floats
    centre: Floats
    standard: Floats


def scale_positions(scales: Floats) -> Floats:
    """The start of a position, for given SDs and α."""
    return np.log(np.expm1(scales / _SCALE_BENDS))


class Density:
    def __init__(self, series: CountSeries, near: Approximation, *, negative_binomial: bool) -> None:
        self._near, self._negative_binomial = near, negative_binomial
        self._years, self._guess = by_year([series]), series.guess
        self._counts, self._weeks = np.unique(series.cases, return_counts=True)
        self._fixed_priors = model.prior_scales(np.zeros(3), series.years)
        self._governed = np.array([model.prior_scales(one, series.years) - self._fixed_priors for one in np.eye(3)])
        """Marks the numbers whose prior has each of the three SDs."""
        self._normal = np.ones(len(near.pull))
        self._normal[[0, 2]] = 0
        """Marks the numbers whose prior is normal: all but those of T and Θ."""
        self._half_lower = np.tri(len(near.pull)) - np.eye(len(near.pull)) / 2

    def values(self, positions: Floats) -> tuple[Floats, Floats]:
        """The scales, and the unbounded numbers of `model.unpack`."""
        at = self._located(positions)
        return at.scales, at.prior * at.standard

    def energy(self, positions: Floats) -> tuple[Floats, Floats]:
        """Minus the logarithm of the density, up to a constant, and its gradient. Infinite where there is none."""
        possible = np.isfinite(positions).all(axis=1) & (positions[:, :SCALES].max(axis=1) < 2 * _LARGEST_SCALE)
        positions = np.where(possible[:, None], positions, 0)
        at = self._located(positions)
        free, scales = at.prior * at.standard, at.scales
        logarithm, by_free, by_extra = self._likelihood(free, scales[:, 3] * self._negative_binomial)
        logarithm, by_free = self._with_shape_priors(free, logarithm, by_free)
        normal = self._normal * at.standard
        logarithm -= (np.vecdot(normal, normal) + ((scales / _SCALE_PRIORS) ** 2).sum(axis=1)) / 2
        logarithm += log_expit(positions[:, :SCALES]).sum(axis=1) + np.log(np.einsum("cii->ci", at.root)).sum(axis=1)

        by_scores = times(at.root, at.prior * by_free - normal)
        by_log_prior = by_free * free + self._through_the_root(at, positions[:, SCALES:], by_scores)
        by_scales = np.column_stack([by_log_prior @ self._governed.T / scales[:, :3], by_extra])
        steepness = expit(positions[:, :SCALES])
        by_scales = (by_scales - scales / _SCALE_PRIORS**2) * _SCALE_BENDS * steepness + 1 - steepness
        return np.where(possible, -logarithm, np.inf), -np.concatenate([by_scales, by_scores], axis=1)

    def _located(self, positions: Floats) -> _Located:
        scales = _SCALE_BENDS * np.logaddexp(0, positions[:, :SCALES])
        prior = self._fixed_priors + scales[:, :3] @ self._governed
        information = prior[:, :, None] * self._near.information * prior[:, None, :]
        root = inverse_root(information)
        centre = times(root.mT, times(root, prior * self._near.pull))
        return _Located(scales, prior, information, root, centre, centre + times(root.mT, positions[:, SCALES:]))

    def _through_the_root(self, at: _Located, scores: Floats, by_scores: Floats) -> Floats:
        """How the log density changes with the logarithm of each prior SD, because the standard scores' meaning does.

        The derivative of a Cholesky factor is that of Murray, "Differentiation of the Cholesky decomposition" (2016).
        """
        by_pull = times(at.root.mT, by_scores)
        inner = self._half_lower * scores[:, :, None] * by_scores[:, None, :]
        inner = inner + inner.mT + np.eye(scores.shape[1])
        scatter = np.einsum("cji,cji->ci", at.root, inner @ (at.root @ at.information))
        shift = by_pull * times(at.information, at.centre) + at.centre * times(at.information, by_pull)
        return by_pull * at.prior * self._near.pull - shift - scatter

    def _likelihood(self, free: Floats, extra: Floats) -> tuple[Floats, Floats, Floats]:
        """Its logarithm, and the derivatives of that by the unbounded numbers and by α."""
        size = size_of(extra)
        terms = yearly_terms(year_by_year(model.unpack(free, self._guess)), self._years, size[:, None, None])
        logarithm, amplitude, sharpness, angle, first, last, zeros = np.sum(terms, axis=2)
        usual = [amplitude * expit(free[:, 0] / model.BEND), sharpness, angle / np.cosh(free[:, 2] / np.pi) ** 2]
        yearly = (terms.by_amplitude, terms.by_log_sharpness, terms.by_angle)
        by_free = np.column_stack([*usual, *yearly, by_base(terms.by_first_base, terms.by_last_base)])
        if not self._negative_binomial:
            return logarithm, by_free, np.zeros_like(extra)
        each, counts = size[:, None], self._counts
        logarithm = logarithm + (gammaln(counts + each) - gammaln(each) - counts * np.log(each)) @ self._weeks
        by_size = (digamma(counts + each) - digamma(each)) @ self._weeks - zeros - (first + last) / size
        return logarithm, by_free, -2 * extra * size**2 * by_size

    @staticmethod
    def _with_shape_priors(free: Floats, logarithm: Floats, by_free: Floats) -> tuple[Floats, Floats]:
        """Adds the half-normal prior of T and the uniform one of Θ, as densities of their unbounded numbers."""
        height, turn = free[:, 0] / model.BEND, free[:, 2] / np.pi
        amplitude, steepness = model.BEND * np.logaddexp(0, height) / model.AMPLITUDE_SD, expit(height)
        by_free[:, 0] += (1 - steepness) / model.BEND - amplitude * steepness / model.AMPLITUDE_SD
        by_free[:, 2] -= 2 * np.tanh(turn) / np.pi
        return logarithm + log_expit(height) - amplitude**2 / 2 - 2 * np.logaddexp(turn, -turn), by_free
