"""What districts have reported. Nothing is changed or deleted: a correction is one more row."""

import hashlib
from collections.abc import Collection, Iterable, Sequence
from functools import cache, partial
from typing import Literal, NamedTuple, TypeAlias

from ewars.core.weeks import Calendar, CalendarName, Week
from ewars.settings.project import Project
from ewars.store.database import Database, opened, uses_bot
from ewars.store.stored_names import StoredNames, among

Kind: TypeAlias = Literal["cases", "deaths", "indicator", "population"]


class Item(NamedTuple):
    """What a number measures. An indicator or a population holds for all the district's diseases."""

    kind: Kind
    name: str = ""
    """The disease's key, or the indicator's column."""

    @property
    def is_count(self) -> bool:
        """Whether it counts people with one disease, whose key is then its name."""
        return self.kind in ("cases", "deaths")


POPULATION = Item("population")


def inputs_of(project: Project, disease: str) -> set[Item]:
    """What a district can report that may change the disease's level."""
    indicators = (Item("indicator", name) for name in project.indicators_of(disease))
    return {Item("cases", disease), Item("deaths", disease), POPULATION, *indicators}


SIMULATED = "simulated"
"""The origin of the demo's reports. They show when counts arrived, but never outrank the files, which people edit."""
OVERRULED = "overruled"
"""The origin of what the centre decides with `ewars overrule`. The text of its report is the reason."""
CENTRE = -2
"""The sender of those decisions, who is no person."""


class Figure(NamedTuple):
    district: str
    week: int
    item: Item
    value: float | None
    """The reported value.

    None takes back what the same message said, after an edit or `/undo`. From the centre, it lets the files decide.
    """
    origin: str
    """The message in which it was typed."""

    @property
    def subject(self) -> tuple[str, int, Item]:
        return self.district, self.week, self.item


class Version(NamedTuple):
    figure: Figure
    sent_at: float
    stored_as: str
    """The name that the district had when the figure was stored."""
    sender: int


class Overruling(NamedTuple):
    version: Version
    reason: str
    reported: float | None
    """What the district had last sent."""


class LastReport(NamedTuple):
    figures: list[Figure]
    stored_at: float
    is_latest: bool
    """False if its sender has taken something back since."""


_COLUMNS = "district, calendar, year, week, kind, name, value, origin"


class Reports:
    def __init__(self, database: Database, calendar: Calendar) -> None:
        self._database, self._calendar = database, calendar

    def add(self, figures: Iterable[Figure], sender: int, text: str, sent_at: float, now: float) -> None:
        database = self._database
        with database.writing():
            report = database.insert("INSERT INTO reports VALUES (NULL, ?, ?, ?, ?)", sender, sent_at, now, text)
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

    def between(self, mark: int, later_mark: int) -> list[Version]:
        """All that was sent or decided after one mark and up to another, the oldest first. See `in_force`."""
        return self._select("figures.id > ? AND figures.id <= ? AND origin != ?", mark, later_mark, SIMULATED)

    def fingerprint(self, mark: int) -> str | None:
        """Tells these reports, up to `mark`, from another database's. It gives away nothing of what they say."""
        query = "SELECT stored_at FROM figures JOIN reports ON reports.id = report WHERE figures.id = ?"
        moment = self._database.value(query, mark)
        return None if moment is None else hashlib.sha256(repr(moment).encode()).hexdigest()[:12]

    def since(self, mark: int, district: str | None = None) -> list[Version]:
        condition, names = self._in(district)
        return self._select(f"figures.id > ? AND {condition}", mark, *names)

    def of_message(self, origin: str) -> list[Figure]:
        """What the message says now, whether or not a later one has corrected it."""
        return [one.figure for one in in_force(self._select("origin = ?", origin)) if one.figure.value is not None]

    def text_of(self, origin: str) -> str | None:
        """The message's wording when a number was last stored from it."""
        query = "SELECT text FROM figures JOIN reports ON reports.id = report WHERE origin = ? AND value IS NOT NULL"
        return self._database.value(f"{query} ORDER BY figures.id DESC LIMIT 1", origin)

    def on(self, district: str, week: int, item: Item) -> list[Version]:
        """All that was sent or decided on one subject, the oldest first."""
        (condition, names), year = self._in(district), self._calendar.week(week).year
        found = self._select(
            f"{condition} AND year BETWEEN ? AND ? AND kind = ?", *names, year - 1, year + 1, item.kind
        )
        return [one for one in found if one.figure.subject == (district, week, item) and one.figure.origin != SIMULATED]

    def current(self, district: str, week: int, item: Item) -> Version | None:
        """The version that is in force, unless there is none or it has no value."""
        return next((one for one in in_force(self.on(district, week, item)) if one.figure.value is not None), None)

    def from_colleagues(self, figure: Figure, sender: int) -> list[Version]:
        """Each other person's last number on the figure's subject, since the centre last decided it."""
        last: dict[int, Version] = {}
        for version in _not_taken_back(self.on(*figure.subject)):
            last = {} if version.sender == CENTRE else last | {version.sender: version}
        return [version for person, version in last.items() if person != sender]

    def last_from(self, sender: int, districts: Collection[str]) -> LastReport | None:
        """The person's latest report for the districts that has not been taken back, with all of its message."""
        query = "SELECT id, stored_at FROM reports WHERE account = ? ORDER BY id DESC"
        for at, (report, stored_at) in enumerate(self._database.rows(query, sender)):
            origins = self._database.rows(
                "SELECT DISTINCT origin FROM figures WHERE report = ? AND value IS NOT NULL", report
            )
            said = [figure for (origin,) in origins for figure in self.of_message(origin)]
            if figures := [figure for figure in said if figure.district in districts]:
                return LastReport(figures, stored_at, at == 0)
        return None

    def first_stored_after(self, moment: float) -> float | None:
        query = "SELECT min(stored_at) FROM figures JOIN reports ON reports.id = report"
        return self._database.value(f"{query} WHERE stored_at > ? AND origin != ?", moment, SIMULATED)

    def versions(self, first_week: int, district: str | None = None) -> list[Version]:
        """Every number that the districts sent and did not take back, the oldest first."""
        (condition, names), year = self._in(district), self._calendar.week(first_week - 1).year
        found = _not_taken_back(self._select(f"year >= ? AND origin != ? AND {condition}", year, OVERRULED, *names))
        return [version for version in found if version.figure.week >= first_week]

    def overrulings(self) -> list[Overruling]:
        """The centre's decisions, the oldest first."""
        query = "SELECT figures.id, text FROM figures JOIN reports ON reports.id = report WHERE origin = ? ORDER BY 1"
        found = []
        for number, reason in self._database.rows(query, OVERRULED):
            (decision,) = self._select("figures.id = ?", number)
            condition, names = self._in(decision.figure.district)
            sent = in_force(self._select(f"figures.id < ? AND origin != ? AND {condition}", number, OVERRULED, *names))
            reported = {one.figure.subject: one.figure.value for one in sent}
            found.append(Overruling(decision, reason, reported.get(decision.figure.subject)))
        return found

    def other_calendars(self) -> list[CalendarName]:
        query = "SELECT DISTINCT calendar FROM figures WHERE calendar != ?"
        return [name for (name,) in self._database.rows(query, self._calendar.name)]

    def _in(self, district: str | None) -> tuple[str, list[str]]:
        names = [] if district is None else self._database.names.of_district(district)
        return among("district", names) if names else "1", names

    def _select(self, condition: str, *values: object) -> list[Version]:
        names, calendar = self._database.names, self._calendar.name
        place, item = cache(names.district), cache(partial(_item, names))
        query = (
            f"SELECT {_COLUMNS}, sent_at, account FROM figures JOIN reports ON reports.id = report WHERE {condition}"
        )
        return [
            Version(
                Figure(place(row[0]), _index(calendar, *row[1:4]), item(*row[4:6]), *row[6:8]), row[8], row[0], row[9]
            )
            for row in self._database.rows(f"{query} ORDER BY figures.id", *values)
        ]


def reports_stored(project: Project, mark: int | None = None) -> tuple[int, str | None]:
    """The mark of the project's reports, which is 0 without the bot, and their fingerprint up to that or `mark`."""
    if not uses_bot(project):
        return 0, None
    with opened(project) as database:
        reports = Reports(database, project.calendar)
        return reports.mark(), reports.fingerprint(reports.mark() if mark is None else mark)


def in_force(versions: Sequence[Version]) -> list[Version]:
    """The last word on each subject. Its value is None where all was taken back, or the files are to decide."""
    last = {version.figure.subject: version for version in versions}
    return list((last | {version.figure.subject: version for version in _not_taken_back(versions)}).values())


def _not_taken_back(versions: Sequence[Version]) -> list[Version]:
    taken_back, kept = set(), []
    for version in reversed(versions):
        figure = version.figure
        if figure.value is None and figure.origin != OVERRULED:
            taken_back.add((figure.origin, figure.subject))
        elif not taken_back or (figure.origin, figure.subject) not in taken_back:
            kept.append(version)
    return kept[::-1]


def _item(names: StoredNames, kind: Kind, name: str) -> Item:
    return Item(kind, names.disease(name) if Item(kind).is_count else name)


@cache
def _index(calendar: CalendarName, stored_in: CalendarName, year: int, week: int) -> int:
    """The index of a stored week.

    After a change of calendar, a report goes to the week that shares most of its days.
    """
    then = Calendar(stored_in)
    index = then.index(Week(year, week))
    return Calendar(calendar).containing(then.start(index) + (then.end(index) - then.start(index)) / 2)
