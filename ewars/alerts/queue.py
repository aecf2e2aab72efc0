"""Queues the alerts that follow from a built bulletin."""

import time

from ewars.alerts.deadlines import week_to_report
from ewars.alerts.post import Post
from ewars.alerts.review import RECENT_WEEKS, Review
from ewars.assess.run import Assessment
from ewars.progress import Progress
from ewars.store.alerts import UNPLACED, Alerts
from ewars.store.database import opened, uses_bot
from ewars.store.overlay import ReportedTable, indicators_of
from ewars.store.reports import POPULATION, Item, Reports

DISTRICTS_AT_ONCE = 200
"""In one transaction, during which the bot cannot store a report."""


def queue_alerts(assessment: Assessment, progress: Progress) -> None:
    """Called once the site is in place."""
    project, table, now = assessment.project, assessment.table, time.time()
    news_from = week_to_report(project, now) - RECENT_WEEKS + 1
    if not uses_bot(project) or table.cut or assessment.week < news_from:
        return
    mark = table.mark if isinstance(table, ReportedTable) else 0
    with opened(project) as database:
        alerts, post = Alerts(database, project.calendar), Post(project, database)
        for key, assessed in assessment.diseases.items():
            inputs = {
                Item("cases", key),
                POPULATION,
                *(Item("indicator", name) for name in indicators_of(project, key)),
            }
            districts = [*assessed.panel.districts, UNPLACED] if assessed.watched else []
            for start in range(0, len(districts), DISTRICTS_AT_ONCE):
                with database.writing():
                    # Where a report came in during the build, the bot has the later word.
                    newer = Reports(database, project.calendar).since(mark)
                    overtaken = {figure.district for figure in newer if figure.item in inputs}
                    for district in districts[start : start + DISTRICTS_AT_ONCE]:
                        if district not in overtaken:
                            Review(alerts, post, assessed, district, news_from, now).run()
    if post.queued:
        progress.say(f"Alert messages queued for `ewars bot` to send: {post.queued:,}.")
