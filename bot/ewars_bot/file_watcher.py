"""Notices new settings, data files, weather and calibrations, and reads them without a restart."""

import logging
from collections.abc import Iterable
from contextlib import suppress
from functools import lru_cache
from pathlib import Path

from ewars.analysis.calibration.file import calibration_path
from ewars.analysis.forecast.models import models_path
from ewars.core.errors import InputError
from ewars.core.table import WeeklyTable
from ewars.ingest.opening import open_project
from ewars.ingest.pulled.counts import fresh_until
from ewars.ingest.sources import source_files
from ewars.settings.project import Project
from ewars.store.archive import archive_folder
from ewars.store.database import Database
from ewars.store.dhis2 import Counts, LocalCopy, local_copies
from ewars.weather.join import weather_files
from ewars_bot.view import ProjectView

log = logging.getLogger(__name__)
Stamp = tuple[tuple[Path, int, int] | None, ...]
RETRY_SECONDS = 300


class FileWatcher:
    """Each stamp is taken before its files are read, so a change during the reading is seen next time."""

    def __init__(self, project: Project, database: Database, now: float) -> None:
        self._database, self._state = database, project.state
        self._tried, self._tried_at = _stamps(project, now), now
        self._read = self._tried
        self.view = ProjectView(project, database, now)

    def refresh(self, now: float) -> None:
        """If what has changed cannot be used, the bot goes on with what it had, and says so in its replies."""
        project = self.view.project
        stamps = _stamps(project, now)
        if stamps == self._tried and not (self.view.outdated and now - self._tried_at > RETRY_SECONDS):
            return
        self._tried, self._tried_at = stamps, now
        try:
            files: WeeklyTable | None = self.view.files
            if stamps[:2] != self._read[:2]:
                project, files = open_project(project.file), None
                if project.state != self._state:
                    raise InputError(f"{project.where('state')}: the state folder has changed. Restart the bot.")
            view = ProjectView(project, self._database, now, files)
            # A file that is still being written must not raise an alert with half a number.
            if _stamps(self.view.project, now)[1] != stamps[1]:
                return
            self.view, self._read = view, stamps
            log.info("The project's files or the week have changed, and the files were read again.")
        except Exception as error:
            log.error(
                "The project's files have changed, but cannot be used. Reports are still stored.\n%s",
                error,
                exc_info=not isinstance(error, InputError | OSError),
            )
            self.view.carry_on(now)


def _stamps(project: Project, now: float) -> tuple[object, Stamp, Stamp]:
    """What time has changed, the stamps of the files that are read, and those of the files that are laid over them.

    Time begins a new week, and makes a copy of DHIS2 stale that nobody has touched.
    """
    fresh = [now < _fresh_until(copy, _stamp(copy.files)) for copy in local_copies(project)]
    preset = project.document.content.get("preset")
    read = [project.file, *source_files(project), *([project.path(preset)] if isinstance(preset, str) else [])]
    laid_over = [calibration_path(project), models_path(project), archive_folder(project), *weather_files(project)]
    return (project.timeline().at(now).running, fresh), _stamp(read), _stamp(laid_over)


@lru_cache(maxsize=32)
def _fresh_until(copy: LocalCopy, stamp: Stamp) -> float:
    """It is looked up once for each `stamp`. A copy that cannot be used is reported when the files are read."""
    with suppress(InputError, OSError):
        if saved := copy.load(Counts):
            return fresh_until(saved)
    return 0


def _stamp(paths: Iterable[Path]) -> Stamp:
    stamp: list[tuple[Path, int, int] | None] = []
    for path in paths:
        try:
            found = path.stat()
            stamp.append((path, found.st_mtime_ns, found.st_size))
        except OSError:
            stamp.append(None)
    return tuple(stamp)
