import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from ewars.methods.negative_binomial import quantile
from ewars.methods.season.nowcast import DelayedReports, completeness, nowcast


def triangle(shares, weekly, row=0):
    """What has been reported of weeks that end up with `weekly` cases, the present week first."""
    cells = [(row, age, delay, cases * share) for age, cases in enumerate(weekly) for delay, share in enumerate(shares)]
    return [cell for cell in cells if cell[2] <= cell[1]]


def reports(cells):
    return DelayedReports(*(np.array(column) for column in zip(*cells, strict=True)))


def test_a_growing_outbreak_does_not_make_delays_look_short():
    found = completeness(reports(triangle([0.1, 0.4, 0.3, 0.2], 10_000 * 0.5 ** np.arange(10))), 1)
    assert found[0, :5] == pytest.approx([0.1, 0.5, 0.8, 1, 1], abs=0.002)


def test_a_district_keeps_its_own_delay_unless_it_has_few_cases():
    cells = triangle([0.8, 0.2], [900] * 30) + triangle([0.2, 0.8], [100] * 30, 1) + triangle([0, 1], [0, 1], 2)
    assert completeness(reports(cells), 3)[:, 0] == pytest.approx([0.8, 0.2, 0.72], abs=0.02)


@given(st.floats(0.01, 1e4), st.floats(0.001, 0.999), st.sampled_from([0.05, 0.5, 0.95]))
def test_quantiles_agree_with_scipy(size, success, share):
    found = quantile(share, [size * (1 - success) / success], 1 / size)
    assert abs(found[0] - stats.nbinom.ppf(share, size, success)) <= (success == 0.5)


@pytest.mark.parametrize("level", [5, 100, 5000])
def test_intervals_hold_the_final_counts(level):
    random = np.random.default_rng(1)
    final = random.poisson(level * np.exp(random.normal(0, 0.15, (300, 55)).cumsum(axis=1)))
    usual = np.array([0.9, 0.5, 0.1])
    counts = final.astype(float)
    counts[:, -3:] = random.binomial(final[:, -3:], random.beta(usual * 30, (1 - usual) * 30, (300, 3)))
    made = nowcast(counts, np.tile(np.r_[np.ones(52), usual], (300, 1)), np.full(3, 1 / 31))
    assert 0.85 < ((made.low <= final[:, -3:]) & (final[:, -3:] <= made.high)).mean() < 0.98
    assert (made.low >= counts[:, -3:]).all()
    assert np.abs(made.median - final[:, -3:]).mean() < 0.5 * np.abs(counts - final)[:, -3:].mean()


@pytest.mark.parametrize("usual", [0, 5])
def test_a_sudden_outbreak_is_not_taken_for_early_reporting(usual):
    complete = np.r_[np.ones(52), 1, 0.8, 0.4]
    made = nowcast(np.r_[usual * complete[:-1], 0.4 * 60][None], complete[None], np.full(3, 0.05))
    assert made.low[0, -1] < 60 < made.high[0, -1]


def test_a_missing_count_gets_no_estimate():
    counts = np.array([[10.0] * 20 + [np.nan, 3], [np.nan] * 22])
    made = nowcast(counts, np.tile(np.r_[np.ones(20), 0.8, 0.3], (2, 1)), np.full(2, 0.05))
    assert np.isnan(made.median).tolist() == [[True, False], [True, True]]
