"""Messages that wait to be sent. One is queued in the transaction that gives rise to it, and leaves once delivered."""

import json
import time
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ewars.store.database import Database
from ewars.store.people import CONSOLE, Address, Contact, People


class Button(NamedTuple):
    """An answer that is on offer. It can be given by pressing, where a channel allows that, or by typing the label."""

    label: str
    action: str
    """What comes back when it is chosen: at most 64 bytes."""


@dataclass(frozen=True)
class OutgoingMessage:
    """Plain text: no channel is asked to read markup, so no name can be taken for any."""

    text: str
    buttons: Sequence[Sequence[Button]] = ()
    picture: bytes | None = None


@dataclass(frozen=True)
class PackedNotice:
    """A change that is put into words only when it is sent; see `alerts/notices.py`."""

    content: str


@dataclass(frozen=True)
class QueuedMessage:
    id: int
    to: Contact
    message: OutgoingMessage | PackedNotice
    thread: str | None
    parts_sent: int
    """How far a channel that has to split it has got."""


class Outbox:
    def __init__(self, database: Database) -> None:
        self._database = database

    def put(
        self,
        address: int,
        message: OutgoingMessage | PackedNotice,
        *,
        member: int | None = None,
        alert: int | None = None,
        routine: bool = False,
        thread: str | None = None,
    ) -> int:
        """It is dropped if `member` is revoked first. A `routine` one lets other people's replies and alerts pass."""
        notice, worded = (
            (message.content, OutgoingMessage("")) if isinstance(message, PackedNotice) else (None, message)
        )
        return self._database.insert(
            "INSERT INTO outbox (address, text, buttons, picture, notice, routine, member, alert, thread, queued_at) "
            "VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
            *(address, worded.text, json.dumps(worded.buttons), worded.picture, notice),
            *(routine, member, alert, thread, time.time()),
        )

    def waiting(self, channel: str) -> dict[int, Address]:
        """The channel's addresses that have something waiting, the most pressing first."""
        rows = self._database.rows(
            "SELECT address, addresses.text FROM outbox JOIN addresses ON addresses.id = address WHERE channel = ? "
            "GROUP BY address ORDER BY min(alert IS NULL), min(routine), min(outbox.id)",
            channel,
        )
        return {number: Address(channel, text) for number, text in rows}

    def first(self, address: int, closed: Collection[str | None] = ()) -> QueuedMessage | None:
        """The oldest message to the address that is not for one of the `closed` threads."""
        query = f"""SELECT outbox.id, person, outbox.text, buttons, picture, notice, CAST(thread AS TEXT), parts_sent
            FROM outbox JOIN addresses ON addresses.id = address
            WHERE address = ? {"AND thread IS NOT ? " * len(closed)} ORDER BY outbox.id LIMIT 1"""
        for number, person, text, buttons, picture, notice, thread, sent in self._database.rows(
            query, address, *closed
        ):
            rows = [[Button(*button) for button in row] for row in json.loads(buttons)]
            message = PackedNotice(notice) if notice else OutgoingMessage(text, rows, picture)
            return QueuedMessage(number, Contact(person, address), message, thread, sent)
        return None

    def part_delivered(self, waiting: QueuedMessage) -> None:
        self._database.run("UPDATE outbox SET parts_sent = parts_sent + 1 WHERE id = ?", waiting.id)

    def delivered(self, waiting: QueuedMessage, buttons: Sequence[Sequence[Button]], now: float) -> None:
        with self._database.writing():
            self._database.run(
                "UPDATE alerts SET delivered_at = ? "
                "WHERE delivered_at IS NULL AND id = (SELECT alert FROM outbox WHERE id = ?)",
                *(now, waiting.id),
            )
            self._database.run("UPDATE addresses SET trouble = NULL WHERE id = ? AND NOT blocked", waiting.to.address)
            for button in (button for row in buttons for button in row):
                self._database.run("INSERT OR REPLACE INTO buttons VALUES (?, ?, ?)", waiting.to.person, *button)
            self._database.run("DELETE FROM outbox WHERE id = ?", waiting.id)

    def give_up(self, waiting: QueuedMessage, why: str, now: float) -> None:
        """Drops a message that its channel will never take."""
        with self._database.writing():
            People(self._database).note_trouble(waiting.to.address, why)
            self._database.run("INSERT INTO undelivered VALUES (?, ?, ?)", waiting.to.address, now, why)
            self._database.run("DELETE FROM outbox WHERE id = ?", waiting.id)

    def give_up_address(self, address: int, why: str, now: float) -> None:
        """Blocks an address that takes no messages. What was waiting for it is struck from the ledger, as untold."""
        database = self._database
        with database.writing():
            People(database).block(address, why)
            database.run("DELETE FROM ledger WHERE message IN (SELECT id FROM outbox WHERE address = ?)", address)
            database.run(
                "INSERT INTO undelivered SELECT address, ?, ? FROM outbox WHERE address = ?", now, why, address
            )
            database.run("DELETE FROM outbox WHERE address = ?", address)

    def buttons_shown(self, person: int) -> list[Button]:
        """The latest button with each label that the person has been sent, the newest first."""
        rows = self._database.rows("SELECT label, action FROM buttons WHERE person = ? ORDER BY rowid DESC", person)
        return [Button(*row) for row in rows]

    def forget_buttons(self, person: int, keeping: str) -> None:
        """Those whose action starts with `keeping` stay."""
        self._database.run("DELETE FROM buttons WHERE person = ? AND instr(action, ?) != 1", person, keeping)

    def backlog(self) -> tuple[int, float | None]:
        """How many messages wait, but for the console's, and since when the oldest has."""
        query = (
            "SELECT count(*), min(queued_at) FROM outbox JOIN addresses ON addresses.id = address WHERE channel != ?"
        )
        return self._database.rows(query, CONSOLE.channel)[0]

    def undelivered(self, since: float) -> dict[int, int]:
        """How many messages to each address were given up."""
        query = "SELECT address, count(*) FROM undelivered WHERE at >= ? GROUP BY address"
        return dict(self._database.rows(query, since))
