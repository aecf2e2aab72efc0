"""The ledger: what each person was told of each disease and place. The latest line on a topic holds."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import TypeAlias

from ewars.core.facts import Fact, Heard, Subject, Topic
from ewars.core.levels import Level
from ewars.core.weeks import Calendar, Week
from ewars.store.database import Database
from ewars.store.stored_names import among

Reader: TypeAlias = int | None
"""A person, or the `LOG`."""
LOG: Reader = None
"""The log of alerts is kept by reading the news like a person who follows every place."""
LOG_MEMBER = 0
Told: TypeAlias = dict[Topic, Heard]


class Ledger:
    def __init__(self, database: Database, calendar: Calendar) -> None:
        self._database, self._calendar = database, calendar

    def of(self, subject: Subject) -> defaultdict[Reader, Told]:
        """What each reader was told, under whatever names. The parts of a merged district are taken together."""
        told = defaultdict[Reader, Told](dict)
        for (reader, topic, _), heard in self._lines(subject).items():
            other = told[reader].get(topic)
            told[reader][topic] = heard if other is None else _together(heard, other)
        return told

    def write(self, reader: Reader, subject: Subject, lines: Mapping[Topic, Heard], message: int | None = None) -> None:
        """The lines are struck out again if their `message` is never sent."""
        if not lines:
            return
        # What was said under a former name must no longer be added to it.
        former = [
            (name, topic, heard._replace(fact=Fact(heard.fact.week, Level.NO_DATA), how="history"))
            for (_, topic, name), heard in self._lines(subject, "person IS ?", reader).items()
            if topic in lines and name != subject
        ]
        for name, topic, (fact, how, at) in (*former, *((subject, *line) for line in lines.items())):
            week = self._calendar.week(fact.week)
            self._database.run(
                "INSERT INTO ledger VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
                *(reader, *name, topic.kind, week.year, week.week, fact.level.key),
                *(fact.cases, fact.deaths, fact.filed, how, at, message),
            )

    def subjects(self, first_week: int) -> set[Subject]:
        """Those of which somebody has a level standing, or has heard anything from the week on."""
        first, names = self._calendar.week(first_week), self._database.names
        rows = self._database.rows(
            "SELECT disease, place FROM ledger WHERE (year, week) >= (?, ?) UNION SELECT disease, place FROM ledger "
            "WHERE id IN (SELECT max(id) FROM ledger WHERE topic = 'level' GROUP BY place, disease, person) "
            "AND level NOT IN (?, ?)",
            *(first.year, first.week, Level.NONE.key, Level.NO_DATA.key),
        )
        return {Subject(names.disease(disease), names.whole(place)) for disease, place in rows}

    def with_unconfirmed(self, first_week: int) -> set[Subject]:
        """Those of which somebody has heard an unconfirmed count, from the week on."""
        first, names = self._calendar.week(first_week), self._database.names
        query = "SELECT disease, place FROM ledger WHERE topic = 'unconfirmed' AND (year, week) >= (?, ?)"
        rows = self._database.rows(query, first.year, first.week)
        return {Subject(names.disease(disease), names.whole(place)) for disease, place in rows}

    def is_briefed(self, member: int, disease: str) -> bool:
        """Whether the member has heard what stood of the disease when they joined, or when it was added."""
        stored = self._database.rows("SELECT disease FROM briefed WHERE member = ?", member)
        return any(self._database.names.disease(name) == disease for (name,) in stored)

    def note_briefed(self, members: Iterable[int], diseases: Iterable[str]) -> None:
        diseases = list(diseases)
        for member in members:
            for disease in diseases:
                self._database.run("INSERT OR IGNORE INTO briefed VALUES (?, ?)", member, disease)

    def hold_back(self, subject: Subject, until: float | None) -> None:
        """Notes when an update that had to wait is due, or that none waits."""
        self._database.run("DELETE FROM held_back WHERE disease = ? AND place = ?", *subject)
        if until is not None:
            self._database.run("INSERT INTO held_back VALUES (?, ?, ?)", *subject, until)

    def held_back(self, until: float) -> list[Subject]:
        """The subjects with an update that is due by then."""
        return [
            Subject(*row) for row in self._database.rows("SELECT disease, place FROM held_back WHERE until <= ?", until)
        ]

    def _lines(
        self, subject: Subject, condition: str = "1", *values: object
    ) -> dict[tuple[Reader, Topic, Subject], Heard]:
        places, diseases = (
            self._database.names.of_whole(subject.place),
            self._database.names.of_disease(subject.disease),
        )
        rows = self._database.rows(
            "SELECT person, disease, place, topic, year, week, level, cases, deaths, filed, how, at FROM ledger "
            f"WHERE {among('place', places)} AND {among('disease', diseases)} AND {condition} ORDER BY id",
            *(*places, *diseases, *values),
        )
        lines = {}
        for reader, disease, place, kind, year, number, level, cases, deaths, filed, how, at in rows:
            week = self._calendar.stored_index(Week(year, number))
            heard = Heard(Fact(week, Level.from_key(level), cases, deaths, filed), how, at)
            lines[reader, Topic(kind, week if kind in ("week", "unconfirmed") else None), Subject(disease, place)] = (
                heard
            )
        return lines


def _together(one: Heard, other: Heard) -> Heard:
    """The higher level, with the counts of both where they are for one week."""
    higher, lower = sorted((one, other), key=lambda heard: (heard.fact.level, heard.how != "history"), reverse=True)
    if higher.fact.week != lower.fact.week:
        return higher
    cases, deaths = _sum(higher.fact.cases, lower.fact.cases), _sum(higher.fact.deaths, lower.fact.deaths)
    return higher._replace(fact=replace(higher.fact, cases=cases, deaths=deaths))


def _sum(one: int | None, other: int | None) -> int | None:
    return one if other is None else (one or 0) + other
