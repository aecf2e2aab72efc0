import shutil
import time
from pathlib import Path

import pytest

from ewars.app.backup import LAST_BACKUP, last_backup
from tests.support.bot import NOTIFIABLE, Office, notifiable_rows
from tests.support.clock import DAY, Clock
from tests.support.quick import quick_builds


@pytest.fixture
def office(tmp_path):
    return Office(tmp_path, NOTIFIABLE + "publish: {folder: www}\n", notifiable_rows(ago=0))


def problems(run, office, days_later=0):
    clock = Clock()
    clock.now = time.time() + days_later * DAY
    with clock.in_charge():
        result = run("status", "-c", office.config)
    found = [line[8:].partition(":")[0] for line in result.output.splitlines() if line.startswith("PROBLEM")]
    assert result.status == bool(found), result.output
    return found


def test_a_monitor_is_told_of_each_thing_that_has_stopped(office, run):
    nurse = office.person(11, "district", "1")
    office.person(21, "country")
    assert problems(run, office) == ["Last poll of Telegram", "Last published week"]
    office.handler.note_poll()
    with quick_builds():
        assert run("weekly", "-c", office.config).status == 0
    nurse.says("cholera 1")
    assert (
        problems(run, office) == []
        and f"Last published week: {office.week()}" in run("status", "-c", office.config).output
    )
    stopped = ["Last poll of Telegram", "Messages waiting"]
    assert problems(run, office, 0.1) == stopped
    assert problems(run, office, 15) == [*stopped, "Last published week", "Last backup"]
    assert run("backup", "--out", office.config.with_name("elsewhere.zip"), "-c", office.config).status == 0
    assert problems(run, office, 401) == [*stopped, "Last published week", "Calibration"]


def test_a_lost_database_is_an_error_and_a_project_without_the_bot_gets_none(office, run):
    office.database.close()
    office.database.path.unlink()
    assert run("status", "-c", office.config).status == 2
    shutil.rmtree(office.project.state)
    office.config.write_text(NOTIFIABLE, encoding="utf-8")
    assert problems(run, office) == [] and not office.database.path.exists()


def test_the_note_of_a_backup_in_format_1_is_read(office):
    shutil.copy(Path(__file__).parent.parent / "formats" / "last-backup-1.json", office.project.state / LAST_BACKUP)
    assert last_backup(office.project) == 1_797_681_600
