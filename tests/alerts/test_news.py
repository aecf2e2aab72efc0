"""What is worth a message, at the edge of each rule. The weeks are numbered from 0, and need no database."""

import numpy as np
import pytest

from ewars.alerts.news import history, news, next_update
from ewars.analysis.belief import Course, belief
from ewars.core.levels import Level
from ewars.core.timeline import NewsWeeks
from ewars.detectors.dispute import Dispute

HOUR = 3600


def held(cases, deaths=(), *, fatal=False, single=False, dispute=None, threshold=10):
    """10 cases are a warning and 20 an epidemic. The last four weeks are news, and the last eight are watched."""
    cases = np.array(cases, dtype=float)
    died, yes = np.r_[np.zeros(len(cases) - len(deaths)), deaths], np.ones(len(cases), dtype=bool)
    steps = [(cases > 0, Level.ALERT)] if single else [(cases >= 20, Level.EPIDEMIC), (cases >= 10, Level.WARNING)]
    level = np.select(*zip(*steps, strict=True), Level.NONE).astype(np.int8)
    course = Course(0, level, level, level > Level.NONE, yes, cases, yes * float(threshold), died, yes & fatal)
    last = len(cases) - 1
    return belief(course, NewsWeeks(last - 7, last - 3, last), single_cases=single, dispute=dispute)


def after(*beliefs, told=None):
    """The changes that the last belief brings to somebody who has heard all of the others."""
    told = dict(told or {})
    for one in beliefs:
        for change in (changes := news(told, one)):
            told |= change.heard(0)
        assert news(told, one) == []
    return changes


def said(*beliefs, told=None):
    return [(change.event, change.week, *change.also) for change in after(*beliefs, told=told)]


@pytest.mark.parametrize(("later", "expected"), [(35, []), (36, [("cases", 1)]), (20, [])])
def test_an_outbreak_is_news_again_when_it_has_about_doubled(later, expected):
    assert said(held([20]), held([20, later])) == expected


@pytest.mark.parametrize(("later", "expected"), [(24, []), (25, [("cases", 1)])])
def test_and_only_with_five_more_cases(later, expected, monkeypatch):
    monkeypatch.setattr("ewars.alerts.news.ABOUT_DOUBLE", 1)
    assert said(held([20]), held([20, later])) == expected


def test_a_count_under_its_threshold_has_not_grown_into_anything():
    assert said(held([20]), held([20, 60], threshold=61)) == []


def test_growth_is_from_the_last_count_that_was_heard_and_may_wait():
    (change,) = after(held([20]), held([20, 30]), held([20, 30, 40]))
    assert (change.was.cases, change.grew, change.may_wait) == (20, True, True)
    assert said(held([20]), held([20, 40]), held([20, 40, 60])) == []


@pytest.mark.parametrize(("corrected", "expected"), [(51, []), (50, [("cases", 0)])])
def test_a_size_that_was_about_twice_too_large_is_put_right(corrected, expected):
    assert said(held([90]), held([corrected, 50])) == expected
    assert not any(change.grew for change in after(held([90]), held([corrected])))


def test_the_first_deaths_of_an_outbreak_never_wait_and_later_ones_may():
    steps = held([20, 20]), held([20, 20], [1, 0]), held([20, 20], [1, 1])
    assert [(one.event, one.week, one.grew, one.may_wait) for one in (*after(*steps[:2]), *after(*steps))] == [
        ("deaths", 0, True, False),
        ("deaths", 1, True, True),
    ]


@pytest.mark.parametrize(("more", "fatal", "expected"), [(3, False, []), (4, False, [1]), (1, True, [1])])
def test_further_deaths_are_news_once_doubled_or_where_each_calls_for_an_alert(more, fatal, expected):
    changes = after(held([20], [5], fatal=fatal), held([20, 20], [5, more], fatal=fatal))
    assert [change.week for change in changes] == expected


def test_deaths_in_a_calm_week_are_news_only_where_they_call_for_an_alert():
    assert said(held([3], [1])) == [] and said(held([3], [1], fatal=True)) == [("deaths", 0)]


@pytest.mark.parametrize(("left", "may_wait"), [(2, True), (0, False)])
def test_a_correction_of_deaths_is_told_and_at_once_if_none_is_left(left, may_wait):
    (change,) = after(held([20], [3]), held([20], [left]))
    assert (change.event, change.was.deaths, change.grew, change.may_wait) == ("deaths", 3, False, may_wait)


def test_a_new_alert_brings_its_outbreaks_figures_but_not_those_of_an_earlier_one():
    assert said(held([20, 12], [2, 0])) == [("raised", 1, 0)]
    assert said(held([20, 0, 0, 12])) == [("raised", 3), ("passed", 0)]


def test_one_update_has_every_week_whose_figures_have_changed():
    assert said(held([1, 1], single=True), held([2, 3], single=True)) == [("cases", 1, 0)]
    assert said(held([1, 1], single=True), held([1, 3], [1, 0], single=True)) == [("deaths", 0, 1)]


def test_the_same_level_is_a_new_alert_only_after_a_calm_week():
    assert said(held([12]), held([12, 0, 12])) == [("raised", 2)]
    assert said(held([12]), held([12, 12, 12])) == []
    assert said(held([12]), held([0, 12])) == [("cases", 0)]
    assert said(held([12]), held([0, 0, 12])) == [("raised", 2), ("withdrawn", 0)]


def test_a_level_stands_again_when_the_count_that_ended_it_is_taken_back():
    assert said(held([20]), held([20, 0]), held([20])) == [("resumed", 0)]
    assert said(held([20]), held([20, 25]), held([20, 25, 0]), held([20, 25])) == [("resumed", 1)]
    assert said(held([20]), held([20, 0]), held([20, 25])) == [("raised", 1)]
    assert said(held([12]), held([12, 0]), held([20])) == [("raised", 0)]


def test_a_level_that_was_real_ends_and_one_that_was_not_is_withdrawn():
    assert said(held([20]), held([20, 0])) == [("ended", 1)]
    assert said(held([20]), held([0])) == [("withdrawn", 0)]
    assert said(held([20]), held([20, 40]), held([20, 0])) == [("ended", 1)]
    assert said(held([0, 20]), held([20, 0])) == [("withdrawn", 1), ("passed", 0)]
    assert said(held([20]), held([0] * 9)) == [("ended", 8)]


@pytest.mark.parametrize(("weeks", "expected"), [(4, [("withdrawn", 0)]), (5, [])])
def test_a_wrong_alert_that_has_ended_is_withdrawn_for_four_weeks(weeks, expected):
    assert said(held([20]), held([20, 0]), held([0] * weeks)) == expected


@pytest.mark.parametrize("moved", [[20, 0, 0], [0, 0, 20], [0, 0, 12, 20]])
def test_a_correction_that_only_moves_a_past_level_is_not_worth_a_message(moved):
    told = held([0, 20]), held([0, 20, 0, 0, 0])
    assert said(*told, held([*moved, 0, 0][:5])) == []


def test_a_newcomer_is_spared_what_is_over_and_its_corrections():
    past = held([20, 0, 3, 12], [0, 0, 1, 0], fatal=True)
    spared = history({}, past, 0)
    assert sorted(topic.week for topic in spared) == [0, 2] and history(spared, past, 0) == {}
    assert said(past, told=spared) == [("raised", 3)]
    assert said(past, held([0, 0, 3, 12], [0, 0, 1, 0]), told=spared) == [("unsaid", 0)]


@pytest.mark.parametrize(
    ("week", "filed", "reported", "again"),
    [(0, 35, 35, False), (1, 20, 60, True), (0, 36, 60, True), (0, 20, 33, True)],
)
def test_a_dispute_is_told_again_in_another_week_or_with_a_count_about_double(week, filed, reported, again):
    def disputed(*figures):
        return held([0, 0], dispute=Dispute(*figures, Level.NONE, Level.NONE))

    assert said(first := disputed(0, 20, 60)) == [("disputed", 0)]
    assert said(first, disputed(week, filed, reported)) == [("disputed", week)] * again
    assert said(first, held([0, 0])) == [("unsaid", 0)] and said(first, held([0, 0]), first) == [("disputed", 0)]


def test_only_an_update_delays_the_next():
    (alert,), (update,) = after(held([20])), after(held([20]), held([20, 40]))
    assert next_update(alert.heard(HOUR), 4 * HOUR) == 0 and next_update(update.heard(HOUR), 4 * HOUR) == 5 * HOUR


def silent_after(cases, deaths=0):
    """One week with these cases, and then two without a count. The first of those may have deaths."""
    level = np.array([Level.WARNING, Level.NO_DATA, Level.NO_DATA], dtype=np.int8)
    counts, died, no = np.array([cases, np.nan, np.nan]), np.array([0, deaths, np.nan]), np.zeros(3, dtype=bool)
    course = Course(0, level, level.max().repeat(3), counts > 0, counts > 0, counts, np.full(3, 10.0), died, no)
    return belief(course, NewsWeeks(-5, -1, 2))


def test_a_level_that_was_heard_of_last_week_is_no_new_alert():
    assert said(silent_after(12), silent_after(12, deaths=1)) == [("deaths", 1)]
    assert "raised" not in dict(said(silent_after(12), silent_after(12, deaths=1), held([12, 3, 12], [0, 1, 0])))
    assert said(silent_after(12), held([12, 3, 12])) == [("raised", 2)]


def test_a_week_whose_figures_were_taken_back_is_no_longer_heard_of_as_raised():
    steps = silent_after(12), silent_after(12, deaths=1), silent_after(12)
    assert said(*steps, held([12, 3, 12])) == [("raised", 2)]
    (taken_back,) = after(*steps)
    assert [fact.level for fact in taken_back.facts.values()] == [Level.NO_DATA]
