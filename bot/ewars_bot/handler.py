"""The bot without Telegram: updates in, messages into the outbox. The service and the console both use it."""

import logging
import sqlite3
import time
from collections.abc import Callable, Sequence
from contextlib import nullcontext
from dataclasses import replace
from functools import partial

from ewars.core.language import msg
from ewars.settings.project import Project
from ewars.store.chats import Chats
from ewars.store.database import Database
from ewars.store.outbox import Outbox
from ewars.store.pending import PATIENCE_SECONDS, Pending
from ewars_bot import form, reporting, schedule
from ewars_bot.conversation import converse, only_reads
from ewars_bot.file_watcher import FileWatcher
from ewars_bot.receipts import settle
from ewars_bot.turn import Incoming, Turn

log = logging.getLogger(__name__)
REMEMBER_SECONDS = 30 * 86400
"""Telegram delivers an update for a day at most."""


class UpdateHandler:
    """Its methods raise `sqlite3.OperationalError` if the database cannot be written, and may then be called again."""

    def __init__(self, project: Project, database: Database, clock: Callable[[], float] = time.time) -> None:
        self._database, self._clock = database, clock
        self._watcher = FileWatcher(project, database, clock())

    @property
    def project(self) -> Project:
        return self._watcher.view.project

    def handle(self, updates: Sequence[Incoming], *, more_waiting: bool = False) -> None:
        """When it returns, each update has had its effect exactly once, however often it was delivered.

        With `more_waiting`, storing comes first: a report is assessed in a later call, or when its chat writes again.
        """
        self._database.refuse_if_lost()
        self._watcher.refresh(self._clock())
        for incoming in updates:
            if not self._database.is_done(incoming.key):
                self._catch_up(incoming.chat if more_waiting else None)
                try:
                    self._take_turn(incoming, converse)
                except sqlite3.OperationalError:
                    raise
                except Exception:
                    log.exception("A message could not be handled. Its sender is asked to send it again.")
                    self._take_turn(incoming, _apologise)
        if not more_waiting:
            self._catch_up()

    def tick(self) -> None:
        """Call it when no update is waiting, so that nobody is reminded of a report that is on its way."""
        self.handle([])
        view, now = self._watcher.view, self._clock()
        for task in (schedule.escalate, schedule.remind, schedule.send_digest):
            self._guarded(partial(task, view, self._database, now))
        self._guarded(partial(self._close_conversations, now - PATIENCE_SECONDS))
        self._database.update_marker()
        self._database.forget_done(now - REMEMBER_SECONDS)

    def finish_form(self, chat: int) -> None:
        self._take_turn(Incoming("", chat, chat, self._clock()), form.finish)
        self._catch_up()

    def _close_conversations(self, idle_since: float) -> None:
        pending = Pending(self._database)
        for draft in pending.forms.until(idle_since):
            self.finish_form(draft.chat)
        for question in pending.questions.until(idle_since):
            if not question.content.asked_again:
                incoming = Incoming("", question.chat, question.chat, self._clock())
                self._take_turn(incoming, partial(reporting.ask_again, question=question))

    def _catch_up(self, chat: int | None = None) -> None:
        """Answers the reports of `chat`, or of all."""
        view, now = self._watcher.view, self._clock()
        self._guarded(view.catch_up)
        settle(view, self._database, now, chat)

    def _guarded(self, task: Callable[[], None]) -> None:
        try:
            task()
        except sqlite3.OperationalError:
            raise
        except Exception:
            log.exception("A task failed, and will be tried again. Reports are still stored.")

    def _take_turn(self, incoming: Incoming, act: Callable[[Turn], None]) -> None:
        database, turn = self._database, Turn(incoming, self._watcher.view, self._database, self._clock())
        with nullcontext() if only_reads(incoming) else database.writing():
            act(turn)
            with database.writing():
                self._queue(turn)
                if incoming.key:
                    database.mark_done(incoming.key, turn.now)
                    Chats(database).unblock(incoming.chat)

    def _queue(self, turn: Turn) -> None:
        """What is said after a report follows its receipt."""
        receipts = Pending(self._database).receipts
        if turn.replies and not only_reads(turn.incoming) and (owed := receipts.in_chat(turn.incoming.chat)):
            then = [*owed[-1].content.then, *((one.text, [[*row] for row in one.buttons]) for one in turn.replies)]
            receipts.rewrite(replace(owed[-1], content=owed[-1].content.model_copy(update={"then": then})))
            return
        for message in turn.replies:
            Outbox(self._database).put(turn.incoming.chat, message)


def _apologise(turn: Turn) -> None:
    turn.say(msg("✖ Nothing was stored."), msg("Something went wrong here. Try again, or tell the national team."))
