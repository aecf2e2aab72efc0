"""Fills the ledger from a `bot.sqlite` of format 3 or earlier, once, so that nobody is told again what they had heard.

Those formats kept one level for all who follow a place, and not the counts that were sent with it. The counts of the
weeks that had been reviewed are taken as heard.
"""

from ast import literal_eval
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from ewars.alerts.dispatch import Dispatcher
from ewars.analysis.assessment import Assessment
from ewars.analysis.belief import Belief
from ewars.core.facts import DISPUTE, LEVEL, Fact, Heard, Subject, Topic
from ewars.core.levels import Level
from ewars.core.weeks import Week
from ewars.store.alerts import Alert, Alerts
from ewars.store.database import Database
from ewars.store.ledger import LOG, LOG_MEMBER, Ledger
from ewars.store.members import Member, Members
from ewars.store.outbox import Outbox


@dataclass
class _Stored:
    """What the earlier format knows of one subject."""

    standing: Fact | None = None
    deaths: dict[int, int] = field(default_factory=dict)
    dispute: Fact | None = None


def inherit_ledger(database: Database, assessment: Assessment) -> None:
    if not database.value("SELECT 1 FROM sqlite_master WHERE name = 'standing'"):
        return
    calendar = assessment.project.calendar
    ledger, dispatcher = Ledger(database, calendar), Dispatcher(assessment.project, database)
    for subject, stored in _read(database, assessment).items():
        alerts = [one for one in Alerts(database, calendar).of(*subject) if one.state != "withdrawn"]
        if not (alerts or stored.deaths or stored.dispute):
            continue
        held = assessment.belief(*subject)
        ledger.write(LOG, subject, _lines(stored, alerts, [], held, assessment, subject))
        for member in dispatcher.followers(subject.place):
            unheard = [one for one in alerts if one.state == "open" and not _has_heard(member, one, database)]
            ledger.write(member.person, subject, _lines(stored, alerts, unheard, held, assessment, subject))
    begun = database.rows("SELECT substr(name, 11) FROM facts WHERE name GLOB 'alerts of *'")
    members = [member.id for member in Members(database).all() if not member.blocked]
    ledger.note_briefed([LOG_MEMBER, *members], [disease for (disease,) in begun])
    database.run("DELETE FROM facts WHERE name GLOB 'alerts of *'")
    database.run("DELETE FROM done WHERE what GLOB 'deaths (*' OR what GLOB 'dispute (*'")
    database.run("DROP TABLE standing")


def _read(database: Database, assessment: Assessment) -> dict[Subject, _Stored]:
    names, index, found = (
        database.names,
        assessment.project.calendar.stored_index,
        defaultdict[Subject, _Stored](_Stored),
    )
    for disease, district in database.rows("SELECT DISTINCT disease, district FROM alerts"):
        found[Subject(names.disease(disease), names.whole(district))] = _Stored()
    for disease, district, year, week, key in database.rows(
        "SELECT disease, district, year, week, level FROM standing"
    ):
        own, fact = found[Subject(names.disease(disease), names.whole(district))], Fact(index(Week(year, week)))
        if own.standing is None or Level.from_key(key) > own.standing.level:
            own.standing = replace(fact, level=Level.from_key(key))
    for (what,) in database.rows(
        "SELECT what FROM done WHERE what GLOB 'deaths (*' OR what GLOB 'dispute (*' ORDER BY at"
    ):
        kind, _, packed = what.partition(" ")
        disease, district, name, *figures = literal_eval(packed)
        own, week = found[Subject(names.disease(disease), names.whole(district))], index(Week.parse(name))
        if kind == "deaths":
            own.deaths[week] = figures[0]
        else:
            own.dispute = Fact(week, cases=figures[1], filed=figures[0])
    return found


def _has_heard(member: Member, alert: Alert, database: Database) -> bool:
    """A group that had muted the bot has lost its messages."""
    was_muted = member.trouble is not None and Outbox(database).first(member.address) is None
    return alert.announced and member.joined_at <= alert.raised_at and not was_muted


def _lines(
    stored: _Stored,
    alerts: Sequence[Alert],
    unheard: Sequence[Alert],
    held: Belief,
    assessment: Assessment,
    subject: Subject,
) -> dict[Topic, Heard]:
    index, standing = assessment.project.calendar.stored_index, stored.standing
    levels = {index(one.week): one.level for one in sorted(alerts, key=lambda one: one.level) if one not in unheard}
    reviewed = max([*levels, *([standing.week] if standing else [])], default=0)
    lines = {}
    for week in {*levels, *stored.deaths, *(week for week, fact in held.weeks.items() if fact.deaths)}:
        fact = replace(held.weeks.get(week, Fact(week)), level=levels.get(week, Level.NONE))
        # Deaths that called for an alert were noted when they were told.
        if week in stored.deaths or week > reviewed or (fact.deaths and _is_fatal(assessment, subject, week)):
            fact = replace(fact, deaths=stored.deaths.get(week))
        lines[Topic("week", week)] = Heard(fact, "alert", 0)
    if standing and not unheard:
        cases = held.weeks[standing.week].cases if standing.week in held.weeks else None
        is_current = standing.level == held.now.level and held.now.week <= standing.week
        lines[LEVEL] = Heard(held.now if is_current else replace(standing, cases=cases), "alert", 0)
    if stored.dispute:
        lines[DISPUTE] = Heard(stored.dispute, "alert", 0)
    return lines


def _is_fatal(assessment: Assessment, subject: Subject, week: int) -> bool:
    assessed = assessment.latest(*subject)
    return assessed.fatal is not None and bool(assessed.fatal[assessed.cell(subject.place, week)])
