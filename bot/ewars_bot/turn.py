"""One message or button press, and what is said in reply."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

from ewars.alerts.wording import Wording
from ewars.core.language import Message
from ewars.core.places import Place
from ewars.store.database import Database
from ewars.store.members import Members
from ewars.store.outbox import Button, OutgoingMessage
from ewars.store.people import Address, Contact, People
from ewars_bot.reading.message import MessageReader
from ewars_bot.reading.tokens import Unreadable
from ewars_bot.view import ProjectView

MOST_BUTTONS = 90


def short(name: str) -> str:
    """Stands for a district or a disease in a button, which holds too few bytes for some names."""
    return hashlib.sha256(name.encode()).hexdigest()[:16]


@dataclass(frozen=True)
class Incoming:
    key: str
    """The same each time that this update is delivered."""
    chat: Address
    """Where it was written, and where the reply goes."""
    sender: Address
    sent_at: float
    """When the message was sent. An edit keeps the time of the original."""
    origin: str = ""
    """The same for a message and its edits."""
    name: str = field(default="", repr=False)
    text: str = field(default="", repr=False)
    edited_at: float | None = None
    action: str | None = None
    """The action of the button that was pressed."""
    moved_to: Address | None = None
    """The chat's new address, if the channel has moved it."""
    thread: str | None = None
    """Where within the chat it was written."""
    anonymous: bool = False
    """A group's admin wrote it in the group's name, so `sender` is nobody's."""
    present: bool | None = None
    """Set if the bot was only added to the chat, or removed or blocked."""

    @property
    def in_group(self) -> bool:
        return self.chat != self.sender


@dataclass
class Turn:
    incoming: Incoming
    chat: Contact
    sender: int
    """The person who wrote. In a group it is another than the chat's."""
    view: ProjectView
    database: Database
    now: float
    replies: list[OutgoingMessage] = field(default_factory=list)

    @cached_property
    def words(self) -> Wording:
        return Wording(self.view.project, People(self.database).language(self.chat.person))

    @property
    def places(self) -> list[Place]:
        """The person's own, also when they write in a group. Read anew, so that revoking takes effect at once."""
        return [member.place for member in Members(self.database).of(self.sender)]

    @property
    def own_places(self) -> list[str]:
        """The codes of the districts and facilities that the person has joined to report for."""
        return [place.code for place in self.places if not place.is_managed and self.view.diseases_of(place.code)]

    @property
    def reportable(self) -> list[str]:
        """Those, and the facilities of their districts, for which they can report by naming them."""
        own = self.own_places
        return list(dict.fromkeys([*own, *(code for place in own for code in self.view.facilities_of(place))]))

    @property
    def week(self) -> int:
        """The last complete one when the message was sent."""
        return self.view.timeline.at(self.incoming.sent_at).due

    @property
    def running_week(self) -> int:
        return self.view.timeline.at(self.incoming.edited_at or self.incoming.sent_at).running

    def reader(self, places: Sequence[str]) -> MessageReader:
        project = self.view.project
        names = {code: self._names(Place.of(code)) for code in places}
        return MessageReader(self.view.vocabulary, project.calendar, self.running_week, self.words.language, names)

    def _names(self, place: Place) -> tuple[str, ...]:
        project = self.view.project
        if place.scope == "facility":
            listed = project.settings.facilities.get(place.name)
            return (place.name, project.district_name(place.code), *(listed.aliases if listed else ()))
        district = project.settings.districts.get(place.name)
        return (place.name, district.name) if district and district.name else (place.name,)

    def reads_as_report(self, text: str, *, surely: bool = False) -> bool:
        try:
            reading = self.reader(self.reportable).read(text)
        except Unreadable:
            return False
        return not (surely and (reading.guessed or any(item.is_count and not item.name for item in reading.values)))

    def say(self, *lines: Message | str, buttons: Sequence[Sequence[Button]] = ()) -> None:
        self.replies.append(OutgoingMessage("\n".join(map(self.words.say, lines)), buttons))
