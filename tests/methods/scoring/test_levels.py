"""The yardstick and the scores of levels, against numbers worked out by hand."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ewars.core.levels import Level
from ewars.methods.scoring.levels import LevelScores, Ratio, Scorecard
from ewars.methods.scoring.yardstick import PlainRule, Yardstick, past_median

LEVELS = {"?": Level.NO_DATA, "-": Level.NONE, "i": Level.INITIAL, "E": Level.EMERGENCY}
CASES = np.array([[2.0] * 12 + [10, 40, 60, 60, 40, 10] + [2] * 12])
USUAL = np.full(CASES.shape, 2.0)


def weeks(marked):
    return np.flatnonzero(marked[0]).tolist()


def card(cases, blocks=0):
    shape = cases.shape
    return Scorecard(
        Yardstick.of(cases, np.full(shape, 2.0)), np.ones(shape, dtype=bool), np.zeros(shape, int) + blocks
    )


def raised_in(*columns, rows=1):
    return np.where(np.isin(np.arange(30), columns), Level.INITIAL, Level.NONE).astype(np.int8) * np.ones(
        (rows, 1), np.int8
    )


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
    level = PlainRule(CASES, USUAL).levels()
    assert (weeks(level > Level.NONE), weeks(level == Level.EMERGENCY)) == (list(range(13, 20)), [14, 15, 16, 17, 18])


def test_the_scores():
    level = np.array([[LEVELS[letter] for letter in "-E--------ii?EE-------------i-"]], dtype=np.int8)
    found = card(CASES).scores(level)
    assert found == LevelScores(
        obvious_missed=Ratio(2, 2),
        raised_at_start=Ratio(1, 1),
        false_alerts=Ratio(2, 3),
        raised=Ratio(6, 30),
        emergency=Ratio(3, 30),
        emergency_in_epidemic=Ratio(2, 3),
        emergency_over_handful=Ratio(1, 3),
        near_epidemic=Ratio(1, 3),
        excess_to_come=Ratio(208, 208),
    )


def test_years_without_any_alert_have_no_share_of_false_ones():
    calm = np.full(CASES.shape, Level.NONE, dtype=np.int8)
    assert card(USUAL).scores(calm).false_alerts.share is None


@pytest.mark.parametrize(
    ("week", "at_start", "to_come", "near"),
    [
        (6, 0, 0, 0),
        (7, 0, 0, 1),
        (9, 0, 0, 1),
        (10, 1, 208, 1),
        (11, 1, 208, 1),
        (12, 0, 200, 1),
        (14, 0, 104, 1),
        (22, 0, 0, 1),
        (23, 0, 0, 0),
    ],
)
def test_each_window_ends_where_it_is_said_to(week, at_start, to_come, near):
    """The epidemic lasts from week 11 to week 18."""
    found = card(CASES).scores(raised_in(week))
    assert (found.raised_at_start.part, found.excess_to_come.part, found.near_epidemic.part) == (
        at_start,
        to_come,
        near,
    )


@pytest.mark.parametrize(("week", "near"), [(6, 0), (7, 1), (22, 1), (23, 0)])
def test_a_rise_need_not_be_an_epidemic(week, near):
    found = card(np.minimum(CASES, 12)).scores(raised_in(week))
    assert (found.near_rise, found.near_epidemic) == ((near, 1), (0, 1))


def test_the_intervals_are_those_of_the_blocks_and_not_of_the_districts():
    cases, level = np.tile(CASES, (400, 1)), np.vstack([raised_in(11, rows=200), raised_in(14, rows=200)])
    for blocks in (400, 16):
        scorecard = card(cases, np.arange(400)[:, None] * blocks // 400)
        half = 1.96 * 0.5 / blocks**0.5
        assert scorecard.scores(level).intervals["raised_at_start"] == pytest.approx(
            (0.5 - half, 0.5 + half), abs=0.015
        )
    lead = scorecard.lead(raised_in(11, rows=400), level)
    assert (lead.value, lead.low, lead.high) == pytest.approx((0.5, 0.25, 0.75), abs=0.015)


@pytest.mark.parametrize("share", [0.02, 0.1, 0.3])
def test_the_plain_rule_can_be_moved_to_any_share_of_weeks(share):
    cases = np.random.default_rng(1).lognormal(3, 0.8, (20, 300)).round()
    rule = PlainRule(cases, np.full(cases.shape, 20.0))
    stretch = rule.stretch_for(round(share * cases.size), cases >= 0)
    assert np.mean(rule.levels(stretch) > Level.NONE) == pytest.approx(share, rel=0.03)


def test_an_alarm_that_never_stops_shows_in_the_share_of_weeks():
    found = card(CASES).scores(raised_in(*range(30)))
    assert (found.raised_at_start.share, found.near_rise.share, found.raised.share) == (1, 1, 1)


def test_a_level_from_before_the_scored_weeks_earns_nothing():
    late = replace(card(CASES), scored=np.arange(30)[None] >= 11)
    assert late.scores(raised_in(10)).raised_at_start == (0, 1)
