import random

import numpy as np
import pytest

from ewars.gather import gather
from ewars.gather.builder import TableBuilder
from ewars.ingest.opening import open_project
from ewars.store.reports import Figure, Item, Reports
from tests.support.bot import DENGUE, NOTIFIABLE, Office, last_week, notifiable_rows, recent_dengue
from tests.support.projects import write_project


def test_a_project_without_the_bot_gets_no_database(tmp_path, run, undrawn):
    config = write_project(tmp_path, NOTIFIABLE, notifiable_rows())
    assert run("build", "-c", config).status == run("access", "list", "-c", config).status == 0
    assert not list(tmp_path.rglob("bot.sqlite*")) and not (tmp_path / "public" / "reporting.html").exists()


def test_a_report_outranks_a_file_with_a_finding_that_hides_small_counts(tmp_path):
    office = Office(tmp_path, NOTIFIABLE + "hide_counts_below: 5\n")
    office.person(11, "district", "1").says(f"measles 7 {office.week(1)}")
    table = gather(office.project)
    assert table.panels["measles"].cases[:, -1].tolist() == [7, 1, 1]
    (finding,) = (finding for finding in table.findings if finding.kind == "bot-disagrees")
    assert "the files say <5 and the bot was told 7" in str(finding)


def test_later_reports_stay_out_of_an_earlier_week(tmp_path):
    office = Office(tmp_path)
    nurse = office.person(11, "district", "1")
    nurse.says(f"cholera 1 {office.week(-1)}")
    assert gather(office.project).last_counted == last_week() - 1
    assert not gather(office.project, last_week()).looks_back
    assert gather(office.project, last_week() + 1).panels["cholera"].cases[0, -1] == 1
    nurse.says("measles 2")
    earlier = gather(office.project, last_week() - 1)
    assert earlier.looks_back and earlier.last_counted == last_week() - 1


def test_a_new_population_leaves_the_past_alone(tmp_path):
    settings = DENGUE.replace("Lakeside,", "Lakeside, population: 1000,")
    office = Office(tmp_path, settings, recent_dengue().drop(columns="population"))
    nurse = office.person(11, "district", "2")
    nurse.says(f"population 1100 {office.week(1)}")
    nurse.says("dengue 1")
    in_force = gather(office.project).panels["dengue"].population_in_force[1]
    assert np.unique(in_force[:-2]).tolist() == [1000] and in_force[-2:].tolist() == [1100, 1100]


def test_a_change_of_calendar_keeps_reports_on_their_days(tmp_path):
    settings = NOTIFIABLE.replace("sources: [{file: counts.csv}]\n", "")
    office = Office(tmp_path, settings)
    office.person(11, "district", "1").says("cholera 1 2026-W01")
    office.config.write_text(settings + "calendar: mmwr\n", encoding="utf-8")
    table = gather(open_project(office.config))
    assert str(table.calendar.week(table.last_counted)) == "2025-W53"
    assert "bot-calendar" in [finding.kind for finding in table.findings]


@pytest.mark.parametrize("seed", range(3))
def test_taking_in_reports_one_by_one_gives_the_table_that_is_built_from_all(tmp_path, seed):
    office, draw = Office(tmp_path), random.Random(seed)
    project, timeline = office.project, office.project.timeline(last_week())
    builder, reports = TableBuilder(project, timeline), Reports(office.database, project.calendar)
    for number in range(40):
        week = last_week() - draw.randint(0, 2)
        figure = Figure(
            draw.choice("12"), week, Item("cases", "measles"), draw.choice([0, 1, 1, 30, None]), f"m{number % 9}"
        )
        with office.database.writing():
            reports.add([figure], 1, "", timeline.end_of(week) + draw.choice([-100, 100]), office.now)
        table = builder.build(office.database)
        one, other = (
            table.whole["measles"],
            TableBuilder(project, timeline, builder.files).build(office.database).whole["measles"],
        )
        np.testing.assert_array_equal(one.cases, other.cases)
        assert (one.filed, one.is_incomplete.tolist()) == (other.filed, other.is_incomplete.tolist())
