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
            "INSERT INTO chats (id, language) VALUES (?1, ?2) ON CONFLICT (id) DO UPDATE SET language = ?2", chat, code
        )

    def note_trouble(self, chat: int, why: str) -> None:
        """Records why a message did not get through. The next one that does clears it."""
        self._database.run(
            "INSERT INTO chats (id, trouble) VALUES (?1, ?2) ON CONFLICT (id) DO UPDATE SET trouble = ?2", chat, why
        )

    def block(self, chat: int, why: str, now: float) -> None:
        with self._database.writing():
            self.note_trouble(chat, why)
            self._database.run("UPDATE chats SET blocked = 1 WHERE id = ?", chat)
            self._database.run("INSERT INTO undelivered SELECT chat, ?, ? FROM outbox WHERE chat = ?", now, why, chat)
            self._database.run("DELETE FROM outbox WHERE chat = ?", chat)

    def unblock(self, chat: int) -> None:
        self._database.run("UPDATE chats SET blocked = 0, trouble = NULL WHERE id = ? AND blocked", chat)

    def move(self, old: int, new: int) -> None:
        """Telegram gives a group a new id when it becomes a supergroup."""
        with self._database.writing():
            self._database.run("UPDATE OR REPLACE chats SET id = ? WHERE id = ?", new, old)
            for table in ("members", "outbox", "undelivered", "drafts"):
                self._database.run(f"UPDATE {table} SET chat = ? WHERE chat = ?", new, old)
