import os

import numpy as np
import pytest

from ewars.methods.season.convergence import Diagnosis
from ewars.methods.season.hamiltonian import Pace
from ewars.methods.season.joint import fit
from ewars.methods.season.joint.fit import Together, fit_together
from ewars.methods.season.year import SeasonYear
from ewars.settings.season import SeasonSettings
from tests.support.seasons import sparse_series

LATITUDES = np.arange(50.0, 60)
SLOPE = 0.6
PEAKS = 52 + SLOPE * (LATITUDES - LATITUDES.mean())
LATER = np.array([-1.5, 0, 1.5])
SEEDS = range(1, 1 + int(os.environ.get("EWARS_JOINT_SEEDS", "2")))


def agrees(interval, truth, weeks=False):
    """The truth lies within 3.5 posterior SDs, so that a right fit passes with any seed, and not with 19 in 20."""
    gap, width = interval.value - truth, interval.high - interval.low
    return abs((gap + 26) % 52 - 26 if weeks else gap) < 3.5 * (width % 52 if weeks else width) / 3.92


@pytest.fixture(scope="module", params=SEEDS)
def fitted(request):
    """Ten places with peaks on both sides of New Year, of which every third is sparse.

    They are fitted with the defaults, and judged by the limits that users get. EWARS_JOINT_SEEDS tries more seeds.
    """
    random = np.random.default_rng(request.param)
    series = [sparse_series(peak, (2000, 2000, 50)[at % 3], random, later=LATER) for at, peak in enumerate(PEAKS)]
    covariates = {"latitude": LATITUDES, "altitude": random.normal(500, 150, 10)}
    given = Together(series, np.zeros(10), np.ones((10, 10)), covariates)
    return fit_together(given, SeasonYear(1), request.param, SeasonSettings().draws, negative_binomial=False)


def test_every_place_converges(fitted):
    for place in fitted[0]:
        found = place.diagnosis
        assert (place.verdict, found.r_hat < 1.05, found.ess >= 400, found.divergences) == ("ok", True, True, 0)


def test_places_on_both_sides_of_new_year_are_pooled(fitted):
    peaks = [place.usual.peak_week for place in fitted[0]]
    assert all(agrees(peak, truth, weeks=True) for peak, truth in zip(peaks, PEAKS, strict=True))
    # By itself, a place of 50 cases has a standard error of 1.6 weeks.
    assert np.abs((np.array([peak.value for peak in peaks]) - PEAKS + 26) % 52 - 26).max() < 1


def test_a_planted_effect_is_found_and_no_other(fitted):
    latitude, altitude = (effect.change for effect in fitted[1].effects)
    assert [effect.per for effect in fitted[1].effects] == [1, 100]
    assert latitude.peak_weeks.low > 0 and agrees(latitude.peak_weeks, SLOPE)
    assert agrees(altitude.peak_weeks, 0)
    assert all(agrees(one, 1) for one in (latitude.ratio_factor, altitude.ratio_factor, latitude.sharpness_factor))


def test_the_years_share_a_national_shift(fitted):
    shifts = np.array([year.peak_weeks.value for year in fitted[1].years])
    assert shifts - shifts.mean() == pytest.approx(LATER, abs=0.7)


@pytest.fixture
def short(monkeypatch):
    monkeypatch.setattr(fit, "_WARMUP", 60)
    monkeypatch.setattr(fit, "ATTEMPTS", ((1, Pace(3, 0.8)), (2, Pace(3, 0.8))))


@pytest.mark.parametrize("seed", SEEDS)
def test_a_place_with_another_season_keeps_it_and_one_without_is_given_none(short, seed):
    """A short run shows where the estimates lie, and says nothing on convergence."""
    random = np.random.default_rng(seed)
    series = [sparse_series(52, 900, random) for _ in range(8)]
    series += [sparse_series(25, 120, random), sparse_series(0, 600, random, amplitude=0)]
    given = Together(series, np.r_[np.zeros(9), 0.2], np.eye(10))
    *_, opposite, flat = fit_together(given, SeasonYear(1), seed, 200, negative_binomial=False)[0]
    assert opposite.usual.peak_week.value == pytest.approx(25, abs=3)
    assert agrees(opposite.usual.amplitude, 1.8)
    assert flat.verdict == "no-season"


def test_an_anomalys_effect_is_found_and_a_short_run_is_marked(short):
    random = np.random.default_rng(2)
    warmth = random.normal(0, 2, (6, 3))
    series = [sparse_series(30, 1500, random, later=-0.8 * own) for own in warmth]
    given = Together(series, np.zeros(6), np.ones((6, 6)), anomalies={"warmth": warmth})
    places, shared = fit_together(given, SeasonYear(1), 1, 200, negative_binomial=True)
    (effect,) = shared.effects
    assert (effect.yearly, effect.per, effect.change.peak_weeks.value) == (True, 1, pytest.approx(-0.8, abs=0.2))
    assert {place.verdict for place in places} == {"not-converged"}


def test_places_without_any_season_are_given_none(short):
    random = np.random.default_rng(3)
    given = Together([sparse_series(0, 200, random, amplitude=0) for _ in range(4)], np.full(4, 0.1), np.eye(4))
    assert {place.verdict for place in fit_together(given, SeasonYear(1), 1, 200, True)[0]} == {"no-season"}


@pytest.mark.parametrize("shared", [(1.06, 900, 0), (1.0, 300, 0), (1.0, 900, 1), (None, None, 0)])
def test_a_fault_in_what_is_shared_is_each_places(shared):
    own = Diagnosis(1.0, 900, 0, 2000)
    assert own.worst_with(own).converged
    assert not own.worst_with(Diagnosis(*shared, 2000)).converged
