"""What a Python program may rely on. These names and their arguments stay; every other module is internal."""

from os import PathLike
from pathlib import Path

import pandas as pd

from ewars.analysis.assessment import assess as _assess
from ewars.analysis.calibration.refresh import refresh_calibration
from ewars.analysis.forecast.export import QUANTILE_COLUMNS, forecast_rows
from ewars.app.build import build as _build
from ewars.app.calibrate import recalibrate
from ewars.app.forecast import forecast_cases
from ewars.bulletin.pages.reference import WEEKLY_COLUMNS
from ewars.core.errors import InputError
from ewars.core.privacy import SmallCounts
from ewars.core.progress import SILENT
from ewars.gather import gather
from ewars.ingest.opening import open_project
from ewars.settings.lock import locked

__all__ = ["InputError", "assess", "build", "calibrate", "forecast"]

_Path = str | PathLike[str]


def assess(config: _Path = "ewars.yaml", *, week: str | None = None) -> pd.DataFrame:
    """The rows of `weekly.csv`, hiding no count that the files give. Like a build, it calibrates where it has to."""
    project = open_project(Path(config))
    with locked(project):
        table = gather(project, project.week_index(week, "week"))
        assessment = _assess(project, table, refresh_calibration(project, table))
    frames = [disease.weekly().reindex(columns=WEEKLY_COLUMNS) for disease in assessment.diseases.values()]
    if table.suppressed_below:
        for frame, disease in zip(frames, assessment.diseases.values(), strict=True):
            frame["hidden"] = SmallCounts(disease.panel.suppressed_below).hidden(frame["cases"])
            frame.loc[frame["hidden"], ["cases", "rate"]] = float("nan")
    return pd.concat(frames, ignore_index=True).astype(dict.fromkeys(["disease", "district", "phase", "level"], "str"))


def build(config: _Path = "ewars.yaml", *, week: str | None = None, out: _Path | None = None) -> Path:
    """Does what `ewars build` does, and returns the site's folder."""
    project = open_project(Path(config))
    folder = project.site_folder if out is None else Path(out)
    _build(project, folder, project.week_index(week, "week"))
    return folder


def calibrate(config: _Path = "ewars.yaml", *, auto: bool = False) -> None:
    """Does what `ewars calibrate` does."""
    recalibrate(open_project(Path(config)), auto=auto, progress=SILENT)


def forecast(config: _Path = "ewars.yaml", week: str | None = None) -> pd.DataFrame:
    """The rows of `forecast.csv`, with nothing hidden. Like a build, it fits the models that it lacks."""
    project = open_project(Path(config))
    frames = map(forecast_rows, forecast_cases(project, project.week_index(week, "week")))
    rows = pd.concat(frames, ignore_index=True).astype(dict.fromkeys(QUANTILE_COLUMNS, "int64"))
    return rows.astype(dict.fromkeys(["disease", "district", "scope"], "str"))
