"""The yardstick and the scores of levels, against numbers worked out by hand."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from ewars.core.levels import Level
from ewars.methods.scoring.levels import LevelScores, Ratio
from ewars.methods.scoring.yardstick import Yardstick, past_median, plain_levels

LEVELS = {"?": Level.NO_DATA, "-": Level.NONE, "i": Level.INITIAL, "E": Level.EMERGENCY}
CASES = np.array([[2.0] * 12 + [10, 40, 60, 60, 40, 10] + [2] * 12])
USUAL = np.full(CASES.shape, 2.0)


def weeks(marked):
    return np.flatnonzero(marked[0]).tolist()


@given(st.integers(0, 1000))
def test_the_usual_count_is_the_median_of_seven_weeks_in_up_to_five_years(seed):
    random = np.random.default_rng(seed)
    cases = np.where(random.random((1, 7 * 52)) < 0.2, np.nan, random.poisson(6, (1, 7 * 52)))
    columns = np.arange(7 * 52)
    wanted = np.isin(columns, [2 * 52 + 9, 3 * 52 + 9, 6 * 52 + 20])
    usual = past_median(cases, 2000 + columns // 52, columns % 52 + 1, wanted)[0]
    assert np.isnan(usual[2 * 52 + 9])
    assert usual[3 * 52 + 9] == np.nanmedian(cases.reshape(7, 52)[:3, 6:13])
    assert usual[6 * 52 + 20] == np.nanmedian(cases.reshape(7, 52)[1:6, 17:24])


def test_an_epidemic_is_seen_with_hindsight_and_needs_a_hundred_extra_cases():
    yardstick = Yardstick.of(CASES, USUAL)
    assert (weeks(yardstick.epidemic), weeks(yardstick.obvious)) == (list(range(11, 19)), [15, 16])
    small = Yardstick.of(np.minimum(CASES, 20), USUAL)
    assert small.high.any() and not small.epidemic.any()


def test_the_plain_rule():
    level = plain_levels(CASES, USUAL)
    assert (weeks(level > Level.NONE), weeks(level == Level.EMERGENCY)) == (list(range(13, 20)), [14, 15, 16, 17, 18])


def test_the_scores():
    level = np.array([[LEVELS[letter] for letter in "-E--------ii?EE-------------i-"]], dtype=np.int8)
    found = LevelScores.of(level, Yardstick.of(CASES, USUAL), np.ones(CASES.shape, dtype=bool))
    assert found == LevelScores(
        obvious_missed=Ratio(2, 2),
        raised_at_start=Ratio(1, 1),
        false_alerts=Ratio(2, 3),
        raised=Ratio(6, 30),
        emergency=Ratio(3, 30),
        emergency_in_epidemic=Ratio(2, 3),
        emergency_over_handful=Ratio(1, 3),
    )


def test_years_without_any_alert_have_no_share_of_false_ones():
    calm = np.full(CASES.shape, Level.NONE, dtype=np.int8)
    assert LevelScores.of(calm, Yardstick.of(USUAL, USUAL), calm > 0).false_alerts.share is None
