import numpy as np
import pandas as pd
import pytest

from ewars.core.levels import Level
from ewars.detectors.percentile.table import values_table
from tests.support.projects import assessed, weekly_counts, write_project

SETTINGS = """\
calendar: fixed52
sources: [{file: counts.csv, disease: mumps}]
diseases:
  mumps:
    method: percentile
    baseline: {from: 2015, to: 2018}
"""
ABRUPT = [2] * 40 + [3] * 6 + [7, 7, 11, 12, 7, 2]
GRADUAL = [2] * 40 + [3] * 6 + [6, 7, 11, 12, 11, 2]


def mumps(folder, series, more=""):
    return assessed(write_project(folder, SETTINGS + more, weekly_counts(series))).diseases["mumps"]


def table(disease):
    return values_table(disease).set_index("district")


def test_each_verdict_and_its_values(tmp_path):
    series = {
        "gradual": GRADUAL * 4,
        "abrupt": ABRUPT * 4,
        "rare": ([0] * 51 + [1]) * 4,
        "young": [None] * 168 + [3] * 40,
        "patchy": [3, None] * 104,
    }
    found = table(mumps(tmp_path, series))
    assert found["status"].to_dict() == {
        "abrupt": "rejected",
        "gradual": "accepted",
        "patchy": "incomplete-baseline",
        "rare": "too-few",
        "young": "short-baseline",
    }
    assert found.loc["gradual", "p90"] == pytest.approx(np.percentile(GRADUAL * 4, 90, method="weibull"))
    assert found.loc["gradual", ["warning_value", "epidemic_value", "sensitivity", "ppv"]].tolist() == [4, 11, 1, 1]
    assert found.loc["abrupt", "epidemic_value"] == 7
    assert found.loc[["abrupt", "rare", "young", "patchy"], "warning_value"].isna().all()


def test_a_region_without_a_baseline_is_not_calm_and_says_why(tmp_path):
    disease = mumps(tmp_path, {"old": GRADUAL * 4, "young": [None] * 168 + [3] * 40})
    status = disease.status("young", disease.panel.last)
    assert str(status.word) == "No sudden rise" and "too little history" in str(status.notes[0])
    disease = mumps(tmp_path, {"old": GRADUAL * 4, "young": [None] * 203 + [3] * 5})
    status = disease.status("young", disease.panel.last)
    assert status.level is Level.NO_DATA
    assert "too short" in str(status.notes[0])


def test_the_first_high_week_is_verified_and_the_second_investigated(tmp_path):
    disease = mumps(tmp_path, {"a": [*GRADUAL * 4, 2, 2, 5, 20]})
    first, second = (disease.status("a", disease.panel.last - back) for back in (1, 0))
    assert (first.level, second.level) == (Level.WARNING, Level.EPIDEMIC)
    assert str(first.action).startswith("Verify")
    assert str(second.action).startswith("Investigate")


def test_later_weeks_are_scored_apart_from_the_baseline(tmp_path):
    later = [2, 2, 5, 2, 2, 2, 2, 15, 2, 2, 2, 2]
    row = table(mumps(tmp_path, {"a": GRADUAL * 4 + later})).loc["a"]
    assert row[["epidemics", "epidemics_warned", "warnings"]].tolist() == [4, 4, 8]
    assert row[["later_epidemics", "later_sensitivity", "later_warnings", "later_ppv"]].tolist() == [1, 0, 1, 0]


def test_values_go_stale_when_reporting_rises(tmp_path):
    found = table(mumps(tmp_path, {"same": GRADUAL * 5, "risen": GRADUAL * 4 + [count * 6 for count in GRADUAL]}))
    assert found["stale"].to_dict() == {"risen": True, "same": False}


def test_a_value_fixed_by_hand_is_used_and_marked(tmp_path):
    more = "    by_district: {b: {warning_value: 2, epidemic_value: 30}}\n"
    disease = mumps(tmp_path, {"a": [*GRADUAL * 4, 2], "b": [*GRADUAL * 4, 2]}, more)
    found = table(disease)[["status", "warning_value", "epidemic_value", "warning_fixed"]]
    assert found.to_numpy().tolist() == [["accepted", 4, 11, 0], ["fixed", 2, 30, 1]]
    assert disease.level[:, -1].tolist() == [Level.NONE, Level.WARNING]


def test_calibrate_shows_old_against_new(tmp_path, run):
    settings = SETTINGS.replace("    baseline: {from: 2015, to: 2018}\n", "")
    config = write_project(tmp_path, settings, weekly_counts({"a": GRADUAL * 4}))
    before = table(assessed(config).diseases["mumps"])
    write_project(tmp_path, settings, weekly_counts({"a": GRADUAL * 4 + [count * 2 for count in GRADUAL] * 4}))
    kept = table(assessed(config).diseases["mumps"])
    pd.testing.assert_series_equal(kept["epidemic_value"], before["epidemic_value"])
    assert "11 -> 22" in run("calibrate", "-c", config).output
