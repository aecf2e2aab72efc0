"""Assesses stored reports, reads them back, and raises their alerts.

This comes after the transaction that stored them, so that no fault in an assessment can cost a report.
"""

import logging
import sqlite3
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from ewars.alerts.dispatch import Dispatcher
from ewars.alerts.notices import Notice
from ewars.alerts.review import Review, Telling
from ewars.core.facts import Subject
from ewars.core.language import msg
from ewars.detectors.status import Status
from ewars.store.database import Database
from ewars.store.drafts import Draft
from ewars.store.outbox import Button, Outbox, OutgoingMessage
from ewars.store.pending import Pending, PendingFigure, Receipt
from ewars.store.people import People
from ewars.store.reports import Item, inputs_of
from ewars_bot.turn import short
from ewars_bot.view import ProjectView

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class ReceiptPart:
    """What a receipt says of one district and week."""

    district: str
    week: int
    entries: Sequence[PendingFigure]
    statuses: Sequence[Status]
    to_send: Sequence[Item]
    restored: Mapping[Item, float]
    """The earlier values that hold again, now that a later one was taken back."""
    within: str | None
    """The district whose levels these are, if the report is a facility's."""
    news: str = ""
    """The alert that the report has brought, which its sender gets here and in no message of its own."""


def settle(view: ProjectView, database: Database, now: float, person: int | None) -> bool:
    """Answers the reports of one person, or of all. It returns whether all of them could be assessed."""
    receipts, assessed = Pending(database).receipts, True
    for receipt in receipts.until(float("inf")) if person is None else receipts.of(person):
        try:
            with view.reviewing(_touched(view, receipt.content.entries), now) as review:
                if receipts.remove(receipt):
                    _answer(view, database, receipt, review, now)
        except sqlite3.OperationalError:
            raise
        except Exception:
            log.exception("A report is stored, but could not be assessed. That will be tried again.")
            assessed = False
            with database.writing():
                if receipts.remove(receipt):
                    _answer_plainly(view, database, receipt)
    return assessed


def _touched(view: ProjectView, entries: Sequence[PendingFigure]) -> dict[str, list[str]]:
    """By disease, the districts that the figures bear on."""
    touched = defaultdict(list)
    for key in view.vocabulary.diseases:
        for entry in entries:
            if entry.item in inputs_of(view.project, key):
                touched[key].append(view.district_of(entry.district, view.project.calendar.stored_index(entry.week)))
    return touched


def _answer(view: ProjectView, database: Database, receipt: Draft[Receipt], review: Review, now: float) -> None:
    assessment, outbox, address = review.assessment, Outbox(database), _address(database, receipt)
    words, entries = review.dispatcher.wording(receipt.person), receipt.content.entries
    subjects = [Subject(key, code) for key in assessment.diseases for code in assessment.places(key)]
    untold = review.news_of(subjects, replying_to=receipt.person)
    for district, name in dict.fromkeys((entry.district, entry.week) for entry in entries):
        week = view.project.calendar.stored_index(name)
        assessed = view.district_of(district, week)
        own = [entry for entry in entries if (entry.district, entry.week) == (district, name)]
        counted = {entry.name for entry in own if entry.item.is_count}
        theirs = [one for one in untold if one.member.person == receipt.person and one.subject.place == assessed]
        told = {one.subject.disease for one in theirs if one.gives_in_full(week)}
        statuses = [
            assessment.status(key, assessed, week)
            for key, disease in assessment.diseases.items()
            if assessed in disease.panel.row_of
            and key not in told
            and (key in counted or disease.settings.uses_measures)
        ]
        to_send = [] if receipt.content.then else _to_send(view, own, week, now)
        left = {entry.item: view.value(district, week, entry.item) for entry in own if entry.value is None}
        restored = {item: value for item, value in left.items() if value is not None}
        # One message has room for the buttons of one alert.
        first: Telling | None = max(theirs, key=lambda one: one.urgency, default=None)
        news = first.notice.within_receipt(week).worded(words) if first else OutgoingMessage("")
        block = ReceiptPart(
            district, week, own, statuses, to_send, restored, assessed if assessed != district else None, news.text
        )
        text, buttons = words.render("receipt.txt", block=block, outdated=view.outdated), [*news.buttons]
        if to_send and any(entry.kind == "cases" for entry in own) and view.counts_without_cases(district, week):
            buttons.append([words.button(msg("Zero for all the rest"), "zero", name, short(district))])
        is_shown = news.text in text
        message = outbox.put(address, OutgoingMessage(text, buttons), alert=first.notice.alert if first else None)
        # The user's own receipt may have no place for it.
        if first and is_shown:
            review.note_told(first, message)
            untold.remove(first)
        _tell_colleagues(block, review.dispatcher)
    review.tell(untold)
    _follow_up(outbox, address, receipt)


def _to_send(view: ProjectView, entries: Sequence[PendingFigure], week: int, now: float) -> list[Item]:
    district = entries[0].district
    if week > view.timeline.at(now).due or all(entry.value is None for entry in entries):
        return []
    indicators = [item for item in view.indicators_asked(district) if view.value(district, week, item) is None]
    return [*view.missing_counts(district, week), *indicators]


def _tell_colleagues(block: ReceiptPart, dispatcher: Dispatcher) -> None:
    """Whoever sent a number hears when another person's report has changed it."""
    for member in dispatcher.followers(block.district):
        values = ((one, block.restored.get(one.item, one.value)) for one in block.entries)
        changed = [
            (one.kind, one.name, value, one.was)
            for one, value in values
            if member.person in one.colleagues and value != one.was
        ]
        if changed:
            context = {"district": block.district, "week": block.entries[0].week, "changed": changed}
            dispatcher.send(member, Notice("changed.txt", context))


def _answer_plainly(view: ProjectView, database: Database, receipt: Draft[Receipt]) -> None:
    """Confirms a report without a template, since a broken one may be the fault."""
    words, address = Dispatcher(view.project, database).wording(receipt.person), _address(database, receipt)
    lines = [
        " · ".join(map(words.say, (words.district(entry.district), entry.week, words.item(entry.item), entry.value)))
        for entry in receipt.content.entries
    ]
    warning = msg("Your report is stored, but I could not work out the level. That does not mean that all is calm.")
    Outbox(database).put(address, OutgoingMessage("\n".join([words.say(warning), *lines])))
    _follow_up(Outbox(database), address, receipt)


def _address(database: Database, receipt: Draft[Receipt]) -> int:
    address = receipt.content.address
    return People(database).contact(receipt.person).address if address is None else address


def _follow_up(outbox: Outbox, address: int, receipt: Draft[Receipt]) -> None:
    for text, rows in receipt.content.then:
        outbox.put(address, OutgoingMessage(text, [[Button(*button) for button in row] for row in rows]))
