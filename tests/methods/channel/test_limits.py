import numpy as np
import pandas as pd

from ewars.methods.channel.limits import endemic_channel, upper_limit


def test_the_channel_agrees_with_pandas_on_a_series_with_gaps():
    random = np.random.default_rng(1)
    weeks = np.tile(np.arange(1, 53), 4)
    rate = np.where(random.random(208) < 0.1, np.nan, random.gamma(2, size=208))
    smooth = pd.Series(rate).rolling(7, center=True, min_periods=1).mean().where(~np.isnan(rate)).groupby(weeks)
    mean, sd = endemic_channel(rate[None], weeks)
    np.testing.assert_allclose(upper_limit(mean, sd, 1.25, np.arange(1, 53))[0], smooth.mean() + 1.25 * smooth.std())


def test_one_year_gives_no_limit():
    mean, sd = endemic_channel(np.ones((1, 60)), np.r_[1:53, 1:9])
    assert np.isfinite(upper_limit(mean, sd, 1, np.arange(1, 53))[0]).tolist() == [True] * 8 + [False] * 44


def test_week_53_has_the_limit_of_week_52():
    assert upper_limit(np.arange(52.0), np.zeros(52), 1, np.array([52, 53])).tolist() == [51, 51]
