import json
import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import settings as hypothesis_settings
from hypothesis import strategies as st
from scipy import stats

from ewars.analysis.calibration.file import load_calibration
from ewars.core.errors import InputError
from ewars.core.levels import Level
from ewars.detectors.weekly import Phase
from ewars.methods.scoring.confusion import Confusion
from tests.support.forecasts import applied, calibrated, changed_from, settings_of, simulated_panel
from tests.support.projects import DENGUE, assessed, dengue_rows, page_text, write_project

SETTINGS = settings_of(indicators=["rain", "noise"])
PARENTS = {str(code): "North" for code in range(6)}
FORMAT_1 = Path(__file__).parents[1] / "formats" / "pooled-calibration-1.json"


@pytest.fixture(scope="module")
def panel():
    return simulated_panel(rain_effect=0.12, followers=True)


@pytest.fixture(scope="module")
def batch(panel):
    return calibrated(panel, SETTINGS, parents=PARENTS)


@pytest.fixture(scope="module")
def result(panel, batch):
    return applied(panel, SETTINGS, batch)


def test_it_keeps_the_indicators_that_help(batch):
    assert batch.fit.pooled.live.model.indicators == ("rain",)
    assert calibrated(simulated_panel(), SETTINGS, parents=PARENTS).fit.pooled.live.model.indicators == ()


def test_the_probability_is_that_of_the_published_forecast_of_cases(tmp_path):
    """With next week alone as the window, a signal is that week's count reaching its threshold."""
    rule = "    model: pooled\n    forecast: true\n    outbreak_period: 1\n    prediction_distance: 1\n"
    regions = "    outbreak_window: 1\ndistricts: {1: {parent: North}, 2: {parent: North}}\n"
    result = assessed(write_project(tmp_path, DENGUE + rule + regions, dengue_rows(spell=0))).with_forecasts()
    disease, counts = result.diseases["dengue"], result.forecasts["dengue"].counts[:3, 0]
    thresholds = np.array([disease.limits_ahead(code, 1)[1][0] for code in "123"])
    exact = stats.nbinom.sf(thresholds - 1, 1 / counts.dispersion, 1 / (1 + counts.dispersion * counts.mean))
    assert disease.pooled("1", disease.panel.last).cases.mean == result.forecasts["dengue"].model.mean
    np.testing.assert_allclose(disease.probability[:, -1], exact, atol=0.004)


def test_on_unseen_weeks_it_is_calibrated_and_beats_persistence():
    panel, settings = simulated_panel(districts=60), settings_of()
    result = applied(panel, settings, calibrated(panel, settings, through=2020))
    tested = (result.phase == Phase.EVALUATION) & ~np.isnan(result.signal)
    probability, signal = result.probability[tested], result.signal[tested]
    for low, high in ((0, 0.1), (0.1, 0.4), (0.4, 0.8), (0.8, 1)):
        band = (probability >= low) & (probability < high)
        assert signal[band].mean() == pytest.approx(probability[band].mean(), abs=0.06)
    pooled, persistence = Confusion.of(np.array([result.alarm[tested], result.outbreak_period[tested]]), signal).kappa
    assert pooled > persistence + 0.03


@hypothesis_settings(max_examples=15)
@given(column=st.integers(1, 364))
def test_no_later_week_changes_an_earlier_probability(panel, batch, result, column):
    for other in (changed_from(panel, column), panel.with_span(panel.first, panel.first + column - 1)):
        found = applied(other, SETTINGS, batch)
        for name in ("probability", "alarm", "level", "drivers"):
            np.testing.assert_array_equal(getattr(found, name)[:, :column], getattr(result, name)[:, :column])


def test_a_district_alone_is_as_it_is_among_all(panel, batch, result):
    np.testing.assert_array_equal(applied(panel, SETTINGS, batch, ["4"]).probability[0], result.probability[4])


def test_the_evaluation_weeks_have_no_say_in_the_run_in_fit(panel):
    settings = settings_of(model="best", indicators=["rain"])
    one, other = (
        calibrated(own, settings, parents=PARENTS).fit
        for own in (panel, changed_from(panel, (panel.years < 2019).sum()))
    )
    assert (one.choice, one.pooled.run_in) == (other.choice, other.pooled.run_in)
    assert one.districts["2"].run_in == other.districts["2"].run_in
    assert one.pooled.live != other.pooled.live


def test_every_alarm_says_what_drove_it(panel, result):
    reasons = [
        str(result.status(panel.districts[row], panel.first + int(column)).reason)
        for row, column in np.argwhere(result.alarm == 1)
    ]
    assert all("What drove the alarm: " in reason and ": ." not in reason for reason in reasons)
    for cause in ("rising cases", "rainfall above its average", "the outbreak under way", "the rest of the region"):
        assert any(cause in reason for reason in reasons), cause
    assert not any("rainfall below" in reason for reason in reasons)


def test_it_forecasts_through_gaps_in_the_indicators_but_not_through_silence(panel, batch):
    cases = panel.cases.copy()
    cases[0, -1] = np.nan
    result = applied(replace(panel, cases=cases, indicators={}), SETTINGS, batch)
    np.testing.assert_array_equal(np.isnan(result.probability), np.isnan(cases))
    status = result.status("0", panel.last)
    assert status.level is Level.NO_DATA
    assert "There is no outbreak probability" in str(status.notes[-1])


@pytest.mark.parametrize("model", ["pooled", "best"])
@pytest.mark.parametrize("years", [4, 7])
def test_one_district_without_indicators_or_population(model, years):
    panel, settings = simulated_panel(1, years), settings_of(model=model)
    panel.population[:], panel.cases[:, -4:] = np.nan, 900
    result = applied(panel, settings, calibrated(panel, settings))
    assert result.probability[0, -3] > 0.9
    assert not np.isnan(result.probability).any()


def test_odd_districts_neither_break_it_nor_alarm():
    panel, settings = simulated_panel(), settings_of(model="best", indicators=["rain"])
    panel.cases[0], panel.cases[1], panel.cases[2, :-80], panel.cases[3, 100] = 0, np.nan, np.nan, 9_999_999
    panel.cases[4, panel.week_numbers >= 52] = np.nan
    result = applied(panel, settings, calibrated(panel, settings))
    assert not result.alarm[0].any()
    assert np.isnan(result.probability[1:3]).all()
    np.testing.assert_array_equal(np.isnan(result.probability[3:]), np.isnan(panel.cases[3:]))


@pytest.mark.parametrize("weeks", [1, 60])
def test_too_little_history_gives_no_forecast(weeks):
    panel, settings = simulated_panel(2, 3), settings_of(model="best", indicators=["rain"], run_in_end="2010-W01")
    panel = panel.with_span(panel.last - weeks + 1, panel.last)
    assert np.isnan(applied(panel, settings, calibrated(panel, settings, 2020, auto=True)).probability).all()


def test_a_count_that_is_still_growing_is_not_read_as_a_fall(panel, batch):
    cases, incomplete = panel.cases.copy(), np.zeros(panel.cases.shape, dtype=bool)
    cases[0, -12:], cases[1, -12:], incomplete[:, -3:] = [900] * 9 + [10, 3, 0], [5] * 9 + [900] * 3, True
    at_face_value = applied(replace(panel, cases=cases), SETTINGS, batch)
    growing = applied(replace(panel, cases=cases, incomplete=incomplete), SETTINGS, batch)
    assert (at_face_value.alarm[:2, -1].tolist(), growing.alarm[:2, -1].tolist()) == ([0, 1], [1, 1])
    np.testing.assert_array_equal(growing.probability[:, :-3], at_face_value.probability[:, :-3])


def test_best_takes_the_classic_model_where_an_indicator_gives_outbreaks_away():
    panel, settings = simulated_panel(), settings_of(model="best", indicators=["rain"], alarm_window=1)
    assert calibrated(panel, settings).fit.choice.winner == "pooled"
    spells = np.zeros(panel.cases.shape)
    for year, week in enumerate([5, 30, 18, 42, 11, 36, 24]):
        spells[:, year * 52 + week : year * 52 + week + 4] = 1
    panel = replace(panel, cases=10 + 90 * spells, indicators={"rain": np.roll(spells, -8, axis=1)})
    rule = {"prediction_distance": 8, "outbreak_window": 1, "outbreak_period": 1, "alarm_window": 1}
    fit = calibrated(panel, settings_of(model="best", indicators=["rain"], **rule)).fit
    assert (fit.choice.winner, fit.pooled) == ("classic", None)


def test_a_given_threshold_binds_it_even_at_the_classic_default(tmp_path):
    pooled = DENGUE + "    model: pooled\n"
    fresh, loaded = (assessed(write_project(tmp_path, pooled)).diseases["dengue"] for _ in range(2))
    np.testing.assert_array_equal(fresh.probability, loaded.probability)
    assert (fresh.alarm_threshold >= 0.25).all()
    given = assessed(write_project(tmp_path, pooled + "    alarm_threshold: 0.12\n")).diseases["dengue"]
    assert (given.alarm_threshold == 0.12).all()


def test_one_district_can_have_its_own_model(tmp_path, sources):
    config = write_project(tmp_path, DENGUE + "    by_district: {2: {model: pooled, z: 1}}\n")
    disease = assessed(config).diseases["dengue"]
    assert [disease.model_name(code) for code in "123"] == ["classic", "pooled", "classic"]
    assert disease.pooled("2", disease.panel.last).districts == 3
    assert "Districts learnt from 3 3" in page_text(sources(config) / "calibration" / "dengue" / "2.md")


def test_the_dashboards_rules_have_no_pooled_model(tmp_path):
    compatible = DENGUE + "    dashboard_compatible: true\n"
    disease = assessed(write_project(tmp_path, compatible + "    model: best\n")).diseases["dengue"]
    assert disease.model_name("1") == "classic"
    with pytest.raises(InputError, match="line 10: WHO's dashboard has no pooled model"):
        assessed(write_project(tmp_path, compatible + "    model: pooled\n"))


def test_a_format_1_calibration_keeps_its_thresholds_and_gets_the_forecast_of_cases(tmp_path):
    """Saved from simulated data by `calibrate --auto` with `model: best`, whose own regression gave `then`."""
    saved = load_calibration(FORMAT_1).batches["dengue"][0]
    panel = simulated_panel(2)
    waves = np.round(40 + 35 * np.sin(np.arange(len(panel.weeks)) / np.array([[7], [9]])))
    found = applied(replace(panel, cases=waves), SETTINGS, saved)
    (frozen,) = json.loads(FORMAT_1.read_text())["diseases"]["dengue"]
    for row, own in enumerate(frozen["fit"]["districts"].values()):
        limits = np.array(own["live"]["mean"]) + own["parameters"]["z"] * np.array(own["live"]["sd"])
        np.testing.assert_array_equal(found.threshold[row, -53:-1], np.floor(100 * limits) + 1)
    assert found.alarm_threshold[0, -1] == frozen["fit"]["pooled"]["live"]["model"]["alarm_threshold"]
    then = np.array(
        [
            [0.997, 0.999, 0.999, 0.999, 0.976, 0.018, 0.001, 0.001, 0.182, 0.986],
            [0.001, 0.001, 0.001, 0.001, 0.001, 0.292, 0.997, 0.999, 0.999, 0.999],
        ]
    )
    now = found.probability[:, -50:-10:4]
    assert now[then > 0.9].min() > 0.75 and now[then < 0.01].max() < 0.1
    damaged = Path(shutil.copy(FORMAT_1, tmp_path))
    damaged.write_text(damaged.read_text().replace('"model"', '"modem"'))
    with pytest.raises(InputError, match="damaged"):
        load_calibration(damaged)


def test_a_baseline_that_is_all_excluded_breaks_nothing():
    panel, settings = simulated_panel(2), settings_of(indicators=["rain"], exclude=[{"from": 2010, "to": 2018}])
    assert np.isnan(applied(panel, settings, calibrated(panel, settings)).probability).all()


@pytest.mark.parametrize("rules", ["guide", "graded"])
def test_an_outbreak_that_has_a_level_is_not_said_to_lie_ahead(panel, rules):
    settings = settings_of(rules=rules)
    result, said = applied(panel, settings, calibrated(panel, settings)), set()
    for row, column in np.argwhere(result.alarm == 1):
        status = result.status(panel.districts[row], panel.first + int(column))
        begun = status.level is Level.EMERGENCY or (status.level.raised and status.cases >= status.threshold)
        said.add((begun, "is expected from" in str(status.outlook)))
    assert (True, True) not in said and {(True, False), (False, True)} <= said
