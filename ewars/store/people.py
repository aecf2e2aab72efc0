"""The people that the bot knows, and the addresses at which each is reached. A group counts as one person."""

from typing import NamedTuple

from ewars.store.database import Database


class Address(NamedTuple):
    channel: str
    text: str
    """Only the channel knows what it means. For Telegram it is the id of a chat."""


CONSOLE = Address("console", "0")
"""The address of `ewars bot --console`."""


class Contact(NamedTuple):
    """An address, and whose it is, by their numbers in the database."""

    person: int
    address: int


class People:
    def __init__(self, database: Database) -> None:
        self._database = database

    def at(self, address: Address) -> Contact:
        """An address that has not been seen before is a new person's."""
        if known := self._find(address):
            return known
        with self._database.writing():
            # Reports from nobody, such as the centre's decisions, have numbers below zero.
            number = (self._database.value("SELECT max(id) FROM people WHERE id > 0") or 0) + 1
            person = self._database.insert("INSERT INTO people (id) VALUES (?)", number)
            return self.add_address(person, address)

    def _find(self, address: Address) -> Contact | None:
        rows = self._database.rows("SELECT person, id FROM addresses WHERE channel = ? AND text = ?", *address)
        return Contact(*rows[0]) if rows else None

    def add_address(self, person: int, address: Address) -> Contact:
        statement = "INSERT INTO addresses (person, channel, text) VALUES (?, ?, ?)"
        return Contact(person, self._database.insert(statement, person, *address))

    def contact(self, person: int) -> Contact:
        """Messages that nobody asked for go to the person's first address that is not blocked."""
        query = "SELECT id FROM addresses WHERE person = ? ORDER BY blocked, id"
        return Contact(person, self._database.value(query, person))

    def language(self, person: int) -> str | None:
        return self._database.value("SELECT language FROM people WHERE id = ?", person)

    def set_language(self, person: int, code: str) -> None:
        self._database.run("UPDATE people SET language = ? WHERE id = ?", code, person)

    def note_trouble(self, address: int, why: str) -> None:
        """Records why a message did not get through. The next one that does clears it."""
        self._database.run("UPDATE addresses SET trouble = ? WHERE id = ?", why, address)

    def block(self, address: int, why: str) -> None:
        self._database.run("UPDATE addresses SET blocked = 1, trouble = ? WHERE id = ?", why, address)

    def unblock(self, contact: Contact) -> None:
        """Like a newcomer, the person will hear what stands, and not what came and went meanwhile."""
        statement = "UPDATE addresses SET blocked = 0, trouble = NULL WHERE id = ? AND blocked"
        if self._database.run(statement, contact.address).rowcount:
            statement = "DELETE FROM briefed WHERE member IN (SELECT id FROM members WHERE person = ?)"
            self._database.run(statement, contact.person)

    def move(self, old: Address, new: Address) -> None:
        """A channel has renamed an address. What has already happened under the new name is joined to it."""
        database = self._database
        with database.writing():
            if old == new or not (kept := self._find(old)):
                return
            if early := self._find(new):
                for table in ("members", "drafts", "ledger"):
                    database.run(f"UPDATE {table} SET person = ? WHERE person = ?", kept.person, early.person)
                for table in ("outbox", "undelivered"):
                    database.run(f"UPDATE {table} SET address = ? WHERE address = ?", kept.address, early.address)
                database.run("DELETE FROM addresses WHERE id = ?", early.address)
            database.run("UPDATE addresses SET text = ? WHERE id = ?", new.text, kept.address)
