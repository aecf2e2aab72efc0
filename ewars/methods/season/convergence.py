"""Whether a sampler's draws can be trusted, by the split R-hat and the effective sample size of
"Bayesian Data Analysis" (third edition, 11.4 and 11.5).
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from ewars.core.arrays import Floats

CHAINS = 4
MOST_R_HAT = 1.05
LEAST_ESS = 400


@dataclass(frozen=True)
class Diagnosis:
    """R-hat and the effective sample size are the worst of any parameter, and None if a chain never moved."""

    r_hat: float | None
    ess: float | None
    divergences: int
    draws: int

    @classmethod
    def of(cls, watched: Floats, divergences: int, chains: int = CHAINS) -> Self:
        """`watched` is draws by parameters, with one chain after another."""
        draws = watched.reshape(chains, -1, watched.shape[1])
        with np.errstate(all="ignore"):
            r_hat, ess = split_r_hat(draws).max(), np.abs(effective_sample_size(draws)).min()
        if not np.isfinite([r_hat, ess]).all():
            return cls(None, None, divergences, len(watched))
        return cls(float(r_hat), float(ess), divergences, len(watched))

    @property
    def mixed(self) -> bool:
        return (self.r_hat or np.inf) < MOST_R_HAT and (self.ess or 0) >= LEAST_ESS

    @property
    def converged(self) -> bool:
        return self.mixed and not self.divergences

    def worst_with(self, other: "Diagnosis") -> "Diagnosis":
        """The diagnosis of these parameters and the `other` ones of the same draws."""
        divergences = self.divergences + other.divergences
        if not (self.r_hat and self.ess and other.r_hat and other.ess):
            return Diagnosis(None, None, divergences, self.draws)
        return Diagnosis(max(self.r_hat, other.r_hat), min(self.ess, other.ess), divergences, self.draws)


def split_r_hat(draws: Floats) -> Floats:
    """For chains by draws by parameters. Each chain counts as two, so that a drift shows as a disagreement."""
    half = draws.shape[1] // 2
    within, overall = _variances(np.concatenate([draws[:, :half], draws[:, -half:]]))
    return np.sqrt(overall / within)


def effective_sample_size(draws: Floats) -> Floats:
    """The autocorrelations are summed in pairs, which are made positive and falling (Geyer's initial sequence)."""
    chains, length, _ = draws.shape
    spectrum = np.fft.rfft(draws - draws.mean(axis=1, keepdims=True), 2 * length, axis=1)
    covariances = np.fft.irfft((np.abs(spectrum) ** 2).mean(axis=0), axis=0)[:length] / length
    within, overall = _variances(draws)
    correlations = 1 - (within - covariances) / overall
    correlations[0] = 1
    pairs = correlations[:-1:2] + correlations[1::2]
    later = np.minimum.accumulate(np.maximum(pairs[1:], 0), axis=0)
    return chains * length / (2 * (pairs[0] + later.sum(axis=0)) - 1)


def _variances(draws: Floats) -> tuple[Floats, Floats]:
    """The mean variance within a chain, and the estimate of the posterior's variance from all of them."""
    within, length = draws.var(axis=1, ddof=1).mean(axis=0), draws.shape[1]
    return within, within * (length - 1) / length + draws.mean(axis=1).var(axis=0, ddof=1)
