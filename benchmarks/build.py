"""The weekly build beside an earlier release's, with the calibration saved and no earlier site; then a rebuild."""

import argparse
import compileall
import shutil
import statistics
import subprocess
import tempfile
from collections.abc import Callable
from pathlib import Path

from openpyxl import load_workbook

import ewars
import ewars_bot
from benchmarks.measure import Cost, measure, size_mb
from benchmarks.scale import write_country
from ewars.core.resources import shipped

GRADED = "rules: graded, "
WHO_GRADED = ("model: classic ", "rules: graded\n    model: best ")


def export_release(commit: str, folder: Path) -> Path:
    subprocess.run(["git", "archive", commit, "-o", folder / "release.zip"], check=True)
    shutil.unpack_archive(folder / "release.zip", folder / "release")
    # As they are after installing, whatever PYTHONDONTWRITEBYTECODE says.
    for code in (folder / "release", *(Path(package.__path__[0]) for package in (ewars, ewars_bot))):
        compileall.compile_dir(code, quiet=1)
    return folder / "release"


def correct_workbook(folder: Path) -> None:
    book = load_workbook(path := folder / "who_demo.xlsx")
    sheet = book.worksheets[0]
    column = [cell.value for cell in sheet[1]].index("weekly_hospitalised_cases") + 1
    sheet.cell(sheet.max_row - 1, column, 7)
    book.save(path)


def correct_table(folder: Path) -> None:
    earlier, last = (path := folder / "counts.csv").read_text(encoding="utf-8").rstrip().rsplit("\n", 1)
    cells = last.split(",")
    cells[3] = str(int(cells[3]) + 7)
    path.write_text(f"{earlier}\n{','.join(cells)}\n", encoding="utf-8")


def compare(
    project: Path, settings: tuple[str, str], release: Path, correct: Callable[[Path], None], repeats: int
) -> None:
    """`settings` are those that the release knows, and those with the graded levels and the forecast of cases.

    The builds take turns, so that a machine whose speed varies slows them alike.
    """
    rivals = {"the release": (settings[0], release), "today": (settings[0], None), "today, graded": (settings[1], None)}
    costs: dict[str, list[Cost]] = {name: [] for name in rivals}
    folders = {name: project.with_name(f"{project.name}-{at}") for at, name in enumerate(rivals)}
    for name, (text, code) in rivals.items():
        (shutil.copytree(project, folders[name]) / "ewars.yaml").write_text(text, encoding="utf-8")
        measure(folders[name], "calibrate", release=code)
    for _ in range(repeats):
        for name, (_, code) in rivals.items():
            shutil.rmtree(folders[name] / "public", ignore_errors=True)
            costs[name].append(measure(folders[name], "build", release=code))
    medians = {name: statistics.median_low(own) for name, own in costs.items()}
    for name, cost in medians.items():
        speed = medians["the release"].seconds / cost.seconds
        print(f"  {name}: {cost}, a site of {size_mb(folders[name] / 'public'):,.0f} MB; {speed:.2f} times as fast")
    correct(folders["today, graded"])
    print(f"  today, graded, after one corrected count: {measure(folders['today, graded'], 'build')}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, default=Path("../shared/data"))
    parser.add_argument("--release", default="faa0fa5", help="The commit to compare with.")
    parser.add_argument("--districts", type=int, default=5570, help="Of the simulated country; 0 leaves it out.")
    parser.add_argument("--repeats", type=int, default=5, help="Of the small builds. The median is given.")
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        release = export_release(given.release, Path(name))
        if (workbook := given.data / "dengue" / "who_demo.xlsx").is_file() and given.repeats:
            print("WHO's workbook, 40 districts")
            (small := Path(name) / "who").mkdir()
            shutil.copyfile(workbook, small / workbook.name)
            text = (shipped("config") / "who_workbook.yaml").read_text(encoding="utf-8")
            compare(small, (text, text.replace(*WHO_GRADED)), release, correct_workbook, given.repeats)
        else:
            print(f"Skipped: {workbook}.")
        if given.districts:
            print(f"A simulated country, {given.districts:,} districts")
            (large := Path(name) / "country").mkdir()
            write_country(large, given.districts, "best")
            text = (large / "ewars.yaml").read_text(encoding="utf-8")
            compare(large, (text.replace(GRADED, ""), text), release, correct_table, 1)


if __name__ == "__main__":
    main()
