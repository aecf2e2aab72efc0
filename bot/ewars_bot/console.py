"""`ewars bot --console`: the same conversation in a terminal. What it stores is real."""

import codecs
import io
import secrets
import sys
import time
from collections.abc import Iterator

from ewars.alerts.notices import in_words
from ewars.core.atomic import replacing
from ewars.settings.project import Project
from ewars.store.database import Database, opened
from ewars.store.outbox import Outbox
from ewars.store.people import CONSOLE, People
from ewars_bot.handler import UpdateHandler
from ewars_bot.turn import Incoming

INTRODUCTION = "Type as you would in Telegram, starting with /help. To press a button, type its label. Ctrl+C ends."


def run_console(project: Project) -> None:
    with opened(project) as database:
        handler = UpdateHandler(project, database)
        handler.handle([])
        _show(handler.project, database)
        for line in _lines():
            key = f"console:{secrets.token_hex(8)}"
            handler.handle([Incoming(key, CONSOLE, CONSOLE, time.time(), key, "Console", line)])
            _show(handler.project, database)
        handler.finish_form(People(database).at(CONSOLE).person)
        _show(handler.project, database)


def _lines() -> Iterator[str]:
    """A pipe is read as UTF-8, whatever the system's code page, or as the UTF-16 that PowerShell writes."""
    if not sys.stdin.isatty():
        if isinstance(sys.stdin, io.TextIOWrapper):
            start = sys.stdin.buffer.peek(2)[:2] if isinstance(sys.stdin.buffer, io.BufferedReader) else b""
            encoding = "utf-16" if start in (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE) else "utf-8-sig"
            sys.stdin.reconfigure(encoding=encoding, errors="replace", newline=None)
        yield from filter(None, map(str.strip, sys.stdin))
        return
    print(INTRODUCTION)
    while True:
        try:
            line = input("> ").strip()
        except (EOFError, KeyboardInterrupt):
            print()
            return
        if line:
            yield line


def _show(project: Project, database: Database) -> None:
    outbox, address = Outbox(database), People(database).at(CONSOLE).address
    while waiting := outbox.first(address):
        message = in_words(waiting, project, database)
        print(message.text)
        if message.picture:
            path = project.path(f"bot-chart-{waiting.id}.png")
            with replacing(path) as draft:
                draft.write_bytes(message.picture)
            print(f"The picture is in {path}")
        for row in message.buttons:
            print("  ".join(f"[{button.label}]" for button in row))
        print(flush=True)
        outbox.delivered(waiting, message.buttons, time.time())
