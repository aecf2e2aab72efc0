"""A project whose bot ran under an earlier format goes on where it was."""

import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from ewars.store.alerts import Alerts
from ewars.store.database import database_path
from tests.operation.data import DUE, HEADER, RUNNING, events, rows
from tests.operation.ministry import news
from tests.operation.model import before

FORMATS = Path(__file__).parent.parent / "store" / "formats"
SETTINGS = """\
sources: [{file: counts.csv}]
districts: {Elm: {parent: North}, Oak: {parent: North}, Ash: {parent: South}}
diseases:
  measles: {method: percentile, warning_value: 10, epidemic_value: 20, alert_on_death: true}
  cholera: {method: single-case}
"""


def stored_in(office, sample):
    office.project.state.mkdir(exist_ok=True)
    with closing(sqlite3.connect(database_path(office.project))) as connection:
        connection.executescript((FORMATS / sample).read_text(encoding="utf-8"))


def export(office, *more):
    quiet = (("measles", 3), ("cholera", 0))
    lines = (
        line
        for disease, n in quiet
        for town in ("Elm", "Oak", "Ash")
        for line in rows(disease, town, [n] * 20, before(DUE))
    )
    office.save("counts.csv", HEADER, *lines, *more)


@pytest.fixture
def office(ministry):
    """Elm has two answered alerts, with deaths and a dispute. Oak's has ended, which still waits to be sent to 22.

    The group -5 had muted the bot, and 23 joined after it all.
    """
    office = ministry(SETTINGS)
    export(office)
    stored_in(office, "bot-3-alerts.sql")
    office.clock.now += 7200
    return office


@pytest.mark.parametrize("first", ["bot", "build"])
def test_nobody_is_told_again_and_what_waited_still_leaves(office, first):
    office.build() if first == "build" else None
    nurse, other, regional, national, late, group = map(office.person, (11, 12, 21, 22, 23, -5))
    office.handler.handle([])
    office.build()
    assert news(nurse) == news(other) == news(regional) == []
    assert [(one.event, one.district) for one in news(national)] == [
        ("raised", "Oak"),
        ("disputed", "Oak"),
        ("ended", "Oak"),
    ]
    for unaware in (late, group):
        assert [one[:2] for one in events(news(unaware)) if one[0] != "disputed"] == [("raised", "Elm")] * 2
    alerts = Alerts(office.database, office.project.calendar).open()
    assert [(one.disease, one.answer) for one in alerts] == [("cholera", "verified"), ("measles", "responding")]
    assert "Cholera in Elm, 2025-W20: Responding." in nurse.sends_action(f"answer:{alerts[0].id}:responding")


def test_what_happens_next_is_told_as_a_change_to_what_was_heard(office):
    nurse, regional = office.person(11), office.person(21)
    nurse.says(f"cholera 9 {DUE}")
    nurse.says(f"measles 33 deaths 3 {DUE}")
    assert [(one.event, one.weeks[DUE][1:]) for one in news(regional)] == [("cases", (9, 1)), ("deaths", (33, 3))]
    nurse.says(f"cholera 0 deaths 0 {DUE}")
    assert [one.event for one in news(regional)] == ["withdrawn"]


def test_a_file_that_comes_with_the_upgrade_is_news(office):
    export(office, f"cholera,Ash,{DUE},1", f"measles,Elm,{RUNNING},70")
    office.build()
    told = [(one.event, one.district) for one in news(office.person(22))]
    assert told[-2:] == [("raised", "Ash"), ("cases", "Elm")]


@pytest.mark.parametrize(("sample", "person"), [("bot-1.sql", 21), ("bot-2.sql", -5), ("bot-3.sql", -5)])
def test_each_formats_open_alert_is_heard_once_and_can_end(ministry, clock, sample, person):
    clock.set("2025-03-11 10:00")
    office = ministry('districts: {"1": {}}\ndiseases: {dengue: {method: ewars}, cholera: {method: single-case}}\n')
    stored_in(office, sample)
    nurse, reader = office.person(11), office.person(person)
    office.handler.handle([])
    assert [one.event for one in news(reader)] == ["raised"] and news(nurse) == []
    clock.set("2025-03-18 10:00")
    nurse.says("/cancel")
    nurse.says("cholera 0")
    assert [one.event for one in news(reader)] == ["ended"]


def test_format_4_opens_with_a_facilitys_report_a_waiting_change_and_an_update_that_was_held_back(ministry, clock):
    """The manager had heard of 22 cases. The news of 45 waits in the outbox, and that of 90 for its turn."""
    office = ministry(SETTINGS + "facilities: {H1: {name: Elm Hospital, district: Elm}}\n")
    export(office)
    stored_in(office, "bot-4.sql")
    hospital, manager = office.person(1), office.person(3)
    office.handler.tick()
    assert "The count is now 45. You last heard of 22." in manager.reads() and len(manager.letters) == 1
    clock.now += 5 * 3600
    office.handler.tick()
    assert "Cases by facility: Elm Hospital 90." in manager.reads() and events(news(hospital)) == []
    assert "Cases: 12" in manager.says("/status Oak")
