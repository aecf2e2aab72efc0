"""What tired people type, and the questions that it raises."""

import re
from datetime import UTC, datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ewars.store.pending import PATIENCE_SECONDS
from tests.support.bot import DENGUE, NO_FILES, NOTIFIABLE, Office, notifiable_rows, recent_dengue
from tests.support.labelled import SETTINGS, outcomes, sent_once
from tests.support.projects import assessed

DAY = 86400


def counts(office):
    """By name, and by weeks before the last."""
    ago = {office.week(ago): ago for ago in range(-1, 70)}
    return {(name, ago[week]): value for (_, week, name), value in office.stored().items()}


@pytest.mark.parametrize(("name", "least", "smooth"), [("first", 300, 0.9), ("second", 100, 0.9), ("third", 100, 0.85)])
def test_no_labelled_message_is_stored_wrongly_and_the_plain_ones_need_no_question(tmp_path, name, least, smooth):
    found = outcomes(f"{name}.txt", tmp_path)
    plain = [one.is_smooth for one in found if one.kind == "plain"]
    assert [one.text for one in found if one.is_wrong] == []
    assert len(found) >= least and sum(plain) >= smooth * len(plain)


@pytest.fixture(scope="module")
def empty_week(tmp_path_factory):
    office = Office(tmp_path_factory.mktemp("empty"), SETTINGS.format(language="en"))
    office.person(11, "district", "1")
    return office


@given(
    st.permutations(["dengue 12", "malaria 3", "thanks"]),
    st.integers(0, 5),
    st.sampled_from(["not", "total", "suspected", "aged", "acumulado", "graves", "?"]) | st.text("bkqxz", min_size=2),
)
def test_no_word_that_is_not_understood_is_skipped(empty_week, parts, at, word):
    words = " ".join(parts).split()
    assert len(sent_once(empty_week, " ".join(words))[0]) == 2
    assert sent_once(empty_week, " ".join([*words[:at], word, *words[at:]])) == (set(), True)


@pytest.mark.parametrize("yes", ["yes", "Sí, gracias", "sim", "oui", "ok", "yes, 3"])
def test_a_guess_waits_for_a_yes_and_names_what_it_guessed(office, nurse, yes):
    for _ in range(2):
        assert "I am not sure about: “measels”" in nurse.says("measels 3") and counts(office) == {}
    assert "Stored for" in nurse.says(yes) and counts(office) == {("measles", 0): 3}
    assert "No question is open" in nurse.says("yes")


def test_a_retyped_report_replaces_the_guess(office, nurse):
    nurse.says("measels 3 cholera 1")
    nurse.says("measles 4")
    assert "no longer valid" in nurse.presses("Yes") and counts(office) == {("measles", 0): 4}


@pytest.mark.parametrize("text", ["não, 40", "no 40", "No, it's 40", "non, rougeole 40", "no measles 40", "40"])
def test_a_correction_replaces_the_questioned_number(office, nurse, text):
    nurse.says("measles 400")
    nurse.says(text)
    assert counts(office) == ({} if text == "40" else {("measles", 0): 40})
    nurse.says("sim")
    assert counts(office) == {("measles", 0): 40}


def test_a_no_with_words_that_cannot_be_read_still_ends_the_question(office, nurse):
    nurse.says("measles 400")
    nurse.says("no, forty")
    nurse.says("yes")
    assert counts(office) == {}


def test_a_correction_keeps_the_week_and_no_cholera_is_a_report(office, nurse):
    nurse.says(f"measles 400 {office.week(1)}")
    nurse.says("no cholera")
    nurse.says("no, 40")
    assert counts(office) == {("cholera", 0): 0, ("measles", 1): 40}


def test_a_yes_after_a_later_report_shows_the_old_question_first(office, nurse):
    nurse.says("measles 400")
    nurse.says("cholera 0")
    assert "Please confirm" in nurse.says("ok") and counts(office) == {("cholera", 0): 0}
    assert "Measles: 400" in nurse.says("yes") and len(counts(office)) == 2


@pytest.mark.parametrize(
    ("text", "answer", "stored"),
    [
        ("no cases", "yes", {("measles", 0): 0, ("cholera", 0): 0}),
        ("12", "sarampión", {("measles", 0): 12}),
        ("había 12 casos", "Measles", {("measles", 0): 12}),
        ("we had 12 measles cases this week", "Last week", {("measles", 0): 12}),
        ("we had 12 measles cases this week", "cette semaine", {("measles", -1): 12}),
        ("measles 7 2025-W05", "no, last week", {("measles", 0): 7}),
    ],
)
def test_one_question_is_enough(office, nurse, text, answer, stored):
    assert "Not stored yet" in nurse.says(text) and len(nurse.letters) == 1 and nurse.letters[0].buttons
    office.restart()
    assert counts(office) == {} and "Stored for" in nurse.says(answer) and counts(office) == stored


def test_a_yes_answers_no_question_that_needs_a_choice(office, nurse):
    nurse.says("measles 2 this week")
    assert "last week, or for this week?" in nurse.says("yes") and counts(office) == {}


def test_list_marks_are_no_districts(office, nurse):
    office.person(11, "district", "2")
    for text, answer in (("1. measles 12", "lakeside"), ("2. cholera 0", "1")):
        assert "For which district?" in nurse.says(text)
        nurse.says(answer)
    assert office.stored() == {("2", office.week(), "measles"): 12, ("1", office.week(), "cholera"): 0}
    assert "For which district?" in nurse.says("2 measles")


def test_a_case_that_may_be_new_replaces_nothing_unasked(office, nurse, manager):
    nurse.says("cholera 5")
    assert "For last week I have 5" in nurse.says("cholera 1")
    message = nurse.last
    nurse.presses("This week")
    assert counts(office) == {("cholera", 0): 5, ("cholera", -1): 1} and manager.reads().count("New alert") == 2
    assert "changes no number" in nurse.edits(message, "cholera 1")
    assert "or shall I add it?" in nurse.says("cholera 1 today")
    nurse.says("add")
    nurse.says("cholera 4")
    nurse.says("last week")
    assert counts(office) == {("cholera", 0): 4, ("cholera", -1): 2}


def test_an_edit_takes_nothing_back_until_its_question_is_answered(office, nurse):
    nurse.says("cholera 1 this week")
    message = nurse.last
    nurse.says("this week")
    nurse.edits(message, "cholera 2")
    assert counts(office) == {("cholera", -1): 1}
    nurse.says("last week")
    assert counts(office) == {("cholera", 0): 2}


def test_a_filed_case_is_protected_too_but_a_filed_zero_holds_up_no_alert(tmp_path):
    office = Office(tmp_path, NOTIFIABLE, notifiable_rows({("cholera", "1", 0): 5}, ago=0))
    assert "last week, or for this week?" in office.person(11, "district", "1").says("cholera 1")
    assert "New alert" in office.person(12, "district", "2").says("cholera 1")


def test_a_lower_count_is_a_correction_at_once_and_a_question_later(tmp_path):
    office = Office(tmp_path, NO_FILES)
    office.now = datetime(2026, 3, 9, 9, tzinfo=UTC).timestamp()
    nurse = office.person(11, "district", "1")
    nurse.says("dengue 21")
    assert "corrected from 21" in nurse.says("dengue 12")
    office.now += 3 * DAY
    assert "last week, or for this week?" in nurse.says("dengue 2")


def test_an_old_week_is_rewritten_only_after_a_yes(office, nurse):
    assert "That week is long ago, and has 2" in nurse.says(f"measles 7 {office.week(30)}") and counts(office) == {}
    nurse.says("yes")
    assert "Stored for" in nurse.says(f"measles 7 {office.week(3)}")
    assert counts(office) == {("measles", 30): 7, ("measles", 3): 7}


@pytest.mark.parametrize(("today", "number", "old"), [((2027, 1, 2), 1, "2026-W01"), ((2026, 12, 19), 5, "2026-W05")])
def test_a_slip_in_the_number_of_the_week_is_caught(tmp_path, today, number, old):
    office = Office(tmp_path, NO_FILES)
    office.now = datetime(*today, 12, tzinfo=UTC).timestamp()
    nurse = office.person(11, "district", "1")
    reply = nurse.says(f"cholera 1 week {number}")
    assert old in reply and "long ago" in reply and counts(office) == {}
    assert "New alert" in nurse.presses("This week") and counts(office) == {("cholera", -1): 1}


def test_managers_hear_of_a_single_case_that_nobody_confirms(office, nurse, manager):
    nurse.says("1 suspected cholera")
    nurse.says("measels 2")
    office.now += PATIENCE_SECONDS
    for _ in range(2):
        office.handler.tick()
    told = manager.reads()
    assert told.count("has not answered my question") == 1 and "Cholera: 1" in told and counts(office) == {}


def test_an_unreadable_message_gets_one_question(nurse):
    assert "may change the meaning" in nurse.says("measles 2 fewer") and len(nurse.letters) == 1
    assert "Measles: how many cases?" in nurse.says("oui")


def test_every_button_has_a_typed_form(office, nurse):
    office.person(11, "district", "2")
    nurse.says("/report")
    assert "Lakeside (2)" in nurse.says("2")
    nurse.says("another week")
    assert office.week(1) in nurse.says(next(label for label in nurse.buttons if office.week(1) in label))
    assert "Cholera: how many" in nurse.says("/skip")
    nurse.says("cancel")
    for district, rest in (("1", "Zero for all the rest"), ("2", "/zero")):
        nurse.says(f"/report {district}")
        nurse.says(rest)
    assert list(office.stored().values()) == [0] * 4
    nurse.says("/language")
    assert "español" in nurse.says("Español")


def test_alerts_can_be_answered_by_typing(office, nurse, manager):
    nurse.says("measles 25 cholera 1")
    manager.reads()
    listed = manager.says("/verified").splitlines()
    assert listed[0] == "For which alert?" and len(listed) == 3
    assert all(": Verified." in manager.says(line) for line in listed[1:])
    assert "Cholera in San_José <b> (1)" in manager.in_group(-5).says("/responding cholera")
    assert ": Data error." in manager.says("data error")
    assert "no such alert" in office.person(13, "district", "3").says("/error")


def test_a_reply_starts_with_what_was_stored_and_what_to_do(tmp_path):
    office = Office(tmp_path, DENGUE, recent_dengue())
    nurse = office.person(11, "district", "1")
    office.handler.tick()
    nurse.reads()
    for ago in (2, 1, 0):
        nurse.says(f"dengue 150 rain 90 temp 28 {office.week(ago)}")
        receipt = nurse.letters[0].text if "Stored" in nurse.letters[0].text else nurse.says("yes").split("\n---")[0]
        lines = [line for line in receipt.splitlines() if line and not re.search("Dengue in San|You last heard", line)]
        assert lines[0].startswith("Stored for") and lines[6].startswith("What to do:")
        # An alert comes within the receipt, and in no second message.
        assert "New alert" not in nurse.reads()
    receipt = nurse.says(f"dengue 151 rain 90 temp 28 {office.week()}")
    assert len([line for line in receipt.splitlines() if line]) <= 12 and len(receipt) < 650


def test_no_reply_says_both_that_an_outbreak_is_under_way_and_that_no_response_is_due(tmp_path):
    office = Office(tmp_path, DENGUE, recent_dengue())
    dengue, manager = assessed(office.config).diseases["dengue"], office.person(21, "country")
    statuses = (dengue.status(code, int(week)) for week in dengue.panel.weeks[::-1] for code in "123")
    status = next(one for one in statuses if one.watch and "under way" in str(one.outlook))
    reply = manager.says(f"/status {status.district} {office.project.calendar.week(status.week)}")
    assert "under way" in reply and "Verify the count" in reply and "No response is due" not in reply
