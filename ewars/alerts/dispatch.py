"""Finds the people who follow a place, and addresses messages to them."""

from collections.abc import Iterable
from functools import cache

from ewars.alerts.notices import Notice
from ewars.alerts.wording import Wording
from ewars.core.places import Place
from ewars.settings.project import Project
from ewars.store.database import Database
from ewars.store.members import Member, Members
from ewars.store.outbox import Outbox, OutgoingMessage
from ewars.store.people import People


class Dispatcher:
    """It looks up the members of a place once, so it serves for one transaction."""

    def __init__(self, project: Project, database: Database) -> None:
        self._project, self._database = project, database
        self._members_at = cache(Members(database).at)
        self._week = project.timeline().due
        self._tree = project.tree(database.names.identities or project.identities(), self._week)
        self.queued = 0

    def wording(self, person: int) -> Wording:
        return Wording(self._project, People(self._database).language(person))

    def followers(self, place: str) -> list[Member]:
        """The managers and the staff who can be reached, each once; and those of a facility that owes a report."""
        listed, weeks = self._project.facilities, (self._week, self._week + 1)
        facilities = (one for one in self._tree.facilities_in(place) if any(map(listed[one.name].is_open, weeks)))
        inside = (member for one in facilities for member in self._members_at(one) if not member.blocked)
        return _each_once([*self._reachable(place), *inside])

    def answerers(self, place: str) -> list[Member]:
        return [member for member in self.followers(place) if member.answers_alerts]

    def managers(self, place: str) -> list[Member]:
        """The managers who can be reached or, if there are none, the district's staff."""
        reachable = [member for member in self._reachable(place) if member.answers_alerts]
        return _each_once([member for member in reachable if member.place.is_managed] or reachable)

    def _reachable(self, code: str) -> list[Member]:
        """The nearest first. A district that was split has left its people to its parts."""
        parts = map(Place.of, self._database.names.successors(code))
        places = dict.fromkeys(place for part in parts for place in self._tree.upwards(part))
        return [member for place in places for member in self._members_at(place) if not member.blocked]

    def send(self, member: Member, message: Notice | OutgoingMessage, *, routine: bool = False) -> int:
        """Returns the message's number in the outbox."""
        self.queued += 1
        return Outbox(self._database).put(
            member.address,
            message.packed(self._project.calendar) if isinstance(message, Notice) else message,
            member=member.id,
            alert=message.alert if isinstance(message, Notice) else None,
            routine=routine,
            thread=member.thread,
        )


def _each_once(members: Iterable[Member]) -> list[Member]:
    nearest: dict[int, Member] = {}
    for member in members:
        nearest.setdefault(member.person, member)
    return list(nearest.values())
