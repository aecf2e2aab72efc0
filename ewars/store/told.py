"""The figures that people have been told of apart from a level, such as a week's deaths."""

from ast import literal_eval
from typing import Literal, TypeAlias

from ewars.core.timeline import LATE_WEEKS
from ewars.core.weeks import Week
from ewars.store.database import Database

KEEP_SECONDS = (LATE_WEEKS + 2) * 7 * 86400
"""The records must outlast the time in which their week is news, from its first day on."""
Figures: TypeAlias = tuple[int | None, ...]


class Told:
    """Those of one kind, disease and district, under whatever names they were stored."""

    def __init__(self, database: Database, kind: Literal["deaths", "dispute"], disease: str, district: str) -> None:
        self._database, self._kind, self._disease, self._district = database, kind, disease, district

    def of(self, week: Week) -> list[Figures]:
        return [figures for at, figures in self._stored().values() if at == str(week)]

    def weeks(self) -> set[str]:
        return {week for week, _ in self._stored().values()}

    def add(self, week: Week, figures: Figures, now: float) -> None:
        self._database.mark_done(f"{self._kind} {(self._disease, self._district, str(week), *figures)!r}", now)

    def forget(self, week: Week) -> None:
        for task, (at, _) in self._stored().items():
            if at == str(week):
                self._database.mark_undone(task)

    def _stored(self) -> dict[str, tuple[str, Figures]]:
        names, found = self._database.names, {}
        for name in names.of_whole(self._district):
            query = "SELECT what FROM done WHERE what GLOB ? AND instr(what, ?)"
            for (task,) in self._database.rows(query, f"{self._kind} (*", repr(name)):
                disease, district, week, *figures = literal_eval(task.partition(" ")[2])
                if (names.disease(disease), district) == (self._disease, name):
                    found[task] = week, tuple(figures)
        return found
