"""The files' part of the record: their counts of each recent week, as often as those were seen to change.

The JSON of the counts is part of the file's format.
"""

import hashlib
import json
from collections.abc import Mapping
from typing import NamedTuple, TypeAlias

from ewars.core.weeks import Week
from ewars.settings.project import Project
from ewars.store.database import Database


class Filed(NamedTuple):
    """One district's week."""

    cases: float | None
    deaths: float | None
    incomplete: bool
    notified: float | None
    """The cases of a line list that were reported in the week."""
    level: str | None
    """The key of the level that the count gave, unless a report to the bot had replaced it."""


Filing: TypeAlias = Mapping[str, Filed]
"""One disease and week, by district."""


class Filings:
    def __init__(self, database: Database, project: Project) -> None:
        self._database, self._calendar, self._recipe = database, project.calendar, _recipe(project)

    def mark(self) -> int:
        """Rises with every filing."""
        return self._database.value("SELECT max(id) FROM filings") or 0

    def latest(self, first_week: int) -> dict[tuple[str, int], Filing]:
        """By disease and week. What was read under other settings of the sources is left out: it may be misread."""
        first = self._calendar.week(first_week)
        rows = self._database.rows(
            "SELECT disease, year, week, counts FROM filings WHERE id IN (SELECT max(id) FROM filings "
            "WHERE recipe = ? AND (year, week) >= (?, ?) GROUP BY disease, year, week) ORDER BY id",
            *(self._recipe, first.year, first.week),
        )
        return {
            (self._database.names.disease(disease), self._calendar.index(Week(year, week))): {
                code: Filed(*own) for code, own in json.loads(counts).items()
            }
            for disease, year, week, counts in rows
        }

    def add(self, disease: str, week: int, filing: Filing, now: float) -> None:
        name, counts = self._calendar.week(week), json.dumps(filing, ensure_ascii=False, separators=(",", ":"))
        values = (now, self._recipe, disease, name.year, name.week, counts)
        self._database.run("INSERT INTO filings VALUES (NULL, ?, ?, ?, ?, ?, ?)", *values)

    def forget_before(self, week: int) -> None:
        name = self._calendar.week(week)
        self._database.run("DELETE FROM filings WHERE (year, week) < (?, ?)", name.year, name.week)


def _recipe(project: Project) -> str:
    """Stands for how the files are read. It does not depend on their names, which may change with each export."""
    sources = [
        source.model_dump(mode="json", exclude_unset=True, exclude={"file"}) for source in project.settings.sources
    ]
    return hashlib.sha256(json.dumps([project.calendar.name, sources], sort_keys=True).encode()).hexdigest()[:16]
