import numpy as np
import pandas as pd
import pytest

from tests.support.seasons import opened, season_project, seasonal_rows, steady_list


def test_the_year_starts_in_the_low_season_unless_it_is_set(tmp_path):
    rows = seasonal_rows({"A": 5}, level=500)
    assert opened(season_project(tmp_path, rows, "true"))[2].year.starts_week == pytest.approx(31, abs=1)
    assert opened(season_project(tmp_path, rows, "{starts_week: 6}"))[2].year.starts_week == 6


@pytest.mark.parametrize(
    ("outbreak", "left"),
    [("2016-W10", 0), ("{from: 2016-W09, to: 2016-W10, district: A}", 1), ("{weeks: 2016-W10, district: [A, B]}", 0)],
)
def test_known_outbreaks_are_smoothed_out_of_the_country_too(tmp_path, outbreak, left):
    rows = seasonal_rows({"A": None, "B": None}).assign(cases=5)
    rows.loc[(rows["year"] == 2016) & (rows["week"] == 10), "cases"] = 105
    places = opened(season_project(tmp_path, rows, f"{{outbreaks: [{outbreak}]}}"))[2]
    assert places.cases.max(axis=1).tolist() == [5, 5 + 100 * left, 10 + 100 * left]


def test_period_and_exclude_leave_weeks_out(tmp_path):
    season = "{period: {from: 2016, to: 2018}, exclude: 2017}"
    places = opened(season_project(tmp_path, seasonal_rows({"A": 30}), season))[2]
    assert set(places.panel.years[~np.isnan(places.cases[0])]) == {2016, 2018}


def test_a_district_that_is_silent_each_summer_makes_no_national_season(tmp_path):
    rows = seasonal_rows({"A": None, "B": None, "C": None}).assign(cases=10)
    rows = rows[(rows["district"] != "C") | ~rows["week"].between(25, 40)]
    places = opened(season_project(tmp_path, rows))[2]
    assert places.crude.curve[-1] == pytest.approx(30, rel=0.001)
    assert np.isnan(places.crude.peak[-1])


def test_regions_are_sums_at_the_mean_latitude(tmp_path):
    rows = seasonal_rows({"A": 30, "B": 30, "C": 30})
    more = "districts: {A: {parent: N, latitude: 10}, B: {parent: N, latitude: 20}}"
    places = opened(season_project(tmp_path, rows, "{by: region}", more))[2]
    assert (places.names, places.latitudes[0]) == (("N", ""), 15)
    assert places.cases.sum(axis=1).tolist() == [rows.query("district != 'C'")["cases"].sum(), rows["cases"].sum()]


def test_imported_cases_and_incomplete_weeks_are_left_out(tmp_path):
    rows = pd.concat([steady_list({"A": 1}, 140).assign(imported=word) for word in ("yes", "no", "")])
    _, table, places = opened(season_project(tmp_path, rows, calendar="iso"))
    assert table.panels["campy"].cases[0, 0] == 3 * 28
    np.testing.assert_array_equal(places.cases[0], [2 * 28] * 16 + [2 * 27] + [np.nan] * 3)
