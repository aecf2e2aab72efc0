import numpy as np
import pytest
from scipy import stats

from ewars.methods.season import model
from ewars.methods.season.approximation import first_guess
from ewars.methods.season.convergence import Diagnosis
from ewars.methods.season.density import Density
from ewars.methods.season.model import CountSeries, SeasonParameters
from ewars.methods.season.summary import shape
from ewars.methods.season.year import SeasonYear

YEAR, V = np.repeat([0, 1], 52), np.tile(np.arange(1, 53) * 7 / 365, 2)
CASES = np.random.default_rng(1).poisson(5 * np.exp(-np.cos(2 * np.pi * V))).astype(float)
CASES[7] = np.nan
SERIES = CountSeries.of(CASES, np.ones(104), YEAR, V)


def by_hand(amplitudes, sharpnesses, angles, base):
    within_week = V + (np.arange(1000)[:, None] - 499.5) / 1000 * 7 / 365
    wave = ((np.cos(2 * np.pi * within_week - angles[YEAR]).mean(axis=0) + 1) / 2) ** sharpnesses[YEAR]
    return np.nanmean(CASES) * np.exp(np.interp(YEAR + V, [0, 1, 2], base) + amplitudes[YEAR] * wave)


def test_the_mean_follows_the_formula_with_a_continuous_base():
    yearly = [np.array(values) for values in ([1.0, 2], [0.8, 3], [3.0, 3.4], [-1.0, 0.5, -2])]
    assert np.exp(model.log_mean(SeasonParameters(0, 0, 0, *yearly), SERIES)) == pytest.approx(
        by_hand(*yearly), rel=1e-3
    )


def test_overdispersion_is_pearsons_over_the_weeks_with_a_count():
    mean = np.nanmean(CASES)
    assert model.overdispersion(SERIES, np.full(104, mean)) == pytest.approx(np.nanvar(CASES) / mean)


@pytest.mark.parametrize("negative_binomial", [False, True])
def test_the_sampler_moves_on_the_stated_posterior(negative_binomial):
    """Its density must be SciPy's for the stated priors and likelihood, times the Jacobian taken numerically."""
    ours = Density(
        SERIES, first_guess(SERIES, negative_binomial=negative_binomial)[0], negative_binomial=negative_binomial
    )

    def natural(position):
        (scales,), (free,) = ours.values(position[None])
        return np.r_[scales, *model.unpack(free, SERIES.guess)[:3], free[3:]]

    def difference(position):
        values, steps = natural(position), 1e-6 * np.eye(len(position))
        sds, alpha, (height, sharpness, angle), base = values[:3], values[3], values[4:7], values[13:]
        tau, kappa, theta = deviations = values[7:13].reshape(3, 2)
        mean = by_hand(height + tau, sharpness * np.exp(kappa), angle + theta, base)
        counts = stats.nbinom(alpha**-2, 1 / (1 + alpha**2 * mean)) if negative_binomial else stats.poisson(mean)
        density = (
            np.nansum(counts.logpmf(CASES))
            + stats.halfnorm.logpdf([*sds, alpha, height], scale=[0.5, 0.5, 0.3, 0.5, 2.5]).sum()
            + stats.lognorm.logpdf(sharpness, 0.75, scale=np.exp(0.4))
            + stats.norm.logpdf(deviations, scale=sds[:, None]).sum()
            + stats.norm.logpdf(base, scale=3).sum()
        )
        jacobian = np.linalg.slogdet([(natural(position + step) - values) / 1e-6 for step in steps])[1]
        return density + jacobian + ours.energy(position[None])[0][0]

    positions = np.random.default_rng(1).normal(size=(5, 16))
    assert np.ptp([*map(difference, positions)]) < 0.005
    slopes = [
        (ours.energy(positions + step)[0] - ours.energy(positions - step)[0]) / 2e-5 for step in 1e-5 * np.eye(16)
    ]
    assert ours.energy(positions)[1] == pytest.approx(np.transpose(slopes), abs=1e-4, rel=1e-5)


def test_a_position_out_of_all_range_has_no_density():
    density = Density(SERIES, first_guess(SERIES, negative_binomial=True)[0], negative_binomial=True)
    energy, _ = density.energy(np.array([[0.0], [1e200], [np.nan]]) * np.ones(16))
    assert np.isfinite(energy).tolist() == [True, False, False]


def test_an_interval_may_run_over_new_year():
    angles = np.random.default_rng(1).normal(2 * np.pi * 47 * 7 / 365, 0.12, 4000)
    for turns in (-1, 0):
        peak = shape(np.ones(4000), np.ones(4000), angles + 2 * np.pi * turns, SeasonYear(6)).peak_week
        assert np.round([peak.low, peak.value, peak.high]).tolist() == [50, 52, 2]


def test_a_ratio_under_two_has_no_start():
    assert shape(np.full(9, 0.6), np.ones(9), np.ones(9), SeasonYear(6)).start_week is None


@pytest.mark.parametrize("found", [(1.06, 900, 0), (1.0, 300, 0), (1.0, 900, 1), (None, None, 0)])
def test_any_fault_is_no_convergence(found):
    assert Diagnosis(1.0, 900, 0, 2000).converged
    assert not Diagnosis(*found, 2000).converged
