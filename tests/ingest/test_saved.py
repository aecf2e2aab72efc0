"""How new a file is in a git checkout. The simulated list ends in 2025-W45, and it is Wednesday of 2025-W51."""

import os
import subprocess

import pytest

from tests.support.browser import program
from tests.support.clock import Clock
from tests.support.tables import finding, read_files

LIST = "id,district,onset_date\n1,Ash,2025-10-14\n2,Elm,2025-11-04\n"
NAME = "cases [é] 1.csv"


@pytest.fixture
def clock():
    with Clock("2025-12-17 09:00").in_charge() as clock:
        yield clock


def git(folder, *arguments, day="2025-12-17"):
    named = {
        f"GIT_{who}_{what}": value
        for who in ("AUTHOR", "COMMITTER")
        for what, value in (("NAME", "test"), ("EMAIL", "test@localhost"), ("DATE", f"{day}T08:00:00Z"))
    }
    environment = os.environ | named | {"GIT_CONFIG_GLOBAL": os.devnull}
    subprocess.run([program("git"), *arguments], cwd=folder, env=environment, check=True, capture_output=True)


def commit(folder, day, name, text):
    (folder / "data" / name).write_text(text, encoding="utf-8")
    git(folder, "add", ".")
    git(folder, "commit", "-m", "Data", day=day)


@pytest.fixture
def origin(tmp_path):
    """The list was last committed in 2025-W47, and something else today."""
    (folder := tmp_path / "origin").joinpath("data").mkdir(parents=True)
    git(folder, "init", "--initial-branch=main")
    commit(folder, "2025-10-20", NAME, LIST.rpartition("2,Elm")[0])
    commit(folder, "2025-11-18", NAME, LIST)
    commit(folder, "2025-12-17", "notes.txt", "")
    return folder


def clone(origin, clock, *options):
    git(origin.parent, "clone", *options, origin.as_uri(), "clone")
    for path in (folder := origin.parent / "clone" / "data").iterdir():
        os.utime(path, (clock.now, clock.now))
    return folder


def read(folder):
    table = read_files(folder, {}, "sources: [{file: 'cases*.csv', disease: cholera}]")
    return table, str(table.calendar.week(table.last_counted))


def test_a_checked_out_list_is_as_new_as_its_last_commit(origin, clock):
    assert read(clone(origin, clock))[1] == "2025-W46"


def test_a_merge_makes_no_file_new(origin, clock):
    git(origin, "switch", "--create", "side", "HEAD~2")
    commit(origin, "2025-12-16", "other.txt", "")
    git(origin, "merge", "main", "-m", "Merge")
    assert read(clone(origin, clock))[1] == "2025-W46"


def test_a_shallow_clone_does_not_know_the_date_of_what_is_older_than_it(origin, clock):
    table, last = read(clone(origin, clock, "--depth=1"))
    assert last == "2025-W45" and "fetch-depth: 0" in str(finding(table, "list-undated"))


def test_but_it_does_of_what_has_changed_within_it(origin, clock):
    assert read(clone(origin, clock, "--depth=3"))[1] == "2025-W46"


@pytest.mark.parametrize("name", [NAME, "cases 2.csv"])
def test_a_changed_or_untracked_file_is_as_new_as_the_disk_says(origin, clock, name):
    clock.save((folder := clone(origin, clock)) / name, LIST + "3,Elm,2025-11-05\n")
    assert read(folder)[1] == "2025-W50"


def test_without_git_the_date_in_a_checkout_is_unknown(origin, clock, monkeypatch):
    folder = clone(origin, clock)
    monkeypatch.setenv("PATH", str(folder))
    table, last = read(folder)
    assert last == "2025-W45" and "git is not installed" in str(finding(table, "list-undated"))


def test_a_file_that_was_committed_late_keeps_its_earlier_date(origin, clock):
    os.utime(origin / "data" / NAME, (moment := Clock("2025-11-11 09:00").now, moment))
    assert read(origin / "data")[1] == "2025-W45"


def test_counts_that_were_committed_within_their_week_stay_incomplete_in_a_later_checkout(origin, clock):
    commit(origin, "2025-12-11", "counts.csv", "district,year,week,cases\nAsh,2025,49,30\nAsh,2025,50,4\n")
    table = read_files(clone(origin, clock), {}, "sources: [{file: counts.csv, disease: cholera}]")
    assert table.panels["cholera"].is_incomplete.tolist() == [[False, True]]
