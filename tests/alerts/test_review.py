import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ewars.alerts.queue import queue_alerts
from ewars.core.progress import SILENT
from tests.support.bot import ISO, NOTIFIABLE, Office, last_week, notifiable_rows
from tests.support.projects import assessed


@pytest.fixture
def office(tmp_path):
    return Office(tmp_path)


def events(person):
    return re.findall(r"New alert|has ended|is withdrawn", person.reads())


def test_staff_and_their_managers_are_told_once_and_nobody_else(office):
    nurse = office.person(11, "district", "1")
    told = [office.person(12, "district", "1"), office.person(21, "region", "North"), office.person(22, "country")]
    office.person(22, "region", "North")
    others = [office.person(13, "district", "2"), office.person(23, "region", "South")]
    for text in ("measles 25", "measles 25", "measles 26"):
        nurse.says(text)
    office.build()
    assert [events(person) for person in told + others] == [["New alert"]] * 3 + [[]] * 2


@pytest.mark.parametrize(
    ("reports", "expected"),
    [
        ([("measles 12", 1), ("measles 25", 0)], ["New alert", "New alert"]),
        ([("measles 12", 1), ("measles 13", 0)], ["New alert"]),
        ([("measles 12", 1), ("measles 1", 0)], ["New alert", "has ended"]),
        ([("measles 25", 0), ("measles 2", 0), ("measles 25", 0)], ["New alert", "is withdrawn", "New alert"]),
        ([("measles 25", 0), ("measles 12", 0), ("measles 1", 0)], ["New alert", "is withdrawn", "is withdrawn"]),
        ([("measles 12", 1), ("measles 1", 0), ("measles 2", 1)], ["New alert", "has ended", "is withdrawn"]),
        ([("measles 12", 1), ("cholera 0", 0)], ["New alert"]),
        ([("measles 12", 0), ("measles 25", 0), ("measles 1", 0)], ["New alert", "New alert", "is withdrawn"]),
        ([("cholera 1", 1), ("cholera 1", 0)], ["New alert", "New alert"]),
        ([("cholera 0", 0), ("cholera 1", 2)], ["New alert"]),
        ([("cholera 1", -1), ("cholera 0", 0), ("cholera 0", -1)], ["New alert", "is withdrawn"]),
        ([("cholera 1", 20), ("measles 25", 20)], []),
    ],
)
def test_what_reports_announce_and_a_build_does_not_repeat(office, reports, expected):
    nurse, manager = office.person(11, "district", "1"), office.person(21, "country")
    for text, ago in reports:
        nurse.says(f"{text} {office.week(ago)}")
    assert events(manager) == expected
    office.build()
    assert events(manager) == []


def test_an_edit_that_leaves_no_count_withdraws_without_calm(office):
    nurse, manager = office.person(11, "district", "1"), office.person(21, "country")
    nurse.says("cholera 1")
    manager.reads()
    nurse.edits(nurse.last, "measles 1")
    text = manager.reads()
    assert "is withdrawn" in text and "? Cholera: No data" in text
    assert "no longer valid" in manager.presses("Verified")


def test_builds_raise_withdraw_and_end(office):
    manager = office.person(21, "country")
    for changes, ago, expected in [
        ({("measles", "1", 1): 12, ("cholera", "2", 1): 1}, 1, ["New alert"] * 2),
        ({("measles", "1", 1): 12, ("cholera", "2", 1): 1}, 1, []),
        ({("measles", "1", 1): 12}, 1, ["is withdrawn"]),
        ({("measles", "1", 1): 12}, 0, ["has ended"]),
    ]:
        office.write_rows(notifiable_rows(changes, ago))
        office.build()
        assert events(manager) == expected


def test_old_data_and_earlier_weeks_send_nothing_and_the_present_only_what_stands(office):
    history = {("cholera", "1", 30): 1, ("cholera", "1", 2): 1} | {("measles", "2", ago): 25 for ago in (30, 1, 0)}
    office.write_rows(notifiable_rows(history, ago=30))
    first = office.person(21, "country")
    office.build()
    assert events(first) == []
    office.write_rows(notifiable_rows(history, ago=0))
    manager = office.person(22, "country")
    for week in (office.week(30), office.week(2), office.week(1)):
        office.build(week)
    assert events(manager) == []
    office.build()
    office.restart()
    office.handler.tick()
    assert re.findall(r"New alert: (\w+)", manager.reads()) == ["Measles"]


def test_a_build_does_not_undo_what_the_bot_said_meanwhile(office):
    office.write_rows(notifiable_rows({("cholera", "2", 0): 1}, ago=0))
    nurse, manager = office.person(11, "district", "1"), office.person(21, "country")
    nurse.says("measles 1")
    office.person(12, "district", "2").says("measles 1")
    begun = assessed(office.config)
    nurse.says("cholera 1")
    queue_alerts(begun, SILENT)
    assert re.findall(r"New alert: Cholera in (\w+)|withdrawn", manager.reads()) == ["Lakeside", "San_José"]


def test_a_case_of_unknown_district_goes_to_the_countrys_managers(office):
    national, regional = office.person(21, "country"), office.person(22, "region", "North")
    rows = notifiable_rows(ago=0)
    rows.loc[len(rows)] = ["cholera", "Unknown", *rows.iloc[-1][["year", "week"]], 1]
    office.write_rows(rows)
    for _ in range(2):
        office.build()
    assert national.reads().count("New alert: Cholera in Unknown district") == 1 and regional.reads() == ""


def test_a_line_lists_incomplete_weeks_raise_but_do_not_end(tmp_path):
    office = Office(
        tmp_path,
        NOTIFIABLE.replace("counts.csv}", "counts.csv}, {file: list.csv, disease: measles}"),
        _listed(tmp_path, 1),
    )
    nurse, manager = office.person(11, "district", "1"), office.person(21, "country")
    office.build()
    _listed(tmp_path, 25)
    assert office.build().diseases["measles"].status("1", last_week()).incomplete
    assert events(manager) == ["New alert"]
    reply = nurse.says("/status")
    assert "It stands, because this week's count is not complete." in reply and "Late reports" in reply
    nurse.says("/zero")
    assert list(office.stored()) == [("1", office.week(), "cholera")] and events(manager) == []


def _listed(folder, cases_a_week_ago):
    """Writes a line list of measles, and returns the rows of the other disease."""
    days = [ISO.start(last_week() - ago) for ago in (*range(30), *[1] * cases_a_week_ago)]
    lines = [f"1,{day},{ISO.end(ISO.containing(day))}" for day in days]
    (folder / "list.csv").write_text("\n".join(["district,onset_date,report_date", *lines]))
    return notifiable_rows().query("disease == 'cholera'")


def test_reports_that_carry_on_from_old_files_are_news(tmp_path):
    office = Office(tmp_path, rows=notifiable_rows(ago=100))
    manager = office.person(21, "country")
    office.person(11, "district", "1").says(f"measles 25 {office.week(99)}")
    assert events(manager) == ["New alert"]


@settings(max_examples=12)
@given(st.lists(st.tuples(st.sampled_from([0, 12, 25]), st.integers(0, 2)), min_size=1, max_size=7))
def test_people_end_up_knowing_the_latest_level(tmp_path_factory, reports):
    office = Office(tmp_path_factory.mktemp("runs"), rows=notifiable_rows(ago=3))
    nurse = office.person(11, "district", "1")
    for cases, ago in reports:
        nurse.says(f"measles {cases} {office.week(ago)}")
    manager, built = office.person(21, "country"), office.build()
    level = built.diseases["measles"].level_at("1", built.week)
    still_open = office.database.rows("SELECT level FROM alerts WHERE coalesce(ended_at, withdrawn_at) IS NULL")
    assert events(manager) == ["New alert"] * level.raised
    assert still_open == ([(level.key,)] if level.raised else [])
