"""The regression against statsmodels, and the baseline's weeks against the calendar."""

from datetime import date

import numpy as np
import pytest
import statsmodels.api as sm
from hypothesis import given
from hypothesis import strategies as st

from ewars.core.weeks import Calendar
from ewars.methods.aberrations.farrington import Parameters, baseline_design, farrington
from ewars.methods.aberrations.quasi_poisson import fit

YEARS_BACK = (52, 104, 157, 209, 261)
DESIGN = baseline_design(YEARS_BACK, Parameters())


def bounds(cases, **parameters):
    cases = np.array([cases], dtype=float)
    years_back = np.tile(YEARS_BACK, (cases.shape[1], 1))
    return farrington(cases, None, years_back, Parameters(**parameters), np.ones(cases.shape, dtype=bool))[0]


@pytest.mark.parametrize("trend", [True, False])
def test_the_fit_is_statsmodels_with_weights_an_offset_and_gaps(trend):
    random, weeks = np.random.default_rng(1), len(DESIGN.lags)
    exposure, weights = random.uniform(1, 2, weeks), random.choice([0, 0.3, 1, 1], weeks)
    counts = random.negative_binomial(4, 4 / (4 + 20 * exposure * np.exp(DESIGN.time))).astype(float)
    ours = fit(DESIGN, counts[None], exposure[None], weights[None], np.array([trend]))
    used, x = weights > 0, np.column_stack([DESIGN.in_period, *[DESIGN.time] * trend])
    model = sm.GLM(counts[used], x[used], sm.families.Poisson(), exposure=exposure[used], var_weights=weights[used])
    theirs = model.fit(scale="X2")
    assert ours.fitted[0, used] == pytest.approx(theirs.mu, rel=1e-6)
    assert (ours.rate[0], ours.dispersion[0]) == pytest.approx((np.exp(theirs.params[0]), theirs.scale), rel=1e-5)
    leverage = theirs.get_hat_matrix_diag()
    residuals = theirs.resid_anscombe_unscaled / np.sqrt(weights[used] * theirs.scale * (1 - leverage))
    assert ours.anscombe_residuals()[0, used] == pytest.approx(residuals, rel=1e-4, abs=1e-6)


@given(st.dates(date(1990, 1, 1), date(2100, 1, 1)), st.sampled_from(["iso", "mmwr", "fixed52"]))
def test_earlier_years_are_read_at_the_same_date(day, name):
    calendar = Calendar(name)
    week = calendar.containing(day)
    for years, back in enumerate(calendar.years_back([week], 5)[0], start=1):
        assert abs((calendar.start(week) - calendar.start(week - back)).days - 365.25 * years) < 4.5


@given(st.integers(1, 12), st.integers(1, 20), st.integers(0, 39))
def test_the_baseline_has_each_window_and_none_of_the_skipped_weeks(window, periods, skip):
    design = baseline_design(YEARS_BACK, Parameters(window, periods, skip))
    windows = {lag for back in (0, *YEARS_BACK) for lag in range(back - window, back + window + 1) if lag > skip}
    assert set(design.lags[design.periods == 0]) == windows
    assert design.lags.min() > skip and len(set(design.periods)) == periods


def test_a_past_outbreak_hardly_lifts_the_bound_unless_it_keeps_its_weight():
    usual = np.random.default_rng(2).poisson(10, 270).astype(float)
    with_outbreak = usual + 100 * np.isin(np.arange(270), [164, 165, 166])
    assert bounds(with_outbreak).upper[-1] <= bounds(usual).upper[-1] + 5
    assert bounds(with_outbreak, outbreak_residual=1e9).upper[-1] > 2 * bounds(usual).upper[-1]


def test_it_starts_at_two_years_and_follows_a_trend_from_three():
    falling = 500 * 0.995 ** np.arange(200)
    expected = bounds(falling.round()).expected
    assert np.isnan(expected[:101]).all() and not np.isnan(expected[101:]).any()
    assert expected[140] > 1.2 * falling[140]
    assert expected[160:] == pytest.approx(falling[160:], rel=0.01)


@given(st.lists(st.sampled_from([0, 0, 0, 1, 1000, np.nan]), min_size=3, max_size=8), st.integers(0, 200))
def test_a_nearly_empty_series_gets_a_finite_bound_that_no_later_week_changes(counts, at):
    cases = np.zeros(280)
    cases[at : at + len(counts)] = counts
    upper = bounds(cases).upper
    assert np.isfinite(upper[130:]).all() and upper[130:].max() < 1e5
    np.testing.assert_array_equal(bounds(cases[:210]).upper, upper[:210])
