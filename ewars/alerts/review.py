"""Tells each person the news, and writes it into the ledger in the same transaction.

The bot, a build and `ewars overrule` all come here, so whichever sees a change first is the one to announce it.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache

from ewars.alerts.dispatch import Dispatcher
from ewars.alerts.log import AlertLog
from ewars.alerts.news import Change, history, news, next_update
from ewars.alerts.notices import Notice
from ewars.alerts.telling import notice_of
from ewars.alerts.upgrade import inherit_ledger
from ewars.analysis.assessment import Assessment
from ewars.analysis.belief import Belief
from ewars.core.facts import Subject
from ewars.core.levels import Level
from ewars.core.table import UNPLACED
from ewars.gather.filing import record_filings
from ewars.store.database import Database
from ewars.store.ledger import LOG, LOG_MEMBER, Ledger, Reader, Told
from ewars.store.members import Member, Members

MOST_AT_JOINING = 5
"""A newcomer gets the most urgent alerts one by one, and the rest as a list."""


@dataclass(frozen=True)
class Telling:
    """One change, for one person."""

    member: Member
    subject: Subject
    change: Change
    notice: Notice
    urgency: tuple[Level, int]

    def gives_in_full(self, week: int) -> bool:
        """Whether its message has the week's level with what to do, as a receipt would."""
        only_mentioned = self.change.event in ("passed", "withdrawn") and self.notice.context["later"] is not None
        return week == self.change.week and not (only_mentioned or self.change.event in ("closed", "disputed"))


class Review:
    """It serves for one transaction."""

    def __init__(self, database: Database, assessment: Assessment, now: float) -> None:
        self._database, self.assessment, self._now = database, assessment, now
        self._ledger = Ledger(database, assessment.project.calendar)
        self._is_briefed = cache(self._ledger.is_briefed)
        self.dispatcher = Dispatcher(assessment.project, database)

    def of_everything(self, but: Collection[Subject] = ()) -> None:
        """For an assessment of all the project. What the files have now becomes part of the record."""
        assessment = self.assessment
        inherit_ledger(self._database, assessment)
        record_filings(self._database, assessment.project, assessment.table, assessment.levels_in, self._now)
        known = {*self._raised(), *self._heard_of(), *self._ledger.held_back(float("inf"))}
        self.tell(self.news_of(sorted(known.difference(but))))
        members = [member.id for member in Members(self._database).all() if not member.blocked]
        self._ledger.note_briefed([LOG_MEMBER, *members], assessment.diseases)

    def of_assessed(self, newcomers: Sequence[Member] = ()) -> None:
        """For an assessment of some places. It must have all those of the `newcomers`."""
        assessed = {Subject(key, code) for key in self.assessment.diseases for code in self.assessment.places(key)}
        self.tell(self.news_of(sorted({*self._raised(), *(assessed & self._heard_of())})))
        self._ledger.note_briefed([member.id for member in newcomers], self.assessment.table.panels)

    def news_of(self, subjects: Iterable[Subject], replying_to: int | None = None) -> list[Telling]:
        """Brings the log of alerts up to date, and returns what is yet to be told. No reply waits for its turn."""
        return [telling for subject in subjects for telling in self._news_of(subject, replying_to)]

    def tell(self, tellings: Iterable[Telling]) -> None:
        briefings = defaultdict[int, list[Telling]](list)
        for telling in sorted(tellings, key=lambda one: (one.change.event == "closed", one.urgency), reverse=True):
            if telling.change.event == "raised" and not self._is_briefed(telling.member.id, telling.subject.disease):
                briefings[telling.member.id].append(telling)
                if len(briefings[telling.member.id]) > MOST_AT_JOINING:
                    continue
            self.note_told(telling, self.dispatcher.send(telling.member, telling.notice))
        for rest in filter(None, (own[MOST_AT_JOINING:] for own in briefings.values())):
            alerts = [(telling.notice.context["status"], telling.notice.context["others"]) for telling in rest]
            message = self.dispatcher.send(rest[0].member, Notice("standing.txt", {"alerts": alerts}))
            for telling in rest:
                self.note_told(telling, message)

    def note_told(self, telling: Telling, message: int) -> None:
        """`message` is the number, in the outbox, of the one that says it."""
        self._ledger.write(telling.member.person, telling.subject, telling.change.heard(self._now), message)

    def _news_of(self, subject: Subject, replying_to: int | None) -> Iterator[Telling]:
        assessment, ledger, held = self.assessment, self._ledger.of(subject), self.assessment.belief(*subject)
        undisputed, pause = replace(held, dispute=None), assessment.project.settings.bot.update_hours * 3600
        log, waits = AlertLog(self._database, assessment.project.calendar, subject, held), []
        for change in self._changes(LOG, LOG_MEMBER, subject, ledger[LOG], undisputed):
            log.record(change, self._now)
            self._ledger.write(LOG, subject, change.heard(self._now))
        managers = {member.person for member in self.dispatcher.managers(subject.place)}
        for member in self.dispatcher.followers(subject.place):
            told, own = ledger[member.person], held if member.person in managers else undisputed
            for change in self._changes(member.person, member.id, subject, told, own):
                if change.may_wait and member.person != replying_to and (due := next_update(told, pause)) > self._now:
                    waits.append(due)
                else:
                    alert = log.about(change) if member.answers_alerts else None
                    notice = notice_of(change, subject, held, assessment, alert)
                    yield Telling(member, subject, change, notice, (held.now.level, held.now.cases or 0))
        self._ledger.hold_back(subject, min(waits, default=None))

    def _changes(self, reader: Reader, member: int, subject: Subject, told: Told, held: Belief) -> Iterator[Change]:
        """Those that take a message. The others go straight into the ledger."""
        if not self._is_briefed(member, subject.disease):
            self._ledger.write(reader, subject, spared := history(told, held, self._now))
            told = told | spared
        for change in news(told, held):
            if change.event == "unsaid":
                self._ledger.write(reader, subject, change.heard(self._now))
            else:
                yield change

    def _raised(self) -> Iterator[Subject]:
        """The subjects that have lately had a level, or are disputed. Only those can be news to anybody."""
        assessment, first = self.assessment, self.assessment.table.news_weeks.late_from
        for part in (assessment.diseases, assessment.running, assessment.sums):
            for key, own in part.items():
                highest = own.in_force[:, max(first - own.panel.first, 0) :].max(axis=1, initial=0).tolist()
                codes = [
                    code for code, row in own.panel.row_of.items() if highest[row] > Level.NONE or code in own.disputes
                ]
                yield from (Subject(key, code) for code in (*codes, UNPLACED))

    def _heard_of(self) -> set[Subject]:
        return self._ledger.subjects(self.assessment.table.news_weeks.late_from)
