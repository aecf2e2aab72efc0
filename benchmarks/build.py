"""The demo and the weekly build, beside an earlier release. The two take turns, so that a busy machine slows both."""

import argparse
import shutil
import statistics
import tempfile
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import pandas as pd

from benchmarks.measure import RELEASE, Cost, export_release, measure, size_mb
from benchmarks.scale import write_country

Costs = Iterator[tuple[str, Cost]]


def demo(folder: Path, code: Path | None) -> Costs:
    shutil.rmtree(folder / "demo", ignore_errors=True)
    yield "the demo", measure(folder, "demo", release=code)


def who_workbook(folder: Path, code: Path | None, workbook: Path, settings: Path) -> Costs:
    """The project is calibrated on all weeks but the last, and has been built once, before that week arrives."""
    calibrated, last_week, project = folder / "calibrated", folder / "last week", folder / "project"
    if not calibrated.exists():
        calibrated.mkdir()
        rows = pd.read_excel(workbook, engine="calamine")
        when = rows["year"] * 100 + rows["week"]
        rows[when < when.max()].to_excel(calibrated / workbook.name, index=False)
        shutil.copyfile(settings, calibrated / "ewars.yaml")
        measure(calibrated, "calibrate", release=code)
        measure(shutil.copytree(calibrated, last_week), "build", release=code)
    for name, start in (("a first build", calibrated), ("the next week's build", last_week)):
        shutil.rmtree(project, ignore_errors=True)
        shutil.copyfile(workbook, shutil.copytree(start, project) / workbook.name)
        yield name, measure(project, "build", release=code)
    yield "the same week again", measure(project, "build", release=code)


def country(folder: Path, code: Path | None, data: Path) -> Costs:
    shutil.copytree(data, folder, dirs_exist_ok=True)
    measure(folder, "calibrate", release=code)
    yield "a first build", measure(folder, "build", release=code)
    sizes = (size_mb(folder / name) for name in ("public", ".ewars-cache"))
    print("  a site of {:,.0f} MB, and a cache of {:,.0f} MB".format(*sizes), flush=True)


def compare(title: str, costs_of: Callable[[Path, Path | None], Costs], release: Path, repeats: int) -> None:
    print(title, flush=True)
    costs: dict[str, dict[str, list[Cost]]] = defaultdict(lambda: defaultdict(list))
    with tempfile.TemporaryDirectory() as name:
        for _ in range(repeats):
            for who, code in (("the release", release), ("today", None)):
                (folder := Path(name) / who).mkdir(exist_ok=True)
                for what, cost in costs_of(folder, code):
                    costs[what][who].append(cost)
    for what, found in costs.items():
        theirs, ours = (statistics.median_low(own) for own in found.values())
        speed, saving = theirs.seconds / ours.seconds, theirs.cpu_seconds / ours.cpu_seconds
        print(f"  {what}: {speed:.2f} times as fast, and {saving:.2f} by CPU time")
        print(f"    the release: {theirs}\n    today: {ours}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=["demo", "who", "country"])
    parser.add_argument("--data", type=Path, default=Path("../shared/data"))
    parser.add_argument("--release", default=RELEASE, help="The commit to compare with.")
    parser.add_argument("--districts", type=int, default=5570, help="Of the simulated country; 0 leaves it out.")
    parser.add_argument("--repeats", type=int, default=3, help="Of the small builds. The median is given.")
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        release, workbook = export_release(given.release, Path(name)), given.data / "dengue" / "who_demo.xlsx"
        if given.only in (None, "demo"):
            compare("ewars demo", demo, release, given.repeats)
        if given.only in (None, "who") and not workbook.is_file():
            print(f"Skipped: {workbook}.")
        elif given.only in (None, "who"):
            builds = partial(who_workbook, workbook=workbook, settings=release / "config" / "who_workbook.yaml")
            compare("WHO's workbook, 40 districts", builds, release, given.repeats)
        if given.only in (None, "country") and given.districts:
            (data := Path(name) / "country").mkdir()
            write_country(data, given.districts, "best")
            compare(f"A simulated country, {given.districts:,} districts", partial(country, data=data), release, 1)


if __name__ == "__main__":
    main()
