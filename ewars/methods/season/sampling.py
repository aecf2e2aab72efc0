"""Draws from one place's posterior, and goes on until the draws can be trusted or the attempts are used up."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
from threadpoolctl import threadpool_limits

from ewars.core.arrays import Floats
from ewars.methods.season.approximation import around, first_guess
from ewars.methods.season.model import CountSeries, SeasonParameters, unpack

CHAINS = 4
MOST_R_HAT = 1.05
LEAST_ESS = 400
ATTEMPTS = ((1, 0.9), (2, 0.97), (4, 0.99))
"""How many times the draws, and which share of steps should be accepted: more means shorter steps."""
_WARMUP, _PILOT = 100, 150


@dataclass(frozen=True)
class Diagnosis:
    """R-hat and the effective sample size are the worst of any parameter, and None if a chain never moved."""

    r_hat: float | None
    ess: float | None
    divergences: int
    draws: int

    @property
    def converged(self) -> bool:
        return (self.r_hat or np.inf) < MOST_R_HAT and (self.ess or 0) >= LEAST_ESS and not self.divergences

    def worst_with(self, other: "Diagnosis") -> "Diagnosis":
        """The diagnosis of these parameters and the `other` ones of the same draws."""
        divergences = self.divergences + other.divergences
        if not (self.r_hat and self.ess and other.r_hat and other.ess):
            return Diagnosis(None, None, divergences, self.draws)
        return Diagnosis(max(self.r_hat, other.r_hat), min(self.ess, other.ess), divergences, self.draws)


@dataclass(frozen=True, eq=False)
class Posterior:
    parameters: SeasonParameters
    scales: Floats
    """For each draw, the SDs of τ, κ and θ; and α, which is only its prior for Poisson counts."""
    diagnosis: Diagnosis


def sample(
    series: CountSeries,
    seed: Sequence[int],
    draws: int,
    *,
    negative_binomial: bool,
    give_up: Callable[[SeasonParameters], bool] = lambda _: False,
) -> Posterior:
    """`draws` is for all chains together, at the first attempt. `give_up` can tell that a longer run is of no use."""
    from ewars.methods.season import nuts

    random = np.random.default_rng(seed)
    # The matrices are small: threads would only wait for one another, and make the sums depend on their number.
    with threadpool_limits(1):
        near, scales = first_guess(series, negative_binomial=negative_binomial)
        start = np.r_[nuts.scale_positions(scales), np.zeros(len(near.pull))]
        variances = np.r_[0.5, 0.5, 0.5, 0.05, np.ones(len(near.pull))]
        run = partial(nuts.run_chain, series, random=random, warmup=_WARMUP, negative_binomial=negative_binomial)
        last = run(near, start, variances, draws=_PILOT, acceptance=0.8)
        for times, acceptance in ATTEMPTS:
            near = around(np.median(last.free, axis=0), np.median(last.scales[:, 3]) * negative_binomial, series)
            start[: nuts.SCALES] = np.median(last.positions[:, : nuts.SCALES], axis=0)
            pilot = run(near, start, variances, draws=_PILOT * times, acceptance=acceptance)
            centre, variances = pilot.positions.mean(axis=0), 0.9 * pilot.positions.var(axis=0) + 0.1 * variances
            starts = centre + np.sqrt(variances) * random.uniform(-2, 2, (CHAINS, len(centre)))
            chains = [run(near, own, variances, draws=draws * times // CHAINS, acceptance=acceptance) for own in starts]
            last = nuts.Chain(*map(np.concatenate, zip(*chains, strict=True)))
            parameters = unpack(last.free, series.guess)
            watched = watched_values(parameters, last.scales[:, : 3 + negative_binomial])
            r_hat, ess = nuts.r_hat_and_ess(watched.reshape(CHAINS, -1, watched.shape[1]))
            diagnosis = Diagnosis(r_hat, ess, int(last.diverged.sum()), len(watched))
            if diagnosis.converged or give_up(parameters):
                break
    return Posterior(parameters, last.scales, diagnosis)


def watched_values(parameters: SeasonParameters, scales: Floats) -> Floats:
    """Every parameter, as draws by parameters. The exponents have long tails, so they enter as logarithms."""
    logs = parameters._replace(sharpness=np.log(parameters.sharpness), sharpnesses=np.log(parameters.sharpnesses))
    return np.column_stack([*logs, scales])
