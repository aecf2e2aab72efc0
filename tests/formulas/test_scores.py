import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from ewars.core.levels import Level
from ewars.methods.scoring.intervals import interval_score
from ewars.methods.scoring.yardstick import PlainRule, Yardstick
from tests.formulas.page import centred, printed, simulated


@pytest.mark.parametrize("u", [1, 8])
def test_the_yardstick_and_the_plain_rule(u):
    y = simulated([2.5 * u], 400)[0]
    usual, s, m = np.full((1, 400), float(u)), centred(y, 5), pd.Series(y).rolling(3, min_periods=1).mean()
    far, found = s >= max(3 * u, u + 5), Yardstick.of(y[None], usual)
    excess = pd.Series((y - u) * far).groupby(np.cumsum(~far)).transform("sum")
    assert_allclose(found.high[0], s >= max(2 * u, u + 3))
    assert_allclose(found.epidemic[0], far & (excess >= 100))
    assert_allclose(found.obvious[0], pd.Series(y).rolling(3).min() >= max(20, 3 * u))
    raised = emergency = False
    for count, mean, level in zip(y, m, PlainRule(y[None], usual).levels()[0], strict=True):
        raised = mean >= (max(2 * u, u + 2.5) if raised else max(2.5 * u, u + 4)) or count >= max(3 * u, u + 10)
        emergency = mean >= (max(4 * u, u + 15) if emergency else max(5 * u, u + 20))
        assert (level > Level.NONE, level == Level.EMERGENCY) == (raised, emergency)


def test_the_weighted_interval_score():
    quantiles, tau = np.array([10.0, 16, 20, 25, 35]), np.array([0.05, 0.25, 0.5, 0.75, 0.95])
    score = 2 * np.mean(np.maximum(tau * (30 - quantiles), (tau - 1) * (30 - quantiles)))
    assert interval_score(quantiles, np.array(30.0)) == pytest.approx(score)
    printed(f"10, 16, 20, 25 and 35, and 30 cases come. The WIS is {score:.1f}.")
