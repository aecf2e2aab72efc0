import numpy as np
import pytest

from benchmarks.season import holds
from ewars.methods.season.joint import fit
from ewars.methods.season.joint.fit import Together, fit_together
from ewars.methods.season.joint.hamiltonian import Pace
from ewars.methods.season.sampling import Diagnosis
from ewars.methods.season.year import SeasonYear
from tests.support.seasons import sparse_series

pytest.importorskip("numpyro")
LATITUDES = np.arange(50.0, 60)
PEAKS = 52 + 0.6 * (LATITUDES - LATITUDES.mean())
LATER = np.array([-1.5, 0, 1.5])


@pytest.fixture(scope="module")
def fitted():
    """Ten places with peaks on both sides of New Year, of which every third is sparse; one opposite; and one flat."""
    random = np.random.default_rng(1)
    series = [sparse_series(peak, (900, 900, 50)[at % 3], random, later=LATER) for at, peak in enumerate(PEAKS)]
    series += [sparse_series(25, 120, random, later=LATER), sparse_series(0, 600, random, amplitude=0)]
    covariates = {"latitude": np.r_[LATITUDES, 54, 55], "altitude": random.normal(500, 150, 12)}
    given = Together(series, np.r_[np.zeros(11), 0.2], np.eye(12), covariates)
    with pytest.MonkeyPatch.context() as patch:
        # A third of the usual run is enough for these comparisons.
        patch.setattr("ewars.methods.season.sampling.LEAST_ESS", 40)
        patch.setattr("ewars.methods.season.sampling.MOST_R_HAT", 1.1)
        return fit_together(given, SeasonYear(1), 1, 600, negative_binomial=False)


def test_places_on_both_sides_of_new_year_are_pooled(fitted):
    for place, truth in zip(fitted[0], PEAKS, strict=False):
        peak = place.usual.peak_week
        assert (place.verdict, holds(peak.low, peak.high, truth)) == ("ok", True)
        # By itself, a place of 50 cases has a standard error of 1.6 weeks.
        assert abs((peak.value - truth + 26) % 52 - 26) < 1


def test_a_place_with_another_season_keeps_it(fitted):
    place = fitted[0][10]
    assert (place.verdict, place.usual.peak_week.value) == ("ok", pytest.approx(25, abs=2))
    assert place.usual.ratio.low < np.exp(1.8) < place.usual.ratio.high


def test_a_place_without_a_season_is_given_none(fitted):
    assert fitted[0][11].verdict == "no-season"


def test_a_planted_effect_is_found_and_no_other(fitted):
    latitude, altitude = fitted[1].effects
    assert (latitude.per, altitude.per) == (1, 100)
    assert 0 < latitude.change.peak_weeks.low < 0.6 < latitude.change.peak_weeks.high
    assert altitude.change.peak_weeks.low < 0 < altitude.change.peak_weeks.high
    for factor in (latitude.change.ratio_factor, altitude.change.ratio_factor, latitude.change.sharpness_factor):
        assert factor.low < 1 < factor.high


def test_the_years_share_a_national_shift(fitted):
    shifts = np.array([year.peak_weeks.value for year in fitted[1].years])
    assert shifts - shifts.mean() == pytest.approx(LATER, abs=0.7)


@pytest.fixture
def short(monkeypatch):
    monkeypatch.setattr(fit, "_WARMUP", 60)
    monkeypatch.setattr(fit, "ATTEMPTS", ((1, Pace(3, 0.8)), (2, Pace(3, 0.8))))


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
