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
from ewars.store.database import LAST_POLL, Database
from ewars.store.outbox import Outbox
from ewars.store.pending import PATIENCE_SECONDS, Pending
from ewars.store.told import KEEP_SECONDS
from ewars_bot import form, questions, schedule
from ewars_bot.conversation import converse, only_reads
from ewars_bot.file_watcher import FileWatcher
from ewars_bot.joining import FOLLOW_REQUEST_SECONDS
from ewars_bot.receipts import settle
from ewars_bot.schedule import PRESS_SECONDS
from ewars_bot.turn import Incoming, Turn

log = logging.getLogger(__name__)
ASK_AGAIN_SECONDS, OLDEST_QUESTION_SECONDS = 3600, 7 * 86400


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
        self._database.forget_done(now - KEEP_SECONDS)

    def note_poll(self) -> None:
        """Call it when all that Telegram held has been handled.

        After a gap, it asks again what a lost press may have answered. It does so once an hour at most, so that a link
        which comes and goes floods nobody.
        """
        database, now = self._database, self._clock()
        last = float(database.fact(LAST_POLL) or now)
        with database.writing():
            database.set_fact(LAST_POLL, str(now))
            if now - last > PRESS_SECONDS and now - float(database.fact("asked again") or 0) > ASK_AGAIN_SECONDS:
                database.set_fact("asked again", str(now))
                self._guarded(partial(self._ask_again, last, now))

    def _ask_again(self, gap_began: float, now: float) -> None:
        pending = Pending(self._database)
        for draft in pending.forms.until(now - PRESS_SECONDS):
            if now - draft.at < PATIENCE_SECONDS:
                self._unasked(draft.chat, form.ask_again)
        for question in pending.questions.until(now - PRESS_SECONDS):
            is_due_anyway = not question.content.asked_again and now - question.at >= PATIENCE_SECONDS
            if gap_began - question.at < OLDEST_QUESTION_SECONDS and not is_due_anyway:
                self._unasked(question.chat, partial(questions.put, question=question))
        schedule.repeat_buttons(self._watcher.view, self._database, gap_began, now)

    def _unasked(self, chat: int, act: Callable[[Turn], None]) -> None:
        self._take_turn(Incoming("", chat, chat, self._clock()), act)

    def finish_form(self, chat: int) -> None:
        self._unasked(chat, form.finish)
        self._catch_up()

    def _close_conversations(self, idle_since: float) -> None:
        pending = Pending(self._database)
        for draft in pending.forms.until(idle_since):
            self.finish_form(draft.chat)
        for question in pending.questions.until(idle_since):
            if not question.content.asked_again:
                self._unasked(question.chat, partial(questions.ask_again, question=question))
        for request in pending.follow_requests.until(self._clock() - FOLLOW_REQUEST_SECONDS):
            pending.follow_requests.remove(request)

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
                    if incoming.present is not False:
                        Chats(database).unblock(incoming.chat)
                    if turn.replies or Pending(database).receipts.in_chat(incoming.chat):
                        # The conversation has moved on, so only an alert's labels still count when typed.
                        Outbox(database).forget_buttons(incoming.chat, keeping="answer:")

    def _queue(self, turn: Turn) -> None:
        """What is said after a report follows its receipt."""
        receipts = Pending(self._database).receipts
        if turn.replies and not only_reads(turn.incoming) and (owed := receipts.in_chat(turn.incoming.chat)):
            then = [*owed[-1].content.then, *((one.text, [[*row] for row in one.buttons]) for one in turn.replies)]
            receipts.rewrite(replace(owed[-1], content=owed[-1].content.model_copy(update={"then": then})))
            return
        for message in turn.replies:
            Outbox(self._database).put(turn.incoming.chat, message, topic=turn.incoming.topic)


def _apologise(turn: Turn) -> None:
    turn.say(msg("✖ Nothing was stored."), msg("Something went wrong here. Try again, or tell the national team."))
