"""Who has joined, and for which districts."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

from ewars.project import Project
from ewars.store.database import Database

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
    """The district itself, the regions above it, and the country."""
    scopes, place = [Scope("district", district)], district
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
        return self._select("reach = ? AND place = ?", scope.reach, scope.place)

    def add(self, chat: int, account: int, name: str, scope: Scope, now: float) -> None:
        if not any(member.scope == scope for member in self.in_chat(chat)):
            values = (chat, account, name, scope.reach, scope.place, now)
            self._database.run("INSERT INTO members VALUES (NULL, ?, ?, ?, ?, ?, ?, NULL)", *values)

    def end(self, member: Member, now: float) -> None:
        """A person's groups go with them, and so does whatever was still waiting to be sent."""
        for other in self.in_scope(member.scope):
            if other.id == member.id or (not member.is_group and other.account == member.account):
                self._database.run("UPDATE members SET ended_at = ? WHERE id = ?", now, other.id)
                self._database.run("DELETE FROM outbox WHERE member = ?", other.id)

    def _select(self, condition: str, *values: object) -> list[Member]:
        rows = self._database.rows(
            "SELECT members.id, chat, account, name, reach, place, joined_at, blocked FROM members "
            f"LEFT JOIN chats ON chats.id = chat WHERE ended_at IS NULL AND {condition} ORDER BY members.id",
            *values,
        )
        return [Member(row[0], row[1], row[2], row[3], Scope(row[4], row[5]), row[6], bool(row[7])) for row in rows]
