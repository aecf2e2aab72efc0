"""Opens `bot.sqlite`, brings it up to date, and runs transactions on it."""

import sqlite3
from collections.abc import Iterator
from contextlib import AbstractContextManager, closing, contextmanager, nullcontext, suppress
from pathlib import Path
from typing import Any

from filelock import FileLock

from ewars.core.atomic import replacing
from ewars.core.errors import InputError
from ewars.settings.identities import Identities
from ewars.settings.project import Project
from ewars.store import schema
from ewars.store.marker import DatabaseMarker
from ewars.store.stored_names import StoredNames

FILE_NAME = "bot.sqlite"
WAIT_SECONDS = 30
LAST_POLL = "polled"
"""The fact that holds when the bot last heard from Telegram."""


class Database:
    """One connection, for one thread at a time. Writers take turns, and readers wait only while one commits."""

    def __init__(self, path: Path, identities: Identities | None = None) -> None:
        """Creates the file if the project has never had one. One that it has lost is refused."""
        self.path, self._marker = path, DatabaseMarker(path)
        with explained(path):
            if not (path.exists() or self._marker.exists()):
                _create(path)
            self._marker.refuse_missing()
            self._inode = path.stat().st_ino
            self._connection = sqlite3.connect(path, WAIT_SECONDS, isolation_level=None, check_same_thread=False)
            try:
                self._prepare()
            except BaseException:
                self.close()
                raise
        self.names = StoredNames(self.rows, identities)

    def follow(self, identities: Identities | None) -> None:
        """Sets the identities of districts and diseases.

        From now on, what was stored under a former name is read under the present one.
        """
        if identities is not self.names.identities:
            self.names = StoredNames(self.rows, identities)

    def _prepare(self) -> None:
        version = self._version()
        self._marker.refuse_older(self._last_figure() if version else None)
        # SQLite before 3.51.3 can corrupt a write-ahead log that two connections write to, as the bot and a build do.
        # A file cannot leave that mode while an earlier release has it open; then the next start changes it.
        with suppress(sqlite3.OperationalError):
            self.rows("PRAGMA journal_mode = DELETE")
        # EXTRA: a report that has been acknowledged also survives a power cut.
        for pragma in ("synchronous = EXTRA", "foreign_keys = ON"):
            self.rows(f"PRAGMA {pragma}")
        if version < len(schema.MIGRATIONS):
            with self.writing():
                schema.migrate(self._connection, self._version())
        if not self._marker.exists():
            self.update_marker()

    def _last_figure(self) -> int:
        return self.value("SELECT max(id) FROM figures") or 0

    def update_marker(self) -> None:
        """Notes beside the file how many figures it holds, so that it cannot be swapped for an older one unnoticed."""
        self._marker.note(self._last_figure())

    def refuse_if_lost(self) -> None:
        """Stops a program that has had the file open while it was deleted, emptied or replaced."""
        self._marker.refuse_missing()
        if self.path.stat().st_ino != self._inode:
            raise InputError(f"{self.path} was replaced while it was in use. Start again.")

    def _version(self) -> int:
        version = self.value("PRAGMA user_version")
        if version > len(schema.MIGRATIONS):
            raise InputError(f"{self.path} was saved by a newer version of ewars. Upgrade ewars to use it.")
        return version

    def close(self) -> None:
        self._connection.close()

    def run(self, statement: str, *values: object) -> sqlite3.Cursor:
        return self._connection.execute(statement, values)

    def insert(self, statement: str, *values: object) -> int:
        """Inserts a row, and returns its id."""
        return self.run(statement, *values).lastrowid or 0

    def rows(self, query: str, *values: object) -> list[Any]:
        return self.run(query, *values).fetchall()

    def value(self, query: str, *values: object) -> Any:
        """The first column of the first row, or None."""
        return next((row[0] for row in self.rows(query, *values)), None)

    @contextmanager
    def writing(self) -> Iterator[None]:
        """A transaction, which is stored whole or not at all. Inside another such block, it is part of that one."""
        if self._connection.in_transaction:
            yield
            return
        self.run("BEGIN IMMEDIATE")
        try:
            yield
            self.run("COMMIT")
        except BaseException:
            self._connection.rollback()
            raise

    def fact(self, name: str) -> str | None:
        return self.value("SELECT value FROM facts WHERE name = ?", name)

    def set_fact(self, name: str, value: str) -> None:
        self.run("INSERT OR REPLACE INTO facts VALUES (?, ?)", name, value)

    def is_done(self, what: str) -> bool:
        return self.value("SELECT 1 FROM done WHERE what = ?", what) is not None

    def mark_done(self, what: str, now: float) -> None:
        """Records that something which must happen once has happened. Call it in the transaction that does it."""
        self.run("INSERT OR REPLACE INTO done VALUES (?, ?)", what, now)

    def mark_undone(self, what: str) -> None:
        self.run("DELETE FROM done WHERE what = ?", what)

    def forget_done(self, before: float) -> None:
        self.run("DELETE FROM done WHERE at < ?", before)


def database_path(project: Project) -> Path:
    return project.state / FILE_NAME


def uses_bot(project: Project) -> bool:
    """Whether the project has a database, or should have one. Check it before `opened`, which creates the file."""
    return database_path(project).exists() or DatabaseMarker(database_path(project)).exists()


@contextmanager
def opened(project: Project, identities: Identities | None = None) -> Iterator[Database]:
    path = database_path(project)
    with closing(Database(path, identities or project.identities())) as database, explained(path):
        yield database


def opened_if_used(project: Project, identities: Identities | None = None) -> AbstractContextManager[Database | None]:
    return opened(project, identities) if uses_bot(project) else nullcontext()


def discard(project: Project) -> None:
    """Deletes the database on purpose, so that a new one may be made."""
    DatabaseMarker(database_path(project)).forget()
    database_path(project).unlink(missing_ok=True)


def _create(path: Path) -> None:
    """The file appears whole, so an empty one is always one that was emptied."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with FileLock(path.with_name("new-database.lock")):
        if not path.exists():
            with replacing(path) as draft, closing(sqlite3.connect(draft)) as connection:
                connection.execute("BEGIN")
                schema.migrate(connection, 0)
                connection.commit()


@contextmanager
def explained(path: Path) -> Iterator[None]:
    """Turns the faults of the file or the disk, but not of our own queries, into an InputError."""
    try:
        yield
    except sqlite3.OperationalError as error:
        raise InputError(
            f"{path} cannot be used ({error}). Check that the disk has room, that you may write to this folder, "
            "and that no other program holds the file."
        ) from None
    except sqlite3.DatabaseError as error:
        if type(error) is not sqlite3.DatabaseError:
            raise
        raise InputError(
            f"{path} is damaged ({error}). Keep it, and use `ewars restore` on your last backup."
        ) from None
