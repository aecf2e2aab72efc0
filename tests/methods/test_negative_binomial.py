import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import nbinom

from ewars.methods.negative_binomial import chance_of_reaching, chance_up_to, dispersion_score, quantile


@given(st.floats(0.001, 0.999), st.floats(1e-3, 1e5), st.floats(1e-3, 12))
def test_quantiles_and_probabilities_are_scipys(share, mean, dispersion):
    theirs = nbinom(1 / dispersion, 1 / (1 + dispersion * mean))
    assert (found := quantile(share, mean, dispersion)) == theirs.ppf(share)
    assert chance_up_to(found - 1, np.array(mean), np.array(dispersion)) == pytest.approx(theirs.cdf(found - 1))


def test_an_unknown_mean_has_no_quantile():
    np.testing.assert_array_equal(quantile(0.5, [np.nan, 0.01], 1), [np.nan, 0])


def test_the_score_is_the_slope_of_the_likelihood():
    counts = np.arange(30.0)
    above, below = (nbinom.logpmf(counts, 1 / own, 1 / (1 + own * 7)) for own in 0.4 * np.exp([1e-5, -1e-5]))
    assert dispersion_score(counts, 7.0, 0.4) == pytest.approx((above - below) / 2e-5, abs=1e-6)


@pytest.mark.parametrize("dispersion", [0.003, 0.2, 0.75, 12])
def test_the_chance_of_reaching_a_count_is_within_a_hundredth(dispersion):
    count, mean = (one.ravel() for one in np.meshgrid([1.0, 2, 4, 10, 50, 900], np.geomspace(0.01, 2000, 60)))
    exact = nbinom.sf(count - 1, 1 / dispersion, 1 / (1 + dispersion * mean))
    assert chance_of_reaching(count, mean, np.full(len(mean), float(dispersion))) == pytest.approx(exact, abs=0.01)
