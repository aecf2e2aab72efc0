"""Who has joined, and for which places."""

from collections.abc import Sequence
from dataclasses import dataclass

from ewars.core.places import Place
from ewars.store.database import Database
from ewars.store.stored_names import among


@dataclass(frozen=True)
class Member:
    id: int
    person: int
    sponsor: int
    """The person itself or, for a group, the one through whom it follows the place."""
    name: str
    place: Place
    joined_at: float
    thread: str | None
    """Where at the address its messages go, such as a topic of a group."""
    address: int
    """The person's first address that is not blocked, if there is one."""
    channel: str
    blocked: bool
    trouble: str | None
    """Why the last message to the address did not get through."""

    @property
    def is_group(self) -> bool:
        return self.person != self.sponsor

    @property
    def answers_alerts(self) -> bool:
        """A facility's staff hear of their district's alerts, but cannot speak for it."""
        return self.place.scope != "facility"


class Members:
    def __init__(self, database: Database) -> None:
        self._database = database

    def all(self) -> list[Member]:
        return self._select("1")

    def of(self, person: int) -> list[Member]:
        return self._select("members.person = ?", person)

    def at(self, place: Place) -> list[Member]:
        names = self._database.names.leading_to(place.stored_as)
        found = self._select(f"reach = ? AND {among('place', names)}", place.scope, *names)
        return [member for member in found if member.place == place]

    def newcomers(self) -> list[Member]:
        """Those who can be reached, and have yet to hear what stands."""
        return self._select("members.id NOT IN (SELECT member FROM briefed) AND NOT blocked")

    def places_left(self) -> set[Place]:
        """The places that somebody has left, or was removed from."""
        rows = self._database.rows("SELECT DISTINCT reach, place FROM members WHERE ended_at IS NOT NULL")
        return {Place.from_stored(scope, self._database.names.district(name)) for scope, name in rows}

    def add(self, person: int, sponsor: int, name: str, place: Place, now: float, thread: str | None = None) -> None:
        """A group that follows the place already moves it to `thread`, with the messages that still wait."""
        if known := next((member for member in self.of(person) if member.place == place), None):
            self._database.run("UPDATE members SET thread = ? WHERE id = ?", thread, known.id)
            self._database.run("UPDATE outbox SET thread = ? WHERE member = ?", thread, known.id)
        else:
            values = (person, sponsor, name, place.scope, place.stored_as, now, thread)
            self._database.run("INSERT INTO members VALUES (NULL, ?, ?, ?, ?, ?, ?, NULL, ?)", *values)

    def end(self, ending: Sequence[Member], now: float) -> None:
        """A person's groups go with them, and so does whatever was still waiting to be sent.

        Someone who joined a district that has since been split stays in the parts that are not among `ending`.
        """
        gone = {
            (other.id, other.place)
            for member in ending
            for other in self.at(member.place)
            if other.person == member.person or (not member.is_group and other.sponsor == member.sponsor)
        }
        for number in {number for number, _ in gone}:
            staying = [other for other in self._select("members.id = ?", number) if (number, other.place) not in gone]
            self._database.run("UPDATE members SET ended_at = ? WHERE id = ?", now, number)
            self._database.run("DELETE FROM ledger WHERE message IN (SELECT id FROM outbox WHERE member = ?)", number)
            self._database.run("DELETE FROM outbox WHERE member = ?", number)
            for other in staying:
                self.add(other.person, other.sponsor, other.name, other.place, other.joined_at, other.thread)

    def _select(self, condition: str, *values: object) -> list[Member]:
        rows = self._database.rows(
            "SELECT members.id, members.person, sponsor, name, reach, place, joined_at, CAST(thread AS TEXT), "
            "addresses.id, channel, blocked, trouble FROM members JOIN addresses ON addresses.id = "
            "(SELECT id FROM addresses WHERE person = members.person ORDER BY blocked, id LIMIT 1) "
            f"WHERE ended_at IS NULL AND {condition} ORDER BY members.id",
            *values,
        )
        return [
            Member(
                number,
                person,
                sponsor,
                name,
                Place.from_stored(scope, place),
                at,
                thread,
                address,
                channel,
                bool(blocked),
                why,
            )
            for number, person, sponsor, name, scope, stored, at, thread, address, channel, blocked, why in rows
            for place in self._database.names.successors(stored)
        ]
