"""Messages that wait to be sent. One is queued in the transaction that gives rise to it, and leaves once delivered."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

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
    ) -> None:
        """It is dropped if `member` is revoked first. A `routine` one lets other chats' replies and alerts pass."""
        parts = split(message.text, LONGEST_CAPTION if message.picture else LONGEST_TEXT)
        for at, part in enumerate(parts, start=1):
            buttons = json.dumps(message.buttons if at == len(parts) else ())
            values = (chat, part, buttons, message.picture if at == 1 else None, routine, member, alert)
            self._database.run("INSERT INTO outbox VALUES (NULL, ?, ?, ?, ?, ?, ?, ?)", *values)

    def chats(self) -> list[int]:
        """The chats with something waiting, the most pressing first."""
        rows = self._database.rows(
            "SELECT chat FROM outbox GROUP BY chat ORDER BY min(alert IS NULL), min(routine), min(id)"
        )
        return [chat for (chat,) in rows]

    def first(self, chat: int) -> QueuedMessage | None:
        query = "SELECT id, text, buttons, picture FROM outbox WHERE chat = ? ORDER BY id LIMIT 1"
        for number, text, buttons, picture in self._database.rows(query, chat):
            rows = [[Button(*button) for button in row] for row in json.loads(buttons)]
            return QueuedMessage(number, chat, OutgoingMessage(text, rows, picture))
        return None

    def delivered(self, waiting: QueuedMessage, now: float) -> None:
        with self._database.writing():
            self._database.run(
                "UPDATE alerts SET delivered_at = ? "
                "WHERE delivered_at IS NULL AND id = (SELECT alert FROM outbox WHERE id = ?)",
                *(now, waiting.id),
            )
            self.drop(waiting)

    def drop(self, waiting: QueuedMessage) -> None:
        self._database.run("DELETE FROM outbox WHERE id = ?", waiting.id)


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
