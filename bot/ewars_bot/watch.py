"""Notices new settings, data files, weather and calibrations, and reads them without a restart."""

import logging
from collections.abc import Iterable
from pathlib import Path

from ewars.calibration.file import calibration_path
from ewars.errors import InputError
from ewars.ingest.sources import read_sources, source_files
from ewars.project import Project
from ewars.store.database import Database
from ewars.weather.join import weather_files
from ewars_bot.view import View

log = logging.getLogger(__name__)
Stamp = list[tuple[Path, int, int] | None]
RETRY_SECONDS = 300


class Watch:
    """Each stamp is taken before its files are read, so a change during the reading is seen next time."""

    def __init__(self, project: Project, database: Database, now: float) -> None:
        self._database, self._state = database, project.state
        self._tried, self._tried_at = _stamps(project), now
        self._read = self._tried
        self.view = View(project, read_sources(project, None), database, now)

    def refresh(self, now: float) -> None:
        """If what has changed cannot be used, the bot goes on with what it had, and says so in its replies."""
        project = self.view.project
        stamps = _stamps(project)
        if stamps == self._tried and not (self.view.outdated and now - self._tried_at > RETRY_SECONDS):
            return
        self._tried, self._tried_at = stamps, now
        try:
            files = self.view.files
            if stamps[0] != self._read[0]:
                project = Project.open(project.file)
                if project.state != self._state:
                    raise InputError(f"{project.where('state')}: the state folder has changed. Restart the bot.")
                files = read_sources(project, None)
            self.view, self._read = View(project, files, self._database, now), stamps
            log.info("The project's files have changed, and were read again.")
        except Exception as error:
            self.view.outdated = True
            log.error(
                "The project's files have changed, but cannot be used. Reports are still stored.\n%s",
                error,
                exc_info=not isinstance(error, InputError | OSError),
            )


def _stamps(project: Project) -> tuple[Stamp, Stamp]:
    """Of what `read_sources` depends on, and of what is laid over it."""
    preset = project.document.content.get("preset")
    read = [project.file, *source_files(project), *([project.path(preset)] if isinstance(preset, str) else [])]
    return _stamp(read), _stamp([calibration_path(project), *weather_files(project)])


def _stamp(paths: Iterable[Path]) -> Stamp:
    stamp: Stamp = []
    for path in paths:
        try:
            found = path.stat()
            stamp.append((path, found.st_mtime_ns, found.st_size))
        except OSError:
            stamp.append(None)
    return stamp
