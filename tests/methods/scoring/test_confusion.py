import numpy as np
import pytest
from statsmodels.stats.inter_rater import cohens_kappa

from ewars.methods.scoring.confusion import Confusion


def test_scores_of_a_known_table():
    alarms = np.array([[1] * 20 + [1] * 5 + [0] * 10 + [0] * 15 + [np.nan, 1]])
    signals = np.array([[1] * 20 + [0] * 5 + [1] * 10 + [0] * 15 + [1, np.nan]])
    scores = Confusion.of(alarms, signals)
    assert scores.weeks == 50
    assert (scores.sensitivity[0], scores.ppv[0], scores.specificity[0]) == pytest.approx((2 / 3, 0.8, 0.75))
    assert scores.kappa[0] == pytest.approx(cohens_kappa([[20, 5], [10, 15]]).kappa)


def test_without_outbreaks_or_alarms_the_scores_are_unknown_and_not_perfect():
    scores = Confusion.of(np.zeros((1, 9)), np.zeros((1, 9)))
    assert np.isnan([scores.sensitivity, scores.ppv, scores.kappa]).all()
