"""What the clock calls for: reminders, the digest, alerts that nobody answered, and conversations left open.

Each is queued and marked as done in one transaction, so a restart neither repeats nor skips it.
"""

from collections import defaultdict
from functools import partial

from ewars.alerts.deadlines import deadline
from ewars.alerts.dispatch import Dispatcher
from ewars.alerts.wording import Wording
from ewars.core.language import msg
from ewars.core.levels import Level
from ewars.store.alerts import Alert, Alerts, index_of
from ewars.store.database import Database
from ewars.store.members import Member, Members
from ewars.store.outbox import Outbox, OutgoingMessage
from ewars_bot.digest import Digest
from ewars_bot.reporting import short
from ewars_bot.view import ProjectView

HOUR = 3600
URGENT = (Level.EPIDEMIC, Level.EMERGENCY, Level.ALERT)


def remind(view: ProjectView, database: Database, now: float) -> None:
    project = view.project
    week = view.timeline.at(now).due
    end, task = deadline(project, week).timestamp(), f"reminder {project.calendar.week(week)}"
    start = end - project.settings.bot.remind_hours * HOUR
    if not start <= now < end or database.is_done(task):
        return
    with database.writing():
        database.mark_done(task, now)
        for member in _reachable(database, joined_by=start):
            if not member.scope.manages and not member.is_group and view.missing_counts(member.scope.place, week):
                Dispatcher(project, database).send(
                    member, partial(_reminder, view, member.scope.place, week), routine=True
                )


def _reminder(view: ProjectView, district: str, week: int, words: Wording) -> OutgoingMessage:
    items, name = view.missing_counts(district, week), view.project.calendar.week(week)
    due = words.moment(deadline(view.project, week))
    zero = msg("Report zero cases") if len(items) == len(view.counts_asked(district)) else msg("Zero for all the rest")
    buttons = [
        words.button(msg("Report"), "report", name, short(district)),
        words.button(zero, "zero", name, short(district)),
    ]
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
            by_chat[member.chat].append(member)
    digest = Digest(view, database, view.districts if by_chat else (), week)
    dispatcher, messages = Dispatcher(project, database), []
    for chat, members in by_chat.items():
        districts = view.districts_in([member.scope for member in members])
        messages.append((members[0], OutgoingMessage(digest.text(dispatcher.wording(chat), districts))))
    with database.writing():
        database.mark_done(task, now)
        for member, message in messages:
            if member in Members(database).in_chat(member.chat):
                Outbox(database).put(member.chat, message, member=member.id, routine=True)


def escalate(view: ProjectView, database: Database, now: float) -> None:
    """The wait starts when the alert first reached somebody."""
    project = view.project
    alerts, dispatcher = Alerts(database, project.calendar), Dispatcher(project, database)
    for alert in alerts.unanswered(now - project.settings.bot.escalate_hours * HOUR):
        # A single case needs following up even after a week without one.
        if alert.level not in URGENT or (alert.state == "ended" and alert.level is not Level.ALERT):
            continue
        with database.writing():
            alerts.note(alert.id, "escalated", now)
            for member in dispatcher.managers(alert.district):
                dispatcher.send(member, partial(_escalation, alert), alert=alert.id)


def _escalation(alert: Alert, words: Wording) -> OutgoingMessage:
    text = words.render("escalation.txt", alert=alert, week=index_of(words.project.calendar, alert.week))
    return OutgoingMessage(text, words.answer_buttons(alert.id))


def _reachable(database: Database, joined_by: float) -> list[Member]:
    return [member for member in Members(database).all() if not member.blocked and member.joined_at <= joined_by]
