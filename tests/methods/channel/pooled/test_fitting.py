import numpy as np
import pytest
import statsmodels.api as sm
from scipy import stats
from scipy.special import expit, ndtr

from ewars.methods.channel.pooled import fitting
from ewars.methods.channel.pooled.counts import normal_score
from ewars.methods.channel.pooled.inputs import levels, region_trend
from ewars.methods.channel.pooled.learning import best_threshold
from ewars.methods.scoring.confusion import Confusion


def counts_around(log_mean, dispersion, random):
    return random.poisson(np.exp(log_mean) * random.gamma(1 / dispersion, dispersion, len(log_mean))).astype(float)


@pytest.mark.parametrize("dispersion", [0.01, 0.3, 1])
@pytest.mark.parametrize("mean", [0.05, 1, 8, 900])
def test_the_chance_of_a_count_is_the_negative_binomial_one(mean, dispersion):
    counts = np.ceil(mean * np.array([0.3, 0.8, 1, 1.3, 2, 5]))
    exact = stats.nbinom.sf(counts - 1, 1 / dispersion, 1 / (1 + dispersion * mean))
    np.testing.assert_allclose(ndtr(normal_score(np.log(mean), dispersion, counts)), exact, atol=0.012)


def test_with_much_data_the_fit_is_that_of_statsmodels():
    random = np.random.default_rng(1)
    x, offset = np.vstack([np.ones(40_000), random.normal(size=(2, 40_000))]), random.normal(2, 1, 40_000)
    log_mean = np.array([0.1, -0.4, 0.25]) @ x + offset
    counts = counts_around(log_mean, np.exp(-0.2 - 0.5 * log_mean), random)
    theirs = sm.GLM(counts, x.T, sm.families.NegativeBinomial(alpha=0.4), offset=offset).fit().params
    np.testing.assert_allclose(fitting.fit_means(x, offset, counts, np.zeros(3)), theirs, atol=0.002)
    np.testing.assert_allclose(fitting.fit_dispersion(log_mean, counts), [-0.2, -0.5], atol=0.07)


def test_an_input_is_kept_only_if_it_helps():
    random = np.random.default_rng(2)
    x, offset = np.vstack([np.ones(2000), random.normal(size=(3, 2000))]), np.full(2000, 2.0)
    counts = counts_around(offset + 0.2 * x[2], 0.2, random)
    groups = {"noise": [1], "rain": [2], "more noise": [3]}
    assert fitting.helpful(x, offset, counts, np.zeros(4), np.arange(2000) // 400, groups) == ["rain"]


def test_the_correction_undoes_overconfidence_once_there_is_much_evidence():
    random = np.random.default_rng(3)
    log_odds = random.normal(0, 3, 200_000)
    signals = (random.random(len(log_odds)) < expit(0.5 * log_odds - 0.4)).astype(float)
    np.testing.assert_allclose(fitting.fit_correction(log_odds, signals), [-0.4, 0.5], atol=0.03)
    np.testing.assert_allclose(fitting.fit_correction(log_odds[:50], signals[:50]), [0, 1], atol=0.03)


def test_the_threshold_is_at_the_top_of_the_kappa_curve():
    random = np.random.default_rng(4)
    probability = random.beta(0.15, 0.9, 100_000)
    signals, grid = (random.random(len(probability)) < probability).astype(float), np.arange(0.1, 0.9, 0.01)
    kappa = Confusion.of((probability >= grid[:, None]).astype(float), signals).kappa
    assert best_threshold(probability, signals) == pytest.approx(grid[kappa.argmax()], abs=0.03)


def test_a_jump_counts_for_more_among_many_cases_and_a_gap_for_nothing():
    cases = np.array([[1.0] * 60 + [4], [100.0] * 60 + [400], [100.0] * 60 + [np.nan]])
    few, many, silent = np.exp(levels(cases)[-1][:, -1]) / [1, 100, 100]
    assert few < 2.5 < 3.5 < many
    assert silent == pytest.approx(1, abs=0.01)


def test_a_regions_trend_leaves_out_the_district_itself_and_the_silent():
    members = np.array([[0.9], [0.3], [np.nan]])
    np.testing.assert_allclose(region_trend(members, members), [[0.3 / 3], [0.9 / 3], [1.2 / 4]])
