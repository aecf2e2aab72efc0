import html
import re

import pytest

from ewars.store import codes
from tests.support.bot import NOTIFIABLE, Office


@pytest.fixture(autouse=True)
def cheap_hashes(monkeypatch):
    monkeypatch.setattr(codes, "COST", 16)


@pytest.fixture
def issue(office, run):
    def issue(*options):
        result = run("access", "issue", *options, "-c", office.config)
        assert result.status == 0, result.output
        return re.match(r"\d{8}\n", result.output)[0].strip()

    return issue


def test_a_code_opens_its_own_district_only_and_is_not_stored(office, issue):
    code, person = issue("--district", "1"), office.person(11)
    issue("--district", "2")
    assert "do not match" in person.says(f"/join 2 {code}")
    person.says(f"/join {code} 1")
    assert "You have joined: San_José <b> (1)" in person.says(f"/join 1 {code}")
    for text in ("district 2 measles 3", "2 measles 3", "/zero 2", "/status 2", "/history Lakeside", "/missing"):
        assert "Lakeside" not in person.says(text)
    assert office.stored() == {}
    assert not any(code.encode() in path.read_bytes() for path in office.project.state.iterdir())


def test_strangers_learn_nothing(office, issue, nurse):
    issue("--district", "1")
    nurse.says("cholera 1")
    stranger = office.person(99)
    assert len({stranger.says(text) for text in ("/start", "/status", "/chart 1", "/missing", "measles 3", "/x")}) == 1
    assert stranger.says("/join 1 11111111") == stranger.says("/join Atlantis 11111111")
    assert all("no longer valid" in stranger.sends_action(action) for action in nurse.buttons.values())
    neighbour = office.person(12, "district", "2")
    assert all("no longer valid" in neighbour.sends_action(action) for action in nurse.buttons.values())


def test_guesses_are_throttled_without_locking_members_out(office, issue, nurse):
    code, guesser = issue("--district", "1"), office.person(100)
    for _ in range(codes.GUESSES_AN_ACCOUNT):
        assert "do not match" in guesser.says("/join 1 11111111")
    office.restart()
    assert "too many" in guesser.says(f"/join 1 {code}")
    assert "You have joined" in office.person(12).says(f"/join 1 {code}")
    for account in range(101, 101 + codes.GUESSES_A_PLACE - codes.GUESSES_AN_ACCOUNT):
        assert "do not match" in office.person(account).says("/join san jose b 11111111")
    assert "too many" in office.person(13).says(f"/join 1 {code}")
    assert "Stored for" in nurse.says("measles 1")
    office.now += codes.WINDOW_SECONDS
    assert "You have joined" in guesser.says(f"/join 1 {code}")


def test_a_new_code_ends_the_old_but_not_its_members(office, issue):
    old, person = issue("--district", "Lakeside"), office.person(11)
    person.says(f"/join 2 {old[:4]} {old[4:]}")
    assert issue("--district", "2") != old
    assert "do not match" in office.person(12).says(f"/join 2 {old}")
    assert "Stored for" in person.says("measles 1")


def test_revoking_takes_effect_at_once(office, issue, run):
    code, person = issue("--district", "1"), office.person(11)
    person.says(f"/join 1 {code}")
    group = person.in_group(-5)
    group.says("/follow")
    person.says("measles 900")
    office.person(12, "district", "1").says("cholera 1")
    assert "member 1: Tester 11" in run("access", "list", "-c", office.config).output
    assert run("access", "revoke", "--member", 1, "-c", office.config).status == 0
    assert person.reads() == group.reads() == ""
    assert "To join" in person.says("measles 1") and "no longer valid" in person.presses("Yes")
    assert "members: 1" in run("access", "revoke", "--district", "1", "-c", office.config).output
    assert "do not match" in person.says(f"/join 1 {code}")
    assert list(office.stored().values()) == [1]


def test_managers_read_their_region_and_write_nothing(office, issue):
    north, national = office.person(21), office.person(22)
    north.says(f"/join north {issue('--region', 'North')}")
    national.says(f"/join country {issue('--country')}")
    assert "Lakeside" in north.says("/missing") and "Hilltop" not in north.says("/status")
    assert "Hilltop" in national.says("/missing") and "Hilltop" in national.says("/history cholera 3")
    assert north.says("/status 3") == north.says("/status 4")
    assert "Only district staff" in north.says("1 measles 3")


def test_groups_take_no_codes_and_no_reports(office, issue, nurse):
    code = issue("--district", "2")
    assert "Others have now seen this code" in nurse.in_group(-5).says(f"/join 2 {code}")
    assert "private chat" in office.person(99).in_group(-5).says("/follow")
    assert "private chat" in nurse.in_group(-5).says("measles 3")
    assert nurse.in_group(-5).says("good morning") == ""
    assert office.database.value("SELECT count(*) FROM members") == 1 and office.stored() == {}


def test_leaving(office, nurse):
    assert "You have left" in nurse.says("/leave")
    office.person(12, "district", "1").says("cholera 1")
    assert nurse.reads() == ""
    office.person(11, "district", "1")
    assert "You have left" not in nurse.edits(nurse.last, "/leave") and "Stored for" in nurse.says("measles 1")


def test_the_sheet_has_a_working_link_for_each_district(tmp_path, run):
    office, sheet = Office(tmp_path, NOTIFIABLE + "bot: {username: '@some_bot'}"), tmp_path / "codes.html"
    result = run("access", "issue", "--all", "--sheet", sheet, "-c", office.config)
    text = sheet.read_text(encoding="utf-8")
    assert (
        "<b>" not in text
        and "San_José <b>" in html.unescape(text)
        and not re.search(r"\d{8}", result.output.replace(str(sheet), ""))
    )
    assert run("access", "issue", "--all", "--sheet", sheet, "-c", office.config).status == 2
    payloads = re.findall(r"https://t\.me/some_bot\?start=([\w-]+)", text)
    replies = [office.person(30 + at).says(f"/start {payload}") for at, payload in enumerate(payloads)]
    assert [re.search(r"joined: .*\((\d)\)", reply)[1] for reply in replies] == ["1", "2", "3"]


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (["issue"], "exactly one"),
        (["issue", "--district", "9"], "no district `9`"),
        (["issue", "--region", "Nort"], "Did you mean `North`"),
        (["revoke", "--district", "1"], "no such access"),
        (["revoke", "--district", ""], "no district"),
    ],
)
def test_mistakes_are_named(office, run, arguments, said):
    result = run("access", *arguments, "-c", office.config)
    assert result.status == 2 and said in result.output
