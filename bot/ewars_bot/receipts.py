"""Assesses stored reports, reads them back, and raises their alerts.

This comes after the transaction that stored them, so that no fault in an assessment can cost a report.
"""

import logging
import sqlite3
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from ewars.alerts.dispatch import Dispatcher
from ewars.alerts.review import Review
from ewars.core.language import msg
from ewars.detectors.assessment import DiseaseAssessment
from ewars.detectors.status import Status
from ewars.store.alerts import index_of
from ewars.store.database import Database
from ewars.store.drafts import Draft
from ewars.store.outbox import Button, Outbox, OutgoingMessage
from ewars.store.pending import Pending, PendingFigure, Receipt, figures_of
from ewars.store.reports import Figure, Item, inputs_of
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


def settle(view: ProjectView, database: Database, now: float, chat: int | None) -> None:
    receipts = Pending(database).receipts
    for receipt in receipts.until(float("inf")) if chat is None else receipts.in_chat(chat):
        try:
            view.catch_up()
            assessed = _assess(view, figures_of(receipt.content.entries, view.project.calendar))
            with database.writing():
                if receipts.remove(receipt):
                    _answer(view, database, receipt, assessed, now)
        except sqlite3.OperationalError:
            raise
        except Exception:
            log.exception("A report is stored, but could not be assessed. The next `ewars build` will assess it.")
            with database.writing():
                if receipts.remove(receipt):
                    _answer_plainly(view, database, receipt)


def _assess(view: ProjectView, figures: Sequence[Figure]) -> dict[tuple[str, str], DiseaseAssessment]:
    """Assesses, by place and disease, each district and watched sum that the stored figures bear on."""
    assessed = {}
    for district in dict.fromkeys(figure.district for figure in figures):
        for key in view.diseases_of(district):
            if weeks := _weeks_touched(view, figures, district, key):
                assessed[district, key] = view.assess(key, [district], max(weeks))
                if sums := view.assess_sums(key, district):
                    assessed |= {(code, key): sums for code in sums.panel.districts}
    return assessed


def _weeks_touched(view: ProjectView, figures: Sequence[Figure], district: str, disease: str) -> set[int]:
    inputs = inputs_of(view.project, disease)
    return {one.week for one in figures if one.district == district and one.item in inputs}


def _answer(
    view: ProjectView,
    database: Database,
    receipt: Draft[Receipt],
    assessed: Mapping[tuple[str, str], DiseaseAssessment],
    now: float,
) -> None:
    project, dispatcher, outbox = view.project, Dispatcher(view.project, database), Outbox(database)
    words, entries = dispatcher.wording(receipt.chat), receipt.content.entries
    for district, name in dict.fromkeys((entry.district, entry.week) for entry in entries):
        week = index_of(project.calendar, name)
        own = [entry for entry in entries if (entry.district, entry.week) == (district, name)]
        counted = {entry.name for entry in own if entry.kind == "cases"}
        statuses = [
            disease.status(district, week)
            for (place, key), disease in assessed.items()
            if place == district
            and (
                key in counted or Item("deaths", key) in {entry.item for entry in own} or disease.settings.uses_measures
            )
            and disease.panel.first <= week <= disease.panel.last
        ]
        to_send: list[Item] = []
        if (
            not receipt.content.then
            and week <= view.timeline.at(now).due
            and any(entry.value is not None for entry in own)
        ):
            indicators = [item for item in view.indicators_asked(district) if view.value(district, week, item) is None]
            to_send = [*view.missing_counts(district, week), *indicators]
        left = {entry.item: view.value(district, week, entry.item) for entry in own if entry.value is None}
        restored = {item: value for item, value in left.items() if value is not None}
        block = ReceiptPart(district, week, own, statuses, to_send, restored)
        text = words.render("receipt.txt", block=block, outdated=view.outdated)
        zero = [[words.button(msg("Zero for all the rest"), "zero", name, short(district))]]
        outbox.put(
            receipt.chat,
            OutgoingMessage(text, zero if counted and to_send and view.counts_without_cases(district, week) else ()),
        )
    figures = figures_of(entries, project.calendar)
    for (district, key), disease in assessed.items():
        if disease.watched:
            Review(
                database, dispatcher, disease, district, view.news(now), _weeks_touched(view, figures, district, key)
            ).run()
    _follow_up(outbox, receipt)


def _answer_plainly(view: ProjectView, database: Database, receipt: Draft[Receipt]) -> None:
    """Confirms a report without a template, since a broken one may be the fault."""
    words = Dispatcher(view.project, database).wording(receipt.chat)
    lines = [
        " · ".join(map(words.say, (words.district(entry.district), entry.week, words.item(entry.item), entry.value)))
        for entry in receipt.content.entries
    ]
    warning = msg("Your report is stored, but I could not work out the level. That does not mean that all is calm.")
    Outbox(database).put(receipt.chat, OutgoingMessage("\n".join([words.say(warning), *lines])))
    _follow_up(Outbox(database), receipt)


def _follow_up(outbox: Outbox, receipt: Draft[Receipt]) -> None:
    for text, rows in receipt.content.then:
        outbox.put(receipt.chat, OutgoingMessage(text, [[Button(*button) for button in row] for row in rows]))
