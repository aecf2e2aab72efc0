"""The bot without any channel: updates in, messages into the outbox. The service and the console both use it."""

import logging
import math
import sqlite3
import time
from collections.abc import Callable, Sequence
from contextlib import nullcontext
from dataclasses import replace
from functools import partial

from ewars.alerts.unconfirmed import pass_on
from ewars.core.language import msg
from ewars.settings.project import Project
from ewars.store.database import LAST_POLL, Database
from ewars.store.members import Members
from ewars.store.outbox import Outbox
from ewars.store.pending import PATIENCE_SECONDS, Pending
from ewars.store.people import Address, Contact, People
from ewars_bot import form, questions, schedule
from ewars_bot.announcing import RETRY_SECONDS, Announcer
from ewars_bot.conversation import converse, only_reads
from ewars_bot.file_watcher import FileWatcher
from ewars_bot.joining import FOLLOW_REQUEST_SECONDS
from ewars_bot.receipts import settle
from ewars_bot.turn import Incoming, Turn

log = logging.getLogger(__name__)
ASK_AGAIN_SECONDS, OLDEST_QUESTION_SECONDS = 3600, 7 * 86400
KEEP_SECONDS = 15 * 7 * 86400
"""How long it is remembered that an update was handled, or a reminder sent."""
_NOBODY = Address("", "")


class UpdateHandler:
    """Its methods raise `sqlite3.OperationalError` if the database cannot be written, and may then be called again."""

    def __init__(self, project: Project, database: Database, clock: Callable[[], float] = time.time) -> None:
        self._database, self._clock = database, clock
        self._watcher = FileWatcher(project, database, clock())
        self._announcer = Announcer(database)

    @property
    def project(self) -> Project:
        return self._watcher.view.project

    def handle(self, updates: Sequence[Incoming], *, more_waiting: bool = False) -> None:
        """When it returns, each update has had its effect exactly once, however often it was delivered.

        Storing comes first: the reports of a batch are assessed together. With `more_waiting` that is left to a later
        call, unless their sender writes again.
        """
        database = self._database
        database.refuse_if_lost()
        self._watcher.refresh(self._clock())
        self._announce()
        for incoming in updates:
            if not database.is_done(incoming.key):
                chat, sender = People(database).at(incoming.chat), People(database).at(incoming.sender).person
                self._catch_up_for(sender, only_reads=only_reads(incoming))
                try:
                    self._take_turn(incoming, chat, sender, converse)
                except sqlite3.OperationalError:
                    raise
                except Exception:
                    log.exception("A message could not be handled. Its sender is asked to send it again.")
                    self._take_turn(incoming, chat, sender, _apologise)
                self._announce()
        if not more_waiting:
            self._catch_up()

    def tick(self) -> None:
        """Call it when no update is waiting, so that nobody is reminded of a report that is on its way."""
        self.handle([])
        view, now = self._watcher.view, self._clock()
        for task in (schedule.escalate, schedule.remind, schedule.send_digest):
            self._guarded(partial(task, view, self._database, now))
        self._guarded(partial(self._close_conversations, now - PATIENCE_SECONDS))
        self._guarded(self._pass_on_unconfirmed)
        self._database.update_marker()
        self._database.forget_done(now - KEEP_SECONDS)

    def note_poll(self, press_seconds: float = math.inf) -> None:
        """Call it when all that the channel held has been handled. It keeps a button's press for `press_seconds`.

        After a gap, it asks again what a lost press may have answered. It does so once an hour at most, so that a link
        which comes and goes floods nobody.
        """
        database, now = self._database, self._clock()
        last = float(database.fact(LAST_POLL) or now)
        with database.writing():
            database.set_fact(LAST_POLL, str(now))
            if now - last > press_seconds and now - float(database.fact("asked again") or 0) > ASK_AGAIN_SECONDS:
                database.set_fact("asked again", str(now))
                self._guarded(partial(self._ask_again, last, now - press_seconds, now))

    def _ask_again(self, gap_began: float, shown_by: float, now: float) -> None:
        pending = Pending(self._database)
        for draft in pending.forms.until(shown_by):
            if now - draft.at < PATIENCE_SECONDS:
                self._unasked(draft.person, form.ask_again)
        for question in pending.questions.until(shown_by):
            is_due_anyway = not question.content.asked_again and now - question.at >= PATIENCE_SECONDS
            if gap_began - question.at < OLDEST_QUESTION_SECONDS and not is_due_anyway:
                self._unasked(question.person, partial(questions.put, question=question))
        schedule.repeat_buttons(self._watcher.view, self._database, gap_began, shown_by)

    def _unasked(self, person: int, act: Callable[[Turn], None]) -> None:
        incoming = Incoming("", _NOBODY, _NOBODY, self._clock())
        self._take_turn(incoming, People(self._database).contact(person), person, act)

    def finish_form(self, person: int) -> None:
        self._unasked(person, form.finish)
        self._catch_up()

    def _close_conversations(self, idle_since: float) -> None:
        pending = Pending(self._database)
        for draft in pending.forms.until(idle_since):
            self.finish_form(draft.person)
        for question in pending.questions.until(idle_since):
            if not question.content.asked_again:
                self._unasked(question.person, partial(questions.ask_again, question=question))
        for request in pending.follow_requests.until(self._clock() - FOLLOW_REQUEST_SECONDS):
            pending.follow_requests.remove(request)

    def _pass_on_unconfirmed(self) -> None:
        with self._database.writing():
            pass_on(self._database, self.project, self._clock())

    def _announce(self) -> None:
        self._announcer.announce(self._watcher.view, self._clock())

    def _catch_up_for(self, person: int, *, only_reads: bool) -> None:
        """The table is built anew only if the person's message may depend on a report that it lacks."""
        view, places = self._watcher.view, [member.place for member in Members(self._database).of(person)]
        if view.is_behind(None if only_reads else [place.code for place in places if not place.is_managed]):
            self._guarded(view.catch_up)
        self._settle(person)

    def _catch_up(self) -> None:
        self._guarded(self._watcher.view.catch_up)
        self._settle(None)

    def _settle(self, person: int | None) -> None:
        if not settle(self._watcher.view, self._database, self._clock(), person):
            self._announcer.try_again(self._clock() + RETRY_SECONDS)

    def _guarded(self, task: Callable[[], None]) -> None:
        try:
            task()
        except sqlite3.OperationalError:
            raise
        except Exception:
            log.exception("A task failed, and will be tried again. Reports are still stored.")

    def _take_turn(self, incoming: Incoming, chat: Contact, sender: int, act: Callable[[Turn], None]) -> None:
        database = self._database
        turn = Turn(incoming, chat, sender, self._watcher.view, database, self._clock())
        with nullcontext() if only_reads(incoming) else database.writing():
            act(turn)
            with database.writing():
                self._queue(turn)
                if incoming.key:
                    database.mark_done(incoming.key, turn.now)
                    if incoming.present is not False:
                        People(database).unblock(chat)
                    if turn.replies or Pending(database).receipts.of(chat.person):
                        # The conversation has moved on, so only an alert's labels still count when typed.
                        Outbox(database).forget_buttons(chat.person, keeping="answer:")

    def _queue(self, turn: Turn) -> None:
        """What is said after a report follows its receipt."""
        receipts = Pending(self._database).receipts
        if turn.replies and not only_reads(turn.incoming) and (owed := receipts.of(turn.chat.person)):
            then = [*owed[-1].content.then, *((one.text, [[*row] for row in one.buttons]) for one in turn.replies)]
            receipts.rewrite(replace(owed[-1], content=owed[-1].content.model_copy(update={"then": then})))
            return
        for message in turn.replies:
            Outbox(self._database).put(turn.chat.address, message, thread=turn.incoming.thread)


def _apologise(turn: Turn) -> None:
    turn.say(msg("✖ Nothing was stored."), msg("Something went wrong here. Try again, or tell the national team."))
