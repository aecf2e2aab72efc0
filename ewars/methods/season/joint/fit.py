"""Draws from the joint posterior until the draws can be trusted, and sums them up."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from threadpoolctl import threadpool_limits

from ewars.core.arrays import Floats
from ewars.core.progress import SILENT, Progress
from ewars.core.weeks import WEEKS_A_YEAR
from ewars.methods.season import model
from ewars.methods.season.approximation import first_guess
from ewars.methods.season.convergence import CHAINS, Diagnosis
from ewars.methods.season.hamiltonian import Pace
from ewars.methods.season.joint import pooling
from ewars.methods.season.joint.chains import Chains
from ewars.methods.season.joint.likelihood import Likelihood
from ewars.methods.season.joint.nearness import patterns
from ewars.methods.season.joint.pooling import ANGLE, Pooling, mean_angle, wrapped
from ewars.methods.season.joint.shared import COORDINATES, SharedFit, change_of, effect_of
from ewars.methods.season.model import CountSeries
from ewars.methods.season.sampling import Posterior, watched_values
from ewars.methods.season.summary import PlaceFit, is_hopeless, sum_up
from ewars.methods.season.year import SeasonYear

ATTEMPTS = ((2, Pace(3, 0.8)), (4, Pace(4, 0.9)), (8, Pace(5, 0.95)))
"""The sweeps for each draw that is kept, and the pace of the moves if they are tuned anew."""
LEFT_UNSOUND = 0.02
"""A longer run takes in every place, so it is not made for this share of them or less. They keep their mark."""
_WARMUP = 250


@dataclass(frozen=True, eq=False)
class Together:
    """The places to fit, and what is known of them beside their counts. No covariate may be constant or missing."""

    series: Sequence[CountSeries]
    crude_p: Floats
    """For each place, the p-value of the crude test that vouches for its season."""
    correlation: Floats
    covariates: Mapping[str, Floats] = field(default_factory=dict)
    """A value for each place."""
    anomalies: Mapping[str, Floats] = field(default_factory=dict)
    """Places by years."""


class Draws(NamedTuple):
    """One draw of each chain, or all the draws of one chain after another."""

    numbers: Floats
    extra: Floats
    shared: Floats
    sds: Floats


def fit_together(
    given: Together, year: SeasonYear, seed: int, draws: int, negative_binomial: bool, progress: Progress = SILENT
) -> tuple[list[PlaceFit], SharedFit]:
    """A place's fit is sound only if the shared numbers have converged as well as its own."""
    pooled = _pooling_of(given)
    with threadpool_limits(1):
        chains = _start_chains(given.series, pooled, np.random.default_rng(seed), negative_binomial)
        rows: list[Draws] = []
        for sweeps, new_pace in ATTEMPTS:
            if not rows:
                _tune(chains, pace := new_pace, progress)
            rows += _run_chains(chains, draws // CHAINS - len(rows), sweeps, pace, progress)
            kept, (own, everywhere) = _by_chain(rows), chains.divergences
            # The overall angle may differ by whole turns, and the field counts only in sums that are watched.
            named = ~np.isin(pooled.shared_kinds, np.r_[pooling.FIELD, pooling.OVERALL[ANGLE]])
            watched = np.c_[kept.shared[:, named], kept.sds[:, : pooling.ESTIMATED]]
            shared, fits = Diagnosis.of(watched, everywhere), []
            for at, series in enumerate(given.series):
                posterior = _of_place(kept, at, pooled, shared, int(own[at]), negative_binomial)
                hopeless = is_hopeless(posterior.parameters, year, given.crude_p[at])
                fits.append(sum_up(posterior, series, year, hopeless=hopeless))
            unsound = [fit.diagnosis for fit in fits if fit.verdict == "not-converged"]
            if len(unsound) <= LEFT_UNSOUND * len(fits):
                break
            # A run that was merely too short goes on, and every second of its draws stays.
            too_short = all(found.ess and not found.divergences for found in unsound)
            rows = rows[1::2] if too_short else []
    national = zip(*(kept.shared[:, pooled.shared_kinds == kind].T for kind in pooling.NATIONAL[:3]), strict=True)
    years = tuple(change_of(own) if any(fit.years[at] for fit in fits) else None for at, own in enumerate(national))
    covariates = {**given.covariates, **given.anomalies}
    effects = kept.shared[:, pooled.shared_kinds == pooling.EFFECT].T.reshape(len(covariates), 3, shared.draws)
    return fits, SharedFit(shared, tuple(map(effect_of, covariates, covariates.values(), effects)), years)


def _pooling_of(given: Together) -> Pooling:
    places, years = len(given.series), given.series[0].years
    weeks = np.max([np.bincount(series.year, series.seen) for series in given.series], axis=0)
    return Pooling(
        weeks > WEEKS_A_YEAR / 4,
        mean_angle(np.array([series.guess for series in given.series])),
        patterns(given.correlation, [values for name, values in given.covariates.items() if name in COORDINATES]),
        np.reshape([(values - values.mean()) / values.std() for values in given.covariates.values()], (-1, places)),
        np.reshape([values / values.std() for values in given.anomalies.values()], (-1, places, years)),
    )


def _start_chains(
    places: Sequence[CountSeries], pooled: Pooling, random: np.random.Generator, negative_binomial: bool
) -> Chains:
    """Each chain has each place at a rough draw from its separate posterior, so that none starts out pooled."""
    numbers, extra = np.zeros((CHAINS, len(places), len(pooled.own_kinds))), np.zeros((CHAINS, len(places)))
    for at, series in enumerate(places):
        near, scales = first_guess(series, negative_binomial=negative_binomial)
        covariance = np.linalg.inv(near.information + np.diag(model.prior_scales(scales[:3], series.years) ** -2))
        free = random.multivariate_normal(covariance @ near.pull, covariance / 4, CHAINS, method="cholesky")
        middle = series.guess + (covariance @ near.pull)[ANGLE]
        free[:, ANGLE] += series.guess - middle + wrapped(middle - pooled.centre)
        level = free[:, 3 + 3 * series.years :].mean(axis=1, keepdims=True)
        numbers[:, at], extra[:, at] = np.c_[free - level * pooled.to_free[-1], level], scales[3] * negative_binomial
    return Chains(Likelihood(places, pooled), pooled, numbers, extra, random)


def _tune(chains: Chains, pace: Pace, progress: Progress) -> None:
    """Lets the chains settle, and finds the steps that suit the `pace`."""
    for at in progress.track(range(_WARMUP), "Preparing to fit the places together", _WARMUP):
        chains.sweep(pace._replace(tuning=0.33 - 0.3 * at / _WARMUP))
        if at % 25 == 10 and at < 0.7 * _WARMUP:
            chains.update_information()


def _run_chains(chains: Chains, length: int, sweeps: int, pace: Pace, progress: Progress) -> list[Draws]:
    rows = []
    for _ in progress.track(range(length), "Fitting the places together", length):
        for _ in range(sweeps):
            chains.sweep(pace)
        rows.append(Draws(chains.numbers.astype(np.float32), chains.extra, chains.shared[:, 0], chains.sds))
    return rows


def _by_chain(rows: Sequence[Draws]) -> Draws:
    return Draws(*(np.stack(values, axis=1).reshape(-1, *values[0].shape[1:]) for values in zip(*rows, strict=True)))


def _of_place(
    kept: Draws, at: int, pooled: Pooling, shared: Diagnosis, divergences: int, negative_binomial: bool
) -> Posterior:
    numbers = kept.numbers[:, at].astype(float)
    middle = mean_angle(numbers[:, ANGLE])
    numbers[:, ANGLE] = middle + wrapped(numbers[:, ANGLE] - middle)
    parameters, extra = pooled.parameters(numbers), kept.extra[:, at, None]
    own = Diagnosis.of(watched_values(parameters, extra[:, : int(negative_binomial)]), divergences)
    yearly = np.hypot(kept.sds[:, pooling.OWN_YEARLY[:3]], kept.sds[:, pooling.NATIONAL[:3]])
    return Posterior(parameters, np.c_[yearly, extra], own.worst_with(shared))
