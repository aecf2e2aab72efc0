import re
import sqlite3
from datetime import UTC, datetime

import pytest

from ewars.store.pending import PATIENCE_SECONDS
from ewars_bot import receipts
from tests.support.bot import DENGUE, NO_FILES, NOTIFIABLE, Office, recent_dengue


def test_a_report_is_read_back_with_its_level(office, nurse):
    reply = nurse.says("measles 12 cholera 0")
    assert office.stored() == {("1", office.week(), "measles"): 12, ("1", office.week(), "cholera"): 0}
    start = office.project.calendar.start(office.project.timeline().at(office.now).due)
    for part in ("San_José <b> (1)", office.week(), f"{start:%b} {start.day}", "Measles: 12", "▲ Measles: Warning"):
        assert part in reply
    assert (
        "Warning value: 10" in reply and "What to do:" in reply and "https://bulletin.example/districts/1.html" in reply
    )


@pytest.mark.parametrize(("zone", "week"), [("UTC", "2025-W09"), ("Pacific/Auckland", "2025-W10")])
def test_the_week_is_that_of_sending_in_the_projects_zone(tmp_path, zone, week):
    office = Office(tmp_path, f"timezone: {zone}\n{NO_FILES}")
    nurse, sunday_night = office.person(11, "district", "1"), datetime(2025, 3, 9, 20, tzinfo=UTC).timestamp()
    office.now, today = sunday_night, office.now
    message = office.incoming(11, 11, text="dengue 3")
    office.now = today
    office.handler.handle([message])
    assert office.stored() == {("1", week, "dengue"): 3}
    assert week in nurse.reads()


def test_an_update_delivered_twice_counts_once(office, nurse):
    nurse.says("measles 1")
    first = nurse.last
    nurse.says("measles 2")
    office.restart()
    office.handler.handle([first])
    assert (nurse.reads(), list(office.stored().values())) == ("", [2])


def test_corrections_keep_every_version(office, nurse):
    nurse.says("measles 1 cholera 0")
    first = nurse.last
    assert "Measles: 2 (corrected from 1)" in nurse.edits(first, "measles 2 cholera 0")
    nurse.says("measles 3")
    assert "changes no number" in nurse.edits(first, "Measles 2, cholera 0")
    assert "earlier numbers still hold" in nurse.edits(first, "measles 2 or 3")
    assert office.stored()["1", office.week(), "measles"] == 3
    assert "3 · ✓ No alert · Threshold 10 · sent before: 1 and 2" in nurse.says("/history measles")
    for statement in ("DELETE FROM figures", "UPDATE reports SET text = ''"):
        with pytest.raises(sqlite3.IntegrityError, match="append-only"):
            office.database.run(statement)


def test_an_edit_that_moves_a_report_takes_the_old_one_back(office, nurse):
    nurse.says("measles 5")
    reply = nurse.edits(nurse.last, f"measles 5 {office.week(1)}")
    assert office.stored() == {("1", office.week(1), "measles"): 5}
    assert "Measles: taken back" in reply and "? Measles: No data" in reply


def test_an_edit_keeps_the_week_of_the_message(office, nurse):
    nurse.says("measles 5")
    week, office.now = office.week(), office.now + 8 * 86400
    nurse.edits(nurse.last, "measles 6")
    assert office.stored() == {("1", week, "measles"): 6}


@pytest.mark.parametrize("text", ["measles 3 {future}", "/zero {running}", "mumps 1", "pop 0", ""])
def test_what_cannot_be_stored_gets_an_example(office, nurse, text):
    reply = nurse.says(text.format(future=office.week(-2), running=office.week(-1)))
    assert "Nothing was stored" in reply and "For example: measles 12 cholera 0" in reply
    assert office.stored() == {}


@pytest.mark.parametrize(
    "confirm", [lambda p: p.presses("Yes"), lambda p: p.says("Sí"), lambda p: p.says("measles 900")]
)
def test_an_implausible_number_waits_but_a_single_case_does_not(office, nurse, manager, confirm):
    assert "Please confirm" in nurse.says("measles 900 cholera 1")
    assert list(office.stored().values()) == [1] and "New alert: Cholera" in manager.reads()
    office.restart()
    assert "■ Measles: Epidemic" in confirm(nurse)
    assert "no longer valid" in nurse.presses("Yes")
    assert list(office.stored().values()) == [1, 900]


def test_an_old_question_cannot_undo_a_colleagues_report(office, nurse):
    nurse.says("measles 900")
    office.person(12, "district", "1").says("measles 9")
    assert "no longer valid" in nurse.presses("Yes")
    assert list(office.stored().values()) == [9]


def test_an_open_question_is_asked_once_more(office, nurse):
    nurse.says("measles 900")
    office.now += PATIENCE_SECONDS
    for expected in (1, 0):
        office.handler.tick()
        assert nurse.reads().count("Please confirm") == expected
    assert "Nothing was stored" in nurse.presses("No") and office.stored() == {}


def test_the_zero_report_overwrites_no_count(office, nurse):
    nurse.says("measles 3")
    nurse.presses("Zero for all the rest")
    assert list(office.stored().values()) == [3, 0]
    assert "has its count already" in nurse.says("/zero")
    office.person(12, "district", "2").says("/zero")
    assert [value for key, value in office.stored().items() if key[0] == "2"] == [0, 0]


def test_with_two_districts_the_bot_asks_which(office, nurse):
    office.person(11, "district", "2")
    assert "For which district?" in nurse.says("measles 4") and office.stored() == {}
    message = nurse.last
    nurse.presses("Lakeside (2)")
    nurse.edits(message, "measles 5")
    nurse.says("san jose b: measles 1")
    assert office.stored() == {("2", office.week(), "measles"): 5, ("1", office.week(), "measles"): 1}


def test_the_form_survives_a_restart(tmp_path):
    office = Office(tmp_path, DENGUE, recent_dengue())
    nurse = office.person(11, "district", "2")
    assert "Dengue: how many cases?" in nurse.says("/report")
    nurse.presses("Another week")
    nurse.presses(next(label for label in nurse.buttons if office.week(1) in label))
    assert "whole number" in nurse.says("1.5")
    assert "rainfall" in nurse.says("7")
    count, old_skip = nurse.last, nurse.buttons["Skip"]
    office.restart()
    assert "cannot be -4" in nurse.says("-4")
    nurse.says("40,5")
    assert "no longer valid" in nurse.sends_action(old_skip)
    nurse.edits(count, "8")
    assert "Outbreak probability" in nurse.presses("Skip")
    nurse.edits(count, "9")
    assert office.stored() == {("2", office.week(1), "dengue"): 9, ("2", office.week(1), "rainfall"): 40.5}
    assert "Please confirm" in nurse.says("temp 273") and "Please confirm" in nurse.says("/population 41000000")


def test_an_abandoned_form_is_stored_and_a_cancelled_one_is_not(office, nurse):
    for text in ("/report", "4"):
        nurse.says(text)
    nurse.presses("Cancel")
    for text in ("/report", "5"):
        nurse.says(text)
    assert office.stored() == {}
    office.now += PATIENCE_SECONDS
    office.handler.tick()
    assert "Measles: 5" in nurse.reads() and list(office.stored().values()) == [5]


def test_a_single_case_in_a_form_goes_out_before_the_form_ends(tmp_path):
    office = Office(tmp_path, NO_FILES)
    nurse, manager = office.person(11, "district", "1"), office.person(21, "country")
    for text in ("/report", "3", "1"):
        reply = nurse.says(text)
    assert "rainfall" in reply and "New alert: Cholera" in manager.reads()


def test_a_disease_that_the_district_does_not_report_is_refused(tmp_path):
    office = Office(tmp_path, NOTIFIABLE.replace("single-case}", 'single-case, select: ["2"]}'))
    assert "not reported in" in office.person(11, "district", "1").says("cholera 1")


def test_a_backlog_is_stored_first_and_each_reply_has_its_own_numbers(office, nurse):
    office.person(12, "district", "2")
    messages = [(12, "cholera 1"), (11, "measles 1"), (11, "measles 25"), (11, "/zero")]
    office.handler.handle([office.incoming(chat, chat, text=text) for chat, text in messages], more_waiting=True)
    assert list(office.stored().values()) == [1, 25, 0] and office.person(12).reads() == ""
    office.handler.handle([])
    assert re.findall(r"Cases: (\d+)", nurse.reads()) == ["1", "25", "0"]
    assert "New alert" in office.person(12).reads()


def test_a_failed_assessment_costs_no_report(office, nurse, monkeypatch):
    monkeypatch.setattr(receipts, "_answer", lambda *_: 1 / 0)
    reply = nurse.says("measles 30")
    assert "stored" in reply and "does not mean that all is calm" in reply and "30" in reply
    assert list(office.stored().values()) == [30]


def test_a_report_stored_just_before_a_crash_is_answered_after_it(office, nurse, manager, monkeypatch):
    def crash(*_):
        raise KeyboardInterrupt

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(receipts, "_follow_up", crash)
        nurse.says("cholera 1")
    assert manager.reads() == ""
    office.restart()
    office.handler.handle([nurse.last])
    assert nurse.reads().count("Stored for") == manager.reads().count("New alert") == 1


def test_the_centre_hears_of_a_count_that_waits_for_confirmation(office, nurse, run):
    nurse.says("measles 900")
    assert "nobody has confirmed it. It is not used. It was 900." in run("check", "-c", office.config).output
    nurse.says("measles 9")
    assert "nobody has confirmed" not in run("check", "-c", office.config).output
