import numpy as np
import pandas as pd
import pytest

from ewars.core.levels import Level
from ewars.detectors.weekly import Phase
from tests.support.projects import DENGUE, assessed, dengue_rows, write_project

DEFAULT_SPLIT = DENGUE.replace("    run_in_end: 2018-W52\n", "")


def dengue(folder, settings=DENGUE, rows=None, week=None):
    return assessed(write_project(folder, settings, rows), week).diseases["dengue"]


def last_status(disease, district):
    return disease.status(district, disease.panel.last)


def test_an_outbreak_says_what_when_and_how_far_to_trust_it(tmp_path):
    status = last_status(dengue(tmp_path), "1")
    assert status.level is Level.EMERGENCY
    assert str(status.outlook) == (
        "The forecast is high for Jan 8, 2021 – Feb 4, 2021, though no count is at the threshold this week."
    )
    assert "emergency plan" in str(status.action)
    assert any(character.isdigit() for character in str(status.trust))


@pytest.mark.parametrize("settings", [DENGUE, DEFAULT_SPLIT])
@pytest.mark.parametrize("calibrated_before", [False, True])
def test_a_week_is_the_same_whether_or_not_later_rows_are_there(tmp_path, settings, calibrated_before):
    rows = dengue_rows()
    if calibrated_before:
        dengue(tmp_path / "all", settings, rows)
    earlier = rows[rows["year"] * 100 + rows["week"] <= 201930]
    pd.testing.assert_frame_equal(
        dengue(tmp_path / "all", settings, rows, "2019-W30").weekly(),
        dengue(tmp_path / "cut", settings, earlier, "2019-W30").weekly(),
    )


def test_districts_that_cannot_be_modelled_do_not_stop_the_others(tmp_path):
    rows = dengue_rows(["good", "zeros", "dry", "new"])
    rows.loc[rows["district"] == "zeros", "cases"] = 0
    rows.loc[rows["district"] == "dry", ["rainfall", "temperature"]] = np.nan
    disease = dengue(tmp_path, rows=rows[(rows["district"] != "new") | (rows["year"] == 2020)])
    assert last_status(disease, "good").probability is not None
    assert (disease.level[disease.panel.row_of["zeros"]] == Level.NONE).all()
    assert "hold no outbreak" in str(last_status(disease, "zeros").notes[0])
    assert last_status(disease, "dry").threshold is not None
    assert "no usable alarm indicator" in str(last_status(disease, "dry").notes[0])
    new = last_status(disease, "new")
    assert (new.level, str(new.word)) == (Level.NONE, "No sudden rise")


def test_a_district_that_stops_reporting_is_not_calm(tmp_path):
    rows = dengue_rows()
    status = last_status(dengue(tmp_path, rows=rows.drop(rows[rows["district"] == "1"].index[-5:])), "1")
    assert (status.level, status.cases) == (Level.NO_DATA, None)
    assert "The last was for 2020-W47" in str(status.notes[0])


def test_run_in_thresholds_do_not_see_the_evaluation_years(tmp_path):
    rows = dengue_rows()
    louder = rows.assign(cases=rows["cases"].where(rows["year"] <= 2018, rows["cases"] * 10))
    one, other = dengue(tmp_path / "one", rows=rows), dengue(tmp_path / "other", rows=louder)
    tested = one.phase != Phase.LIVE
    assert tested.sum(axis=1).tolist() == [len(one.panel.weeks) - 4] * 3
    np.testing.assert_array_equal(one.limit[tested], other.limit[tested])
    np.testing.assert_array_equal(one.probability[tested], other.probability[tested])
    assert (other.limits_ahead("1", 52)[0] > one.limits_ahead("1", 52)[0]).all()


def test_an_excluded_year_leaves_the_baseline_but_stays_on_show(tmp_path):
    rows, settings = dengue_rows(), DENGUE + "    exclude: [2016]\n"
    epidemic = rows.assign(cases=rows["cases"].where(rows["year"] != 2016, 900))
    one, other = dengue(tmp_path / "one", settings, rows), dengue(tmp_path / "other", settings, epidemic)
    np.testing.assert_array_equal(one.limit, other.limit)
    assert (other.weekly().query("year == 2016")[["cases", "outbreak_week"]] == [900, 1]).all(axis=None)


def test_a_setting_can_differ_by_district_and_districts_can_be_selected(tmp_path):
    usual = dengue(tmp_path / "usual")
    own = dengue(tmp_path / "own", DENGUE + "    select: [1, 2]\n    by_district: {2: {z: 3}}\n")
    assert own.panel.districts == ("1", "2")
    np.testing.assert_array_equal(own.limit[0], usual.limit[0])
    assert (own.limit[1] > usual.limit[1]).all()


def test_without_population_the_channel_is_in_cases(tmp_path):
    rows = dengue_rows().assign(population=250_000)
    counted = dengue(tmp_path / "counts", rows=rows.drop(columns="population"))
    np.testing.assert_array_equal(counted.threshold, dengue(tmp_path / "rates", rows=rows).threshold)


def test_a_first_week_above_the_threshold_has_no_level_but_is_not_routine(tmp_path):
    rows = dengue_rows(spell=None)
    rows.loc[rows.index[-1], "cases"] = 30
    status = last_status(dengue(tmp_path, rows=rows), "3")
    assert (status.level, str(status.word)) == (Level.NONE, "No alert yet")
    assert str(status.action).startswith("Verify the count")
