import numpy as np
import pytest
from scipy import stats

from ewars.methods.season import model
from ewars.methods.season.hamiltonian import Move, Pace
from ewars.methods.season.joint.chains import Chains
from ewars.methods.season.joint.likelihood import Likelihood
from ewars.methods.season.joint.pooling import Pooling
from ewars.methods.season.model import CountSeries
from tests.support.seasons import sparse_series


@pytest.mark.parametrize(("cases", "alpha", "precision"), [(300, 0.4, 0.01), (300, 0, 0.01), (90_000, 0.2, 1e-4)])
def test_the_likelihood_is_that_of_the_separate_model(cases, alpha, precision):
    random = np.random.default_rng(1)
    whole = sparse_series(30, cases, random)
    counts = np.where(np.arange(156) % 9, whole.cases, np.nan)[40:]
    series = CountSeries.of(counts, random.uniform(0.5, 1, 116), whole.year[40:], whole.position[40:])
    pooled = Pooling(np.ones(3, bool), 3.0, np.zeros((1, 0)), np.zeros((0, 1)), np.zeros((0, 1, 3)))
    numbers, extra = random.normal(0.1, 0.3, (1, 1, 17)), np.full((1, 1), alpha)

    def by_scipy(numbers):
        mean = np.exp(model.log_mean(pooled.parameters(numbers[0, 0]), series))
        law = stats.nbinom(alpha**-2, 1 / (1 + alpha**2 * mean)) if alpha else stats.poisson(mean)
        return np.nansum(law.logpmf(counts))

    likelihood = Likelihood([series], pooled)
    (here, gradient), (there, _) = likelihood(numbers, extra), likelihood(numbers / 2, extra)
    assert (here - there).item() == pytest.approx(by_scipy(numbers) - by_scipy(numbers / 2), abs=precision)
    slopes = [(by_scipy(numbers + step) - by_scipy(numbers - step)) / 2e-5 for step in 1e-5 * np.eye(17)]
    assert gradient[0, 0] == pytest.approx(slopes, abs=0.01)


def test_the_chains_draw_from_the_stated_posterior():
    """The reference is importance sampling from the priors as the manual states them, for two places and one year."""
    random, n = np.random.default_rng(1), 400_000
    v, counts = np.array([0.1, 0.35, 0.6, 0.85]), np.array([[0.0, 2, 9, 1], [1, 5, 3, 0]])
    pattern, covariate, anomaly = np.array([0.8, -0.5]), np.array([-0.3, 0.3]), np.array([0.2, 0.1])

    def normal(scale, *shape):
        return scale * random.standard_normal((n, *shape))

    own, field = np.abs(normal(0.5, 2, 1, 3)).swapaxes(0, 1)
    yearly, national = np.abs(normal(np.array([0.5, 0.5, 0.3, 1]), 2, 1, 4)).swapaxes(0, 1)
    tails = np.where([True, False, True], random.standard_t(3, (n, 2, 3)), normal(1, 2, 3))
    effect, alpha = normal(1, 1, 3), np.abs(normal(0.5, 2, 1))
    usual = normal(np.array([2.5, 0.75, 2.5]), 1, 3) + effect * covariate[:, None] + own * tails
    usual += field * normal(1, 1, 3) * pattern[:, None]
    year = normal(yearly[..., [0, 1, 2, 3, 3]], 2, 5) + normal(national[..., [0, 1, 2, 3, 3]], 1, 5)
    year[..., :3] += normal(1, 1, 3) * anomaly[:, None]
    height = 0.05 * np.logaddexp(0, (usual[..., :1] + year[..., :1]) / 0.05)
    wave = (0.9994 * np.cos(2 * np.pi * v - 3 - (usual + year[..., :3])[..., 2:]) + 1) / 2
    logs = (
        height * wave ** np.exp(0.4 + usual[..., 1:2] + year[..., 1:2]) + (1 - v) * year[..., 3:4] + v * year[..., 4:]
    )
    # Each place's level is drawn near where its counts put it, and weighted back to its prior.
    near = -np.log(np.exp(logs).mean(axis=2, keepdims=True))
    level = near + normal(0.6, 2, 1)
    mean = counts.mean(axis=1, keepdims=True) * np.exp(logs + level)
    weights = stats.nbinom.logpmf(counts, alpha**-2, 1 / (1 + alpha**2 * mean)).sum(axis=(1, 2))
    weights = np.nan_to_num(np.exp(weights + (((level - near) / 0.6) ** 2 - (level / 3) ** 2).sum(axis=(1, 2)) / 2))
    sds = np.concatenate([own, yearly, field, national], axis=2)[:, 0]
    reference = np.c_[sds, alpha[..., 0], effect[:, 0], np.tanh(usual[..., 0] / 2), np.cos(usual[..., 2])]

    places = [CountSeries.of(row, np.ones(4), np.zeros(4, int), v) for row in counts]
    pooled = Pooling(np.ones(1, bool), 3.0, pattern[:, None], covariate[None], anomaly[None, :, None])
    start = random.normal(0, 0.3, (150, 2, 9)) + 2 * np.eye(9)[0]
    chains, rows = Chains(Likelihood(places, pooled), pooled, start, np.full((150, 2), 0.3), random), []
    for at in range(-80, 90):
        chains.sweep(Pace(3, 0.8, 0.2 * (at < -40)))
        numbers = chains.numbers
        shape = np.c_[np.tanh(numbers[..., 0] / 2), np.cos(numbers[..., 2])]
        rows.append(np.c_[chains.sds[:, :14], chains.extra, chains.shared[:, 0, 3:6], shape])
    draws = np.concatenate(rows[80:])
    errors = (draws.mean(axis=0) - np.average(reference, axis=0, weights=weights)) / draws.std(axis=0)
    assert np.abs(errors).max() < 0.1


def test_a_move_into_a_wall_is_refused_and_counted():
    move = Move((4, 2, 1), np.random.default_rng(1), standardised=True)
    shift = move.shift(lambda by: (np.where(by[..., 0], [0, np.nan], 0), 0 * by), Pace(3, 0.8))
    assert (shift[:, 0].all(), shift[:, 1].any(), move.divergences.tolist()) == (True, False, [0, 4])
