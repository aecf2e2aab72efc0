"""Gives the demo an archive, as if the last few weeks had been published, and a comment on this one."""

import tempfile
from datetime import UTC, datetime, time, timedelta
from pathlib import Path

from ewars.analysis.assessment import assess
from ewars.analysis.calibration.file import Calibration
from ewars.bulletin.editions import this_edition
from ewars.bulletin.site import Site
from ewars.bulletin.week import ThisWeek
from ewars.core.atomic import write_text
from ewars.core.progress import SILENT
from ewars.gather import gather
from ewars.settings.project import Project
from ewars.store.archive import read_archive, save_edition

COMMENT = """\
This comment is simulated, like everything here. Yours goes in `comments/{week}.md`, in **Markdown**.
"""


def write_past(project: Project, calibration: Calibration, last: int, weeks: int) -> None:
    week = project.calendar.week(last)
    if not (comment := project.path(project.settings.comments) / f"{week}.md").exists():
        write_text(comment, COMMENT.format(week=week))
    if read_archive(project):
        return
    for earlier in range(last - weeks, last):
        with tempfile.TemporaryDirectory() as folder:
            site = Site(assess(project, gather(project, earlier), calibration).with_forecasts(), Path(folder), SILENT)
            edition = this_edition(site, 1, ThisWeek(site).archived_headline, "")
        made = datetime.combine(edition.last_day + timedelta(days=3), time(9), UTC)
        save_edition(project, edition.model_copy(update={"made": made}))
