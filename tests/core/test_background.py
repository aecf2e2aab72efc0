import multiprocessing
import os
import subprocess
import sys
import time
from functools import partial
from pathlib import Path

import pytest

from ewars.core.background import Background


@pytest.mark.parametrize("workers", [0, 1])
def test_every_job_is_done_once(tmp_path, workers):
    with Background(workers) as background:
        for number in range(30):
            background.add(partial(Path.mkdir, tmp_path / str(number)))
        background.finish()
    assert len(list(tmp_path.iterdir())) == 30


def test_a_workers_error_is_the_builds(tmp_path):
    with Background(1) as background:
        background.add(partial(Path.mkdir, tmp_path / "absent" / "folder"))
        background.add(partial(Path.mkdir, tmp_path / "done"))
        while not (tmp_path / "done").exists():
            time.sleep(0.01)
        with pytest.raises(FileNotFoundError):
            background.finish()


def test_the_jobs_of_a_worker_that_died_are_done_here(tmp_path):
    def job(here=os.getpid()):  # noqa: B008
        if os.getpid() != here:
            (tmp_path / "dying").touch()
            os._exit(1)
        (tmp_path / "done").touch()

    with Background(1) as background:
        background.add(job)
        while not (tmp_path / "dying").exists():
            time.sleep(0.01)
        background.finish()
    assert (tmp_path / "done").exists()


@pytest.mark.skipif(os.name == "nt", reason="A worker there ends only once it is idle.")
def test_a_killed_build_leaves_no_worker_that_holds_its_output_open():
    script = """
import os, time
from ewars.core.background import Background
Background(1).prepare(lambda parent=os.getpid(): (os.kill(parent, 9), time.sleep(100)))
time.sleep(100)
"""
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, timeout=60).returncode == -9


def test_a_process_that_may_have_no_children_does_the_jobs_itself(monkeypatch):
    monkeypatch.setattr("ewars.core.background.MOST_WORKERS", 3)
    monkeypatch.setitem(multiprocessing.current_process()._config, "daemon", True)
    done = []
    with Background.on_spare_cores() as background:
        background.add(lambda: done.append(os.getpid()))
        background.finish()
    assert done == [os.getpid()]
