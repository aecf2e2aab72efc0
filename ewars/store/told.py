"""The figures that people have been told of apart from a level, such as a week's deaths."""

from ast import literal_eval
from functools import lru_cache
from typing import Any, Literal

from ewars.core.timeline import LATE_WEEKS
from ewars.core.weeks import Week
from ewars.store.database import Database

KEEP_SECONDS = (LATE_WEEKS + 2) * 7 * 86400
"""The records must outlast the time in which their week is news, from its first day on."""


class Told:
    """Those of one kind, disease, district and week, under whatever names they were stored."""

    def __init__(
        self, database: Database, kind: Literal["deaths", "dispute"], disease: str, district: str, week: Week
    ) -> None:
        self._database, self._kind, self._subject = database, kind, (disease, district, str(week))

    def has(self, *figures: int | None) -> bool:
        return self._database.is_done(self._task(figures)) or figures in self._stored().values()

    def add(self, *figures: int | None, now: float) -> None:
        self._database.mark_done(self._task(figures), now)

    def forget(self) -> None:
        for task in self._stored():
            self._database.mark_undone(task)

    def _task(self, figures: tuple[int | None, ...]) -> str:
        return f"{self._kind} {(*self._subject, *figures)!r}"

    def _stored(self) -> dict[str, tuple[int | None, ...]]:
        names, found = self._database.names, {}
        query = "SELECT what FROM done WHERE what GLOB ? AND instr(what, ?)"
        for (task,) in self._database.rows(query, f"{self._kind} (*", self._subject[2]):
            disease, district, week, *figures = _fields(task)
            if (names.disease(disease), names.whole(district), week) == self._subject:
                found[task] = tuple(figures)
        return found


@lru_cache(maxsize=4096)
def _fields(task: str) -> Any:
    return literal_eval(task.partition(" ")[2])
