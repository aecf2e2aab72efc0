"""Runs an `ewars` command, and measures it together with the workers that it starts."""

import compileall
import contextlib
import os
import shutil
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

import psutil

RELEASE = "df5abbc"


@dataclass(frozen=True, order=True)
class Cost:
    seconds: float
    cpu_seconds: float
    peak_mb: float
    main_seconds: float
    """The CPU time of the command itself, without its workers. With idle cores, the wait is near it."""

    def __str__(self) -> str:
        cpu = f"{self.cpu_seconds:.1f} CPU s ({self.main_seconds:.1f} without workers)"
        return f"{self.seconds:.1f} s, {cpu}, {self.peak_mb:,.0f} MB of memory"


def export_release(commit: str, folder: Path) -> Path:
    """The source code of a commit. It and today's are compiled, as after installing."""
    checkout, release = Path(__file__).parent.parent, folder / "release"
    subprocess.run(["git", "archive", commit, "-o", folder / "release.zip"], cwd=checkout, check=True)
    shutil.unpack_archive(folder / "release.zip", release)
    for code in (release, checkout):
        for package in ("ewars", "bot"):
            compileall.compile_dir(code / package, quiet=1)
    return release


def measure(folder: Path, *arguments: str, release: Path | None = None) -> Cost:
    """Memory is the largest sum of the processes' resident sizes, sampled ten times a second.

    With the source code of a `release`, that runs in place of the installed ewars.
    """
    paths = {"PYTHONPATH": os.pathsep.join(map(str, (release, release / "bot")))} if release else {}
    start, peak, cpu = time.perf_counter(), 0, {}
    line = [sys.executable, "-m", "ewars", *arguments]
    command = psutil.Popen(line, cwd=folder, env=os.environ | paths, stdout=subprocess.DEVNULL)
    while command.poll() is None:
        with contextlib.suppress(psutil.Error):
            family = [command, *command.children(recursive=True)]
            peak = max(peak, sum(process.memory_info().rss for process in family))
            cpu |= {process.pid: sum(process.cpu_times()[:2]) for process in family}
        time.sleep(0.1)
    if command.returncode:
        raise SystemExit(f"ewars {' '.join(arguments)} failed")
    return Cost(time.perf_counter() - start, sum(cpu.values()), peak / 1e6, cpu.get(command.pid, 0))


def size_mb(folder: Path) -> float:
    return sum(path.stat().st_size for path in folder.rglob("*") if path.is_file() and not path.is_symlink()) / 1e6
