"""What the clock calls for: reminders, the digest, and alerts that nobody answered.

Each is queued and marked as done in one transaction, so a restart neither repeats nor skips it.
"""

from collections import defaultdict
from collections.abc import Sequence

from ewars.alerts.dispatch import Dispatcher
from ewars.alerts.notices import Notice
from ewars.alerts.wording import Wording
from ewars.core.language import msg
from ewars.core.levels import Level
from ewars.settings.deadlines import deadline
from ewars.store.alerts import Alert, Alerts
from ewars.store.database import Database
from ewars.store.members import Member, Members
from ewars.store.outbox import Button, OutgoingMessage
from ewars.store.reports import Item
from ewars_bot.digest import Digest
from ewars_bot.turn import MOST_BUTTONS, short
from ewars_bot.view import ProjectView

HOUR = 3600
URGENT = (Level.EPIDEMIC, Level.EMERGENCY, Level.ALERT)


def remind(view: ProjectView, database: Database, now: float) -> None:
    """Each person gets one reminder, however many districts they owe."""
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
        owing, dispatcher = defaultdict(list), Dispatcher(project, database)
        for member in _reachable(database, joined_by=start):
            if not (member.place.is_managed or member.is_group) and any(_owed(view, member.place.code, week)):
                owing[member.person].append(member)
        for person, members in owing.items():
            districts = list(dict.fromkeys(member.place.code for member in members))
            dispatcher.send(members[0], _reminder(view, districts, week, dispatcher.wording(person)), routine=True)


def _reminding(view: ProjectView, week: int) -> str:
    return f"reminder {view.project.calendar.week(week)}"


def _reminder(view: ProjectView, districts: Sequence[str], week: int, words: Wording) -> OutgoingMessage:
    (district, items, silent), *others = owed = [(code, *_owed(view, code, week)) for code in districts]
    due = words.moment(deadline(view.project, week))
    text = words.render(
        "reminder.txt", district=district, items=items, silent=silent, others=others, week=week, due=due
    )
    # One press must not report zero for a hospital that has yet to send its count.
    own = [code for code, _, facilities in owed if not facilities][: MOST_BUTTONS // 2]
    return OutgoingMessage(text, [_ways_to_report(view, code, week, words, named=bool(others)) for code in own])


def _owed(view: ProjectView, place: str, week: int) -> tuple[list[Item], list[str]]:
    """The counts that a place has yet to send, and its facilities that have sent none."""
    silent = [code for code in view.facilities_due(place, week) if not view.has_reported(code, week)]
    return view.missing_counts(place, week), silent


def _ways_to_report(view: ProjectView, district: str, week: int, words: Wording, *, named: bool) -> list[Button]:
    labels = {"report": msg("Report")}
    if zeros := view.counts_without_cases(district, week):
        all_zero = zeros == view.counts_asked(district)
        labels["zero"] = msg("Report zero cases") if all_zero else msg("Zero for all the rest")
    if named:
        labels = {key: msg("{place}: {what}", place=words.district(district), what=own) for key, own in labels.items()}
    return [words.button(own, key, view.project.calendar.week(week), short(district)) for key, own in labels.items()]


def send_digest(view: ProjectView, database: Database, now: float) -> None:
    """Sends managers the week's digest once the deadline has passed. A manager who joins later has `/status`."""
    project = view.project
    week = view.timeline.at(now).due
    week -= deadline(project, week).timestamp() > now
    task = f"digest {project.calendar.week(week)}"
    if not project.settings.bot.digest or database.is_done(task):
        return
    readers = defaultdict(list)
    for member in _reachable(database, joined_by=deadline(project, week).timestamp()):
        if member.place.is_managed:
            readers[member.person, member.thread].append(member)
    dispatcher, messages = Dispatcher(project, database), []
    if readers:
        digest = Digest(view, database, view.districts, week)
        for (person, _), members in readers.items():
            districts = view.districts_in([member.place for member in members])
            messages.append((members[0], OutgoingMessage(digest.text(dispatcher.wording(person), districts))))
    with database.writing():
        database.mark_done(task, now)
        for member, message in messages:
            if member in Members(database).of(member.person):
                dispatcher.send(member, message, routine=True)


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
        ("undelivered", alerts.undelivered(waited, now), dispatcher.answerers),
    ):
        for alert in due:
            if not alert.escalated and (members := people(alert.district)):
                with database.writing():
                    alerts.note(alert.id, "escalated", now)
                    for member in members:
                        dispatcher.send(member, _once_more(alert, why))


def repeat_buttons(view: ProjectView, database: Database, gap_began: float, shown_by: float) -> None:
    """After a gap, the alerts that still wait for an answer are shown again, and the silent are reminded again."""
    project = view.project
    alerts, dispatcher = Alerts(database, project.calendar), Dispatcher(project, database)
    # Those that were delivered earlier have had their time, and are escalated if they are urgent.
    older = alerts.unanswered(gap_began - project.settings.bot.escalate_hours * HOUR, shown_by)
    for alert in alerts.unanswered(shown_by, shown_by):
        if alert not in older:
            for member in dispatcher.answerers(alert.district):
                dispatcher.send(member, _once_more(alert, "gap"))
    database.mark_undone(_reminding(view, view.timeline.due))


def _once_more(alert: Alert, why: str) -> Notice:
    about = {"disease": alert.disease, "district": alert.district, "level": alert.level, "outgrown": alert.outgrown}
    return Notice("escalation.txt", {"alert": about, "week": alert.week, "why": why}, alert.id, alert.revision)


def _reachable(database: Database, joined_by: float) -> list[Member]:
    return [member for member in Members(database).all() if not member.blocked and member.joined_at <= joined_by]
