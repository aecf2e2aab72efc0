"""What is known about a chat: its language, and whether it can be written to."""

from ewars.store.database import Database

CONSOLE = 0
"""The chat and the account of `ewars bot --console`. Telegram has no such id."""


class Chats:
    def __init__(self, database: Database) -> None:
        self._database = database

    def language(self, chat: int) -> str | None:
        return self._database.value("SELECT language FROM chats WHERE id = ?", chat)

    def set_language(self, chat: int, code: str) -> None:
        self._database.run(
            "INSERT INTO chats VALUES (?1, ?2, 0) ON CONFLICT (id) DO UPDATE SET language = ?2", chat, code
        )

    def block(self, chat: int) -> None:
        with self._database.writing():
            self._database.run("INSERT INTO chats VALUES (?, NULL, 1) ON CONFLICT (id) DO UPDATE SET blocked = 1", chat)
            self._database.run("DELETE FROM outbox WHERE chat = ?", chat)

    def unblock(self, chat: int) -> None:
        self._database.run("UPDATE chats SET blocked = 0 WHERE id = ? AND blocked", chat)

    def move(self, old: int, new: int) -> None:
        """Telegram gives a group a new id when it becomes a supergroup."""
        with self._database.writing():
            self._database.run("UPDATE OR REPLACE chats SET id = ? WHERE id = ?", new, old)
            for table in ("members", "outbox"):
                self._database.run(f"UPDATE {table} SET chat = ? WHERE chat = ?", new, old)
