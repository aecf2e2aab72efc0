"""Who has joined, and for which districts."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, TypeAlias

from ewars.core.places import Place
from ewars.settings.project import Project
from ewars.store.database import Database
from ewars.store.stored_names import among

Reach: TypeAlias = Literal["district", "region", "country"]


@dataclass(frozen=True)
class Scope:
    """A district's staff report for it. The managers of a region or the country only read."""

    reach: Reach
    place: str = ""

    def __str__(self) -> str:
        return "the country" if self.reach == "country" else f"{self.reach} {self.place}"

    @property
    def manages(self) -> bool:
        return self.reach != "district"


COUNTRY = Scope("country")


def scopes_over(project: Project, district: str) -> list[Scope]:
    """The district itself, the regions above it, and the country. A watched sum goes by its `Place.code`."""
    reach, place = Place.of(district)
    scopes = [] if reach == "country" else [Scope(reach, place)]
    while (place := project.parents.get(place, "")) and Scope("region", place) not in scopes:
        scopes.append(Scope("region", place))
    return [*scopes, COUNTRY]


@dataclass(frozen=True)
class Member:
    id: int
    chat: int
    account: int
    """The chat's own id or, for a group, the person through whom it follows the scope."""
    name: str
    scope: Scope
    joined_at: float
    blocked: bool
    topic: int | None = None
    """Where in a forum group its messages go."""
    trouble: str | None = None
    """Why the last message to its chat did not get through."""

    @property
    def is_group(self) -> bool:
        return self.chat != self.account


class Members:
    def __init__(self, database: Database) -> None:
        self._database = database

    def all(self) -> list[Member]:
        return self._select("1")

    def in_chat(self, chat: int) -> list[Member]:
        return self._select("chat = ?", chat)

    def in_scope(self, scope: Scope) -> list[Member]:
        places = self._database.names.leading_to(scope.place)
        found = self._select(f"reach = ? AND {among('place', places)}", scope.reach, *places)
        return [member for member in found if member.scope == scope]

    def add(self, chat: int, account: int, name: str, scope: Scope, now: float, topic: int | None = None) -> None:
        """A group that follows the scope already moves it to `topic`, with the messages that still wait."""
        if known := next((member for member in self.in_chat(chat) if member.scope == scope), None):
            self._database.run("UPDATE members SET topic = ? WHERE id = ?", topic, known.id)
            self._database.run("UPDATE outbox SET topic = ? WHERE member = ?", topic, known.id)
        else:
            values = (chat, account, name, scope.reach, scope.place, now, topic)
            self._database.run("INSERT INTO members VALUES (NULL, ?, ?, ?, ?, ?, ?, NULL, ?)", *values)

    def end(self, ending: Sequence[Member], now: float) -> None:
        """A person's groups go with them, and so does whatever was still waiting to be sent.

        Someone who joined a district that has since been split stays in the parts that are not among `ending`.
        """
        gone = {
            (other.id, other.scope)
            for member in ending
            for other in self.in_scope(member.scope)
            if other.chat == member.chat or (not member.is_group and other.account == member.account)
        }
        for number in {number for number, _ in gone}:
            staying = [other for other in self._select("members.id = ?", number) if (number, other.scope) not in gone]
            self._database.run("UPDATE members SET ended_at = ? WHERE id = ?", now, number)
            self._database.run("DELETE FROM outbox WHERE member = ?", number)
            for other in staying:
                self.add(other.chat, other.account, other.name, other.scope, other.joined_at, other.topic)

    def _select(self, condition: str, *values: object) -> list[Member]:
        rows = self._database.rows(
            "SELECT members.id, chat, account, name, reach, place, joined_at, blocked, topic, trouble FROM members "
            f"LEFT JOIN chats ON chats.id = chat WHERE ended_at IS NULL AND {condition} ORDER BY members.id",
            *values,
        )
        return [
            Member(number, chat, account, name, Scope(reach, place), joined_at, bool(blocked), topic, trouble)
            for number, chat, account, name, reach, stored, joined_at, blocked, topic, trouble in rows
            for place in self._database.names.successors(stored)
        ]
