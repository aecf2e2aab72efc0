"""Does a build's heavy, self-contained jobs on the machine's other cores, while the build goes on."""

import multiprocessing
import os
import time
import warnings
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, Future, ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from threading import Thread
from types import TracebackType
from typing import Self, TypeAlias

import loky

from ewars.core.cache import cache_in_use, using_cache
from ewars.core.progress import SILENT, Progress

MOST_WORKERS = 3
"""Each may hold a JavaScript engine of some 250 MB."""
_IDLE_SECONDS = 300
Job: TypeAlias = Callable[[], object]
"""It is pickled, so it is a module's function with its arguments bound by `partial`. It writes files of its own,
and can be begun again."""


@dataclass
class _Entry:
    make: Callable[[], Job] | None
    """None once the job is done, which frees its arguments."""
    outcome: Future[None]

    def run(self, how: Callable[[Job], None]) -> None:
        if self.make:
            how(self.make())
        self.make = None


class Background:
    """Without workers, the jobs wait for `finish`. It is never a cluster: the jobs write into the site's folder."""

    def __init__(self, workers: int = 0) -> None:
        self._jobs: list[_Entry] = []
        self._kept: list[Job] = []
        # Unlike Python's own workers, loky's do not import the user's script again. A thread hands each its next job,
        # so that the jobs which have not begun can still be taken back.
        # loky renews a worker that has grown large, which is welcome, and warns of it, which is not.
        warnings.filterwarnings("ignore", "A worker stopped while some jobs were given")
        start = partial(_start_worker, os.getpid())
        self._workers = loky.ProcessPoolExecutor(workers, timeout=_IDLE_SECONDS, initializer=start) if workers else None
        self._threads = ThreadPoolExecutor(max(workers, 1))

    @classmethod
    def on_spare_cores(cls) -> Self:
        """None where a process may start no others, as in a worker of the caller's own."""
        return cls(0 if multiprocessing.current_process().daemon else min(loky.cpu_count() - 1, MOST_WORKERS))

    def add(self, job: Job) -> None:
        self.add_when_due(lambda: job)

    def keep(self, job: Job) -> None:
        """For a job that needs too much to be sent. It waits for `finish`, so that the workers get theirs first."""
        self._kept.append(job)

    def prepare(self, job: Job) -> None:
        """For a job that only makes later ones quicker, and so is left out where there is no worker."""
        if self._workers:
            self._workers.submit(job)

    def add_when_due(self, make: Callable[[], Job]) -> None:
        """For a job whose arguments are large. `make` runs just before it, perhaps in another thread."""
        self._jobs.append(entry := _Entry(make, Future()))
        if self._workers:
            entry.outcome = self._threads.submit(entry.run, partial(self._hand_over, cache_in_use()))

    def finish(self, progress: Progress = SILENT) -> None:
        """Works through the jobs from the last, until it meets the workers. A job's error is raised here."""
        while self._kept:
            self._kept.pop()()
        jobs, self._jobs = self._jobs, []
        for entry in progress.track(reversed(jobs), "Finishing charts, downloads and pages", len(jobs)):
            # A worker is lost when memory runs short, and one process may still have enough.
            if entry.outcome.cancel() or isinstance(entry.outcome.exception(), BrokenExecutor):
                entry.run(partial(_run, cache_in_use()))
            else:
                entry.outcome.result()

    def _hand_over(self, cache: Path | None, job: Job) -> None:
        assert self._workers is not None
        self._workers.submit(_run, cache, job).result()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: type[BaseException] | None, error: BaseException | None, _: TracebackType | None) -> None:
        """After a failure, too, nothing is still being written once this returns."""
        self._threads.shutdown(cancel_futures=True)
        if self._workers:
            self._workers.shutdown()


def _run(cache: Path | None, job: Job) -> None:
    with using_cache(cache):
        job()


def _start_worker(parent: int) -> None:
    """The worker of a build that is killed ends too. On Windows, which does not tell it, it ends once it is idle."""

    def end_with_parent() -> None:
        while os.getppid() == parent or os.name == "nt":
            time.sleep(0.2)
        os._exit(1)

    Thread(target=end_with_parent, daemon=True).start()
