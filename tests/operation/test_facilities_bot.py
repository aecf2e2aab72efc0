"""A hospital and its clinics report to the bot, and their district's officer follows them up."""

import re

import pytest

from ewars.app.overrule import overrule
from ewars.settings.deadlines import deadline
from tests.operation.data import DUE, HEADER, RUNNING, events, rows
from tests.operation.ministry import news
from tests.operation.model import HOUR, before
from tests.support.clock import DAY

SETTINGS = """\
districts: {Elm: {parent: North}, Oak: {parent: North}}
facilities:
  H1: {name: Elm Hospital, district: Elm}
  C2: {name: Kolo Clinic, district: Elm}
  "103": {name: Ferry Post, district: Elm}
  Oak: {name: Health Centre, district: Oak}
diseases:
  measles: {method: percentile, warning_value: 10, epidemic_value: 20}
  cholera: {method: single-case}
"""


def staffed(office):
    office.hospital, office.clinic = office.person(1, "facility", "H1"), office.person(2, "facility", "C2")
    office.officer, office.manager = office.person(3, "district", "Elm"), office.person(4, "region", "North")
    return office


@pytest.fixture
def office(ministry):
    """For five weeks the hospital has had 7 cases and the clinic none. The post has never reported."""
    office = staffed(ministry(SETTINGS))
    for ago in range(5, 0, -1):
        for person, cases in ((office.hospital, 7), (office.clinic, 0)):
            person.says(f"measles {cases} cholera 0 {before(DUE, ago)}")
    return office


def count(office, week=DUE, district="Elm"):
    office.build("last")
    return office.rows().loc[("measles", district, week), ["cases", "incomplete", "level"]].tolist()


def test_two_facilities_add_up_and_the_alert_says_where_the_cases_are(office):
    assert "In all of Elm:\n\n– Measles: No alert so far" in office.clinic.says("measles 6 deaths 1")
    reply = office.hospital.says("measles 19 deaths 2")
    assert reply.startswith("Stored for Elm Hospital (H1).") and "Cases: 25 · Deaths: 3" in reply
    assert "Verified" not in office.hospital.buttons and "no such alert" in office.hospital.says("/verified")
    for person in (office.manager, office.officer, office.clinic):
        assert "Cases by facility: Elm Hospital 19 and Kolo Clinic 6." in person.reads()
    assert "Recorded for Measles in Elm" in office.officer.presses("Verified")
    assert count(office) == [25, 0, "epidemic"]


def test_a_missing_hospital_holds_the_level_and_a_post_that_never_reports_does_not(office, clock):
    office.hospital.says("measles 40")
    office.clinic.says("measles 1")
    office.manager.reads()
    clock.now += 7 * DAY
    assert "No report from: Elm Hospital and Ferry Post." in office.clinic.says("measles 1")
    assert count(office, RUNNING) == [1, 1, "epidemic"] and news(office.manager) == []
    office.hospital.says("measles 2")
    assert events(news(office.manager)) == [("ended", "Elm", RUNNING)]


def test_an_incomplete_sum_can_raise_a_level(office):
    office.clinic.says("measles 22")
    assert events(news(office.manager)) == [("raised", "Elm", DUE)] and count(office) == [22, 1, "epidemic"]


@pytest.mark.parametrize("named", ["Ferry Post measles 3", "measles 3 ferry post", "103 measles 3"])
def test_an_officer_sees_who_is_missing_and_reports_for_them(office, named):
    office.hospital.says("measles 5 cholera 0")
    missing = "Elm (2 of 3): Kolo Clinic (C2) and Ferry Post (103)"
    assert all(missing in reply for reply in (office.officer.says("/missing"), office.manager.says("/status")))
    assert "from 0 of 2 districts" in office.manager.letters[0].text and "for managers" in office.clinic.says(
        "/missing"
    )
    assert "Stored for Ferry Post (103)" in office.officer.says(named)
    assert "Stored for Kolo Clinic (C2)" in office.officer.says("/zero C2")
    assert "Facilities that have not" not in office.officer.says("/missing") and count(office) == [8, 0, "none"]
    assert "Cases by facility: Elm Hospital 5 and Ferry Post 3." in office.officer.says("/status")


def test_an_officer_reports_several_facilities_in_one_message_and_is_asked_before_replacing_one(office):
    office.hospital.says("measles 5")
    reply = office.officer.says("H1 measles 8\nKolo Clinic measles 1")
    assert "Stored for Kolo Clinic" in reply and "A colleague has already reported" in reply
    office.officer.presses("Replace")
    assert "Measles: 8 (it was 5)" in office.hospital.reads() and count(office)[0] == 9


def test_a_facility_reports_only_counts_and_only_its_own(office):
    assert "Stored for" not in office.clinic.says("Elm Hospital measles 3")
    office.clinic.says("/cancel")
    reply = office.clinic.says("measles 3 population 900")
    assert "Measles: 3" in reply and "only a whole district reports it: Population" in reply


def test_a_districts_own_total_is_never_added_and_hides_no_later_report(office):
    office.clinic.says("measles 2")
    office.officer.says("measles 9 cholera 0")
    assert count(office) == [9, 0, "none"] and "Facilities that have not" not in office.officer.says("/missing")
    office.hospital.says("measles 6")
    assert count(office)[0] == 9
    office.hospital.says("measles 26 cholera 1")
    office.hospital.says("last week")
    assert "not the sum of its facilities" in office.build("last") and count(office) == [28, 0, "epidemic"]
    overrule(office.project, "measles", "Elm", office.project.week_index(DUE, ""), 8, "Counted twice")
    assert count(office) == [8, 0, "none"]
    office.clock.now += HOUR
    office.clinic.says(f"measles 4 {DUE}")
    assert count(office) == [30, 0, "epidemic"]


def test_each_is_reminded_of_what_they_owe(office, clock):
    clock.now = deadline(office.project, office.project.week_index(RUNNING, "")).timestamp() - HOUR
    office.clinic.says("/zero")
    office.handler.tick()
    assert office.clinic.reads() == "" and "⏰ Elm Hospital (H1)" in office.hospital.reads()
    assert "No report from: Elm Hospital (H1) and Ferry Post (103)." in office.officer.reads()
    assert not office.officer.letters[-1].buttons and "Stored for Elm Hospital" in office.hospital.presses(
        "Report zero cases"
    )


def test_a_facility_moves_closes_and_takes_a_new_code(office, clock):
    office.clinic.says("measles 4")
    office.hospital.says("measles 3")
    clock.now += 7 * DAY
    moved = SETTINGS.replace("Kolo Clinic, district: Elm", f"Kolo Clinic, district: Elm, moved: {{{RUNNING}: Oak}}")
    closed = moved.replace("Ferry Post, district: Elm", f"Ferry Post, district: Elm, closed: {RUNNING}")
    office.configure(closed.replace("H1: {", "H9: {aliases: [H1], "))
    assert "In all of Oak" in office.clinic.says("measles 5") and "Elm Hospital (H9)" in office.hospital.says(
        "measles 1"
    )
    assert [count(office, *at)[0] for at in ((DUE, "Elm"), (RUNNING, "Elm"), (RUNNING, "Oak"))] == [7, 1, 5]
    assert "Facilities that have not" not in office.officer.says("/missing")
    assert "Stored for" not in office.officer.says("Kolo Clinic measles 3")


def test_the_reports_of_a_facility_that_is_taken_off_the_list_are_not_lost_in_silence(office):
    office.configure(SETTINGS.replace("  H1: {name: Elm Hospital, district: Elm}\n", ""))
    office.build("last")
    assert "The bot has reports from H1, which the project no longer has" in office.page()
    assert "Only district staff" in office.hospital.says("measles 3")


def test_a_files_total_gives_way_only_to_more_from_the_facilities(ministry):
    office = ministry("sources: [{file: counts.csv}]\n" + SETTINGS)
    office.save("counts.csv", HEADER, *rows("measles", "Elm", [8] * 9), *rows("measles", "Oak", [1] * 9))
    staffed(office).hospital.says("measles 5")
    assert count(office) == [8, 0, "none"]
    office.clinic.says("measles 7")
    assert count(office)[::2] == [12, "warning"]


def test_staff_join_with_their_facilitys_code_even_if_a_district_has_the_same(office, run):
    digits = run("access", "issue", "--facility", "health centre", "-c", office.config).output[:8]
    nurse = office.person(9)
    assert "You have joined: Health Centre (Oak)." in nurse.says(f"/join Oak {digits}")
    assert "Stored for Health Centre" in nurse.says("measles 2") and "Elm" not in nurse.says("/status")
    assert "facility Oak: code issued" in run("access", "list", "-c", office.config).output
    assert run("access", "revoke", "--facility", "Oak", "-c", office.config).status == 0
    assert "To join" in nurse.says("measles 2")
    listed = run("access", "issue", "--all-facilities", "-c", office.config).output
    assert re.findall(r"(?m)^\d{8}\t(\w+)", listed) == ["103", "C2", "H1", "Oak"]
    assert "Did you mean" in run("access", "issue", "--facility", "1033", "-c", office.config).output


def test_two_facilities_with_one_name_are_told_apart_by_their_codes(ministry):
    office = ministry(SETTINGS.replace("Kolo Clinic", "Health Centre").replace("  Oak: {name", "  C4: {name"))
    office.person(3, "district", "Elm")
    officer = office.person(3, "district", "Oak")
    assert "Use its code: C2 and C4." in officer.says("health centre measles 3")
    assert "In all of Oak" in officer.says("C4 measles 3")


def test_an_unconfirmed_count_of_a_facility_goes_to_its_managers(office, clock):
    office.hospital.says("measles 700")
    assert "Measles: 700 · Elm Hospital (H1)" in office.officer.says("/status")
    clock.now += HOUR
    office.handler.tick()
    assert "Elm Hospital (H1)\nWeek 2025-W20" in office.manager.reads()


@pytest.mark.parametrize(("dates", "hears"), [(f"opened: {RUNNING}", True), (f"closed: {DUE}", False)])
def test_a_facility_hears_from_the_week_in_which_it_opens_until_it_closes(ministry, dates, hears):
    office = staffed(ministry(SETTINGS.replace("Kolo Clinic,", f"Kolo Clinic, {dates},")))
    office.hospital.says(f"measles 12 {DUE}")
    assert events(news(office.clinic)) == [("raised", "Elm", DUE)] * hears
