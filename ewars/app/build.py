"""From a project to a finished site."""

from collections.abc import Callable
from pathlib import Path

from ewars.alerts.queue import queue_alerts
from ewars.analysis.assessment import Assessment, assess
from ewars.analysis.calibration.refresh import refresh_calibration
from ewars.bulletin.mkdocs.run import MkDocs
from ewars.bulletin.sources import write_sources
from ewars.core.background import Background
from ewars.core.cache import caching
from ewars.core.errors import InputError
from ewars.core.progress import SILENT, Progress
from ewars.gather import gather
from ewars.ingest.sources import SourceReader
from ewars.publish.folder import check_replaceable, copy_into_place, replace_folder, staging_folder
from ewars.settings.lock import locked
from ewars.settings.project import Project

MOST_FINDINGS_SHOWN = 10


def build(
    project: Project,
    out: Path,
    week: int | None = None,
    *,
    markdown: Path | None = None,
    then: Callable[[Assessment], object] = lambda _: None,
    progress: Progress = SILENT,
    background: Background | None = None,
) -> Assessment:
    """Builds the bulletin into `out`, and its MkDocs project into `markdown`. A failure leaves both as they were.

    The alerts are queued last, so that their links lead to this week's pages if `then` publishes them; but whatever
    goes wrong with the site, they are queued.
    """
    if week is not None and week > project.timeline().running:
        raise InputError(f"--week: {project.calendar.week(week)} has not begun yet.")
    if markdown and (
        markdown.resolve().is_relative_to(out.resolve()) or out.resolve().is_relative_to(markdown.resolve())
    ):
        raise InputError("--markdown and --out need two separate folders.")
    for folder in filter(None, (out, markdown)):
        check_replaceable(folder)
    with locked(project), caching(project.file):
        reader = SourceReader(project, project.timeline(week))
        table = gather(project, week, reader.read())
        if not table.looks_back:
            reader.known.note()
        warnings = sorted((one for one in table.findings if one.severity == "warning"), key=lambda one: not one.urgent)
        for finding in warnings[:MOST_FINDINGS_SHOWN]:
            progress.warn(finding)
        if len(table.findings) > len(warnings[:MOST_FINDINGS_SHOWN]):
            progress.say(f"`ewars check` lists what was found in the data ({len(table.findings):,} in all).")
        assessment = assess(project, table, refresh_calibration(project, table, progress))
        try:
            with staging_folder(out) as work, background or Background.on_spare_cores() as workers:
                mkdocs = MkDocs(work / "source", work / "site", workers, whole_source=markdown is not None)
                write_sources(assessment.with_forecasts(progress), mkdocs, progress)
                mkdocs.build_rest(progress)
                replace_folder(out, work / "site")
                if markdown:
                    copy_into_place(markdown, work / "source")
            then(assessment)
        finally:
            queue_alerts(assessment, progress)
    return assessment
