"""Addresses messages to the people who follow a district."""

from collections.abc import Callable

from ewars.alerts.wording import Wording
from ewars.settings.project import Project
from ewars.store.chats import Chats
from ewars.store.database import Database
from ewars.store.members import Member, Members, scopes_over
from ewars.store.outbox import Outbox, OutgoingMessage


class Dispatcher:
    def __init__(self, project: Project, database: Database) -> None:
        self._project, self._database = project, database
        self.queued = 0

    def wording(self, chat: int) -> Wording:
        return Wording(self._project, Chats(self._database).language(chat))

    def followers(self, district: str) -> list[Member]:
        """The district's staff and its managers who can be reached; each chat, or topic of one, once."""
        return _each_chat_once(self._reachable(district))

    def managers(self, district: str) -> list[Member]:
        """The district's managers who can be reached or, if it has none, its staff."""
        reachable = self._reachable(district)
        return _each_chat_once([member for member in reachable if member.scope.manages] or reachable)

    def _reachable(self, district: str) -> list[Member]:
        """A district that was split has left its people to its parts."""
        members, places = Members(self._database), self._database.names.successors(district)
        scopes = dict.fromkeys(scope for place in places for scope in scopes_over(self._project, place))
        return [member for scope in scopes for member in members.in_scope(scope) if not member.blocked]

    def send(
        self,
        member: Member,
        write: Callable[[Wording], OutgoingMessage],
        *,
        alert: int | None = None,
        routine: bool = False,
    ) -> None:
        message = write(self.wording(member.chat))
        Outbox(self._database).put(
            member.chat, message, member=member.id, alert=alert, routine=routine, topic=member.topic
        )
        self.queued += 1


def _each_chat_once(members: list[Member]) -> list[Member]:
    return list({(member.chat, member.topic): member for member in members}.values())
