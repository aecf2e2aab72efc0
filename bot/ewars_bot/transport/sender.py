"""Delivers the outbox, within Telegram's limits. A message leaves the outbox only once Telegram has taken it."""

import asyncio
import logging
import sqlite3
import time
import warnings
from collections import deque
from contextlib import suppress
from datetime import timedelta

from telegram import Bot, InlineKeyboardButton, InlineKeyboardMarkup, LinkPreviewOptions
from telegram.error import BadRequest, ChatMigrated, Forbidden, RetryAfter, TelegramError

from ewars.store.chats import CONSOLE, Chats
from ewars.store.database import Database
from ewars.store.outbox import Outbox, OutgoingMessage, QueuedMessage

log = logging.getLogger(__name__)

A_SECOND, AT_ONCE = 22, 8
"""Together, Telegram's 30 a second: messages that are held up on the way arrive with the next second's."""
GROUP_GAP, CHAT_GAP, SLOW_SECONDS = 3.1, 1.05, 60
"""Telegram lets a private chat have a burst, so it is held to one message a second only after a 429."""
LOOK_SECONDS, LONGEST_WAIT = 0.5, 30
TRIES_OF_A_PICTURE = 2
_GONE = ("chat not found", "user not found", "peer_id_invalid", "rights to send", "chat_write_forbidden")


def seconds_asked(error: RetryAfter) -> float:
    with warnings.catch_warnings(action="ignore"):
        wait = error.retry_after
    return wait.total_seconds() if isinstance(wait, timedelta) else wait


class Sender:
    def __init__(self, bot: Bot, database: Database) -> None:
        self._bot, self._outbox, self._chats = bot, Outbox(database), Chats(database)
        self.wake = asyncio.Event()
        self._sent: deque[float] = deque(maxlen=A_SECOND)
        self._paused_until = 0.0
        self._not_before: dict[int, float] = {}
        self._slow_until: dict[int, float] = {}
        self._failures: dict[int, int] = {}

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
        ready = [chat for chat in self._outbox.chats() if chat != CONSOLE and self._not_before.get(chat, 0) <= now]
        results = await asyncio.gather(*map(self._deliver, ready[:AT_ONCE]), return_exceptions=True)
        for error in filter(None, results):
            raise error
        return bool(ready)

    async def _deliver(self, chat: int) -> None:
        while len(self._sent) == A_SECOND and (wait := self._sent[0] + 1 - time.monotonic()) > 0:
            await asyncio.sleep(wait)
        if time.monotonic() < self._paused_until or (waiting := self._outbox.first(chat)) is None:
            return
        self._sent.append(time.monotonic())
        try:
            await self._send(chat, waiting.message)
        except TelegramError as error:
            self._failed(waiting, error)
            return
        self._outbox.delivered(waiting, time.time())
        self._failures.pop(chat, None)
        now = time.monotonic()
        self._not_before[chat] = now + (GROUP_GAP if chat < 0 else CHAT_GAP * (now < self._slow_until.get(chat, 0)))

    async def _send(self, chat: int, message: OutgoingMessage) -> None:
        rows = [[InlineKeyboardButton(label, callback_data=action) for label, action in row] for row in message.buttons]
        buttons = InlineKeyboardMarkup(rows) if rows else None
        # A picture that keeps failing must not hold up the chat's replies and alerts: its caption goes alone.
        if message.picture and self._failures.get(chat, 0) < TRIES_OF_A_PICTURE:
            await self._bot.send_photo(chat, message.picture, message.text, reply_markup=buttons, filename="chart.png")
        else:
            no_preview = LinkPreviewOptions(is_disabled=True)
            await self._bot.send_message(chat, message.text, reply_markup=buttons, link_preview_options=no_preview)

    def _failed(self, waiting: QueuedMessage, error: TelegramError) -> None:
        chat, now = waiting.chat, time.monotonic()
        if isinstance(error, RetryAfter):
            log.warning("Telegram asks the bot to slow down for %g s.", seconds_asked(error))
            self._paused_until = max(self._paused_until, now + seconds_asked(error))
            self._slow_until[chat] = self._paused_until + SLOW_SECONDS
        elif isinstance(error, ChatMigrated):
            self._chats.move(chat, error.new_chat_id)
        elif _is_from_telegram(error) and (isinstance(error, Forbidden) or _is_gone(error)):
            log.warning("A chat cannot be reached (%s). `ewars access list` shows which.", error.message)
            self._chats.block(chat)
        elif _is_from_telegram(error) and isinstance(error, BadRequest):
            log.error("Telegram refuses a message (%s), so it is dropped.", error.message)
            self._outbox.drop(waiting)
        else:
            failures = self._failures[chat] = self._failures.get(chat, 0) + 1
            self._not_before[chat] = now + min(2 ** min(failures - 1, 10), LONGEST_WAIT)
            if failures == 1:
                log.warning("A message could not be sent (%s). It is kept, and tried again.", error.message[:200])


def _is_gone(error: TelegramError) -> bool:
    return any(text in error.message.lower() for text in _GONE)


def _is_from_telegram(error: TelegramError) -> bool:
    """A firewall's page can be a 403 too, and must not pass for everybody having blocked the bot."""
    return "Parsing the server response" not in error.message
