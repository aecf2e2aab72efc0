"""What districts have reported. Nothing is changed or deleted: a correction is one more row."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any, Literal, NamedTuple, TypeAlias

from ewars.store.database import Database
from ewars.weeks import Calendar, CalendarName, Week

Kind: TypeAlias = Literal["cases", "indicator", "population"]


class Item(NamedTuple):
    """What a number measures. An indicator or a population holds for all the district's diseases."""

    kind: Kind
    name: str = ""
    """The disease's key, or the indicator's column."""


POPULATION = Item("population")
SIMULATED = "simulated"
"""The origin of the demo's reports. They show when counts arrived, but never outrank the files, which people edit."""


class Figure(NamedTuple):
    district: str
    week: int
    item: Item
    value: float | None
    """None takes back what the same message said before it was edited."""
    origin: str
    """The message in which it was typed."""

    @property
    def subject(self) -> tuple[str, int, Item]:
        return self.district, self.week, self.item


@dataclass(frozen=True)
class Version:
    figure: Figure
    sent_at: float


_COLUMNS = "district, calendar, year, week, kind, name, value, origin"
_NOT_TAKEN_BACK = """value IS NOT NULL AND NOT EXISTS (
    SELECT 1 FROM figures later INDEXED BY figures_by_origin
    WHERE later.origin = f.origin AND later.id > f.id AND later.value IS NULL
    AND (later.district, later.year, later.week, later.kind, later.name)
        = (f.district, f.year, f.week, f.kind, f.name))"""


class Reports:
    def __init__(self, database: Database, calendar: Calendar) -> None:
        self._database, self._calendar = database, calendar

    def add(self, figures: Iterable[Figure], account: int, text: str, sent_at: float, now: float) -> None:
        database = self._database
        with database.writing():
            report = database.insert("INSERT INTO reports VALUES (NULL, ?, ?, ?, ?)", account, sent_at, now, text)
            for figure in figures:
                week = self._calendar.week(figure.week)
                place = (figure.district, self._calendar.name, week.year, week.week)
                database.run(
                    f"INSERT INTO figures (report, {_COLUMNS}) VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)",
                    *(report, *place, *figure.item, figure.value, figure.origin),
                )

    def mark(self) -> int:
        """Rises with every figure, so that `since` can tell what is new."""
        return self._database.value("SELECT max(id) FROM figures") or 0

    def current(self, mark: int) -> list[Figure]:
        """The figure that holds for each subject, among those up to `mark`."""
        return _latest(self._select(f"id <= ? AND origin != ? AND {_NOT_TAKEN_BACK}", mark, SIMULATED))

    def since(self, mark: int, district: str | None = None) -> list[Figure]:
        if district is None:
            return self._select("id > ?", mark)
        return self._select("id > ? AND district = ?", mark, district)

    def of_message(self, origin: str) -> list[Figure]:
        """What the message says now, whether or not a later one has corrected it."""
        return _latest(self._select(f"origin = ? AND {_NOT_TAKEN_BACK}", origin))

    def versions(self, first_week: int, district: str | None = None) -> list[Version]:
        """Every number that was not taken back, the oldest first."""
        rows = self._database.rows(
            f"SELECT {_COLUMNS}, sent_at FROM figures f JOIN reports ON reports.id = report "
            f"WHERE year >= ?1 AND (?2 IS NULL OR district = ?2) AND {_NOT_TAKEN_BACK} ORDER BY f.id",
            *(self._calendar.week(first_week - 1).year, district),
        )
        versions = (Version(self._figure(row), row[-1]) for row in rows)
        return [version for version in versions if version.figure.week >= first_week]

    def other_calendars(self) -> list[CalendarName]:
        query = "SELECT DISTINCT calendar FROM figures WHERE calendar != ?"
        return [name for (name,) in self._database.rows(query, self._calendar.name)]

    def _select(self, condition: str, *values: object) -> list[Figure]:
        rows = self._database.run(f"SELECT {_COLUMNS} FROM figures f WHERE {condition} ORDER BY id", *values)
        return [self._figure(row) for row in rows]

    def _figure(self, row: Sequence[Any]) -> Figure:
        return Figure(row[0], _index(self._calendar.name, *row[1:4]), _item(*row[4:6]), row[6], row[7])


_item = cache(Item)


@cache
def _index(calendar: CalendarName, stored_in: CalendarName, year: int, week: int) -> int:
    """After a change of calendar, a report goes to the week that shares most of its days."""
    then = Calendar(stored_in)
    index = then.index(Week(year, week))
    return Calendar(calendar).containing(then.start(index) + (then.end(index) - then.start(index)) / 2)


def _latest(figures: Iterable[Figure]) -> list[Figure]:
    return list({figure[:3]: figure for figure in figures}.values())
