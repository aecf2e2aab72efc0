"""Draws from one place's posterior, and goes on until the draws can be trusted or the attempts are used up."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from math import ceil

import numpy as np
from threadpoolctl import threadpool_limits

from ewars.core.arrays import Floats
from ewars.methods.season.approximation import around, first_guess
from ewars.methods.season.convergence import CHAINS, Diagnosis
from ewars.methods.season.density import SCALES, Density, scale_positions
from ewars.methods.season.hamiltonian import Move, Pace
from ewars.methods.season.model import CountSeries, SeasonParameters, unpack

ATTEMPTS = (1, 2, 4)
"""How many times the draws each attempt keeps."""
_ACCEPTANCE, _PILOT_ACCEPTANCE = 0.9, 0.8
"""The share of moves that should be accepted. More means shorter steps."""
_WARMUP, _PILOT = 30, 60
_PATH, _MOST_LEAPS = 2.3, 32
"""A move goes about this many posterior SDs, in as many leaps as that takes."""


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
    random = np.random.default_rng(seed)
    # The matrices are small: threads would only wait for one another, and make the sums depend on their number.
    with threadpool_limits(1), np.errstate(all="ignore"):
        near, scales = first_guess(series, negative_binomial=negative_binomial)
        density = Density(series, near, negative_binomial=negative_binomial)
        start = np.tile(np.r_[scale_positions(scales), np.zeros(len(near.pull))], (CHAINS, 1))
        covariance = np.diag(np.r_[0.5, 0.5, 0.5, 0.05, np.ones(len(near.pull))])
        positions, _ = _run(density, start, covariance, random, _WARMUP, _PILOT // 2, _PILOT_ACCEPTANCE)
        scales, free = _values(density, positions)
        acceptance, moves = _ACCEPTANCE, 1
        for times in ATTEMPTS:
            near = around(np.median(free, axis=0), np.median(scales[:, 3]) * negative_binomial, series)
            density = Density(series, near, negative_binomial=negative_binomial)
            start[:, :SCALES] = np.median(positions[:, :SCALES], axis=0)
            pilot, _ = _run(density, start, covariance, random, _WARMUP, _PILOT * times, _PILOT_ACCEPTANCE)
            covariance = _spread_of(pilot, covariance)
            # The chains start far apart, so that R-hat can tell if they do not find each other.
            starts = pilot.mean(axis=0) + random.uniform(-2, 2, start.shape) @ np.linalg.cholesky(covariance).T
            length = draws * times // CHAINS * moves
            positions, divergences = _run(density, starts, covariance, random, 2 * _WARMUP, length, acceptance)
            scales, free = _values(density, positions[::moves])
            parameters = unpack(free, series.guess)
            diagnosis = Diagnosis.of(watched_values(parameters, scales[:, : 3 + negative_binomial]), divergences)
            if diagnosis.converged or give_up(parameters):
                break
            # Divergences call for shorter steps, and chains that mix slowly for two moves to each draw.
            acceptance = 1 - (1 - acceptance) / (3 if divergences else 1)
            moves = moves if diagnosis.mixed else 2
    return Posterior(parameters, scales, diagnosis)


def watched_values(parameters: SeasonParameters, scales: Floats) -> Floats:
    """Every parameter, as draws by parameters. The exponents have long tails, so they enter as logarithms."""
    logs = parameters._replace(sharpness=np.log(parameters.sharpness), sharpnesses=np.log(parameters.sharpnesses))
    return np.column_stack([*logs, scales])


def _run(
    density: Density,
    start: Floats,
    covariance: Floats,
    random: np.random.Generator,
    warmup: int,
    length: int,
    acceptance: float,
) -> tuple[Floats, int]:
    """The positions of one chain after another, and how many moves diverged. The warm-up finds the step."""
    root, position, kept = np.linalg.cholesky(covariance), start, []
    move = Move((CHAINS, 1, start.shape[1]), random, standardised=True)
    here = tried = density.energy(position)

    def energy(shift: Floats) -> tuple[Floats, Floats]:
        nonlocal tried
        tried = density.energy(position + shift[:, 0] @ root.T) if shift.any() else here
        return tried[0][:, None], (tried[1] @ root)[:, None]

    for at in range(-warmup, length):
        leaps, tuning = round(min(_PATH / move.step[0], _MOST_LEAPS)), (0.1 - 0.5 * at / warmup) * (at < 0)
        shift = move.shift(energy, Pace(leaps, acceptance, tuning, 1.2 * _PATH))[:, 0]
        moved = np.asarray(shift.any(axis=1))
        here = np.where(moved, tried[0], here[0]), np.where(moved[:, None], tried[1], here[1])
        kept.append(position := position + shift @ root.T)
    return np.stack(kept[warmup:], axis=1).reshape(-1, start.shape[1]), int(move.divergences.sum())


def _values(density: Density, positions: Floats) -> tuple[Floats, Floats]:
    """A few draws at a time, since each needs a matrix of its own."""
    scales, free = zip(*map(density.values, np.array_split(positions, ceil(len(positions) / 100))), strict=True)
    return np.concatenate(scales), np.concatenate(free)


def _spread_of(positions: Floats, earlier: Floats) -> Floats:
    """Their covariance. The fewer the positions, the less its correlations are believed."""
    covariance, believed = np.cov(positions.T), len(positions) / (len(positions) + 8 * positions.shape[1])
    return 0.9 * (believed * covariance + (1 - believed) * np.diag(np.diag(covariance))) + 0.1 * earlier
