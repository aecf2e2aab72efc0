import io
import sys

import pytest

from tests.support.bot import NOTIFIABLE, Office

DUTCH = """\
msgid ""
msgstr "Content-Type: text/plain; charset=utf-8\\n"

msgid "Stored for {district}."
msgstr "Opgeslagen voor {district}."

msgid "New alert: {disease} in {district}."
msgstr "Nieuw alarm: {disease} in {district}."
"""


def test_status_shows_silence_as_silence(office, nurse):
    reply = nurse.says("/status")
    assert "? Measles: No data" in reply and "✓" not in reply and f"The last was for {office.week(1)}" in reply
    assert "✓ Measles: No alert" in nurse.says(f"/status {office.week(1)}")
    nurse.says(f"cholera 1 {office.week(-1)}")
    assert "◆ Cholera: Alert" in nurse.says("/status")


def test_a_count_that_nobody_judges_wears_no_tick(tmp_path):
    office = Office(tmp_path, NOTIFIABLE + "  scabies: {method: none}\n  mumps: {method: none}\n")
    nurse = office.person(11, "district", "1")
    assert "– Scabies: Counted only" in nurse.says("scabies 4")
    assert "For which disease?" in nurse.says("/history")
    assert f"{office.week()}: 4" in nurse.presses("Scabies")


def test_each_person_reads_their_own_language(tmp_path):
    (tmp_path / "own" / "translations").mkdir(parents=True)
    (tmp_path / "own" / "translations" / "nl.po").write_text(DUTCH, encoding="utf-8")
    office = Office(tmp_path, NOTIFIABLE + "templates: own\n")
    nurse, manager = office.person(11, "district", "1"), office.person(21, "country")
    nurse.says("/language")
    nurse.presses("Nederlands")
    reply = nurse.says("cholera 1")
    assert "Opgeslagen voor" in reply and "Nieuw alarm" in reply and "New alert" in manager.reads()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le"])
def test_the_console_reads_a_pipe_to_its_end(office, run, monkeypatch, encoding):
    code = run("access", "issue", "--district", "1", "-c", office.config).output[:8]
    lines = f"\ufeff/join 1 {code}\r\n\r\ncholera 1\nverified\n/report\n٧"
    monkeypatch.setattr(
        sys, "stdin", io.TextIOWrapper(io.BufferedReader(io.BytesIO(lines.encode(encoding))), encoding="ascii")
    )
    colleague = office.person(11, "district", "1")
    result = run("bot", "--console", "-c", office.config)
    assert result.status == 0 and "[Verified]" in result.output and ": Verified." in result.output
    assert sorted(office.stored().values()) == [1, 7] and "New alert" in colleague.reads()


def test_a_manager_sees_an_alert_of_the_running_week(office, nurse):
    nurse.says(f"cholera 1 {office.week(-1)}")
    manager = office.person(21, "country")
    assert "◆ Cholera: Alert" in manager.says("/status")
    assert "◆ Cholera: Alert" not in manager.says(f"/status {office.week()}")


def test_a_well_known_disease_is_understood_in_any_language(nurse):
    assert "Measles: 2" in nurse.says("sarampión 2")


def test_an_unreadable_answer_gets_the_question_again(nurse):
    nurse.says("/report")
    reply = nurse.says("abc")
    assert "Nothing was stored" in reply and "how many cases?" in reply
