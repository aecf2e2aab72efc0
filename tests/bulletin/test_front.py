import pandas as pd
import pytest

from tests.support.projects import DENGUE, dengue_rows, page_text, read_csv, weekly_counts, write_project

CHOLERA = "calendar: fixed52\nsources: [{file: counts.csv, disease: cholera}]\npreset: bih\n"


def front(sources, folder, series, settings=CHOLERA):
    return page_text(sources(write_project(folder, settings, weekly_counts(series))) / "index.md")


def test_the_front_page_answers_a_managers_questions(sources, tmp_path):
    settings = (
        DENGUE + "    actions: {emergency: Ring the minister.}\ndistricts: {1: {name: Coast}, 3: {name: Hills}}\n"
    )
    text = page_text(sources(write_project(tmp_path, settings, dengue_rows().iloc[:-1])) / "index.md")
    for said in (
        "Week 52 of 2020",
        "Dec 23, 2020 – Dec 31, 2020",
        "1 of 3 districts needs action.",
        "No report from: Hills",
        "Emergency response Dengue Coast on alert for 6 weeks Ring the minister.",
        "The forecast is high for Jan 8, 2021 – Feb 4, 2021",
    ):
        assert said in text


def test_a_week_without_any_alert_says_so(sources, tmp_path):
    assert "There is no alert this week. Every district has reported." in front(sources, tmp_path, {"a": [0, 0]})


def test_a_silent_district_qualifies_the_calm(sources, tmp_path):
    text = front(sources, tmp_path, {"a": [0, 0], "b": [0, None]})
    assert "There is no alert this week in the districts that could be assessed." in text


def test_silence_leaves_an_alert_standing(sources, tmp_path):
    text = front(sources, tmp_path, {"a": [0, 0], "b": [1, None]})
    assert "There is no new alert, but 1 earlier alert still stands." in text
    assert "Still standing, with no count to end it · b ◆ Alert" in text
    assert "The last was for 2015-W01, at the level: Alert." in text


def test_a_week_from_which_nothing_has_come_is_not_calm(sources, tmp_path):
    site = sources(write_project(tmp_path, CHOLERA, weekly_counts({"a": [0, 0]})), "2015-W04")
    assert "That does not mean that all is calm." in page_text(site / "index.md")
    assert read_csv(site / "data/weekly.csv")["level"].tolist() == ["none", "none", "no-data", "no-data"]


def test_changes_since_last_week(sources, tmp_path):
    site = sources(write_project(tmp_path, CHOLERA, weekly_counts({"up": [0, 1], "down": [1, 0], "same": [1, 1]})))
    assert "eased or ended ↓ down ✓ No alert was: Alert" in page_text(site / "index.md")
    changes = page_text(site / "alerts.md").partition("What changed")[2]
    assert "↑ up ◆ Alert was: No alert" in changes
    assert "↓ down ✓ No alert was: Alert" in changes
    assert "same" not in changes


def test_a_single_case_stands_above_a_dengue_emergency(sources, tmp_path):
    rows = dengue_rows().assign(disease="dengue")
    rows = pd.concat([rows, weekly_counts({"2": [0] * 51 + [1]}, 2020, disease="cholera")])
    settings = DENGUE.replace(", disease: dengue", "") + "  cholera: {method: single-case}\n"
    text = page_text(sources(write_project(tmp_path, settings, rows)) / "index.md")
    assert text.index("Alert Cholera") < text.index("Emergency response Dengue")


def test_an_unreliable_district_is_marked_wherever_its_alarm_appears(sources, tmp_path):
    site = sources(write_project(tmp_path, DENGUE + "    alarm_threshold: 0.000001\n"))
    assert read_csv(site / "data/evaluation.csv")["unreliable"].tolist() == [1, 1, 1]
    for page in ("index", "alerts", "print", "districts/index", "districts/1", "archive/2020-W52"):
        assert "⚠ unreliable" in page_text(site / f"{page}.md"), page


def test_too_little_history_shows_what_can_be_shown(run, undrawn, tmp_path):
    config = write_project(tmp_path, DENGUE.replace("    run_in_end: 2018-W52\n", ""), dengue_rows(first=2020))
    result = run("build", "-c", config)
    assert result.status == 0
    assert "has only 52 weeks of counts" in result.output
    assert "3 counts have too little history for the usual method" in page_text(tmp_path / "public/index.html")
    config.write_text(config.read_text() + "    short_baseline: false\n")
    run("build", "-c", config)
    assert "3 counts could not be assessed" in page_text(tmp_path / "public/index.html")


def test_a_user_can_override_a_template(sources, tmp_path):
    (tmp_path / "own/pages").mkdir(parents=True)
    (tmp_path / "own/pages/front.md").write_text('{% extends "page.md" %}{% block content %}Ours{% endblock %}')
    assert front(sources, tmp_path, {"a": [0]}, CHOLERA + "templates: own\n").endswith("Ours")


@pytest.mark.parametrize(
    ("name", "columns"),
    [
        ("weekly", "disease district year week phase cases population rate limit outbreak_week outbreak_period"),
        ("weekly", "probability alarm level"),
        ("evaluation", "disease district weeks outbreak_weeks outbreak_periods defined_outbreaks alarms"),
        ("evaluation", "correct_alarms false_alarms missed_outbreaks no_alarm_no_outbreak all_cases"),
        ("evaluation", "cases_below_threshold sensitivity ppv specificity kappa"),
        ("warning_values", "disease district p90 p95 specificity sensitivity ppv warning_value epidemic_value status"),
    ],
)
def test_the_files_that_programs_read_are_there_whatever_the_methods(sources, tmp_path, name, columns):
    site = sources(write_project(tmp_path, CHOLERA, weekly_counts({"a": [0]})))
    assert set(columns.split()) <= set(read_csv(site / f"data/{name}.csv"))


def test_cases_that_no_threshold_can_judge_are_on_the_first_screen(sources, tmp_path):
    text = front(sources, tmp_path, {"a": [0] * 207 + [8]}, CHOLERA.replace("cholera", "nipah"))
    assert (
        "There is no alert this week, but some counts need watching. Every district has reported. To watch · a" in text
    )
    assert "judge each case on its own. Cases 8" in text


def test_the_weekly_table_has_no_tick_for_a_week_above_its_threshold(sources, tmp_path):
    rows = dengue_rows(spell=None)
    rows.loc[rows.index[-2], "cases"] = 30
    text = page_text(sources(write_project(tmp_path, rows=rows)) / "districts/3.md")
    row = text[text.index("2020-W51 30") : text.index("2020-W50")]
    assert "No alert yet" in row
    assert "✓" not in row


def test_a_line_list_says_how_many_districts_its_total_is_from(sources, tmp_path):
    config = write_project(
        tmp_path, "sources: [{file: cases.csv, disease: mumps}]\ndiseases: {mumps: {method: ears}}\n"
    )
    days = pd.date_range("2024-01-01", "2024-03-31")
    rows = [(day.date(), "Small") for day in days] + [(day.date(), "Main") for day in days[:-7].repeat(12)]
    pd.DataFrame(rows, columns=["onset", "district"]).to_csv(tmp_path / "cases.csv", index_label="id")
    assert "This week has 7 cases. That is from 1 of 2 districts." in page_text(sources(config) / "index.md")
