"""Queues the alerts that follow from a built bulletin."""

from dataclasses import astuple
from functools import partial

from ewars.alerts.dispatch import Dispatcher
from ewars.alerts.review import News, Review
from ewars.alerts.wording import Wording
from ewars.analysis.assessment import Assessment
from ewars.core.levels import Level
from ewars.core.places import Place
from ewars.core.progress import Progress
from ewars.core.table import UNPLACED
from ewars.store.alerts import Alerts, Standing
from ewars.store.database import Database, opened, uses_bot
from ewars.store.members import scopes_over
from ewars.store.outbox import OutgoingMessage
from ewars.store.reports import Reports, inputs_of

DISTRICTS_AT_ONCE = 200
"""This many districts are reviewed in one transaction, during which the bot cannot store a report."""


def queue_alerts(assessment: Assessment, progress: Progress) -> None:
    """Neither a look back nor data that ends long ago is news."""
    project, table = assessment.project, assessment.table
    if not uses_bot(project) or table.looks_back:
        return
    news = News.of(table, project.timeline().now)
    with opened(project, table.identities) as database:
        database.update_marker()
        dispatcher = Dispatcher(project, database)
        _close_unwatched(assessment, database, dispatcher, news.now)
        for key in assessment.diseases:
            # Once the alerts have begun, single cases and deaths are news for longer than levels.
            first = news.late_cases_from if Alerts(database, project.calendar).have_begun(key) else news.first
            if _watched_places(assessment, key) and table.latest is not None and table.latest >= first:
                _review_disease(assessment, key, database, dispatcher, news)
    if dispatcher.queued:
        progress.say(f"Alert messages queued for `ewars bot` to send: {dispatcher.queued:,}.")


def _watched_places(assessment: Assessment, disease: str) -> list[str]:
    """The codes of the districts and the sums that can have an alert."""
    own, sums = assessment.diseases.get(disease), assessment.sums.get(disease)
    return [*([*own.panel.districts, UNPLACED] if own and own.watched else ()), *(sums.panel.districts if sums else ())]


def _review_disease(
    assessment: Assessment, disease: str, database: Database, dispatcher: Dispatcher, news: News
) -> None:
    project, districts = assessment.project, _watched_places(assessment, disease)
    inputs = inputs_of(project, disease)
    for start in range(0, len(districts), DISTRICTS_AT_ONCE):
        with database.writing():
            # Where a report came in during the build, the bot has the later word.
            newer = Reports(database, project.calendar).since(assessment.table.mark)
            overtaken = {one.figure.district for one in newer if one.figure.item in inputs}
            overtaken |= {Place(*astuple(scope)).code for code in overtaken for scope in scopes_over(project, code)}
            for district in districts[start : start + DISTRICTS_AT_ONCE]:
                if district not in overtaken:
                    Review(database, dispatcher, assessment.latest(disease, district), district, news).run()
    Alerts(database, project.calendar).begin(disease)


def _close_unwatched(assessment: Assessment, database: Database, dispatcher: Dispatcher, now: float) -> None:
    """No count will ever end the level of a retired district or disease, so people hear that it is closed."""
    alerts = Alerts(database, assessment.project.calendar)
    with database.writing():
        overtaken = {
            one.figure.district for one in Reports(database, assessment.project.calendar).since(assessment.table.mark)
        }
        watched = {(key, code) for key in assessment.diseases for code in _watched_places(assessment, key)}
        for (disease, district), standing in alerts.raised().items():
            if (disease, district) in watched or district in overtaken:
                continue
            alerts.end_all(disease, district, now)
            alerts.set_standing(disease, district, Standing(standing.week, Level.NONE))
            parts = [code for code in database.names.successors(district) if code != district]
            for member in dispatcher.followers(district):
                dispatcher.send(member, partial(_closed, disease, district, standing.level, parts))


def _closed(disease: str, district: str, level: Level, parts: list[str], words: Wording) -> OutgoingMessage:
    parts_named = [words.district(code) for code in parts]
    return OutgoingMessage(
        words.render("closed.txt", disease=disease, district=district, level=level, parts=parts_named)
    )
