"""Messages that wait to be sent. One is queued in the transaction that gives rise to it, and leaves once delivered."""

import json
import time
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ewars.store.chats import CONSOLE, Chats
from ewars.store.database import Database

LONGEST_TEXT, LONGEST_CAPTION = 4096, 1024


class Button(NamedTuple):
    label: str
    action: str
    """What comes back when it is pressed: at most 64 bytes."""


@dataclass(frozen=True)
class OutgoingMessage:
    """Plain text: Telegram is never asked to read markup, so no name can be taken for any."""

    text: str
    buttons: Sequence[Sequence[Button]] = ()
    picture: bytes | None = None


@dataclass(frozen=True)
class QueuedMessage:
    id: int
    chat: int
    message: OutgoingMessage
    topic: int | None = None


class Outbox:
    def __init__(self, database: Database) -> None:
        self._database = database

    def put(
        self,
        chat: int,
        message: OutgoingMessage,
        *,
        member: int | None = None,
        alert: int | None = None,
        routine: bool = False,
        topic: int | None = None,
    ) -> None:
        """It is dropped if `member` is revoked first. A `routine` one lets other chats' replies and alerts pass."""
        parts = split(message.text, LONGEST_CAPTION if message.picture else LONGEST_TEXT)
        for at, part in enumerate(parts, start=1):
            buttons = json.dumps(message.buttons if at == len(parts) else ())
            values = (chat, part, buttons, message.picture if at == 1 else None, routine, member, alert)
            self._database.run(
                "INSERT INTO outbox VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?, ?)", *values, topic, time.time()
            )

    def chats(self) -> list[int]:
        """The chats with something waiting, the most pressing first."""
        rows = self._database.rows(
            "SELECT chat FROM outbox GROUP BY chat ORDER BY min(alert IS NULL), min(routine), min(id)"
        )
        return [chat for (chat,) in rows]

    def first(self, chat: int, closed: Collection[int | None] = ()) -> QueuedMessage | None:
        """The chat's oldest message that is not for one of the `closed` topics."""
        query = f"""SELECT id, text, buttons, picture, topic FROM outbox
            WHERE chat = ? {"AND topic IS NOT ? " * len(closed)} ORDER BY id LIMIT 1"""
        for number, text, buttons, picture, topic in self._database.rows(query, chat, *closed):
            rows = [[Button(*button) for button in row] for row in json.loads(buttons)]
            return QueuedMessage(number, chat, OutgoingMessage(text, rows, picture), topic)
        return None

    def delivered(self, waiting: QueuedMessage, now: float) -> None:
        with self._database.writing():
            self._database.run(
                "UPDATE alerts SET delivered_at = ? "
                "WHERE delivered_at IS NULL AND id = (SELECT alert FROM outbox WHERE id = ?)",
                *(now, waiting.id),
            )
            self._database.run("UPDATE chats SET trouble = NULL WHERE id = ? AND NOT blocked", waiting.chat)
            for button in (button for row in waiting.message.buttons for button in row):
                self._database.run("INSERT OR REPLACE INTO buttons VALUES (?, ?, ?)", waiting.chat, *button)
            self._database.run("DELETE FROM outbox WHERE id = ?", waiting.id)

    def give_up(self, waiting: QueuedMessage, why: str, now: float) -> None:
        with self._database.writing():
            Chats(self._database).note_trouble(waiting.chat, why)
            self._database.run("INSERT INTO undelivered VALUES (?, ?, ?)", waiting.chat, now, why)
            self._database.run("DELETE FROM outbox WHERE id = ?", waiting.id)

    def buttons_shown(self, chat: int) -> list[Button]:
        """The latest button with each label that the chat has been sent, the newest first."""
        rows = self._database.rows("SELECT label, action FROM buttons WHERE chat = ? ORDER BY rowid DESC", chat)
        return [Button(*row) for row in rows]

    def forget_buttons(self, chat: int, keeping: str) -> None:
        """Those whose action starts with `keeping` stay."""
        self._database.run("DELETE FROM buttons WHERE chat = ? AND instr(action, ?) != 1", chat, keeping)

    def backlog(self) -> tuple[int, float | None]:
        """How many messages wait for Telegram, and since when the oldest has."""
        return self._database.rows("SELECT count(*), min(queued_at) FROM outbox WHERE chat != ?", CONSOLE)[0]

    def undelivered(self, since: float) -> dict[int, int]:
        """How many messages to each chat were given up."""
        return dict(self._database.rows("SELECT chat, count(*) FROM undelivered WHERE at >= ? GROUP BY chat", since))


def split(text: str, longest: int) -> list[str]:
    """Parts that fit, counted in UTF-16 as Telegram counts, and cut between lines or else words where possible."""
    parts = []
    while text := text.strip():
        head = text.encode("utf-16-le", "replace")[: 2 * longest].decode("utf-16-le", "ignore")
        if len(head) < len(text):
            cuts = (head.rfind(gap) for gap in ("\n\n", "\n", " "))
            head = head[: next((cut for cut in cuts if cut > len(head) // 2), len(head))]
        parts.append(head.rstrip())
        text = text[len(head) :]
    return parts
