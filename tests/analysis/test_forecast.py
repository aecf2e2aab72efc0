"""Case forecasts from the settings to the files and the pages, on simulated counts."""

import json

import numpy as np
import pandas as pd
import pytest

from ewars import api
from ewars.analysis.forecast.words import outlook
from ewars.core.places import Place
from ewars.core.weeks import Calendar
from tests.support.epidemics import moving_together
from tests.support.projects import DENGUE, assessed, page_text, read_csv, weekly_counts, write_project
from tests.support.quick import quick_builds

QUANTILES = ["q05", "q25", "q50", "q75", "q95"]
SETTINGS = """\
calendar: fixed52
sources: [{file: counts.csv, disease: mumps}]
districts: {a: {parent: North}, b: {parent: North}, c: {parent: South}}
diseases:
  mumps: {method: percentile, forecast: {weeks: 6}}
"""
CASES = moving_together(3, 208).astype(int)


def project(folder, settings=SETTINGS, weeks=None, **other):
    series = {code: own[:weeks].tolist() for code, own in zip("abc", CASES, strict=True)}
    return write_project(folder, settings, weekly_counts(series | other))


def test_the_command_the_api_and_the_site_give_the_same_forecast(run, sources, tmp_path):
    config = project(tmp_path)
    assert (
        "mumps, in all. Forecast for the week ending Jan 28, 2019: about"
        in run("forecast", "-c", config, "--out", tmp_path / "f.csv").output
    )
    rows, site = read_csv(tmp_path / "f.csv"), sources(config)
    pd.testing.assert_frame_equal(rows, api.forecast(config))
    pd.testing.assert_frame_equal(rows, read_csv(site / "data/forecast.csv"))
    assert list(rows) == ["disease", "district", "scope", "year", "week", "horizon", *QUANTILES]
    assert rows.groupby(["scope", "district"])["horizon"].agg(list).to_dict() == {
        place: [1, 2, 3, 4, 5, 6]
        for place in [("country", "all"), *(("district", c) for c in "abc"), ("region", "North"), ("region", "South")]
    }
    assert set(zip(rows["year"], rows["week"], strict=True)) == {(2018, 52)}
    by_place = rows.query("horizon == 4").set_index("district")[QUANTILES]
    assert by_place.loc["South"].tolist() == by_place.loc["c"].tolist()
    low, _, median, _, high = by_place.loc["a"]
    assert f"about {median} cases (90% range: {low} to {high})." in page_text(site / "districts/a.md")
    for page in (next(site.glob("regions/north*.md")), site / "index.md"):
        assert "Forecast for the week ending Jan 28, 2019" in page_text(page)
    assert "The forecast uses no weather" in page_text(site / "diseases/mumps.md")


def test_the_hubverse_format(run, tmp_path):
    config = project(tmp_path, SETTINGS.replace("fixed52", "mmwr"))
    run("forecast", "-c", config, "--out", tmp_path / "hub.csv", "--format", "hubverse", "--week", "2018-W10")
    rows = read_csv(tmp_path / "hub.csv").query("location == 'b' and horizon == 2")
    assert rows.iloc[0, :6].tolist() == ["2018-03-10", "wk inc mumps", 2, "b", "2018-03-24", "quantile"]
    assert rows["output_type_id"].tolist()[:4] == [0.01, 0.025, 0.05, 0.1] and len(rows) == 23
    ours = api.forecast(config, "2018-W10").query("district == 'b' and horizon == 2")
    assert (
        rows.query("output_type_id in (0.05, 0.25, 0.5, 0.75, 0.95)")["value"].tolist()
        == ours[QUANTILES].iloc[0].tolist()
    )
    assert rows["value"].is_monotonic_increasing


def test_a_look_back_sees_nothing_later_even_with_a_later_model_saved(tmp_path):
    config, saved = project(tmp_path / "now"), tmp_path / "now/ewars-state/case-models.json"
    api.calibrate(config)
    before = saved.read_bytes()
    pd.testing.assert_frame_equal(api.forecast(config, "2017-W30"), api.forecast(project(tmp_path / "then", weeks=134)))
    assert saved.read_bytes() == before


def test_new_counts_leave_the_model_alone_and_a_calibration_renews_it(tmp_path):
    saved = tmp_path / "ewars-state/case-models.json"
    api.forecast(project(tmp_path, weeks=150))
    first = saved.read_bytes()
    api.forecast(config := project(tmp_path))
    assert saved.read_bytes() == first
    api.calibrate(config)
    assert json.loads(saved.read_bytes())["diseases"]["mumps"]["through"] == "2018-12-31"


@pytest.mark.parametrize(("text", "said"), [("{", "is damaged"), ('{"format": 99}', "newer version")])
def test_an_unreadable_model_holds_up_no_bulletin_and_is_left_alone(run, tmp_path, text, said):
    config, saved = project(tmp_path), tmp_path / "ewars-state/case-models.json"
    saved.parent.mkdir()
    saved.write_text(text)
    with quick_builds():
        result = run("build", "-c", config)
    assert (result.status, saved.read_text()) == (0, text) and said in result.output
    assert run("calibrate", "-c", config).status == (0 if said == "is damaged" else 2)


@pytest.mark.parametrize(
    ("block", "weeks"),
    [("{rules: graded}", 8), ("{rules: graded, forecast: false}", 0), ("{}", 0), ("{method: none, forecast: }", 8)],
)
def test_it_is_on_under_graded_and_wherever_it_is_asked_for(run, tmp_path, block, weeks):
    config = project(tmp_path, SETTINGS.replace("{method: percentile, forecast: {weeks: 6}}", block))
    result = run("forecast", "-c", config, "--out", tmp_path / "f.csv")
    assert read_csv(tmp_path / "f.csv")["horizon"].max() == weeks if weeks else "no disease has a" in result.output


def test_too_little_history_is_said(run, sources, tmp_path):
    config = project(tmp_path, weeks=20)
    result = run("forecast", "-c", config, "--out", tmp_path / "f.csv")
    assert result.status == 2 and "needs 39 weeks" in result.output
    assert "There is no forecast" in page_text(sources(config) / "diseases/mumps.md")


def test_a_silent_district_stays_in_the_sum_for_a_time_and_is_then_said_to_be_left_out(sources, tmp_path):
    def north(silent):
        config = project(tmp_path / str(silent), a=[200] * (208 - silent))
        return api.forecast(config).query("district == 'North'")["q50"].iloc[0], sources(config)

    (whole, _), (recent, site), (old, later) = north(0), north(2), north(12)
    assert recent == pytest.approx(whole, rel=0.15) and old < whole - 150
    assert "without a complete count for this week" in page_text(site / "districts/a.md")
    assert "It leaves out 1 district" in page_text(later / "index.md")


def test_cases_of_unknown_district_count_for_the_country(tmp_path):
    rows = api.forecast(project(tmp_path, Unknown=[500] * 208)).query("horizon == 1").set_index("district")["q50"]
    assert rows["all"] == pytest.approx(500 + rows[["a", "b", "c"]].sum(), rel=0.15)


def test_the_unfinished_weeks_of_a_line_list_are_no_fall(sources, tmp_path):
    days = Calendar("iso").starts(np.arange(120) + Calendar("iso").year_span(2017)[0])
    onset = np.repeat(days, 60)
    report = onset + np.random.default_rng(1).choice([0, 7, 14, 21], len(onset), p=[0.1, 0.4, 0.3, 0.2])
    rows = pd.DataFrame({"district": "a", "onset_date": onset, "report_date": report})[report <= days[-1]]
    settings = "sources: [{file: counts.csv, disease: mumps}]\ndiseases: {mumps: {method: none, forecast: true}}\n"
    config = write_project(tmp_path, settings, rows)
    week = str(Calendar("iso").week(Calendar("iso").containing(days[-1].item())))
    assert api.forecast(config, week)["q50"].iloc[0] == pytest.approx(60, rel=0.2)
    assert "It allows for the late reports" in page_text(sources(config, week) / "districts/a.md")


def test_hidden_counts_cannot_be_told_apart_by_their_forecasts(sources, tmp_path):
    def published(last):
        folder, quiet = tmp_path / str(last), [0, 1, 0, 2] * 52
        site = sources(project(folder, SETTINGS + "hide_counts_below: 5\n", c=[*quiet[:-1], last]))
        return read_csv(site / "data/forecast.csv"), page_text(site / "districts/c.md")

    (rows, text), (other, _) = published(2), published(3)
    assert (rows[QUANTILES].stack().dropna() % 5 == 0).all()
    pd.testing.assert_frame_equal(rows.query("district == 'c'"), other.query("district == 'c'"))
    assert "fewer than 5 cases (90% range: 0 to <5)" in text


def test_a_probability_that_the_counts_do_not_bear_out_is_said_to_be_so(tmp_path):
    result = assessed(
        write_project(tmp_path, DENGUE + "    forecast: true\n    alarm_threshold: 0.0001\n")
    ).with_forecasts()
    said = {
        code: " ".join(
            map(str, outlook(result.forecasts["dengue"], Place("district", code), result.diseases["dengue"]).caveats)
        )
        for code in "13"
    }
    assert said["1"] == "" and "do not bear out the outbreak probability" in said["3"]


def test_a_running_week_above_the_forecast_is_said_to_be_so(tmp_path):
    forecast = assessed(project(tmp_path)).with_forecasts().forecasts["mumps"]
    assert [len(outlook(forecast, Place("district", "a"), None, so_far).caveats) for so_far in (1, 900)] == [0, 1]


def test_the_backtest_scores_its_own_rows_and_the_page_says_where_flat_was_better(run, sources, tmp_path):
    config = project(tmp_path, c=[40] * 208)
    assert "the case forecasts" in run("backtest", "-c", config, "--years", "2017-2018").output
    rows = read_csv(tmp_path / "backtest/forecasts.csv").query("scope == 'district' and horizon == 2")
    at = (rows["year"] - 2015) * 52 + rows["week"] - 1 + 2
    rows = rows[at < 208]
    came = np.vstack([CASES[:2], [40] * 208])[rows["district"].map("abc".index), at[at < 208]]
    error, shares = came[:, None] - rows[QUANTILES].to_numpy(), np.array([0.05, 0.25, 0.5, 0.75, 0.95])
    record = json.loads((tmp_path / "ewars-state/track-record.json").read_bytes())["cases"]["mumps"]
    assert record["scores"]["district"][1]["score"] == pytest.approx(0.4 * np.sum(error * (shares - (error < 0))))
    site = sources(config)
    said = ["did worse here than repeating the last count" in page_text(site / f"districts/{c}.md") for c in "abc"]
    assert said == [False, False, True]
    assert "In 1 district, the forecast did worse" in page_text(site / "track-record.md")


def test_the_archive_keeps_each_forecast_and_the_track_record_shows_how_it_came_true(run, tmp_path):
    with quick_builds():
        for weeks in (204, 208):
            config = project(tmp_path, weeks=weeks, **({"a": [*CASES[0, :207].tolist(), 900]} if weeks == 208 else {}))
            assert (
                run("build", "-c", config).status
                == run("publish", "-c", config, "--folder", tmp_path / "www").status
                == 0
            )
            if weeks == 204:
                low, _, median, _, high = (
                    api.forecast(config).query("district == 'all' and horizon == 4")[QUANTILES].iloc[0]
                )
    assert f"{median} " in page_text(tmp_path / "www/archive/2018-W48.html").partition("Mumps: forecast")[2]
    came = 900 + CASES[1:, -1].sum()
    assert f"2018-W48 2018-W52 {median} {low} to {high} {came} ⚠ outside" in page_text(
        tmp_path / "www/track-record.html"
    )
