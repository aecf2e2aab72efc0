"""The whole first build of WHO's 40 districts, and the analysis within it."""

import argparse
import shutil
import tempfile
import time
from pathlib import Path

from benchmarks.measure import measure, size_mb
from ewars.analysis.assessment import assess
from ewars.analysis.calibration.refresh import calibrate_all
from ewars.core.progress import SILENT
from ewars.core.resources import shipped
from ewars.gather import gather
from ewars.ingest.opening import open_project
from ewars.settings.project import Project


def analysis_seconds(project: Project) -> list[float]:
    """Calibration, assessment and scores, three times. The first includes importing statsmodels."""
    table, seconds = gather(project), []
    for _ in range(3):
        start = time.process_time()
        calibration = calibrate_all(project, table, auto=False, progress=SILENT)
        assess(project, table, calibration).diseases["dengue"].evaluation.frame()
        seconds.append(time.process_time() - start)
    return seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, default=Path("../shared/data"))
    workbook = parser.parse_args().data / "dengue" / "who_demo.xlsx"
    if not workbook.is_file():
        raise SystemExit(f"Skipped: there is no {workbook}.")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        shutil.copyfile(workbook, folder / workbook.name)
        shutil.copyfile(shipped("config") / "who_workbook.yaml", folder / "ewars.yaml")
        print(f"Build: {measure(folder, 'build')}; the site has {size_mb(folder / 'public'):.1f} MB")
        first, *later = analysis_seconds(open_project(folder / "ewars.yaml"))
        print(f"Analysis: {min(later):.2f} CPU s; {first:.2f} the first time, with imports")


if __name__ == "__main__":
    main()
