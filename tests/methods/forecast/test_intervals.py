import numpy as np
import pytest

from ewars.methods.scoring.intervals import QUANTILES, IntervalScores, flat_forecast, interval_score


@pytest.mark.parametrize("count", [0, 3, 9, 10, 14, 50])
def test_the_score_is_the_papers_weighted_sum_of_interval_scores(count):
    def interval(low, high, alpha):
        return alpha / 2 * (high - low + 2 / alpha * (max(low - count, 0) + max(count - high, 0)))

    expected = (abs(count - 10) / 2 + interval(7, 13, 0.5) + interval(2, 20, 0.1)) / 2.5
    assert interval_score(np.array([2.0, 7, 10, 13, 20]), np.array(count)) == pytest.approx(expected)


def test_the_flat_forecast_is_the_last_count_with_past_changes_either_way():
    cases = np.random.default_rng(1).poisson(400, (1, 600)).astype(float)
    cases[0, 501], cases[0, 502] = 3, np.nan
    changes = cases[0, 4:500] - cases[0, :496]
    offsets = np.quantile(np.r_[changes, -changes], QUANTILES)
    usual, low, silent = flat_forecast(cases, np.array([500, 501, 502]), 4)[0]
    assert usual == pytest.approx(cases[0, 500] + offsets, abs=1)
    assert low.tolist()[:3] == silent.tolist()[:3] == [0, 0, 3]


def test_only_forecasts_whose_count_came_are_scored():
    quantiles = np.tile([1.0, 2, 3, 4, 5], (4, 1))
    scores = IntervalScores.of(quantiles, quantiles + 10, np.array([2, 5, 6, np.nan]))
    assert (scores.forecasts, scores.coverage, scores.worse_than_flat) == (3, (1 / 3, 2 / 3), False)
