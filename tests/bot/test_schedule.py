from datetime import datetime
from zoneinfo import ZoneInfo

import pytest

from ewars.core.weeks import Week
from ewars.ingest.opening import open_project
from ewars.settings.deadlines import deadline
from ewars.store.outbox import Outbox
from tests.support.bot import contact_of, last_week

HOUR = 3600


def at(office, moment):
    office.now = moment
    office.handler.tick()


@pytest.mark.parametrize(
    ("calendar", "day", "due"),
    [("iso", "Monday", 30), ("iso", "tuesday", 31), ("mmwr", "sunday", 5), ("fixed52", "friday", 3)],
)
def test_the_deadline_follows_the_week_and_the_local_clock(tmp_path, calendar, day, due):
    file = tmp_path / "ewars.yaml"
    file.write_text(f"calendar: {calendar}\ntimezone: Europe/Paris\nbot: {{deadline_day: {day}, deadline_time: 9:30}}")
    project = open_project(file)
    expected = datetime(2026, 3 if due > 7 else 4, due, 9, 30, tzinfo=ZoneInfo("Europe/Paris"))
    assert deadline(project, project.calendar.index(Week(2026, 13))) == expected


def test_only_the_silent_are_reminded_and_only_once(office, nurse, manager):
    due, punctual = deadline(office.project, last_week()).timestamp(), office.person(12, "district", "2")
    at(office, due - 7 * HOUR)
    punctual.says("/zero")
    assert nurse.reads() == ""
    at(office, due - 5 * HOUR)
    office.restart()
    at(office, due - 4 * HOUR)
    assert nurse.reads().count("Still to send: Measles and Cholera") == 1
    assert punctual.reads() == "" and "Still to send" not in manager.reads()
    week, office.now = office.week(), due + 8 * 24 * HOUR
    nurse.presses("Report zero cases")
    assert office.stored()["1", week, "cholera"] == 0


def test_the_digest_comes_once_and_never_shows_silence_as_calm(office, nurse, manager):
    due = deadline(office.project, last_week()).timestamp()
    at(office, due - HOUR)
    nurse.says("/zero")
    manager.reads()
    late = office.person(22, "country", joined=due + 1)
    for moment in (due + 2, due + HOUR):
        at(office, moment)
    digest = manager.reads()
    assert len(manager.letters) == 1 and "does not mean that all is calm" in digest
    assert "from 1 of 2 districts" in digest and "? Lakeside (2)" in digest and "Hilltop" not in digest
    assert late.reads() == nurse.reads() == ""


@pytest.mark.parametrize(
    ("report", "then", "again"),
    [
        ("measles 25", None, 1),
        ("cholera 1", None, 1),
        ("measles 12", None, 0),
        ("cholera 1", "Responding", 0),
        ("cholera 1", "cholera 0", 0),
    ],
)
def test_an_unanswered_emergency_is_raised_again_with_the_managers(office, nurse, manager, report, then, again):
    start = office.now
    nurse.says(report)
    if then:
        (nurse.presses if then in nurse.buttons else nurse.says)(then)
    at(office, start + 23 * HOUR)
    assert "Nobody has acknowledged" not in manager.reads()
    at(office, start + 25 * HOUR)
    at(office, start + 50 * HOUR)
    assert manager.reads().count("Nobody has acknowledged") == again
    assert "Nobody has acknowledged" not in nurse.reads()


def test_a_single_case_that_reached_nobody_is_sent_later_although_its_level_has_ended(office):
    nurse = office.person(11, "district", "1")
    office.handler.handle([office.incoming(11, 11, text=f"cholera {ago} {office.week(ago)}") for ago in (1, 0)])
    Outbox(office.database).give_up_address(contact_of(office.database, nurse.chat).address, "blocked", office.now)
    manager = office.person(21, "country", joined=office.now)
    at(office, office.now + 25 * HOUR)
    assert manager.reads().count("This alert reached nobody") == 1
