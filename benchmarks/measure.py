"""Runs an `ewars` command, and measures it together with the workers that it starts."""

import contextlib
import os
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

import psutil


@dataclass(frozen=True, order=True)
class Cost:
    seconds: float
    cpu_seconds: float
    peak_mb: float

    def __str__(self) -> str:
        return f"{self.seconds:.1f} s, {self.cpu_seconds:.1f} CPU s, {self.peak_mb:,.0f} MB of memory"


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
    return Cost(time.perf_counter() - start, sum(cpu.values()), peak / 1e6)


def size_mb(folder: Path) -> float:
    return sum(path.stat().st_size for path in folder.rglob("*") if path.is_file()) / 1e6
