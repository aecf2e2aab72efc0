"""The robust channel and the graded levels, on simulated counts."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from ewars.core.levels import Level
from ewars.methods.channel.graded import levels as graded
from ewars.methods.channel.graded.channel import dispersion, noise_limit, robust_channel
from ewars.methods.channel.limits import DEFAULT_Z, PER, Baseline

WEEKS = np.arange(1, 53)
LETTERS = {Level.NO_DATA: "?", Level.NONE: "-", Level.INITIAL: "i", Level.EARLY: "e", Level.EMERGENCY: "E"}


def noise(mean, size=None, shape=(1, 260), seed=1):
    random, mean = np.random.default_rng(seed), np.broadcast_to(mean, shape)
    return (random.negative_binomial(size, size / (size + mean)) if size else random.poisson(mean)).astype(float)


def channel(cases, first_year=2010, new_normal=None):
    """The usual count and the threshold in weeks 1 to 52."""
    columns = np.arange(cases.shape[1])
    since = None if new_normal is None else columns >= new_normal
    mean, sd = robust_channel(
        Baseline(cases, np.full(cases.shape, float(PER)), first_year + columns // 52, WEEKS[columns % 52], since)
    )
    return mean, np.floor(mean + DEFAULT_Z * sd) + 1


def levels(cases, usual, threshold, incomplete=None, likely=None):
    cases = np.atleast_2d(np.array(cases, dtype=float))
    usual, threshold = (np.broadcast_to(np.round(one), cases.shape).astype(float) for one in (usual, threshold))
    likely = np.zeros(cases.shape) if likely is None else np.array([likely], dtype=float)
    incomplete = np.zeros(cases.shape, bool) | np.array(incomplete or False)
    return graded.graded_levels(cases, usual, threshold, graded.DEFAULT_SIZES, likely, incomplete)


def letters(*given, **more):
    return "".join(LETTERS[level] for level in levels(*given, **more)[0])


@pytest.mark.parametrize(
    ("cases", "expected"),
    [
        ([10, 25, 10, 10], "----"),
        ([10, 40, 10, 10, 10], "-i---"),
        ([10, 900, 10, 10, 10], "-iii-"),
        ([10, 24, 28, 26, 25, 10, 10, 10], "---eei--"),
        ([10, 38, 38, 10, 10, 10, 10], "-ieei--"),
        ([10, 60, 60, 36, 34, 10, 10, 10, 10], "-iEEEei--"),
        ([10, 60, None, 60, None, None, 60, 10, 10, 10, 10], "-i?E??Eeei-"),
        ([10, None, None, 30], "-??-"),
        ([60, 60, *[None] * 13, 10], "iE" + "?" * 13 + "-"),
    ],
)
def test_levels_worked_out_by_hand_for_a_usual_10_and_a_threshold_of_23(cases, expected):
    assert letters(cases, 10, 23) == expected


def test_a_handful_of_cases_is_never_an_emergency():
    assert letters([1, 2, 3, 3, 3, 3], 0, 4) == "------"
    assert set(letters([9] * 20, 0, 4)) == {"i", "e"}


def test_a_forecast_that_is_high_twice_gives_the_initial_level_and_no_more():
    assert letters([10] * 6, 10, 23, likely=[0, 1, 1, 1, 1, 0]) == "--iii-"


def test_an_incomplete_count_lowers_nothing_for_the_weeks_after_it():
    assert letters([60, 60, 2, 2, 2, 45], 10, 23, incomplete=[False, False, True, True, True, False])[-1] == "E"


COUNTS = st.lists(st.sampled_from([0, 3, 10, 20, 26, 38, 70, 400]), min_size=2, max_size=30)


@given(COUNTS, st.data())
def test_more_cases_lower_no_level_and_change_no_earlier_one(cases, data):
    at = data.draw(st.integers(0, len(cases) - 1))
    one, other = levels(cases, 10, 23)[0], levels([*cases[:at], cases[at] + 25, *cases[at + 1 :]], 10, 23)[0]
    assert (other >= one).all() and (other[:at] == one[:at]).all()


@given(COUNTS)
def test_a_level_falls_one_step_a_week_at_most(cases):
    steps = ["-ieE".index(letter) for letter in letters(cases, 10, 23)]
    assert np.diff(steps).min() >= -1


@pytest.mark.parametrize("size", [None, 20, 5, 2, 1])
@pytest.mark.parametrize("mean", [0.1, 1, 3, 5, 10, 50, 500])
def test_noise_is_seldom_raised_and_mild_noise_is_no_emergency(mean, size):
    cases = noise(mean, size, (40, 52 * 8))
    usual, threshold = (np.tile(one, 4) for one in channel(cases[:, :208]))
    found = levels(cases[:, 208:], usual, threshold)
    if size in (1, 2):
        assert np.mean(found > Level.NONE) <= 0.05
    else:
        assert found.max() < Level.EMERGENCY and np.mean(found > Level.NONE) <= 0.01


@pytest.mark.parametrize("size", [None, 50, 20])
def test_a_lasting_doubling_of_a_large_steady_series_is_an_alert(size):
    usual, threshold = channel(noise(300, size, (30, 260)))
    found = levels(noise(600, size, (30, 26), seed=2), usual[:, :26], threshold[:, :26])
    assert np.mean(found[:, 8:] > Level.NONE) > 0.95 and np.mean(found == Level.EMERGENCY) < 0.01


SEASON = 20 + 12 * np.sin(WEEKS / 52 * 2 * np.pi)


@pytest.mark.parametrize(
    ("first_year", "times"),
    [
        (2010, [1, 1, 10, 1, 1]),
        (2010, [1, 8, 1, 1, 10]),
        (2010, [1, 10]),
        (2010, [1, 0.1, 0.1, 1, 1]),
        (2018, [1, 1, 0.1, 0.2]),
        (2017, [1, 1, 1, 0.2, 0.1, 0.3, 1]),
        (2010, [5, 5, 5, 5, 1, 1, 1, 1]),
        (2017, [9, 9, 9, 1, 1, 1, 1]),
    ],
)
def test_epidemics_do_not_lift_the_usual_count_nor_does_the_pandemic_sink_it(first_year, times):
    expected = np.outer(times, SEASON).ravel()
    usual, threshold = channel(noise(expected, shape=(1, len(expected))), first_year)
    assert 0.75 < np.mean(usual / SEASON) < 1.4
    assert levels(noise(SEASON, shape=(1, 52), seed=2), usual, threshold).max() == Level.NONE
    assert levels(noise(4 * SEASON, shape=(1, 52), seed=2), usual, threshold)[0, 2:].min() > Level.NONE


def test_the_low_between_two_epidemics_is_no_pandemic_lull():
    expected = np.outer([1, 1.5, 6, 2, 4, 1, 1, 3], SEASON).ravel()
    cases = noise(expected, shape=(1, len(expected)))
    np.testing.assert_array_equal(channel(cases, 2015), channel(cases, 2005))


@pytest.mark.parametrize("growth", [0.1, 0.25, 0.4])
def test_reporting_that_grows_every_year_is_no_epidemic_and_hides_none(growth):
    cases = noise(20 * (1 + growth) ** (np.arange(312) / 52), 20, (30, 312))
    usual, threshold = channel(cases[:, :260])
    assert np.mean(levels(cases[:, 260:], usual, threshold) > Level.NONE) < 0.1
    assert np.mean(levels(3 * cases[:, 260:], usual, threshold)[:, 2:] > Level.NONE) > 0.95


def test_a_new_normal_keeps_the_season_in_the_weeks_that_have_yet_to_come():
    expected = np.r_[np.tile(SEASON, 4), 4 * SEASON[:26]]
    usual, _ = channel(noise(expected, shape=(20, len(expected))), new_normal=208)
    np.testing.assert_allclose(usual.mean(axis=0), 4 * SEASON, rtol=0.15)


@pytest.mark.parametrize("size", [20, 4])
def test_the_dispersion_is_recovered_beside_a_season(size):
    cases = noise(np.tile(3 * SEASON, 10), size, (20, 520))
    assert np.mean(dispersion(cases)) == pytest.approx(1 / size, rel=0.15)


def test_the_noise_limit_is_the_quantile_of_a_gamma_distribution():
    mean = 30.5 * 1.04
    variance = (1 / mean + 0.2) * 3 / 8
    exact = stats.gamma.ppf(stats.norm.cdf(3), 1 / variance, scale=mean * variance)
    assert noise_limit(np.array(30), np.array(0.2), np.array(3)) == pytest.approx(exact, rel=0.005)


def test_one_year_gives_no_channel_and_a_gap_in_every_year_only_a_gap():
    cases = noise(20, shape=(2, 156))
    cases[0, 52:], cases[1, 10::52] = np.nan, np.nan
    usual, _ = channel(cases)
    assert np.isnan(usual[0]).all() and np.flatnonzero(np.isnan(usual[1])).tolist() == [10]
