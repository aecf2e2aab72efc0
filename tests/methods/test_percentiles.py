import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ewars.core.levels import Level
from ewars.methods.percentiles import epidemic_periods, percentile, score, weekly_levels, whole_cases

series = st.lists(st.integers(0, 12) | st.integers(0, 3), min_size=20, max_size=120)


def one(values):
    return np.array([values], dtype=float)


def value(number):
    return np.array([number], dtype=float)


def test_208_weeks_can_give_the_reports_5_55_which_rounds_up_to_6():
    p95 = percentile(one([0] * 197 + [5] + [6] * 10), 95)
    assert p95[0] == pytest.approx(5.55)
    assert whole_cases(p95)[0] == 6


def test_trebinje_has_four_epidemics_one_warned_of_and_three_false_warnings():
    calm = [2] * 20
    cases = [*calm, 7, 3, 12, *calm, 11, 8, *calm, 14, *calm, 13, *calm, 8, *calm, 9, *calm, 7, *calm]
    scores = score(one(cases), value(7), value(11))
    assert (scores.epidemics[0], scores.epidemics_warned[0], scores.warnings[0]) == (4, 1, 4)
    assert (scores.sensitivity[0], scores.ppv[0]) == (0.25, 0.25)
    assert round(100 * scores.specificity[0]) == 98
    assert scores.acceptable[0]


@given(series, st.sampled_from([90, 95]))
def test_percentiles_are_numpys_weibull_and_skip_missing_weeks(cases, percent):
    expected = np.percentile(cases, percent, method="weibull")
    assert percentile(one([np.nan, *cases, np.nan]), percent)[0] == pytest.approx(expected)


def slow_scores(cases):
    """The report's rules, a week at a time."""
    p90, p95 = (max(1, math.ceil(np.percentile(cases, p, method="weibull") - 1e-9)) for p in (90, 95))
    epidemics, week = [], 0
    while week < len(cases):
        if cases[week] >= p95:
            end = week + 1
            while end < len(cases) and not (end + 1 < len(cases) and max(cases[end : end + 2]) < p90):
                end += 1
            epidemics.append(range(week, end))
            week = end
        else:
            week += 1
    inside = {week for epidemic in epidemics for week in epidemic}
    before = [{epidemic[0] - 1, epidemic[0] - 2} - inside for epidemic in epidemics]
    warnings = {week for week, count in enumerate(cases) if p90 <= count < p95} - inside
    calm = set(range(len(cases))) - inside - set().union(*before)
    counts = (len(epidemics), sum(bool(weeks & warnings) for weeks in before), len(warnings), len(warnings - calm))
    return inside, (*counts, len(calm))


def check_against_slow(cases):
    warning, epidemic = (whole_cases(percentile(one(cases), percent)) for percent in (90, 95))
    inside, counts = slow_scores(cases)
    assert set(np.flatnonzero(epidemic_periods(one(cases), warning, epidemic))) == inside
    assert tuple(count[0] for count in vars(score(one(cases), warning, epidemic)).values()) == counts


@given(series)
def test_any_series_agrees_with_a_slow_second_implementation(cases):
    check_against_slow(cases)


def test_seasonal_series_agree_with_a_slow_second_implementation():
    random = np.random.default_rng(4)
    for mean in np.geomspace(0.02, 200, 300):
        check_against_slow(random.poisson(mean * np.exp(np.sin(np.arange(208) / 8.3))).tolist())


def test_weekly_levels_use_no_hindsight():
    cases = one([1, 5, 9, 6, 1, 6, 1, 1, 6, np.nan])
    levels = weekly_levels(cases, value(5), value(9), np.array([True]))[0]
    assert [Level(level).key for level in levels] == [
        *("none", "warning", "epidemic", "epidemic", "none", "epidemic"),
        *("none", "none", "warning", "no-data"),
    ]


def test_a_rejected_warning_value_raises_no_warning():
    levels = weekly_levels(one([5, 1, 1, 9]), value(5), value(9), np.array([False]))[0]
    assert levels.tolist() == [Level.NONE, Level.NONE, Level.NONE, Level.EPIDEMIC]
