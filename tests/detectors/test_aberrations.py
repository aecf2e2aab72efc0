"""Farrington, EARS, the short-baseline check and watched sums, from the settings to the pages, on simulated counts."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from ewars import api
from ewars.core.levels import Level
from ewars.core.weeks import Calendar
from tests.support.projects import assessed, page_text, read_csv, weekly_counts, write_project

FROM_R = Path(__file__).parent / "surveillance"
HEAD = "calendar: fixed52\nsources: [{file: counts.csv, disease: mumps}]\n"
STEADY = [9, 11, 10, 12, 8, 10, 11, 9] * 40


def project(folder, block, series, more=""):
    return write_project(folder, f"{HEAD}{more}diseases: {{mumps: {{{block}}}}}\n", weekly_counts(series))


def last_status(config, code="a"):
    result = assessed(config)
    return result.finished("mumps", code).status(code, result.week)


@pytest.mark.parametrize(
    ("method", "block"),
    [
        ("farrington", "method: farrington, by_district: {offset: {population_offset: true}}"),
        ("C1", "method: ears, variant: c1"),
        ("C2", "method: ears"),
    ],
)
def test_thresholds_and_alarms_are_those_of_r(tmp_path, method, block):
    counts = pd.read_csv(FROM_R / "simulated_counts.csv").rename(columns={"population:offset": "population"})
    rows = counts.melt(["date", "population"], var_name="district", value_name="cases").astype({"cases": "Int64"})
    config = write_project(
        tmp_path, f"sources: [{{file: counts.csv, disease: x}}]\ndiseases: {{x: {{{block}}}}}\n", rows
    )
    ours, iso = api.assess(config), Calendar("iso")
    ours["column"] = iso.indices(ours["year"], ours["week"]) - iso.year_span(2015)[0]
    theirs = pd.read_csv(FROM_R / "results.csv").query("method == @method").dropna(subset="upper")
    both = theirs.merge(ours, left_on=["series", "column"], right_on=["district", "column"]).dropna(subset="cases")
    assert len(both) > 120 and both["alarm_x"].sum() >= 5
    assert both["threshold"].tolist() == (np.floor(both["upper"]) + 1).tolist()
    assert both["alarm_x"].tolist() == both["alarm_y"].tolist()
    if method == "farrington":
        assert both["usual"].tolist() == pytest.approx(both["expected"].tolist(), abs=0.01)


def test_a_page_has_the_size_the_action_the_chart_and_the_regions_table(run, sources, tmp_path):
    config = project(
        tmp_path,
        "method: farrington",
        {"a": [*STEADY, 40, 44], "b": [*STEADY, 9, 9]},
        "districts: {a: {parent: North}}\n",
    )
    assert "the levels" in run("backtest", "-c", config, "--years", "2020").output
    site = sources(config)
    page = page_text(site / "districts/a.md")
    assert "■ Epidemic Cases 44 Usual 10 Threshold 19 44 cases, 4 times the usual 10." in page
    assert "What to do: Investigate" in page and 'class="chart wide"' in (site / "districts/a.md").read_text("utf-8")
    assert "North Disease a Mumps Cases ■ 44 Expected 10 Threshold 19 Next week's 19" in page_text(
        site / "expected/index.md"
    )
    assert "Farrington (in use) Warning values" in page_text(site / "track-record.md")


def test_a_few_cases_above_the_threshold_are_explained_and_raise_nothing(tmp_path):
    status = last_status(project(tmp_path, "method: farrington", {"a": [0] * 300 + [3]}))
    assert (status.level, status.threshold) == (Level.NONE, 1) and "too few cases" in str(status.notes[0])
    assert last_status(project(tmp_path, "method: farrington, min_cases: 3", {"a": [0] * 300 + [3]})).level.raised


def test_excluded_weeks_stay_out_of_the_baseline(tmp_path):
    counts = {"a": [*STEADY[:208], *[60] * 52, *STEADY[:51], 25]}
    levels = [
        last_status(project(tmp_path, f"method: farrington{own}", counts)).level for own in ("", ", exclude: 2019")
    ]
    assert levels == [Level.NONE, Level.WARNING]


@pytest.mark.parametrize(
    ("block", "raised"),
    [
        ("method: farrington", "warning epidemic"),
        ("method: percentile", "warning epidemic"),
        ("rules: graded", "initial early"),
        ("method: ewars", "initial early"),
    ],
)
def test_a_new_series_is_watched_from_its_eighth_week(tmp_path, block, raised):
    config = project(tmp_path, block, {"a": [*STEADY[:9], 24, 26]})
    rows = api.assess(config)
    assert rows["level"].tolist() == ["no-data"] * 7 + ["none"] * 2 + raised.split()
    assert rows["short_baseline"].tolist() == [False] * 7 + [True] * 4
    assert "Short-baseline check" in str(last_status(config).notes[0])


def test_a_calm_short_series_gets_no_tick_and_the_check_can_be_switched_off(sources, tmp_path):
    page = page_text(sources(project(tmp_path, "method: farrington", {"a": STEADY[:20]})) / "districts/a.md")
    assert "No sudden rise" in page and "✓" not in page
    off = project(tmp_path, "method: farrington, short_baseline: false", {"a": STEADY[:20]})
    assert last_status(off).level is Level.NO_DATA


def test_a_short_baseline_gives_no_hidden_count_away(sources, tmp_path):
    def published(count):
        config = project(
            tmp_path / str(count), "method: ears", {"a": [0] * 20 + [count] + [0] * 5}, "hide_counts_below: 5\n"
        )
        site = sources(config)
        return (site / "data/weekly.csv").read_text("utf-8"), page_text(site / "expected/index.md")

    assert published(2) == published(4)


def country(folder, last, block="method: farrington", weeks=300, **other):
    """Twenty districts in two regions, whose last counts are given. None is silence."""
    random = np.random.default_rng(1)
    series = {f"d{at}": [*random.poisson(4, weeks).tolist(), count] for at, count in enumerate(last)}
    listed = (
        "districts: {" + ", ".join(f"d{at}: {{parent: {'North' if at < 10 else 'South'}}}" for at in range(20)) + "}\n"
    )
    return project(folder, block + ", also_watch: [region, country]", series | other, listed)


def sum_levels(config):
    sums = assessed(config).sums["mumps"]
    return {code: str(sums.status(code, sums.panel.last).word) for code in sums.panel.districts}


@pytest.mark.parametrize("block", ["method: farrington", "method: ears", "method: none"])
def test_an_outbreak_that_is_spread_thinly_raises_its_region_and_the_country(tmp_path, block):
    assert sum_levels(country(tmp_path, [8] * 10 + [4] * 10, block)) == {
        "region:North": "Warning",
        "region:South": "No alert",
        "country:": "Warning",
    }


def test_the_bulletin_leads_with_a_sum_that_no_district_shows(sources, tmp_path):
    site = sources(country(tmp_path, [8] * 10 + [4] * 10))
    front = page_text(site / "index.md")
    assert "No single district has an alert, but taken together" in front and "North, as a whole" in front
    assert "▲ Warning Cases 120" in page_text(site / "diseases/mumps.md")
    assert "▲ Warning Cases 80" in page_text(next(site.glob("regions/north*.md")))
    assert "North, as a whole ▲ Warning Mumps 80" in page_text(next(site.glob("archive/2020*.md")))
    last = read_csv(site / "data/sums.csv").groupby("district").last()
    assert last[["scope", "cases", "level"]].loc["all"].tolist() == ["country", 120, "warning"]
    assert read_csv(site / "data/weekly.csv")["district"].nunique() == 20


def test_silent_districts_hide_no_outbreak(tmp_path):
    status = last_status(country(tmp_path, [7] * 11 + [None] * 9), "country:")
    assert (status.level, status.cases, round(status.usual, -1)) == (Level.WARNING, 77, 40)
    assert "lacks 9 districts" in str(status.notes[0])


def test_one_high_district_does_not_speak_for_the_silent_unless_it_outweighs_them(tmp_path):
    assert sum_levels(country(tmp_path / "a", [20] + [None] * 19))["country:"] == "No alert so far"
    assert sum_levels(country(tmp_path / "b", [200] + [None] * 19))["country:"] == "Warning"


@pytest.mark.parametrize("method", ["farrington", "ears"])
@pytest.mark.parametrize("past", [[None] * 300, [None] * 290 + [80] * 10, [80] * 200 + [None] * 100])
def test_a_district_that_joins_or_comes_back_fakes_no_outbreak(tmp_path, method, past):
    rows = assessed(country(tmp_path, [4] * 20, f"method: {method}", large=[*past, 80])).sums["mumps"].weekly()
    assert set(rows.query("district == 'country:'")["level"].iloc[-11:]) == {"none"}


def test_a_young_sum_gets_the_short_baseline_check(tmp_path):
    status = last_status(country(tmp_path, [9] * 20, weeks=12), "country:")
    assert status.level is Level.WARNING and "Short-baseline check" in str(status.notes[0])


def test_a_district_that_joined_in_the_low_season_fakes_no_outbreak_in_the_high_one(tmp_path):
    random, season = np.random.default_rng(1), np.exp(1.2 * np.cos(np.arange(312) / 52 * 2 * np.pi))
    series = {code: random.poisson(200 * season).tolist() for code in "abc"}
    series["c"][:282] = [None] * 282
    rows = assessed(project(tmp_path, "method: farrington, also_watch: country", series)).sums["mumps"].weekly()
    assert (rows["cases"] / rows["usual"]).iloc[-10:].mean() == pytest.approx(1, abs=0.07)
