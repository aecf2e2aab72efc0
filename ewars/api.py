"""What a Python program may rely on. These names and their arguments stay; every other module is internal."""

from os import PathLike
from pathlib import Path

import pandas as pd

from ewars.assess.run import assess as _assess
from ewars.bulletin.build import build as _build
from ewars.bulletin.reference import WEEKLY_COLUMNS
from ewars.calibration.upkeep import current_calibration, recalibrate
from ewars.errors import InputError
from ewars.gather import gather
from ewars.lock import locked
from ewars.progress import SILENT
from ewars.project import Project

__all__ = ["InputError", "assess", "build", "calibrate"]

_Path = str | PathLike[str]


def assess(config: _Path = "ewars.yaml", *, week: str | None = None) -> pd.DataFrame:
    """The rows of `weekly.csv`, with no count hidden. Like a build, it calibrates where it has to."""
    project = Project.open(Path(config))
    with locked(project):
        table = gather(project, project.week_index(week, "week"))
        assessment = _assess(project, table, current_calibration(project, table))
    frames = [disease.weekly().reindex(columns=WEEKLY_COLUMNS) for disease in assessment.diseases.values()]
    return pd.concat(frames, ignore_index=True).astype(dict.fromkeys(["disease", "district", "phase", "level"], "str"))


def build(config: _Path = "ewars.yaml", *, week: str | None = None, out: _Path | None = None) -> Path:
    """As `ewars build`. Returns the site's folder."""
    project = Project.open(Path(config))
    folder = project.site_folder if out is None else Path(out)
    _build(project, folder, project.week_index(week, "week"))
    return folder


def calibrate(config: _Path = "ewars.yaml", *, auto: bool = False) -> None:
    """As `ewars calibrate`."""
    recalibrate(Project.open(Path(config)), auto=auto, progress=SILENT)
