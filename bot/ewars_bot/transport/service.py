"""`ewars bot`: polls Telegram, and confirms an update only after its effect is on disk.

The library's own polling confirms updates as soon as it has them in memory, so a crash would lose them.
"""

import asyncio
import logging
import os
import re
import signal
import sqlite3
import time
import warnings
from collections.abc import Awaitable, Sequence
from contextlib import suppress
from typing import Any

import httpx
from filelock import FileLock, Timeout
from telegram import Bot, BotCommand
from telegram.error import BadRequest, Conflict, InvalidToken, RetryAfter, TelegramError
from telegram.request import HTTPXRequest

from ewars.alerts.wording import Wording, languages_of
from ewars.core.errors import InputError
from ewars.settings.project import Project
from ewars.store.database import Database, opened
from ewars.weather.clients.web import BAD_PROXY
from ewars_bot.handler import UpdateHandler
from ewars_bot.menu import MENU
from ewars_bot.transport.logs import start_logging
from ewars_bot.transport.sender import AT_ONCE, LONGEST_WAIT, Sender, seconds_asked
from ewars_bot.transport.updates import PRESS_SECONDS, WANTED, incoming_from, press_of

log = logging.getLogger(__name__)
TOKEN_VARIABLE = "EWARS_BOT_TOKEN"
POLL_SECONDS, TICK_SECONDS, TIMEOUT_SECONDS = 10, 10, 20
UPDATES_AT_ONCE = 100
MOST_POLLS_UNANSWERED = 30
"""A backlog is stored before it is assessed, but a flood of messages must not hold back alerts for ever."""


def run_service(project: Project) -> int:
    """Runs the bot until it is stopped, and returns the exit status."""
    token = os.environ.get(TOKEN_VARIABLE, "").strip()
    if not re.fullmatch(r"[A-Za-z0-9_:.-]+", token):
        raise InputError(
            f"Set the environment variable {TOKEN_VARIABLE} to the token that BotFather gave you, and nothing else.\n"
            "To try the bot without one, run `ewars bot --console`."
        )
    start_logging(token)
    project.state.mkdir(parents=True, exist_ok=True)
    try:
        with FileLock(project.state / "bot.lock", timeout=0), opened(project) as handling, opened(project) as senders:
            asyncio.run(_until_signalled(Service(UpdateHandler(project, handling), senders, token)))
    except Timeout:
        raise InputError(f"`ewars bot` is already running for {project.file.name}.") from None
    except KeyboardInterrupt:
        pass
    except InputError:
        raise
    except Exception:
        # Through the log, which takes the token out of the traceback.
        log.exception("The bot has stopped on an error. No report is lost if it is started again within a day.")
        return 1
    log.info("Stopped.")
    return 0


async def _until_signalled(service: "Service") -> None:
    for number in (signal.SIGINT, signal.SIGTERM):
        with suppress(NotImplementedError):  # On Windows, Ctrl+C raises KeyboardInterrupt instead.
            asyncio.get_running_loop().add_signal_handler(number, service.stop.set)
    await service.run()


def _connections(size: int) -> HTTPXRequest:
    wait = TIMEOUT_SECONDS
    try:
        return HTTPXRequest(size, read_timeout=wait, write_timeout=wait, connect_timeout=wait, pool_timeout=wait)
    except (ValueError, RuntimeError, httpx.InvalidURL):
        raise InputError(BAD_PROXY) from None


class Service:
    def __init__(self, handler: UpdateHandler, database: Database, token: str) -> None:
        """The handler works in a thread with its own connection; `database` is a second one."""
        self._handler, self._database = handler, database
        self._url = handler.project.settings.bot.api_url
        self._requests = sending, polling = _connections(2 * AT_ONCE), _connections(1)
        self._bot = Bot(token, f"{self._url}/bot", f"{self._url}/file/bot", sending, polling)
        warnings.filterwarnings("ignore", "Please use 'Bot.getUpdates'")
        self._sender = Sender(self._bot, database, lambda: handler.project)
        self._errands: set[asyncio.Task[None]] = set()
        self._offset: int | None = None
        self._ready, self._more_waiting, self._polls_behind = False, True, 0
        self._ticked = self._noted = -float("inf")
        self.stop = asyncio.Event()

    async def run(self) -> None:
        polling, sending = asyncio.create_task(self._poll()), asyncio.create_task(self._sender.run(self.stop))
        try:
            await asyncio.wait([polling, sending], return_when=asyncio.FIRST_COMPLETED)
        finally:
            self.stop.set()
            for task in (polling, *self._errands):
                task.cancel()
            results = await asyncio.gather(polling, sending, *self._errands, return_exceptions=True)
            for request in self._requests:
                await request.shutdown()
        for result in results:
            if isinstance(result, Exception):
                raise result

    async def _poll(self) -> None:
        failures = 0
        while True:
            try:
                if not self._ready:
                    await self._introduce()
                await self._poll_once()
            except InvalidToken:
                raise InputError(
                    f"{self._url} does not accept the token in {TOKEN_VARIABLE}. Check it with BotFather's /token, "
                    "and check `api_url` if you have set it."
                ) from None
            except (TelegramError, sqlite3.OperationalError) as error:
                failures += 1
                wait = (
                    seconds_asked(error)
                    if isinstance(error, RetryAfter)
                    else min(2 ** min(failures - 1, 10), LONGEST_WAIT)
                )
                log.warning("%s Trying again in %g s.", _explain(error), wait)
                # While a webhook is set, Telegram refuses every poll. Starting over removes it.
                self._ready &= not _is_webhook(error)
                await self._wait_and_keep_time(wait)
            else:
                if failures:
                    log.info("Working again.")
                failures = 0

    async def _wait_and_keep_time(self, seconds: float) -> None:
        """Reminders and escalations fall due also while no update can be fetched."""
        end = time.monotonic() + seconds
        while (left := end - time.monotonic()) > 0:
            with suppress(sqlite3.OperationalError):
                await self._tick()
            await asyncio.sleep(min(left, TICK_SECONDS))

    async def _tick(self) -> None:
        if time.monotonic() - self._ticked >= TICK_SECONDS:
            await asyncio.to_thread(self._handler.tick)
            self._ticked = time.monotonic()

    async def _introduce(self) -> None:
        me = await self._bot.get_me()
        self._database.set_fact("username", me.username or "")
        with suppress(BadRequest):
            await self._bot.delete_webhook(drop_pending_updates=False)
        self._ready = True
        self._errand(self._set_menus())
        log.info("Running as @%s.", me.username)

    async def _set_menus(self) -> None:
        project = self._handler.project
        for code in (None, *(code for code in languages_of(project) if len(code) == 2)):
            commands = [BotCommand(name, Wording(project, code).say(about)[:256]) for name, about in MENU.items()]
            await self._bot.set_my_commands(commands, language_code=code)

    async def _poll_once(self) -> None:
        wait = 0 if self._more_waiting else POLL_SECONDS
        asked = {"offset": self._offset, "limit": UPDATES_AT_ONCE, "timeout": wait, "allowed_updates": WANTED}
        updates = await self._bot.do_api_request("getUpdates", asked, read_timeout=wait + TIMEOUT_SECONDS)
        if not isinstance(updates, list):
            raise TelegramError("its reply is no list of updates")
        # The offset is dropped once it has served: after a quiet week, Telegram may number updates below it.
        self._offset = None
        self._more_waiting = len(updates) == UPDATES_AT_ONCE
        self._polls_behind = self._polls_behind + 1 if self._more_waiting else 0
        await self._handle(updates)
        numbers = [
            one["update_id"] for one in updates if isinstance(one, dict) and isinstance(one.get("update_id"), int)
        ]
        self._offset = numbers[-1] + 1 if numbers else None
        if not self._more_waiting:
            if time.monotonic() - self._noted >= TICK_SECONDS:
                await asyncio.to_thread(self._handler.note_poll, PRESS_SECONDS)
                self._noted = time.monotonic()
            await self._tick()
        self._sender.wake.set()
        if not numbers:
            # In case a server answers at once, instead of holding the poll.
            await asyncio.sleep(0.05)

    async def _handle(self, updates: Sequence[Any]) -> None:
        for press in filter(None, map(press_of, updates)):
            self._errand(self._bot.answer_callback_query(press))
        found = (incoming_from(update, self._bot.id, self._bot.username or "", time.time()) for update in updates)
        storing_first = self._polls_behind % MOST_POLLS_UNANSWERED > 0
        await asyncio.to_thread(self._handler.handle, [one for one in found if one], more_waiting=storing_first)

    def _errand(self, call: Awaitable[object]) -> None:
        """Makes a call that may fail without harm: setting the menu, or ending a button's spinner."""

        async def attempt() -> None:
            try:
                await call
            except TelegramError as error:
                log.info("Telegram did not take a minor request (%s).", error.message[:200])

        task = asyncio.create_task(attempt())
        self._errands.add(task)
        task.add_done_callback(self._errands.discard)


def _is_webhook(error: Exception) -> bool:
    return isinstance(error, Conflict) and "webhook" in error.message.lower()


def _explain(error: Exception) -> str:
    if _is_webhook(error):
        return "Somebody has set a webhook with this bot's token. It is removed. If that was not you, change the token."
    if isinstance(error, Conflict):
        return "Another program is using this bot's token, and takes reports that this one never sees. Stop it."
    if isinstance(error, sqlite3.OperationalError):
        return f"The database cannot be written ({error}). Telegram keeps the waiting reports for a day."
    return f"Telegram cannot be reached ({str(error)[:200]})."
