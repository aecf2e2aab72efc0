"""Takes a text out of any SQLite file: every cell of every table, and then the pages that no row uses any more."""

import json
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from ewars.app.redact.text import Unwanted
from ewars.core.errors import InputError
from ewars.core.table import UNPLACED

_WAIT_SECONDS = 30
_PLACE_COLUMNS = ("district", "place")


def is_database(path: Path) -> bool:
    with path.open("rb") as file:
        return file.read(16) == b"SQLite format 3\0"


@contextmanager
def _opened(path: Path) -> Iterator[sqlite3.Connection]:
    try:
        with closing(sqlite3.connect(path, timeout=_WAIT_SECONDS, isolation_level=None)) as connection:
            yield connection
    except sqlite3.Error as error:
        raise InputError(f"{path}: {error}. Stop the bot, and run the same command again.") from None


def _quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def _tables(connection: sqlite3.Connection) -> Iterator[tuple[str, list[tuple[str, str, int]]]]:
    """Each table, with each column's name, its type and whether it must be filled."""
    query = "SELECT name FROM sqlite_master WHERE type = 'table' AND substr(name, 1, 7) != 'sqlite_'"
    for (table,) in connection.execute(query).fetchall():
        columns = connection.execute('SELECT name, upper(type), "notnull" FROM pragma_table_info(?)', [table])
        yield _quoted(table), columns.fetchall()


def places_in(path: Path) -> set[str]:
    with _opened(path) as connection:
        queries = [
            f"SELECT DISTINCT {name} FROM {table} WHERE typeof({name}) = 'text'"
            for table, columns in _tables(connection)
            for name, _, _ in columns
            if name in _PLACE_COLUMNS
        ]
        return {place for query in queries for (place,) in connection.execute(query)}


def redact_database(path: Path, unwanted: Unwanted) -> int:
    """Returns how many cells held the text. What was filed under such a place is then of unknown district."""

    def cleaned(cell: str | bytes | float | None) -> str | bytes | float | None:
        if not isinstance(cell, str) or not unwanted.is_in(cell):
            return cell
        try:
            content = json.loads(cell) if cell.startswith(("[", "{", '"')) else None
        except (ValueError, RecursionError):
            content = None
        if content is None:
            return UNPLACED if cell in unwanted.places else unwanted.removed_from(cell)
        own = unwanted.removed_from_json(content, lambda _: UNPLACED)
        return cell if own == content else json.dumps(own, ensure_ascii=False)

    changed = 0
    with _opened(path) as connection:
        connection.create_function("cleaned", 1, cleaned, deterministic=True)
        connection.execute("PRAGMA secure_delete = ON")
        connection.execute("BEGIN IMMEDIATE")
        # Triggers keep some tables from ever being changed. Nobody else sees them gone, inside the transaction.
        triggers = connection.execute("SELECT name, sql FROM sqlite_master WHERE type = 'trigger'").fetchall()
        for name, _ in triggers:
            connection.execute(f"DROP TRIGGER {_quoted(name)}")
        for table, columns in _tables(connection):
            pictures = [_quoted(name) for name, kind, required in columns if kind == "BLOB" and not required]
            for column in (_quoted(name) for name, _, _ in columns):
                holds = f"typeof({column}) = 'text' AND cleaned({column}) != {column}"
                changes = ", ".join(
                    [f"{column} = cleaned({column})", *(f"{own} = NULL" for own in pictures if own != column)]
                )
                changed += connection.execute(f"UPDATE OR IGNORE {table} SET {changes} WHERE {holds}").rowcount
                # Such a row would have had the key of another.
                changed += connection.execute(f"DELETE FROM {table} WHERE {holds}").rowcount
        for _, statement in triggers:
            connection.execute(statement)
        connection.execute("COMMIT")
        connection.execute("VACUUM")
        if connection.execute("PRAGMA wal_checkpoint(TRUNCATE)").fetchone()[0]:
            raise sqlite3.OperationalError("its log is in use")
    return changed
