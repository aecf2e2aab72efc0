import json
import re

import numpy as np
import pandas as pd
import pytest

from ewars.app.demo.country import DISTRICTS
from ewars.app.demo.linelist import CASES_FILE, POPULATION_FILE, write_line_list
from ewars.core.weeks import Calendar
from tests.support.projects import AWKWARD_NAMES, page_text, read_csv
from tests.support.seasons import season_project, seasonal_rows, steady_list


def test_the_crude_analysis_and_the_weekly_line(tmp_path, sources):
    peaks = {code: 20 + 3 * at for at, code in enumerate("abcde")}
    more = "districts: " + json.dumps({code: {"latitude": peak} for code, peak in peaks.items()})
    site = sources(season_project(tmp_path, seasonal_rows(peaks | {"flat": None}, level=900), more=more), "2018-W22")
    rows = read_csv(site / "data/season_crude.csv").set_index("district")
    assert rows["peak_week"].dropna().to_dict().items() >= peaks.items()
    assert rows.loc["flat", "status"] == "no-season"
    text = page_text(site / "seasons/campy/index.md")
    assert "Peak week: later in the north. The rank correlation with latitude is 1.00 (p < 0.001; 5 places)." in text
    assert "The model has not been fitted." in text
    assert "The peak is due in 10 weeks, around week 32." in page_text(site / "districts/e.md")
    assert "Past years show no clear season." in page_text(site / "districts/flat.md")


def test_a_project_that_does_not_ask_has_no_seasons(tmp_path, sources):
    assert not (sources(season_project(tmp_path, seasonal_rows({"a": 30}), "")) / "seasons").exists()


@pytest.mark.parametrize("season", ["{}", "{period: 1999}"])
def test_too_little_data_still_builds(tmp_path, sources, season):
    site = sources(season_project(tmp_path, seasonal_rows({"a": 30}).head(5), season))
    assert "too few years or cases" in page_text(site / "seasons/campy/index.md")


def test_names_stay_text(tmp_path, sources):
    site = sources(season_project(tmp_path, seasonal_rows(dict.fromkeys(AWKWARD_NAMES, 30))))
    for page in ("index", "incidence"):
        path = site / f"seasons/campy/{page}.md"
        assert "<script>" not in path.read_text(encoding="utf-8")
        assert all(name in page_text(path) for name in AWKWARD_NAMES)
    assert "'=1+1" in set(read_csv(site / "data/incidence.csv")["district"])


def test_a_count_that_is_heading_for_its_threshold_is_not_calm(tmp_path, sources):
    rows = pd.concat([steady_list({"a": 1}), steady_list({"a": 2}, days=7)])
    method = "percentile, warning_value: 35, epidemic_value: 90"
    site = sources(season_project(tmp_path, rows, "", method=method, calendar="iso"))
    front = page_text(site / "index.md")
    assert "the latest counts are incomplete" in front and "the threshold is likely to be reached in: a" in front
    assert "No alert so far" in page_text(site / "districts/a.md")


def test_incomplete_weeks_end_no_level(tmp_path, sources):
    method = "percentile, warning_value: 25, epidemic_value: 90"
    site = sources(season_project(tmp_path, steady_list({"a": 1}), "", method=method, calendar="iso"))
    made = read_csv(site / "data/nowcast.csv").query("district == 'a'").iloc[-1]
    assert (made["week"], made["reported"], made["completeness"]) == (52, 6, pytest.approx(6 / 28, abs=0.002))
    interval = f"{made['nowcast']} ({made['nowcast_low']} – {made['nowcast_high']})"
    front, district = page_text(site / "index.md"), page_text(site / "districts/a.md")
    assert f"2020-W52 6 {interval}" in front
    assert re.search(
        r"Warning .* Cases 6 .*Warning value 25 .*This level was reached earlier. It stands, because", front
    )
    assert f"2020-W52 6 {interval} 21%" in district
    assert f"It should come to about {made['nowcast']}" in district
    assert read_csv(site / "data/weekly.csv")["incomplete"].tail(5).tolist() == [0, 0, 1, 1, 1]
    assert "within 8 days of falling ill, and 95% within 22 days" in page_text(site / "seasons/campy/delay.md")


def test_small_counts_are_hidden_and_cannot_be_subtracted_out(tmp_path, sources):
    rare = pd.DataFrame({"district": "b", "onset_date": pd.to_datetime(["2020-06-01"] * 2 + ["2020-12-22"] * 3)})
    rare = rare.assign(
        report_date=rare["onset_date"] + pd.Timedelta(days=2), age=[80, 81] * 2 + [80], sex="male", imported="no"
    )
    rows = pd.concat([steady_list({"a": 2}).assign(age=30, sex="female", imported="no"), rare])
    more = "hide_counts_below: 5\ndistricts: {a: {population: 1000}, b: {population: 1000}}"
    site = sources(season_project(tmp_path, rows, more=more, calendar="iso"))
    made = read_csv(site / "data/nowcast.csv").query("week == 52").set_index("district")
    assert made.loc["b", ["reported", "nowcast", "nowcast_low", "nowcast_high"]].isna().all()
    assert made.loc["a", "reported"] == 12
    assert not (made.loc["all", ["reported", "nowcast", "nowcast_low", "nowcast_high"]] % 5).any()
    rates = read_csv(site / "data/incidence.csv")
    assert not (rates["cases"].dropna() % 5).any()
    assert (
        rates.query("(district == 'b' and sex != 'female') or age == '65+' and sex != 'female'")[["cases", "incidence"]]
        .isna()
        .all(axis=None)
    )
    assert "2020-W52 <5 –" in page_text(site / "districts/b.md")
    assert "65+ 0 <5 <5" in page_text(site / "seasons/campy/incidence.md")


def test_many_places_make_short_pages_and_whole_downloads(tmp_path, sources, monkeypatch):
    monkeypatch.setattr("ewars.bulletin.seasons.subject.MOST_ROWS", 2)
    rows = pd.concat([seasonal_rows({code: 30}, level=level) for code, level in {"aa": 50, "bb": 5, "cc": 20}.items()])
    site = sources(season_project(tmp_path, rows))
    assert re.findall(r"\b(aa|bb|cc)\b", page_text(site / "seasons/campy/index.md")) == ["aa", "cc"]
    assert read_csv(site / "data/season_crude.csv")["district"].tolist() == ["aa", "bb", "cc", "all"]


def test_the_demos_list_shows_everything(tmp_path, sources):
    calendar = Calendar("iso")
    write_line_list(
        tmp_path, DISTRICTS, calendar, np.arange(calendar.year_span(2018)[0], calendar.year_span(2021)[0]), 1
    )
    rows = pd.read_csv(tmp_path / CASES_FILE, dtype=str)
    config = season_project(tmp_path, rows, f"{{population: {POPULATION_FILE}}}", calendar="iso")
    site = sources(config)
    assert "Week 53 of 2020" in page_text(site / "index.md")
    assert 29 <= read_csv(site / "data/season_crude.csv")["peak_week"].iloc[-1] <= 35
    text = page_text(site / "seasons/campy/incidence.md")
    assert all(part in text for part in ("in 100,000 people", "Cases by age", "Place of infection"))
