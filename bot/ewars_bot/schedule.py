"""What the clock calls for: reminders, the digest, alerts that nobody answered, and conversations left open.

Each is queued and marked as done in one transaction, so a restart neither repeats nor skips it.
"""

from collections import defaultdict
from functools import partial

from ewars.alerts.dispatch import Dispatcher
from ewars.alerts.wording import Wording
from ewars.core.language import msg
from ewars.core.levels import Level
from ewars.settings.deadlines import deadline
from ewars.store.alerts import Alert, Alerts, index_of
from ewars.store.database import Database
from ewars.store.members import Member, Members
from ewars.store.outbox import Outbox, OutgoingMessage
from ewars_bot.digest import Digest
from ewars_bot.turn import short
from ewars_bot.view import ProjectView

HOUR = 3600
PRESS_SECONDS = 150
"""Telegram keeps the press of a button no longer than this."""
URGENT = (Level.EPIDEMIC, Level.EMERGENCY, Level.ALERT)


def remind(view: ProjectView, database: Database, now: float) -> None:
    project = view.project
    week = view.timeline.at(now).due
    end, task = deadline(project, week).timestamp(), _reminding(view, week)
    start = end - project.settings.bot.remind_hours * HOUR
    if not start <= now < end or database.is_done(task):
        return
    # Those who have reported to a source that is out of date must not be told that they have not.
    if view.files.is_stale(week):
        return
    with database.writing():
        database.mark_done(task, now)
        for member in _reachable(database, joined_by=start):
            if not member.scope.manages and not member.is_group and view.missing_counts(member.scope.place, week):
                Dispatcher(project, database).send(
                    member, partial(_reminder, view, member.scope.place, week), routine=True
                )


def _reminding(view: ProjectView, week: int) -> str:
    return f"reminder {view.project.calendar.week(week)}"


def _reminder(view: ProjectView, district: str, week: int, words: Wording) -> OutgoingMessage:
    items, name = view.missing_counts(district, week), view.project.calendar.week(week)
    due = words.moment(deadline(view.project, week))
    zero = (
        msg("Report zero cases")
        if view.counts_without_cases(district, week) == view.counts_asked(district)
        else msg("Zero for all the rest")
    )
    buttons = [words.button(msg("Report"), "report", name, short(district))]
    if view.counts_without_cases(district, week):
        buttons.append(words.button(zero, "zero", name, short(district)))
    return OutgoingMessage(words.render("reminder.txt", district=district, week=week, items=items, due=due), [buttons])


def send_digest(view: ProjectView, database: Database, now: float) -> None:
    """Sends managers the week's digest once the deadline has passed. A manager who joins later has `/status`."""
    project = view.project
    week = view.timeline.at(now).due
    week -= deadline(project, week).timestamp() > now
    task = f"digest {project.calendar.week(week)}"
    if not project.settings.bot.digest or database.is_done(task):
        return
    by_chat = defaultdict(list)
    for member in _reachable(database, joined_by=deadline(project, week).timestamp()):
        if member.scope.manages:
            by_chat[member.chat, member.topic].append(member)
    digest = Digest(view, database, view.districts if by_chat else (), week)
    dispatcher, messages = Dispatcher(project, database), []
    for (chat, _), members in by_chat.items():
        districts = view.districts_in([member.scope for member in members])
        messages.append((members[0], OutgoingMessage(digest.text(dispatcher.wording(chat), districts))))
    with database.writing():
        database.mark_done(task, now)
        for member, message in messages:
            if member in Members(database).in_chat(member.chat):
                Outbox(database).put(member.chat, message, member=member.id, routine=True, topic=member.topic)


def escalate(view: ProjectView, database: Database, now: float) -> None:
    """Raises once more an urgent alert that nobody has answered, and any alert that has reached nobody.

    The wait starts when the alert first reached somebody, or else when it was raised. While there is nobody to tell,
    the alert keeps its turn.
    """
    project = view.project
    alerts, dispatcher = Alerts(database, project.calendar), Dispatcher(project, database)
    waited = now - project.settings.bot.escalate_hours * HOUR
    unanswered = [alert for alert in alerts.unanswered(waited, now) if alert.level in URGENT]
    for why, due, people in (
        ("unanswered", unanswered, dispatcher.managers),
        ("undelivered", alerts.undelivered(waited, now), dispatcher.followers),
    ):
        for alert in due:
            if not alert.escalated and (members := people(alert.district)):
                with database.writing():
                    alerts.note(alert.id, "escalated", now)
                    for member in members:
                        dispatcher.send(member, partial(_once_more, alert, why), alert=alert.id)


def repeat_buttons(view: ProjectView, database: Database, gap_began: float, now: float) -> None:
    """After a gap, the alerts that still wait for an answer are shown again, and the silent are reminded again."""
    project = view.project
    alerts, dispatcher = Alerts(database, project.calendar), Dispatcher(project, database)
    # Those that were delivered earlier have had their time, and are escalated if they are urgent.
    older = alerts.unanswered(gap_began - project.settings.bot.escalate_hours * HOUR, now)
    for alert in alerts.unanswered(now - PRESS_SECONDS, now):
        if alert not in older:
            for member in dispatcher.followers(alert.district):
                dispatcher.send(member, partial(_once_more, alert, "gap"), alert=alert.id)
    database.mark_undone(_reminding(view, view.timeline.at(now).due))


def _once_more(alert: Alert, why: str, words: Wording) -> OutgoingMessage:
    text = words.render("escalation.txt", alert=alert, week=index_of(words.project.calendar, alert.week), why=why)
    return OutgoingMessage(text, words.answer_buttons(alert.id))


def _reachable(database: Database, joined_by: float) -> list[Member]:
    return [member for member in Members(database).all() if not member.blocked and member.joined_at <= joined_by]
