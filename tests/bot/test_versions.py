"""Deaths, counts of the running week, and `/undo`."""

from datetime import UTC, datetime

import pytest

from ewars.app.backup import back_up, restore
from ewars.settings.deadlines import deadline
from tests.support.bot import NO_FILES, NOTIFIABLE, Office, last_week, notifiable_rows, same_numbers
from tests.support.projects import assessed, read_csv

DAY = 86400


def values(office):
    return {name: value for (_, _, name), value in office.stored().items()}


def test_deaths_have_versions_like_any_figure_and_are_never_zero_unsaid(office, nurse):
    assert "Measles, deaths: 1" in nurse.says("measles: 8, deaths 1, cholera 0")
    assert values(office) == {"measles": 8, "measles deaths": 1, "cholera": 0}
    assert "Measles, deaths: 2 (corrected from 1)" in nurse.says("2 measles deaths")
    history = nurse.says("/history measles")
    assert "Deaths: 2 (sent before: 1)" in history and history.count("Deaths") == 1
    assert "Measles, deaths: taken back. It is now 1." in nurse.says("/undo")


@pytest.mark.parametrize(
    ("earlier", "text", "why", "kept"),
    [
        ("cholera 0", "measles 3 deaths 7", "more than the cases: 3", 2),
        ("cholera 0", "1 death from measles", "no count of cases", 1),
        ("measles 8 deaths 4", "measles 3", "fewer than the deaths: 4", 2),
        ("cholera 0", "measles 900 deaths 1", "So far it has been", 1),
    ],
)
def test_deaths_above_cases_are_questioned(office, nurse, earlier, text, why, kept):
    nurse.says(earlier)
    assert why in nurse.says(text) and len(waiting := values(office)) == kept
    assert "Stored for" in nurse.says("yes") and values(office) != waiting


def test_a_no_names_what_was_left_out_of_a_stored_report(nurse):
    nurse.says("measles 3 deaths 7")
    assert "Not stored: Measles, deaths." in nurse.says("no")


def test_deaths_change_no_table_and_survive_a_rename_and_a_backup(office, nurse, tmp_path_factory, sources):
    nurse.says("measles 8")
    before = assessed(office.config).table.whole["measles"]
    nurse.says("measles deaths 5")
    nurse.says("measles deaths 0 this week")
    nurse.says("this week")
    for after in (assessed(office.config).table.whole["measles"], office.handler._watcher.view.panel("measles")):
        assert same_numbers(after.cases, before.cases) and after.indicators == {}
    office.config.write_text(NOTIFIABLE.replace("measles: {", "rubeola: {aliases: [measles], "), encoding="utf-8")
    assert (sources(office.config) / "reporting.md").is_file()
    folder = tmp_path_factory.mktemp("restored")
    back_up(office.project, folder / "backup.zip")
    restore(folder / "backup.zip", folder / "project")
    restored = Office(folder / "project", office.config.read_text(encoding="utf-8"))
    assert "Deaths: 5" in restored.person(11).says("/history rubeola")


def test_undo_is_a_new_version_and_withdraws_the_alert(office, nurse, manager):
    nurse.says("measles 2")
    nurse.says("measles 25 cholera 1")
    message = nurse.last
    manager.reads()
    assert "Measles: taken back. It is now 2." in nurse.says("/undo") and values(office) == {"measles": 2}
    assert manager.reads().count("is withdrawn") == 2
    assert office.database.value("SELECT count(*) FROM figures") == 5
    # A reaction to the message, and one to the command, arrive as edits.
    nurse.edits(nurse.last, "/undo")
    nurse.edits(message, message.text)
    assert values(office) == {"measles": 2}
    assert assessed(office.config).diseases["measles"].status("1", last_week()).cases == 2


def test_a_second_undo_and_an_old_report_are_shown_first(office, nurse):
    for text in ("measles 2", "cholera 0", "/undo"):
        nurse.says(text)
    assert "Take this report back?" in nurse.says("/undo")
    assert "is kept" in nurse.says("no") and values(office) == {"measles": 2}
    nurse.says("cholera 0")
    office.now += 2 * DAY
    for _ in range(2):
        assert "Take this report back?" in nurse.says("/undo") and "Taken back" in nurse.says("yes")
    assert values(office) == {} and "no report of yours" in nurse.says("/undo")


def test_undo_takes_only_ones_own_last_step(office, nurse):
    nurse.says("cholera 0")
    assert "no report of yours" in office.person(12, "district", "1").says("/undo")
    for unfinished in ("measles 900", "/report"):
        nurse.says(unfinished)
        assert "Cancelled" in nurse.says("/undo") and values(office) == {"cholera": 0}
    nurse.says("measles 900 cholera 0")
    nurse.says("/undo")
    assert "No question is open" in nurse.says("yes") and values(office) == {"cholera": 0}


def test_a_count_of_the_running_week_raises_a_level_and_ends_none(office, nurse, manager):
    nurse.says("measles 12")
    manager.reads()
    assert "unfinished" in nurse.says(f"measles 1 {office.week(-1)}") and manager.reads() == ""
    nurse.says(f"measles 25 {office.week(-1)}")
    assert "■ Measles: Epidemic" in manager.reads()
    office.person(12, "district", "2").says(f"measles 3 {office.week(-1)}")
    built, own = assessed(office.config).table.whole["measles"], office.handler._watcher.view.panel("measles")
    assert same_numbers(own.cases, built.cases) and (own.is_incomplete == built.is_incomplete)[:2].all()


def test_a_count_of_the_running_week_is_not_that_weeks_report(tmp_path, sources):
    office = Office(tmp_path, NOTIFIABLE, notifiable_rows(ago=3))
    nurse, week = office.person(11, "district", "1"), last_week()
    due = deadline(office.project, week).timestamp()
    office.now = due - 4 * DAY
    nurse.says(f"measles 4 {office.week(-1)}")
    office.now = due - 3600
    office.handler.tick()
    assert "Still to send: Measles and Cholera" in nurse.reads()
    assert "Still to send: Measles" in nurse.presses("Zero for all the rest")
    assert "Still to send: Measles" in nurse.says("/zero") and values(office) == {"measles": 4, "cholera": 0}
    returns = read_csv(sources(office.config) / "data" / "reporting.csv")
    assert returns[returns["district"] == "1"]["reported"].iloc[-1] == 1
    assert "Still to send" not in nurse.says("measles 4")


def test_weather_and_zeros_for_all_wait_for_the_week_to_end(tmp_path):
    office = Office(tmp_path, NO_FILES)
    office.now = datetime(2026, 3, 11, tzinfo=UTC).timestamp()
    nurse = office.person(11, "district", "1")
    assert "because the week has not ended: rainfall" in nurse.says("dengue 3 rain 20 week 11")
    assert "has not ended yet" in nurse.says("/zero week 11") and values(office) == {"dengue": 3}
