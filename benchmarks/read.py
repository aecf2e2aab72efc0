"""Reads and checks 5,570 simulated districts over 15 years, against a bare `pandas.read_csv` of the same file.

Run as `python -m benchmarks.read`. Each measurement is made in a process of its own.
"""

import argparse
import multiprocessing
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
import pandas as pd
import psutil

from ewars.gather import gather
from ewars.ingest.opening import open_project

MOST_RATIO, MOST_MB = 4, 2000
SETTINGS = "calendar: fixed52\nsources: [{file: counts.csv, disease: dengue}]\ndiseases: {dengue: {method: none}}\n"


def write(folder: Path, districts: int, weather: bool) -> None:
    random, weeks = np.random.default_rng(0), 15 * 52
    size = districts * weeks
    names = ["".join(random.choice(list("aeioubcdlmnprstv"), 9)).title() for _ in range(districts)]
    columns = {
        "district": np.repeat(names, weeks),
        "year": np.tile(np.repeat(np.arange(2010, 2025), 52), districts),
        "week": np.tile(np.arange(1, 53), 15 * districts),
        "cases": pd.Series(random.poisson(5, size), dtype="Int64").mask(random.random(size) < 0.01),
        "population": np.repeat(random.integers(1000, 1_000_000, districts), weeks),
    }
    if weather:
        columns |= {"rainfall": random.gamma(2, 20, size).round(1), "temperature": random.normal(25, 3, size).round(2)}
    pd.DataFrame(columns).to_csv(folder / "counts.csv", index=False)
    (folder / "ewars.yaml").write_text(SETTINGS, encoding="utf-8")


def bare(folder: Path) -> None:
    pd.read_csv(folder / "counts.csv")


def checked(folder: Path) -> None:
    gather(open_project(folder / "ewars.yaml"))


def measure(work: Callable[..., None], *arguments: object) -> tuple[float, float]:
    """CPU seconds, and the peak of memory in MB."""
    start = time.process_time()
    work(*arguments)
    seconds = time.process_time() - start
    if sys.platform == "win32":
        return seconds, psutil.Process().memory_info().peak_wset / 1e6
    import resource

    return seconds, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)


def apart(work: Callable[..., None], *arguments: object) -> tuple[float, float]:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(measure, work, *arguments).result()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--districts", type=int, default=5570)
    parser.add_argument("--runs", type=int, default=3, help="The quickest counts.")
    options, missed = parser.parse_args(), False
    for weather in (False, True):
        with tempfile.TemporaryDirectory() as name:
            apart(write, Path(name), options.districts, weather)
            runs = [(apart(bare, Path(name)), apart(checked, Path(name))) for _ in range(options.runs)]
        (base, _), (seconds, megabytes) = (min(own) for own in zip(*runs, strict=True))
        missed |= seconds > MOST_RATIO * base or megabytes > MOST_MB
        print(
            f"{options.districts * 780:,} rows, {7 if weather else 5} columns: read_csv {base:.2f} s, "
            f"read and checked {seconds:.2f} s ({seconds / base:.1f} times; limit {MOST_RATIO}), {megabytes:,.0f} MB"
        )
    sys.exit(missed)


if __name__ == "__main__":
    main()
