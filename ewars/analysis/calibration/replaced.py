"""Keeps the calibrations that a build replaced by itself, so that undoing a slip in the settings brings them back."""

import shutil
from collections.abc import Iterator
from pathlib import Path

from ewars.analysis.calibration.file import Calibration, calibration_path, load_calibration
from ewars.core.atomic import replacing
from ewars.core.errors import InputError
from ewars.settings.project import Project

MOST_KEPT = 10


def set_aside(project: Project) -> Path:
    """Copies the saved calibration, and returns where to."""
    earlier = _paths(project)
    path = project.state / "calibrations-replaced" / f"{int(earlier[0].stem) + 1 if earlier else 1:04d}.json"
    with replacing(path) as draft:
        shutil.copyfile(calibration_path(project), draft)
    for old in earlier[MOST_KEPT - 1 :]:
        old.unlink()
    return path


def set_aside_in_calendar(project: Project) -> Iterator[tuple[Path, Calibration]]:
    """The calibrations that were set aside, are in the project's calendar and can be read, the latest first."""
    for path in _paths(project):
        try:
            calibration = load_calibration(path)
        except InputError:
            continue
        if calibration and calibration.calendar == project.calendar.name:
            yield path, calibration


def _paths(project: Project) -> list[Path]:
    found = (path for path in (project.state / "calibrations-replaced").glob("*.json") if path.stem.isdecimal())
    return sorted(found, key=lambda path: -int(path.stem))
