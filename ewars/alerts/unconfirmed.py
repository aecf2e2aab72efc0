"""Tells managers of an alarming count whose sender has not answered the bot's question, and later what became of it."""

from collections import defaultdict
from dataclasses import replace

from ewars.alerts.dispatch import Dispatcher
from ewars.alerts.notices import Notice
from ewars.core.facts import Fact, Heard, Subject, Topic
from ewars.core.places import Place
from ewars.core.timeline import RECENT_WEEKS
from ewars.settings.project import Project
from ewars.store.database import Database
from ewars.store.ledger import Ledger
from ewars.store.members import Member, Members
from ewars.store.pending import Unconfirmed, unconfirmed_counts
from ewars.store.reports import Reports


def districts_of(count: Unconfirmed, database: Database) -> list[str]:
    """Its district or facility or, if the sender has not said which, all of theirs."""
    joined = (member.place for member in Members(database).of(count.question.person))
    return [count.figure.district] if count.figure.district else [one.code for one in joined if not one.is_managed]


def pass_on(database: Database, project: Project, now: float) -> None:
    """Call it inside a transaction."""
    ledger, dispatcher = Ledger(database, project.calendar), Dispatcher(project, database)
    first = project.timeline().at(now).due - RECENT_WEEKS + 1
    held: dict[Subject, dict[tuple[int, int], Fact]] = defaultdict(dict)
    places: dict[Subject, dict[str, None]] = defaultdict(dict)
    managers: dict[int, Member] = {}
    for count in unconfirmed_counts(database, project.calendar):
        district, week, (kind, disease), value, _ = count.figure
        if disease in count.question.content.alarming and value and week >= first:
            subject = Subject(disease, district)
            places[subject] |= dict.fromkeys(districts := districts_of(count, database))
            for member in {one.person: one for code in districts for one in dispatcher.managers(code)}.values():
                if member.place.is_managed or Place.of(districts[0]).scope == "facility":
                    fact = held[subject].get((member.person, week), Fact(week))
                    fact = replace(fact, cases=round(value)) if kind == "cases" else replace(fact, deaths=round(value))
                    held[subject][member.person, week], managers[member.person] = fact, member
    for subject in sorted({*held, *ledger.with_unconfirmed(first)}):
        told = {
            (person, fact.week): fact
            for person, lines in ledger.of(subject).items()
            for topic, (fact, _, _) in lines.items()
            if person is not None and topic.kind == "unconfirmed" and fact.week >= first
        }
        for person, week in sorted({*held[subject], *told}):
            was, fact = (facts.get((person, week), Fact(week)) for facts in (told, held[subject]))
            if fact == was:
                continue
            waits, message = fact != Fact(week), None
            reader = managers.get(person) or next(iter(Members(database).of(person)), None)
            if reader and (waits or not _was_stored(was, subject, Reports(database, project.calendar))):
                notice = _notice(subject, fact if waits else was, list(places[subject]), project, waits=waits)
                message = dispatcher.send(reader, notice)
            ledger.write(person, subject, {Topic("unconfirmed", week): Heard(fact, "alert", now)}, message)


def _was_stored(fact: Fact, subject: Subject, reports: Reports) -> bool:
    """If so, the usual alerts say all that there is to say. An answer may have moved it to the week beside."""
    sent = (one.figure for one in reports.versions(fact.week - 1, subject.place or None))
    counts = {("cases", fact.cases), ("deaths", fact.deaths)}
    return any(one.item.name == subject.disease and (one.item.kind, one.value) in counts for one in sent)


def _notice(subject: Subject, fact: Fact, districts: list[str], project: Project, *, waits: bool) -> Notice:
    context = {"disease": subject.disease, "districts": districts or [subject.place], "waits": waits}
    figures = {"week": project.calendar.week(fact.week), "cases": fact.cases, "deaths": fact.deaths}
    return Notice("unconfirmed.txt", context | figures)
