import json
import sqlite3
import threading
import zipfile
from contextlib import closing
from pathlib import Path

import pytest

from ewars.app.backup import MANIFEST, back_up, restore
from ewars.gather import gather
from ewars.ingest.opening import open_project
from tests.support.bot import NOTIFIABLE, Office, notifiable_rows


def test_a_restored_project_carries_on(tmp_path, run):
    office = Office(tmp_path / "old")
    office.person(11, "district", "1").says("cholera 1")
    for path in (office.project.state / "archive" / "a.json", tmp_path / "old" / "comments" / "2020-W01.md"):
        path.parent.mkdir()
        path.write_text("kept")
    assert run("backup", "-c", office.config).status == 0
    (file,) = (tmp_path / "old" / "backups").iterdir()
    assert run("restore", file, tmp_path / "new").status == 0
    for name in ("ewars.yaml", "ewars-state/calibration.json", "ewars-state/archive/a.json", "comments/2020-W01.md"):
        assert (tmp_path / "new" / name).read_bytes() == (tmp_path / "old" / name).read_bytes()
    restored = Office(tmp_path / "new")
    assert restored.stored() == office.stored() and "is withdrawn" in restored.person(11).says("cholera 0")
    assert (
        run("restore", file, tmp_path / "new").status == run("backup", "--out", file, "-c", office.config).status == 2
    )
    assert list(restored.stored().values()) == [0]


def test_a_backup_is_of_one_moment_while_reports_arrive(tmp_path):
    office, stop = Office(tmp_path / "old"), threading.Event()
    nurse = office.person(11, "district", "1")
    nurse.says("measles 1 cholera 0")

    def report():
        while not stop.is_set():
            nurse.says("measles 1 cholera 0")

    (thread := threading.Thread(target=report)).start()
    try:
        for number in range(4):
            back_up(office.project, tmp_path / f"{number}.zip")
    finally:
        stop.set()
        thread.join()
    for number in range(4):
        restore(tmp_path / f"{number}.zip", tmp_path / str(number))
        with closing(sqlite3.connect(tmp_path / str(number) / "ewars-state" / "bot.sqlite")) as copy:
            reports, figures, done = (
                copy.execute(f"SELECT count(*) FROM {t}").fetchone()[0] for t in ("reports", "figures", "done")
            )
        assert figures == 2 * reports == 2 * done > 0


@pytest.mark.parametrize("absolute", [False, True])
def test_a_restored_project_never_shares_the_originals_state(tmp_path, absolute):
    state = tmp_path / "state" if absolute else "../state"
    office = Office(tmp_path / "old", f"state: '{state}' # elsewhere\n{NOTIFIABLE}")
    office.person(11, "district", "1").says("measles 7")
    back_up(office.project, tmp_path / "copy.zip")
    restore(tmp_path / "copy.zip", tmp_path / "new")
    notifiable_rows().to_csv(tmp_path / "new" / "counts.csv", index=False)
    project = open_project(tmp_path / "new" / "ewars.yaml")
    assert project.state.resolve().is_relative_to((tmp_path / "new").resolve())
    assert gather(project).panels["measles"].cases[0, -1] == 7


FORMAT_1 = Path(__file__).parents[1] / "formats" / "backup-1.zip"


def test_format_1_restores(tmp_path):
    restore(FORMAT_1, tmp_path / "new")
    assert gather(open_project(tmp_path / "new" / "ewars.yaml")).panels["dengue"].cases[0, -1] == 13


@pytest.mark.parametrize("fault", ["newer", "changed", "missing", "outside", "cut"])
def test_a_bad_backup_restores_nothing(tmp_path, run, fault):
    with zipfile.ZipFile(FORMAT_1) as good:
        files = {name: good.read(name) for name in good.namelist()}
    manifest = json.loads(files[MANIFEST])
    if fault == "newer":
        manifest["format"] = 99
    elif fault == "changed":
        files["project/ewars.yaml"] += b"#"
    elif fault == "missing":
        del files["project/ewars-state/bot.sqlite"]
    elif fault == "outside":
        files["project/../../x"], manifest["files"]["../../x"] = (
            files["project/ewars.yaml"],
            manifest["files"]["ewars.yaml"],
        )
    with zipfile.ZipFile(bad := tmp_path / "bad.zip", "w") as archive:
        for name, content in (files | {MANIFEST: json.dumps(manifest)}).items():
            archive.writestr(name, content)
    if fault == "cut":
        bad.write_bytes(bad.read_bytes()[:-200])
    result = run("restore", bad, tmp_path / "new")
    assert result.status == 2 and ("newer version" if fault == "newer" else "damaged") in result.output
    assert [path for path in tmp_path.rglob("*") if path.is_file()] == [bad]
