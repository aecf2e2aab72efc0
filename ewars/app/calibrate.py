"""The steps of `ewars calibrate`."""

from dataclasses import replace

from ewars.analysis.assessment import Assessment, assess
from ewars.analysis.calibration.file import (
    Calibration,
    calibration_path,
    changing_calibration,
    load_calibration,
    save_calibration,
)
from ewars.analysis.calibration.refresh import calibrate_all
from ewars.analysis.calibration.replaced import set_aside, set_aside_in_calendar
from ewars.analysis.forecast.current import case_forecasts
from ewars.analysis.forecast.models import refit_models
from ewars.core.atomic import write_text
from ewars.core.progress import Progress
from ewars.gather import gather
from ewars.settings.cluster import workers
from ewars.settings.lock import locked
from ewars.settings.project import Project


def recalibrate(project: Project, *, auto: bool, progress: Progress) -> tuple[Assessment, Calibration | None]:
    """Calibrates on all the data and saves the result. Returns the assessment with it, and the calibration before."""
    with locked(project), workers(project):
        path, table = calibration_path(project), gather(project)
        before = load_calibration(path)
        calibration = calibrate_all(project, table, auto=auto, progress=progress)
        assessment = assess(project, table, calibration)
        models = refit_models(project, table)
        with changing_calibration(project):
            if before is not None:
                write_text(path.with_name("calibration-before.json"), path.read_text(encoding="utf-8"))
                if before.calendar != calibration.calendar:
                    set_aside(project)
            save_calibration(calibration, path)
            # What was asked for supersedes them, so that no build brings back an older one.
            for superseded, _ in list(set_aside_in_calendar(project)):
                superseded.unlink()
    return replace(assessment, forecasts=case_forecasts(project, table, models)), before and before.following(
        table.identities
    )
