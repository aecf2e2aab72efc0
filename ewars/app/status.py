"""`ewars status`: whether the bot, the publishing, the calibration and the backups are in order.

It reads no data file and takes no lock, so a monitor can run it every few minutes.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta

from babel.dates import format_timedelta

from ewars.analysis.calibration.file import calibration_path, load_calibration
from ewars.app.backup import last_backup
from ewars.core.places import COUNTRY
from ewars.core.timeline import Timeline
from ewars.settings.project import Project
from ewars.store.alerts import Alerts
from ewars.store.archive import latest_editions
from ewars.store.codes import Codes
from ewars.store.database import LAST_POLL, Database, opened, uses_bot
from ewars.store.members import Member, Members
from ewars.store.outbox import Outbox
from ewars.store.pending import Pending
from ewars.store.people import CONSOLE
from ewars.store.reports import Reports

DAY = 86400
POLL_SECONDS, WAITING_SECONDS, BACKUP_SECONDS = 300, 3600, 8 * DAY
CALIBRATION_DAYS = 400
UNDELIVERED_DAYS = 7


@dataclass(frozen=True)
class Check:
    subject: str
    state: str
    remedy: str | None = None
    """What to do. Only a problem has one."""

    def __str__(self) -> str:
        return f"{'PROBLEM' if self.remedy else 'ok':8}{self.subject}: {self.state}. {self.remedy or ''}".rstrip()


def check_health(project: Project) -> list[Check]:
    timeline, backed_up = project.timeline(), last_backup(project)
    bot, unsaved_since = [Check("Bot", "not used in this project")], None
    if uses_bot(project):
        with opened(project) as database:
            bot = list(_bot(project, database, timeline))
            unsaved_since = Reports(database, project.calendar).first_stored_after(backed_up or 0)
    overdue = unsaved_since is not None and timeline.now - unsaved_since > BACKUP_SECONDS
    remedy = "Reports of over a week ago are in no backup. Run `ewars backup`." if overdue else None
    backup = Check("Last backup", _ago(backed_up, timeline), remedy)
    return [*bot, _published(project, timeline), _calibration(project, timeline), backup]


def _bot(project: Project, database: Database, timeline: Timeline) -> Iterator[Check]:
    now, outbox = timeline.now, Outbox(database)
    members = [member for member in Members(database).all() if member.channel != CONSOLE.channel]
    polled = float(fact) if (fact := database.fact(LAST_POLL)) else None
    is_down = bool(members) if polled is None else now - polled > POLL_SECONDS
    remedy = "Start `ewars bot`, or read its log. Telegram keeps reports for one day only."
    yield Check("Last poll of Telegram", _ago(polled, timeline), remedy if is_down else None)

    yield _managers(members, database)

    count, since = outbox.backlog()
    state = f"{count:,}, the oldest since {_ago(since, timeline)}" if count else "none"
    is_stuck = since is not None and now - since > WAITING_SECONDS
    yield Check("Messages waiting", state, "See the bot's log and `ewars access list`." if is_stuck else None)

    lost = Alerts(database, project.calendar).undelivered(now, now)
    named = [f"{one.disease} in {one.district or 'an unknown district'}, {one.week}" for one in lost]
    state = f"{len(lost):,} ({'; '.join(named[:5])}{'; …' * (len(named) > 5)})" if lost else "none"
    remedy = "Tell those districts by other means, and see `ewars access list`."
    yield Check("Alerts that reached nobody", state, remedy if lost and members else None)

    given_up = sum(outbox.undelivered(now - UNDELIVERED_DAYS * DAY).values())
    unreachable = len({member.address for member in members if member.blocked or member.trouble})
    state = f"{given_up:,} in the last {UNDELIVERED_DAYS} days; chats that cannot be reached: {unreachable:,}"
    yield Check("Messages never delivered", state)
    yield Check("Questions that wait for an answer", f"{len(Pending(database).questions.until(now)):,}")


def _managers(members: Sequence[Member], database: Database) -> Check:
    """A place whose last manager has gone is a problem, unless its code was revoked or a manager above it remains."""
    reached = [member for member in members if member.place.is_managed and not member.blocked]
    managed, codes = {member.place for member in reached}, {code.place for code in Codes(database).valid()}
    once = {place for place in (*Members(database).places_left(), *(one.place for one in members)) if place.is_managed}
    bare = [] if COUNTRY in managed else sorted(str(place) for place in once - managed if place in codes or not managed)
    if not bare:
        return Check("Managers", f"{len({member.person for member in reached}):,} can be reached")
    remedy = "Alerts there go to district staff alone. Have a manager join: `ewars access issue --country`."
    return Check("Managers", f"none is left for {', '.join(bare)}", remedy)


def _published(project: Project, timeline: Timeline) -> Check:
    """The site itself calls a bulletin old once two later weeks have ended."""
    editions, remedy = latest_editions(project, project.calendar.week(timeline.running), 1), "Run `ewars weekly`."
    if not editions:
        target = project.settings.publish
        return Check("Last published week", "none", remedy if target.folder or target.remote else None)
    (edition,) = editions
    behind = timeline.due - project.calendar.stored_index(edition.week)
    state = f"{edition.week}, published {_ago(edition.made.timestamp(), timeline)}"
    return Check("Last published week", state, f"{behind} later weeks have ended. {remedy}" if behind > 1 else None)


def _calibration(project: Project, timeline: Timeline) -> Check:
    calibration = load_calibration(calibration_path(project))
    made = [batch.made for batches in calibration.batches.values() for batch in batches] if calibration else []
    if not made:
        return Check("Calibration", "none")
    days = (timeline.today - min(made)).days
    remedy = "Run `ewars calibrate` once a year." if days > CALIBRATION_DAYS else None
    return Check("Calibration", f"{min(made)}, {days:,} {'day' if days == 1 else 'days'} old", remedy)


def _ago(moment: float | None, timeline: Timeline) -> str:
    if moment is None:
        return "never"
    age = format_timedelta(timedelta(seconds=max(timeline.now - moment, 0)), threshold=2, locale="en")
    return f"{datetime.fromtimestamp(moment, timeline.timezone):%Y-%m-%d %H:%M}, {age} ago"
