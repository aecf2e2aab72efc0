"""WHO's workbook, against what WHO's own R dashboard makes of it."""

import shutil

import numpy as np
import pytest

from ewars.core.resources import shipped
from tests.support.projects import assessed, read_csv

NEARLY_SEPARATED = ["3", "4", "6"]


def who_project(shared, folder, more=""):
    shutil.copyfile(shared / "data/dengue/who_demo.xlsx", folder / "who_demo.xlsx")
    text = (shipped("config") / "who_workbook.yaml").read_text(encoding="utf-8")
    (folder / "ewars.yaml").write_text(text + more, encoding="utf-8")
    return assessed(folder / "ewars.yaml")


@pytest.fixture(scope="module")
def compatible(shared, tmp_path_factory):
    more = "    dashboard_compatible: true\n"
    return who_project(shared, tmp_path_factory.mktemp("compatible"), more).diseases["dengue"]


@pytest.fixture(scope="module")
def ours(shared, tmp_path_factory):
    return who_project(shared, tmp_path_factory.mktemp("ours"))


def test_every_week_of_all_40_districts_matches(compatible, shared):
    theirs = read_csv(shared / "reference/dashboard_weekly.csv")
    both = theirs.merge(compatible.weekly(), on=["district", "year", "week"], how="outer", suffixes=("_r", ""))
    assert len(both) == len(theirs) == 12_240
    assert ((both["phase"] == "run-in") == (both["run_in"] == 1)).all()
    for name in ("outbreak_week", "outbreak_period", "signal", "alarm"):
        np.testing.assert_array_equal(both[name], both[f"{name}_r"], name)
    # The reference has nine significant digits.
    np.testing.assert_allclose(both["limit"], both["limit_r"], rtol=1e-8, atol=1e-12)
    sound = both[~both["district"].isin(NEARLY_SEPARATED)]
    np.testing.assert_allclose(sound["probability"], sound["probability_r"], atol=1e-5)


def test_the_score_table_matches_wherever_the_dashboard_has_a_value(compatible, shared):
    theirs = read_csv(shared / "reference/dashboard_evaluation.csv").set_index("district")
    mine = compatible.evaluation.frame().set_axis(compatible.panel.districts).loc[theirs.index, theirs.columns]
    np.testing.assert_allclose(mine.where(theirs.notna()), theirs, rtol=1e-6)


def test_district_15_has_the_values_of_figure_42(compatible):
    row = compatible.evaluation.frame().iloc[compatible.panel.row_of["15"]]
    names = ["weeks", "outbreak_weeks", "outbreak_periods", "all_cases", "cases_below_threshold"]
    assert row[names].round(2).tolist() == [51, 34, 35, 1252, 700.18]


def test_by_our_rules_no_week_without_cases_is_an_outbreak_week(ours, compatible):
    mine, theirs = ours.diseases["dengue"].weekly(), compatible.weekly()
    assert theirs.query("cases == 0")["outbreak_week"].sum() > 0
    assert mine.query("cases == 0")["outbreak_week"].sum() == 0
    assert not (mine[mine["cases"].isna()]["level"] == "none").any()


def test_impossible_rain_is_reported_and_not_fitted(ours):
    rain = ours.table.panels["dengue"].indicators["rainsum"]
    assert 0 <= np.nanmin(rain) <= np.nanmax(rain) < 9999
    assert any("rainsum" in str(finding) and "who_demo.xlsx" in str(finding) for finding in ours.table.findings)
