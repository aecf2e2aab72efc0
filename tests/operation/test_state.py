"""State is never lost in silence."""

import json
import shutil
import sqlite3
import subprocess
from contextlib import closing

import pytest

from ewars.app.backup import back_up, restore
from ewars.core.errors import InputError
from ewars.store.database import database_path
from tests.operation.data import CHOLERA, DUE, HEADER, RUNNING, events, rows, usual
from tests.operation.ministry import news

PERCENTILE = "sources: [{file: counts.csv}]\ndiseases:\n  mumps: {method: percentile}\n"


@pytest.fixture
def office(ministry):
    office = ministry(CHOLERA)
    office.save("counts.csv", HEADER, *rows("cholera", "Elm", [0, None]), *rows("cholera", "Oak", [0, 0]))
    office.nurse = office.person(1, "district", "Elm")
    return office


def test_a_site_that_is_older_than_the_reports_is_built_again(office):
    office.build()
    office.nurse.says("cholera 1")
    assert "it is built again" in office.publish()
    assert office.rows(site="../www").loc[("cholera", "Elm", DUE), "level"] == "alert"
    assert "built again" not in office.publish()


def test_alerts_go_out_although_the_site_cannot_be_built(office):
    office.save("counts.csv", HEADER, *rows("cholera", "Elm", [0, 3]))
    (office.folder / "templates/pages").mkdir(parents=True)
    office.save("templates/pages/front.md", "{% if %}")
    with pytest.raises(InputError, match="template"):
        office.weekly()
    assert events(news(office.nurse)) == [("raised", "Elm", DUE)]


@pytest.mark.parametrize("loss", ["deleted", "emptied", "without tables", "older"])
@pytest.mark.parametrize(
    "command", [["weekly"], ["publish"], ["build"], ["backup"], ["access", "list"], ["bot", "--console"]]
)
def test_a_lost_database_is_refused(office, run, loss, command):
    path = database_path(office.project)
    older = path.read_bytes()
    office.nurse.says("cholera 1")
    office.build()
    office.stop_bot()
    path.unlink()
    if loss == "without tables":
        with closing(sqlite3.connect(path)) as connection:
            connection.execute("VACUUM")
    elif loss != "deleted":
        path.write_bytes(older if loss == "older" else b"")
    result = run(*command, "-c", office.config)
    assert result.status == 2 and "ewars restore" in result.output
    assert not (office.folder.parent / "www").exists()


def test_the_way_out_that_the_message_names_works(office):
    office.stop_bot()
    database_path(office.project).unlink()
    with pytest.raises(InputError, match=r"delete .*bot-seen\.json"):
        office.build()
    (office.project.state / "bot-seen.json").unlink()
    office.build()
    assert "No report from: Elm" in office.page()


def test_a_running_bot_takes_no_report_into_a_deleted_file(office):
    try:
        database_path(office.project).unlink()
    except PermissionError:
        pytest.skip("this system deletes no open file")
    with pytest.raises(InputError, match="ewars restore"):
        office.nurse.says("cholera 1")


def test_a_database_with_a_write_ahead_log_leaves_that_mode_whole(office):
    office.nurse.says("cholera 1")
    office.stop_bot()
    with closing(sqlite3.connect(database_path(office.project))) as connection:
        assert connection.execute("PRAGMA journal_mode = WAL").fetchone() == ("wal",)
    office.start_bot()
    assert office.database.value("PRAGMA journal_mode") == "delete" and "Cases: 1" in office.nurse.says("/status")


@pytest.mark.parametrize(
    "slip", ["calendar: mmwr\n" + PERCENTILE, PERCENTILE.replace("percentile", "percentile, min_weeks: 30")]
)
def test_the_calibration_comes_back_when_a_slip_is_undone(ministry, slip):
    office, quiet = ministry(PERCENTILE), usual(100)
    office.save("counts.csv", HEADER, *rows("mumps", "Elm", [*quiet, *[None] * 15]))
    office.build()
    office.save("counts.csv", HEADER, *rows("mumps", "Elm", [*quiet, *[70] * 15]))
    thresholds = []
    for settings in (PERCENTILE, slip, PERCENTILE):
        office.configure(settings)
        said = office.build()
        thresholds.append(office.rows()["limit"].iloc[-1])
    assert thresholds[0] == thresholds[2] < 25 < thresholds[1] and "comes back from" in said

    office.calibrate()
    for settings in (slip, PERCENTILE):
        office.configure(settings)
        office.build()
    assert office.rows()["limit"].iloc[-1] == 70


def test_a_calibration_that_has_gone_is_named(ministry):
    office = ministry(PERCENTILE)
    office.save("counts.csv", HEADER, *rows("mumps", "Elm", usual(100)))
    assert "is missing" not in office.weekly()
    (office.project.state / "calibration.json").unlink()
    assert "calibration.json is missing" in office.weekly()


def test_a_file_that_has_lost_its_last_weeks_moves_no_threshold(ministry):
    office = ministry(PERCENTILE)
    office.save("counts.csv", HEADER, *rows("mumps", "Elm", usual(100)))
    office.build()
    office.save("counts.csv", HEADER, *rows("mumps", "Elm", usual(100))[:-5])
    assert "Calibrating" not in office.build()


def two_weeks_then_an_older_backup(office, clock, tmp_path):
    office.weekly()
    back_up(office.project, tmp_path / "backup.zip")
    clock.set("2025-05-28 09:00")
    office.nurse.says("cholera 2")
    office.weekly()
    office.stop_bot()
    counts, office.folder = office.folder / "counts.csv", tmp_path / "restored"
    restore(tmp_path / "backup.zip", office.folder)
    shutil.copy2(counts, office.folder)
    clock.set("2025-06-04 09:00")


def test_a_week_that_a_restore_lost_comes_back_from_the_target(office, clock, tmp_path):
    two_weeks_then_an_older_backup(office, clock, tmp_path)
    published = (tmp_path / f"www/archive/{RUNNING}.1.csv").read_bytes()
    with pytest.raises(InputError, match="ewars publish --take-over"):
        office.weekly()
    said = office.publish(take_over=True) + office.weekly()
    assert f"now back from the target: {RUNNING}" in said and "takes over without some reports" in said
    assert (tmp_path / f"www/archive/{RUNNING}.1.csv").read_bytes() == published
    assert RUNNING in office.page("archive/index.html", "../www")
    assert office.rows(site="../www").loc[("cholera", "Elm", RUNNING), "cases"] == 2


def test_a_week_that_cannot_be_brought_back_keeps_its_page(office, clock, tmp_path):
    """Sites of the first release have no file from which an earlier week could be restored."""
    two_weeks_then_an_older_backup(office, clock, tmp_path)
    shutil.rmtree(office.project.state / "archive")
    for path in (tmp_path / "www/archive").glob("[0-9]*.json"):
        path.unlink()
    assert f"The archive lacks {DUE}.1" in office.publish(take_over=True)
    office.weekly()
    assert (tmp_path / f"www/archive/{DUE}.html").is_file() and (tmp_path / f"www/archive/{DUE}.1.csv").is_file()


@pytest.mark.parametrize("pages", ["github", "gitlab"])
def test_a_machine_that_lost_its_state_takes_no_week_off_a_branch(ministry, clock, tmp_path, pages):
    subprocess.run(["git", "init", "--quiet", "--bare", tmp_path / "site.git"], check=True)
    office = ministry("")
    office.configure(CHOLERA + f"publish: {{remote: ../site.git, pages: {pages}}}")
    for day in ("05-21", "05-28", "06-04"):
        clock.set(f"2025-{day} 09:00")
        office.save("counts.csv", HEADER, *rows("cholera", "Elm", [0, 1]))
        office.weekly()
        shutil.rmtree(office.project.state)
    prefix = "public/" * (pages == "gitlab")
    shown = ["git", "-C", tmp_path / "site.git", "show", f"gh-pages:{prefix}archive/contents.json"]
    assert json.loads(subprocess.check_output(shown))["archived"] == [f"{DUE}.1", f"{RUNNING}.1"]


def test_another_projects_site_is_left_alone(office, tmp_path):
    office.weekly()
    office.stop_bot()
    shutil.rmtree(office.project.state)
    office.configure("publish: {folder: ../www}\n" + PERCENTILE)
    office.save("counts.csv", HEADER, *rows("mumps", "Elm", [1, 2]))
    with pytest.raises(InputError, match="other diseases"):
        office.weekly()
    assert "Cholera" in office.page(site="../www")
