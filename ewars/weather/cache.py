"""Keeps the fetched days in `weather.sqlite`. Each change is one transaction, so a crash never leaves half of it."""

import sqlite3
import zlib
from collections.abc import Collection, Iterator
from contextlib import closing, contextmanager
from pathlib import Path

import numpy as np

from ewars.core.errors import InputError
from ewars.settings.project import Project
from ewars.settings.weather import MEASURES
from ewars.weather.daily import Daily
from ewars.weather.record import FetchRecord

FORMAT = 1
_UNKNOWN = -(2**31)
_STEPS = 1000
"""Values are kept as whole thousandths."""
_SCHEMA = f"""
BEGIN IMMEDIATE;
CREATE TABLE IF NOT EXISTS records (
    origin TEXT PRIMARY KEY, supplies TEXT NOT NULL, first_day INTEGER NOT NULL, days BLOB NOT NULL
);
CREATE TABLE IF NOT EXISTS downloads (name TEXT PRIMARY KEY, good_until INTEGER NOT NULL, content BLOB NOT NULL);
CREATE TABLE IF NOT EXISTS calls (running_total REAL PRIMARY KEY, at REAL NOT NULL, calls REAL NOT NULL);
CREATE INDEX IF NOT EXISTS calls_by_time ON calls (at);
PRAGMA user_version = {FORMAT};
COMMIT;
"""
_DOWNLOADS_KEPT_DAYS = 90


def cache_path(project: Project) -> Path:
    return project.state / "weather.sqlite"


@contextmanager
def open_cache(project: Project, *, create: bool = False) -> Iterator["Cache"]:
    """Opens the cache. Without `create`, a project that has no cache gets an empty one that leaves no file."""
    path = cache_path(project)
    if create:
        path.parent.mkdir(parents=True, exist_ok=True)
    try:
        with closing(sqlite3.connect(path if create or path.exists() else ":memory:", timeout=60)) as database:
            version = database.execute("PRAGMA user_version").fetchone()[0]
            if version > FORMAT:
                raise InputError(f"{path} was saved by a newer version of ewars. Upgrade ewars to use it.")
            if version == 0:
                database.executescript(_SCHEMA)
            yield Cache(database)
    except sqlite3.OperationalError as error:
        raise InputError(f"{path} cannot be used ({error}). Check the disk and the file's permissions.") from None
    except (sqlite3.DatabaseError, zlib.error):
        raise InputError(
            f"{path} is damaged. Restore it from a backup, or delete it and run `ewars weather fetch`."
        ) from None


class Cache:
    def __init__(self, database: sqlite3.Connection) -> None:
        self._database = database

    def has_records(self) -> bool:
        return bool(self._database.execute("SELECT 1 FROM records LIMIT 1").fetchall())

    def record(self, origin: str) -> FetchRecord | None:
        for first, days in self._database.execute("SELECT first_day, days FROM records WHERE origin = ?", [origin]):
            rows = np.frombuffer(zlib.decompress(days), dtype="<i4").reshape(len(MEASURES) + 1, -1)
            values = np.where(rows[:-1] == _UNKNOWN, np.nan, rows[:-1] / _STEPS)
            return FetchRecord(Daily(first, values), rows[-1].astype(np.int64))
        return None

    def supplies(self, origin: str) -> frozenset[int]:
        """The rows of `MEASURES` that the origin still measured when it was last fetched."""
        found = self._database.execute("SELECT supplies FROM records WHERE origin = ?", [origin]).fetchall()
        return frozenset(row for row, measure in enumerate(MEASURES) if found and measure in found[0][0].split())

    def save(self, origin: str, record: FetchRecord, supplies: Collection[int]) -> None:
        values = np.nan_to_num(np.rint(record.daily.values * _STEPS), nan=_UNKNOWN)
        days = zlib.compress(np.vstack([values, record.fetched_on]).astype("<i4").tobytes(), 1)
        measures = " ".join(MEASURES[row] for row in sorted(supplies))
        with self._database:
            self._database.execute(
                "REPLACE INTO records VALUES (?, ?, ?, ?)", [origin, measures, record.daily.first, days]
            )

    def download(self, name: str, today: int | None) -> bytes | None:
        """A file that a search has kept, if it is still good `today`; without a day, however old it is."""
        query = "SELECT content FROM downloads WHERE name = ? AND good_until >= ?"
        found = self._database.execute(query, [name, today or 0]).fetchall()
        return zlib.decompress(found[0][0]) if found else None

    def keep_download(self, name: str, today: int, days: int, content: bytes) -> None:
        with self._database:
            self._database.execute("DELETE FROM downloads WHERE good_until < ?", [today - _DOWNLOADS_KEPT_DAYS])
            row = [name, today + days - 1, zlib.compress(content, 1)]
            self._database.execute("REPLACE INTO downloads VALUES (?, ?, ?)", row)

    def add_calls(self, at: float, calls: float, *, forget_before: float) -> None:
        with self._database:
            self._database.execute(
                "INSERT INTO calls SELECT coalesce(max(running_total), 0) + ?, ?, ? FROM calls", [calls, at, calls]
            )
            self._database.execute("DELETE FROM calls WHERE at < ?", [forget_before])

    def time_of_call(self, room: float) -> float | None:
        """When the request was made that, counting back from the latest, takes the calls beyond `room`."""
        total = self._database.execute("SELECT max(running_total) FROM calls").fetchall()[0][0] or 0
        query = "SELECT at, running_total - calls FROM calls WHERE running_total >= ? ORDER BY running_total LIMIT 1"
        found = self._database.execute(query, [total - room]).fetchall()
        return found[0][0] if found and found[0][1] < total - room else None
