"""Queues the alerts that follow from a command's assessment, while the bot may be at work too."""

from dataclasses import replace

from ewars.alerts.review import Review
from ewars.analysis.assessment import Assessment, assess
from ewars.analysis.calibration.refresh import refresh_calibration
from ewars.core.facts import Subject
from ewars.core.places import Place
from ewars.core.progress import Progress
from ewars.gather import TableBuilder
from ewars.gather.builder import marks_of
from ewars.store.database import Database, opened, uses_bot
from ewars.store.reports import Reports, inputs_of


def queue_alerts(assessment: Assessment, progress: Progress) -> None:
    """A retrospective build sends none. Any other sends those of the present, whichever week its bulletin is for."""
    project, table = assessment.project, assessment.table
    if not uses_bot(project) or table.looks_back:
        return
    with opened(project, table.identities) as database:
        database.update_marker()
        if table.week != table.timeline.due:
            files = table.files if table.timeline.until is None else None
            present = TableBuilder(project, project.timeline(table.timeline.due), files).build(database)
            assessment = assess(project, present, refresh_calibration(project, present))
        # The files were read when the first table was built.
        marks = assessment.table.marks._replace(filings=table.marks.filings)
        queued = announce(replace(assessment, table=replace(assessment.table, marks=marks)), database)
    if queued:
        progress.say(f"Alert messages queued for `ewars bot` to send: {queued:,}.")


def announce(assessment: Assessment, database: Database) -> int:
    """Reviews an assessment of the whole project up to the present, and returns the number of messages."""
    with database.writing():
        # A running bot that has read the files meanwhile has announced them, and has the later word.
        if marks_of(database, assessment.project).filings != assessment.table.marks.filings:
            return 0
        review = Review(database, assessment, assessment.project.timeline().now)
        review.of_everything(but=_overtaken(assessment, database))
    return review.dispatcher.queued


def _overtaken(assessment: Assessment, database: Database) -> set[Subject]:
    """Where a report has come in since the table was built, the bot has the later word too."""
    project, table = assessment.project, assessment.table
    return {
        Subject(disease, place.code)
        for version in Reports(database, project.calendar).since(table.marks.reports)
        for disease in table.panels
        if version.figure.item in inputs_of(project, disease)
        for place in table.tree.upwards(Place.of(version.figure.district))
    }
