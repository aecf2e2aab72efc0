import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.season import counties
from ewars.methods.season.crude import crude_analysis, rank_correlation, without_outbreaks

WEEKS = np.tile(np.arange(1, 53), 4)


def test_table_4_1_gives_the_reports_correlations():
    table = counties().astype({"crude_peak": float, "crude_start": float, "rank": float})
    peak, start = (
        rank_correlation(table[name].to_numpy(), table["rank"].to_numpy(), weeks=True)
        for name in ("crude_peak", "crude_start")
    )
    assert (round(peak.rho, 2), round(peak.p, 3)) == (-0.42, 0.055)
    assert (round(start.rho, 2), round(start.p, 3)) == (-0.65, 0.001)


def test_week_1_ranks_after_week_52():
    assert rank_correlation(np.array([50.0, 51, 52, 1, 2]), np.arange(5.0), weeks=True).rho == pytest.approx(1)


def test_too_few_places_have_no_correlation():
    assert rank_correlation(np.arange(5.0), np.array([1, 2, 3, 4, np.nan]), weeks=True) is None


@given(st.integers(1, 52), st.integers(0, 51))
def test_a_block_of_high_weeks_wherever_it_lies(peak, first):
    """Nine weeks of 53 among weeks of 1 have a mean of 10, which a window passes once it holds two of them."""
    weeks = np.roll(WEEKS, -first)
    cases = np.where((weeks - peak + 4) % 52 < 9, 53.0, 1.0)
    crude = crude_analysis(cases[None], weeks)
    assert (crude.mean[0], crude.curve[0].max(), crude.peak[0]) == (10, 53, peak)
    assert (crude.start[0], crude.end[0]) == ((peak - 12) % 52 + 1, (peak + 10) % 52 + 1)
    assert np.isnan(crude.second_peak[0])


def test_missing_weeks_are_not_zeros_and_week_53_joins_52():
    weeks = np.insert(WEEKS, 52, 53)
    cases = np.full((1, len(weeks)), 7.0)
    cases[0, 20:30] = np.nan
    assert np.allclose(crude_analysis(cases, weeks).curve, 7)


@pytest.mark.parametrize("kind", ["flat", "trend", "waves"])
def test_what_does_not_repeat_is_seldom_called_a_season(kind):
    random = np.random.default_rng(1)
    logs = {
        "flat": np.zeros((400, len(WEEKS))),
        "trend": np.tile(np.linspace(0, 2, len(WEEKS)), (400, 1)),
        "waves": random.normal(0, 0.1, (400, len(WEEKS))).cumsum(axis=1),
    }[kind]
    crude = crude_analysis(random.poisson(10 * np.exp(logs)).astype(float), WEEKS)
    assert np.isfinite(crude.peak).mean() < 0.09


def test_two_seasons_a_year():
    cases = 20 + 10 * np.cos(4 * np.pi * (WEEKS - 10) / 52) + 2 * np.cos(2 * np.pi * (WEEKS - 10) / 52)
    crude = crude_analysis(cases[None], WEEKS)
    assert (crude.peak[0], crude.second_peak[0]) == (10, 36)


def test_one_year_or_a_few_cases_are_not_enough():
    cases = np.array([np.where(np.arange(208) < 60, WEEKS, np.nan), (WEEKS == 9) * 1.0, WEEKS * 0, WEEKS * np.nan])
    crude = crude_analysis(cases, WEEKS)
    assert not crude.enough.any()
    assert np.isnan(crude.peak).all()


def test_outbreak_weeks_get_the_mean_of_their_neighbours():
    cases = np.array([[90, 2, np.nan, 50, np.nan, 60, 6, 70]])
    outbreak = np.array([[1, 0, 0, 1, 1, 1, 0, 1]], dtype=bool)
    np.testing.assert_array_equal(without_outbreaks(cases, outbreak), [[2, 2, np.nan, 4, np.nan, 4, 6, 6]])
