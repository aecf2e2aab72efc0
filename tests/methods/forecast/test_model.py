"""The case forecast on simulated series."""

from dataclasses import replace

import numpy as np
import pytest
import statsmodels.api as sm
from hypothesis import given, settings
from hypothesis import strategies as st

from ewars.methods.forecast import fitting
from ewars.methods.forecast.fitting import TrainingSet, fit_case_model, regression
from ewars.methods.forecast.history import History
from ewars.methods.forecast.priors import DISPERSION_PRIORS, Prior
from ewars.methods.runs import shifted
from ewars.methods.scoring.intervals import QUANTILES, IntervalScores, flat_forecast
from tests.support.epidemics import moving_together


def history(cases, until=None, **indicators):
    cases = np.atleast_2d(np.asarray(cases, dtype=float))[:, :until]
    weeks, weather = np.arange(cases.shape[1]), {name: own[:, :until] for name, own in indicators.items()}
    return History(cases, np.arange(len(cases)) % 2, weather, weeks // 52, np.ones(len(weeks), dtype=bool), 52)


def at_the_end(model, cases):
    own = history(cases)
    return model.forecast(own, np.array([own.cases.shape[1] - 1]), 8)[:, 0].quantiles(QUANTILES)


@pytest.fixture(scope="module")
def cases():
    return moving_together(weeks=520)


@pytest.fixture(scope="module")
def model(cases):
    return fit_case_model(history(cases, 260))


def test_without_priors_the_regression_is_statsmodels_negative_binomial(monkeypatch):
    random, flat = np.random.default_rng(1), Prior(0, 0, 1e6)
    x = np.vstack([np.ones(3000), random.normal(size=(2, 3000))])
    counts = random.negative_binomial(5, 5 / (5 + np.exp(1.5 + 0.3 * x[1] - 0.2 * x[2]))).astype(float)
    monkeypatch.setattr(fitting, "OUTLIER", np.inf)
    monkeypatch.setattr(fitting, "DISPERSION_PRIORS", {"constant": DISPERSION_PRIORS["constant"]._replace(sd=1e6)})
    training = TrainingSet(np.full(3000, 1.0), x, x[:1], counts, np.zeros(3000))
    mean, dispersion = regression(training, dict.fromkeys("abc", flat), 1)
    theirs = sm.NegativeBinomial(counts, x.T, offset=training.level).fit(disp=0).params
    assert [*mean, np.exp(dispersion[0])] == pytest.approx(theirs, abs=1e-3)


@pytest.mark.parametrize("horizon", [1, 4, 8])
def test_it_beats_the_flat_forecast_and_its_intervals_hold_for_districts_and_their_sums(model, cases, horizon):
    weeks, counts = np.arange(260, 510), np.vstack([cases, cases[::2].sum(0), cases[1::2].sum(0), cases.sum(0)])
    made = model.forecast(history(cases), weeks, 8)[:, :, horizon - 1].quantiles(QUANTILES)
    flat, came = flat_forecast(counts, weeks, horizon), shifted(counts, horizon)[:, weeks]
    districts, sums = (IntervalScores.of(made[rows], flat[rows], came[rows]) for rows in (np.s_[:20], np.s_[20:]))
    assert districts.relative < 0.9
    assert districts.coverage == pytest.approx((0.54, 0.91), abs=0.06)
    assert sums.coverage == pytest.approx((0.5, 0.9), abs=0.1)


def test_districts_that_move_together_give_a_wider_sum_than_those_that_do_not(model):
    apart = fit_case_model(history(moving_together(weeks=260, shared=0)))
    assert apart.country.correlation[3] < 0.1 and model.country.correlation[3] > 0.35


@settings(max_examples=15)
@given(st.integers(10, 500), st.integers(0, 1000))
def test_later_counts_and_weather_change_no_earlier_forecast(model, cases, week, seed):
    random = np.random.default_rng(seed)
    rain, gapped = random.normal(size=cases.shape), np.where(random.random(cases.shape) < 0.1, np.nan, cases)
    lags = {f"weeks_{span}:rain": (0.2,) * 8 for span in ("1_to_3", "4_to_7", "8_to_12")}
    model = replace(model, indicators=("rain",), mean=model.mean | lags)
    then, now = (model.forecast(history(gapped, end, rain=rain), np.array([week]), 8) for end in (week + 1, None))
    np.testing.assert_allclose([then.mean, then.dispersion], [now.mean, now.dispersion], rtol=1e-9)


def test_weather_is_used_only_where_it_helps():
    rain, noise = np.random.default_rng(2).normal(size=(2, 20, 260))
    model = fit_case_model(history(moving_together(weeks=260, weather=rain), rain=rain, noise=noise, new=rain * np.nan))
    assert (model.indicators, model.tested) == (("rain",), ("rain", "noise"))


def test_one_district_with_one_year_has_a_forecast_and_half_a_year_has_none():
    counts = np.random.default_rng(3).poisson(30, 52)
    assert fit_case_model(history(counts, 26)) is None
    district, _, country = at_the_end(fit_case_model(history(counts)), counts)
    assert (district == country).all()
    assert 15 < district[0, 0] < 25 < district[0, 2] < 35 < district[0, 4] < 50


def test_a_district_without_cases_is_forecast_none(model):
    assert not at_the_end(model, np.zeros(200))[0, :4].any()


def test_silence_widens_the_forecast_and_then_ends_it_but_is_never_a_fall(model):
    steady = np.full(200, 50.0)
    made = [at_the_end(model, np.r_[steady, [np.nan] * gap])[0, 0] for gap in (0, 3, 8, 9)]
    assert [one[2] for one in made[:3]] == pytest.approx([50] * 3, rel=0.15)
    assert np.all(np.diff([one[4] - one[0] for one in made[:3]]) > 0)
    assert np.isnan(made[3]).all()


def test_an_outbreak_that_keeps_growing_is_not_forecast_to_fade():
    quiet = np.random.default_rng(4).poisson(1, 200)
    growing = np.r_[quiet, (3 * 1.35 ** np.arange(12)).round()]
    made = at_the_end(fit_case_model(history(quiet)), growing)[0]
    assert made[0, 2] > 0.8 * growing[-1] and made[0, 4] > 1.35 * growing[-1]


def test_a_mistyped_count_in_the_past_hardly_moves_the_model(model, cases):
    mistyped = cases.copy()
    mistyped[3, 100] = 100_000
    usual, other = (at_the_end(own, cases)[:, 3] for own in (model, fit_case_model(history(mistyped, 260))))
    assert other == pytest.approx(usual, rel=0.15, abs=2)
