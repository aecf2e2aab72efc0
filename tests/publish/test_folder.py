import subprocess
import sys
from contextlib import nullcontext
from pathlib import Path
from subprocess import PIPE

import pytest

from ewars.app import build
from ewars.core.errors import InputError
from ewars.publish import folder
from tests.support.projects import page_text

KILLED = """
import os, sys
from ewars import cli
from ewars.bulletin.charts.gallery import Gallery

Gallery.draw = lambda *_: None
event, text = sys.argv[1:3]
def kill_at(name, given):
    if name == event and text in str(given[0]).replace(os.sep, "/"):
        os.kill(os.getpid(), 9)
sys.addaudithook(kill_at)
sys.argv[1:3] = []
cli.main()
"""


def contents(path):
    return {file.relative_to(path): file.read_bytes() for file in path.rglob("*") if file.is_file()}


def test_out_never_wipes_a_folder_that_ewars_did_not_make(counts, run, tmp_path):
    (tmp_path / "thesis").mkdir()
    (tmp_path / "thesis/index.html").write_text("mine")
    config = counts({"North": [1]})
    for arguments in (("build", "--out", tmp_path / "thesis"), ("publish", "--folder", tmp_path / "thesis")):
        assert run(*arguments, "-c", config).status == 2
    assert list(contents(tmp_path / "thesis").values()) == [b"mine"]


@pytest.mark.parametrize("can_exchange", [True, False])
def test_a_rebuild_drops_its_own_old_pages_and_keeps_the_users_files(counts, run, tmp_path, monkeypatch, can_exchange):
    if not can_exchange:
        monkeypatch.setattr(folder, "_exchange", lambda *_: False)
    run("build", "-c", counts({"north": [1], "gone": [0]}))
    (tmp_path / "public/districts/leaflet.pdf").write_text("mine")
    run("build", "-c", counts({"north": [1]}))
    names = {path.name for path in (tmp_path / "public/districts").iterdir()}
    assert {"leaflet.pdf", "north.html"} <= names
    assert "gone.html" not in names


def test_a_failed_build_leaves_the_last_site_whole(counts, run, tmp_path, monkeypatch):
    run("build", "-c", counts({"North": [1]}))
    before = contents(tmp_path / "public")

    def full_disk(mkdocs, progress):
        (out := mkdocs.out).mkdir()
        (out / "index.html").write_text("half")
        raise OSError(28, "No space left on device", str(out))

    monkeypatch.setattr(build.MkDocs, "build_rest", full_disk)
    result = run("build", "-c", counts({"North": [1, 2]}))
    assert (result.status, contents(tmp_path / "public")) == (2, before)
    assert "No space left" in result.output
    assert not list(tmp_path.glob(".public*"))


@pytest.mark.parametrize(
    ("event", "path"),
    [
        ("open", ".public.ewars-work/new/site/help.html"),
        ("os.rename", "archive/.2015-W02"),
        ("shutil.copyfile", "public/help.html"),
    ],
)
def test_a_kill_leaves_the_site_and_the_archive_whole_and_the_next_round_works(counts, run, tmp_path, event, path):
    run("weekly", "-c", counts({"North": [1]}))
    site, archive = contents(tmp_path / "www"), contents(tmp_path / "ewars-state/archive")
    config = counts({"North": [1, 2]})
    killed = subprocess.run([sys.executable, "-c", KILLED, event, path, "weekly", "-c", config], capture_output=True)
    assert abs(killed.returncode) == 9, killed.stderr
    assert contents(tmp_path / "www") == site
    assert archive.items() <= contents(tmp_path / "ewars-state/archive").items()
    assert all((tmp_path / "public" / name).is_file() for name in folder.own_files(tmp_path / "public"))

    assert run("weekly", "-c", config).status == 0
    assert "Week 2 of 2015" in page_text(tmp_path / "www/index.html")
    assert len(list(tmp_path.glob("ewars-state/archive/*.json"))) == 2


def test_two_commands_cannot_publish_at_once(counts, run, tmp_path):
    config = counts({"North": [1]})
    run("build", "-c", config)
    hold = "import sys, filelock; lock = filelock.FileLock(sys.argv[1]); lock.acquire(); print(flush=True); input()"
    with subprocess.Popen(
        [sys.executable, "-c", hold, tmp_path / "ewars-state/lock"], stdin=PIPE, stdout=PIPE
    ) as other:
        other.stdout.readline()
        result = run("publish", "-c", config)
        other.communicate(b"\n")
    assert result.status == 2
    assert "Another ewars command" in result.output
    assert not (tmp_path / "www").exists()


@pytest.mark.parametrize(("held", "refusals", "page"), [("www", 2, "new"), ("www", 99, "old"), ("copy", 99, "old")])
def test_a_folder_with_an_open_file_is_tried_again_and_then_named(tmp_path, monkeypatch, held, refusals, page):
    """Imitates Windows, which has no exchange of folders and renames none that has an open file."""
    (source := tmp_path / "built").mkdir()
    (source / "index.html").write_text("old")
    folder.copy_into_place(site := tmp_path / "www", source)
    (source / "index.html").write_text("new")
    left, rename = iter(range(refusals)), Path.rename

    def on_windows(path, target):
        if path.name == held and next(left, None) is not None:
            raise PermissionError(13, "Access is denied", str(path), 5, str(target))
        return rename(path, target)

    monkeypatch.setattr(folder, "_exchange", lambda *_: False)
    monkeypatch.setattr(folder, "sleep", lambda _: None)
    monkeypatch.setattr(Path, "rename", on_windows)
    with pytest.raises(InputError, match="www cannot be replaced") if page == "old" else nullcontext():
        folder.copy_into_place(site, source)
    assert (site / "index.html").read_text() == page and not list(tmp_path.glob(".www*"))
