"""NumPyro is the second implementation: of the model as the manual states it, of the sampler, and of its checks."""

import numpy as np
import pytest
from scipy.signal import lfilter

from ewars.methods.season.convergence import Diagnosis, effective_sample_size, split_r_hat
from ewars.methods.season.sampling import sample
from tests.support.seasons import sparse_series

numpyro = pytest.importorskip("numpyro")


@pytest.mark.parametrize(("memory", "length"), [(0, 500), (0.9, 301), (-0.4, 64)])
def test_r_hat_and_the_effective_sample_size_are_numpyros(memory, length):
    random = np.random.default_rng(1)
    draws = lfilter([1], [1, -memory], random.normal(size=(4, length, 5)), axis=1) + random.normal(0, 0.1, (4, 1, 5))
    assert split_r_hat(draws) == pytest.approx(numpyro.diagnostics.split_gelman_rubin(draws))
    assert effective_sample_size(draws) == pytest.approx(numpyro.diagnostics.effective_sample_size(draws), rel=1e-4)


def test_chains_that_never_moved_have_no_r_hat():
    assert Diagnosis.of(np.ones((400, 2)), 0) == Diagnosis(None, None, 0, 400)


def test_the_draws_are_those_of_numpyros_sampler():
    import jax
    import jax.numpy as jnp
    from numpyro import distributions as laws

    series = sparse_series(30, 250, np.random.default_rng(1), years=2, later=[-1, 1])
    year, v = series.year, series.position

    def stated():
        height = numpyro.sample("T", laws.HalfNormal(2.5))
        log_sharpness = numpyro.sample("ln K", laws.Normal(0.4, 0.75))
        angle = numpyro.sample("Θ", laws.Uniform(series.guess - np.pi, series.guess + np.pi))
        sds = numpyro.sample("SDs", laws.HalfNormal(np.array([0.5, 0.5, 0.3])))
        alpha = numpyro.sample("α", laws.HalfNormal(0.5))
        tau, kappa, theta = sds[:, None] * numpyro.sample("scores", laws.Normal().expand([3, 2]))
        base = numpyro.sample("b", laws.Normal(0, 3).expand([3]))
        wave = ((0.9994 * jnp.cos(2 * np.pi * v - angle - theta[year]) + 1) / 2) ** jnp.exp(log_sharpness + kappa[year])
        mean = series.cases.mean() * jnp.exp((1 - v) * base[year] + v * base[year + 1] + (height + tau[year]) * wave)
        numpyro.sample("cases", laws.NegativeBinomial2(mean, 1 / (alpha**2 + 1e-7)), obs=series.cases)
        parts = (height, log_sharpness, angle, height + tau, log_sharpness + kappa, angle + theta, base, sds, alpha)
        numpyro.deterministic("all", jnp.hstack(parts))

    with jax.enable_x64(True):
        kernel = numpyro.infer.NUTS(stated, target_accept_prob=0.95, init_strategy=numpyro.infer.init_to_median)
        run = numpyro.infer.MCMC(kernel, num_warmup=300, num_samples=1500, progress_bar=False)
        run.run(jax.random.key(1))
        theirs = np.asarray(run.get_samples()["all"])
    found = sample(series, [1], 2000, negative_binomial=True, give_up=lambda _: True)
    ours = np.column_stack([*found.parameters, found.scales])
    ours[:, [1, 5, 6]] = np.log(ours[:, [1, 5, 6]])
    assert found.diagnosis.mixed
    # With 500 effective draws on either side, a quartile has a standard error of about 0.09 SD.
    quartiles = [np.quantile(draws, [0.25, 0.5, 0.75], axis=0) / theirs.std(axis=0) for draws in (ours, theirs)]
    assert np.abs(quartiles[0] - quartiles[1]).max() < 0.3
    assert np.abs(quartiles[0] - quartiles[1]).mean() < 0.08
