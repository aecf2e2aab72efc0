"""Opens `bot.sqlite`, brings it up to date, and runs transactions on it."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

from ewars.errors import InputError
from ewars.project import Project
from ewars.store import schema

FILE_NAME = "bot.sqlite"
WAIT_SECONDS = 30


class Database:
    """One connection, for one thread at a time. Readers never wait; writers take turns."""

    def __init__(self, path: Path) -> None:
        self.path = path
        path.parent.mkdir(parents=True, exist_ok=True)
        with explained(path):
            self._connection = sqlite3.connect(path, WAIT_SECONDS, isolation_level=None, check_same_thread=False)
            try:
                self._prepare()
            except BaseException:
                self.close()
                raise

    def _prepare(self) -> None:
        outdated = self._version() < len(schema.MIGRATIONS)
        # FULL: a report that has been acknowledged also survives a power cut.
        for pragma in ("journal_mode = WAL", "synchronous = FULL", "foreign_keys = ON"):
            self.rows(f"PRAGMA {pragma}")
        if outdated:
            with self.writing():
                for step in schema.MIGRATIONS[self._version() :]:
                    for statement in step:
                        self.run(statement)
                self.run(f"PRAGMA user_version = {len(schema.MIGRATIONS)}")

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
        """Returns the new row's id."""
        return self.run(statement, *values).lastrowid or 0

    def rows(self, query: str, *values: object) -> list[Any]:
        return self.run(query, *values).fetchall()

    def value(self, query: str, *values: object) -> Any:
        """The first column of the first row, or None."""
        return next((row[0] for row in self.rows(query, *values)), None)

    @contextmanager
    def writing(self) -> Iterator[None]:
        """All or nothing. Inside another such block, it is part of that one."""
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
        """For what must happen once: call it in the transaction that does it."""
        self.run("INSERT OR REPLACE INTO done VALUES (?, ?)", what, now)

    def forget_done(self, before: float) -> None:
        self.run("DELETE FROM done WHERE at < ?", before)


def database_path(project: Project) -> Path:
    return project.state / FILE_NAME


def uses_bot(project: Project) -> bool:
    """Check it before `opened`, which creates the file."""
    return database_path(project).exists()


@contextmanager
def opened(project: Project) -> Iterator[Database]:
    path = database_path(project)
    with closing(Database(path)) as database, explained(path):
        yield database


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
