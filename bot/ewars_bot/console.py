"""`ewars bot --console`: the same conversation in a terminal. What it stores is real."""

import codecs
import io
import secrets
import sys
import time
from collections.abc import Iterator

from ewars.core.atomic import replacing
from ewars.settings.project import Project
from ewars.store.chats import CONSOLE
from ewars.store.database import opened
from ewars.store.outbox import Button, Outbox
from ewars_bot.handler import UpdateHandler
from ewars_bot.reading.tokens import name_of
from ewars_bot.turn import Incoming

INTRODUCTION = "Type as you would in Telegram, starting with /help. To press a button, type its label. Ctrl+C ends."


def run_console(project: Project) -> None:
    with opened(project) as database:
        handler, screen = UpdateHandler(project, database), _Screen(project, Outbox(database))
        handler.handle([])
        screen.show()
        for line in _lines():
            key = f"console:{secrets.token_hex(8)}"
            action = screen.buttons.get(name_of(line))
            handler.handle(
                [Incoming(key, CONSOLE, CONSOLE, time.time(), key, "Console", "" if action else line, action=action)]
            )
            screen.show()
        handler.finish_form(CONSOLE)
        screen.show()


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


class _Screen:
    def __init__(self, project: Project, outbox: Outbox) -> None:
        self._project, self._outbox = project, outbox
        self.buttons: dict[tuple[str, ...], str] = {}
        """The buttons of the latest replies, by label."""

    def show(self) -> None:
        shown: list[Button] = []
        while waiting := self._outbox.first(CONSOLE):
            message = waiting.message
            print(message.text)
            if message.picture:
                path = self._project.path(f"bot-chart-{waiting.id}.png")
                with replacing(path) as draft:
                    draft.write_bytes(message.picture)
                print(f"The picture is in {path}")
            for row in message.buttons:
                print("  ".join(f"[{button.label}]" for button in row))
                shown += row
            print(flush=True)
            self._outbox.delivered(waiting, time.time())
        answers = {label: action for label, action in self.buttons.items() if action.startswith("answer:")}
        self.buttons = answers | {name_of(button.label): button.action for button in shown}
        # A typed 0 is an answer in itself.
        self.buttons.pop(("0",), None)
