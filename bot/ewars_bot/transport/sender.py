"""Delivers the outbox, within Telegram's limits. A message leaves the outbox only once Telegram has taken it."""

import asyncio
import logging
import sqlite3
import time
import warnings
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from datetime import timedelta

from telegram import Bot, InlineKeyboardButton, InlineKeyboardMarkup, LinkPreviewOptions
from telegram.error import BadRequest, ChatMigrated, Forbidden, RetryAfter, TelegramError

from ewars.alerts.notices import in_words
from ewars.settings.project import Project
from ewars.store.database import Database
from ewars.store.outbox import Outbox, OutgoingMessage, QueuedMessage
from ewars.store.people import People
from ewars_bot.transport.parts import parts_of
from ewars_bot.transport.updates import CHANNEL, address_of

log = logging.getLogger(__name__)

A_SECOND, AT_ONCE = 22, 8
"""Together, Telegram's 30 a second: messages that are held up on the way arrive with the next second's."""
GROUP_GAP, CHAT_GAP, SLOW_SECONDS = 3.1, 1.05, 60
"""Telegram lets a private chat have a burst, so it is held to one message a second only after a 429."""
LOOK_SECONDS, LONGEST_WAIT = 0.5, 30
TRIES_OF_A_PICTURE = 2
CHATS_REFUSED = 3
"""When this many chats in a row are told to slow down, the limit is the whole bot's, and all chats wait."""
_NO_TOPIC = ("topic_closed", "topic_deleted", "thread not found")
_MUTED = ("rights to send", "not enough rights", "chat_write_forbidden", "chat_restricted")
_GONE = ("chat not found", "user not found", "peer_id_invalid")


def seconds_asked(error: RetryAfter) -> float:
    with warnings.catch_warnings(action="ignore"):
        wait = error.retry_after
    return wait.total_seconds() if isinstance(wait, timedelta) else wait


class Sender:
    def __init__(self, bot: Bot, database: Database, project: Callable[[], Project]) -> None:
        self._bot, self._database, self._project = bot, database, project
        self._outbox, self._people = Outbox(database), People(database)
        self.wake = asyncio.Event()
        self._sent: deque[float] = deque(maxlen=A_SECOND)
        self._paused_until = 0.0
        self._not_before: dict[int, float] = {}
        self._slow_until: dict[int, float] = {}
        self._failures: dict[int, int] = {}
        self._refused: dict[int, float] = {}
        """The chats that were told to slow down since the last delivery, and until when."""
        self._closed: dict[tuple[int, str | None], float] = {}
        """Until when each closed topic is left alone. The group's other topics go on."""

    async def run(self, stop: asyncio.Event) -> None:
        """A build queues from another process, so the outbox is looked at even when nothing wakes it."""
        while not stop.is_set():
            self.wake.clear()
            try:
                if await self._round():
                    continue
            except sqlite3.OperationalError as error:
                log.error("The outbox cannot be written (%s).", error)
                self._paused_until = time.monotonic() + LONGEST_WAIT
            with suppress(TimeoutError):
                await asyncio.wait_for(self.wake.wait(), LOOK_SECONDS)

    async def _round(self) -> bool:
        """The first message of a few chats, so that each chat's messages keep their order."""
        now = time.monotonic()
        if now < self._paused_until:
            return False
        chats = ((int(address.text), number) for number, address in self._outbox.waiting(CHANNEL).items())
        ready = [(chat, number) for chat, number in chats if self._not_before.get(chat, 0) <= now]
        results = await asyncio.gather(*(self._deliver(*one) for one in ready[:AT_ONCE]), return_exceptions=True)
        for error in filter(None, results):
            raise error
        return bool(ready)

    async def _deliver(self, chat: int, address: int) -> None:
        while len(self._sent) == A_SECOND and (wait := self._sent[0] + 1 - time.monotonic()) > 0:
            await asyncio.sleep(wait)
        if (now := time.monotonic()) < self._paused_until:
            return
        closed = [topic for (group, topic), until in self._closed.items() if group == chat and until > now]
        if (waiting := self._outbox.first(address, closed)) is None:
            self._not_before[chat] = now + LOOK_SECONDS
            return
        try:
            message = in_words(waiting, self._project(), self._database)
        except sqlite3.OperationalError:
            raise
        except Exception:
            log.exception("A message cannot be put into words, so it is dropped.")
            self._outbox.give_up(waiting, "it could not be worded", time.time())
            return
        parts = parts_of(message)[waiting.parts_sent :]
        self._sent.append(now)
        try:
            for part in parts[:1]:
                await self._send_to_topic(chat, waiting.thread, part)
        except TelegramError as error:
            self._failed(chat, waiting, error)
            return
        if parts[1:]:
            self._outbox.part_delivered(waiting)
        else:
            self._outbox.delivered(waiting, message.buttons, time.time())
        self._failures.pop(chat, None)
        self._refused.clear()
        now = time.monotonic()
        self._not_before[chat] = now + (GROUP_GAP if chat < 0 else CHAT_GAP * (now < self._slow_until.get(chat, 0)))

    async def _send_to_topic(self, chat: int, topic: str | None, message: OutgoingMessage) -> None:
        """What a closed or deleted topic refuses goes to the group's general one."""
        try:
            await self._send(chat, None if topic is None else int(topic), message)
        except BadRequest as error:
            if topic is None or not _says(error, _NO_TOPIC):
                raise
            await self._send(chat, None, message)

    async def _send(self, chat: int, topic: int | None, message: OutgoingMessage) -> None:
        rows = [[InlineKeyboardButton(label, callback_data=action) for label, action in row] for row in message.buttons]
        buttons = InlineKeyboardMarkup(rows) if rows else None
        # A picture that keeps failing must not hold up the chat's replies and alerts: its caption goes alone.
        if message.picture and self._failures.get(chat, 0) < TRIES_OF_A_PICTURE:
            await self._bot.send_photo(
                chat, message.picture, message.text, message_thread_id=topic, reply_markup=buttons, filename="chart.png"
            )
        else:
            no_preview = LinkPreviewOptions(is_disabled=True)
            await self._bot.send_message(
                chat, message.text, message_thread_id=topic, reply_markup=buttons, link_preview_options=no_preview
            )

    def _failed(self, chat: int, waiting: QueuedMessage, error: TelegramError) -> None:
        now = time.monotonic()
        if isinstance(error, RetryAfter):
            log.warning("Telegram asks the bot to slow down for %g s.", seconds_asked(error))
            until = self._not_before[chat] = now + seconds_asked(error)
            self._slow_until[chat], self._refused[chat] = until + SLOW_SECONDS, until
            self._refused = {other: end for other, end in self._refused.items() if end > now}
            if len(self._refused) >= CHATS_REFUSED:
                self._paused_until = min(self._refused.values())
        elif isinstance(error, ChatMigrated):
            self._people.move(address_of(chat), address_of(error.new_chat_id))
        elif _says(error, _NO_TOPIC):
            if (chat, waiting.thread) not in self._closed:
                log.warning("A group's topic is closed. Its messages are kept. `ewars access list` shows which.")
            self._closed[chat, waiting.thread], self._not_before[chat] = now + LONGEST_WAIT, now + GROUP_GAP
            self._people.note_trouble(waiting.to.address, "its topic is closed")
        elif _is_from_telegram(error) and _says(error, _MUTED):
            # No update says when the rights return, so only trying again finds out.
            if chat not in self._failures:
                log.warning("A group has muted the bot. Its messages are kept. `ewars access list` shows which.")
            self._failures[chat], self._not_before[chat] = self._failures.get(chat, 0) + 1, now + LONGEST_WAIT
            self._people.note_trouble(waiting.to.address, "it has muted the bot")
        elif _is_from_telegram(error) and (isinstance(error, Forbidden) or _says(error, _GONE)):
            log.warning("A chat cannot be reached (%s). `ewars access list` shows which.", error.message)
            self._outbox.give_up_address(waiting.to.address, error.message[:200], time.time())
        elif _is_from_telegram(error) and isinstance(error, BadRequest):
            log.error("Telegram refuses a message (%s), so it is dropped.", error.message)
            self._outbox.give_up(waiting, error.message[:200], time.time())
        else:
            failures = self._failures[chat] = self._failures.get(chat, 0) + 1
            self._not_before[chat] = now + min(2 ** min(failures - 1, 10), LONGEST_WAIT)
            if failures == 1:
                log.warning("A message could not be sent (%s). It is kept, and tried again.", error.message[:200])


def _says(error: TelegramError, texts: tuple[str, ...]) -> bool:
    return any(text in error.message.lower() for text in texts)


def _is_from_telegram(error: TelegramError) -> bool:
    """A firewall's page can be a 403 too, and must not pass for everybody having blocked the bot."""
    return "Parsing the server response" not in error.message
