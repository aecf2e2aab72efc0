import numpy as np
import pandas as pd
import pytest

from benchmarks.nowcast import replay, scores
from ewars.gather.nowcast import nowcast_of
from tests.support.seasons import opened, season_project, steady_list


def nowcast(folder, rows, week=None, calendar="iso"):
    return nowcast_of(opened(season_project(folder, rows, "", calendar=calendar), week)[1], "campy")


@pytest.mark.parametrize(
    ("last", "calendar"),
    [("2020-12-27", "iso"), ("2020-12-23", "iso"), ("2020-12-27", "mmwr"), ("2020-12-18", "fixed52")],
)
def test_a_steady_disease_is_not_shown_falling_whichever_day_the_list_ends(tmp_path, last, calendar):
    made = nowcast(tmp_path, steady_list({"A": 3, "B": 1}, last=last), calendar=calendar)
    assert made.reported[-1, -1] <= 112 / 4
    assert made.estimate.median[:, -1] == pytest.approx([84, 28, 112], rel=0.12)
    assert (made.estimate.low[:, -1] < [84, 28, 112]).all()
    assert (made.estimate.high[:, -1] > [84, 28, 112]).all()


def test_a_past_week_is_what_it_was_then(tmp_path):
    rows = steady_list({"A": 1})
    then, now = nowcast(tmp_path, rows[rows["report_date"] <= "2020-10-04"]), nowcast(tmp_path, rows, "2020-W40")
    assert now.reported[0].tolist() == [20, 13, 6]
    np.testing.assert_array_equal(list(vars(then.estimate).values()), list(vars(now.estimate).values()))


@pytest.mark.parametrize("typed", ["2021-03-20", "2062-12-20", "1920-12-20"])
def test_a_mistyped_report_date_does_not_make_weeks_complete(tmp_path, typed):
    rows = steady_list({"A": 1})
    rows.loc[len(rows) - 1, "report_date"] = pd.Timestamp(typed)
    made = nowcast(tmp_path, rows)
    assert made.in_panel()[0, -5:].tolist() == [False, False, True, True, True]
    assert made.estimate.median[0, -1] == pytest.approx(28, rel=0.15)


def test_a_young_list_is_marked_but_not_estimated(tmp_path):
    made = nowcast(tmp_path, steady_list({"A": 2}, days=14))
    assert made.incomplete.all()
    assert np.isnan(made.estimate.median).all()


def test_a_list_whose_reports_have_all_come_is_complete(tmp_path):
    rows = steady_list({"A": 1})
    made = nowcast(tmp_path, rows[rows["onset_date"] <= "2020-11-22"])
    assert made is None


def test_a_list_without_report_dates_has_no_nowcast(tmp_path):
    assert nowcast(tmp_path, steady_list({"A": 1}).drop(columns="report_date")) is None


def test_a_fuller_count_from_another_source_is_not_inflated(tmp_path):
    config = season_project(tmp_path, steady_list({"A": 1, "B": 1}), "", calendar="iso")
    (tmp_path / "weekly.csv").write_text("district,year,week,cases\nA,2020,52,30\n")
    config.write_text(config.read_text().replace("campy}]", "campy}, {file: weekly.csv, disease: campy}]"))
    made = nowcast_of(opened(config)[1], "campy")
    assert made.incomplete[:, -1].tolist() == [False, True, True]
    assert made.estimate.median[:, -1] == pytest.approx([30, 28, 58], rel=0.12)


def test_replaying_puerto_rico(shared):
    found = scores(replay(shared / "data/linelist/puerto_rico_dengue.csv", step=15))
    assert found["ratio"] < 0.5
    assert 0.80 <= found["covered"] <= 0.97
