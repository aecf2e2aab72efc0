"""Turns Telegram's updates into the bot's own.

Only the few fields that the bot uses are read. The library reads them all, and gives up a whole batch of updates when
one has a field that it cannot parse, so a quoted gift or a new kind of poll would block every report behind it.
"""

import logging
from typing import Annotated, Any

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, ValidationError
from telegram import Update
from telegram.constants import MessageAttachmentType

from ewars.store.people import Address
from ewars_bot.turn import Incoming

log = logging.getLogger(__name__)
CHANNEL = "telegram"
PRESS_SECONDS = 150
"""Telegram keeps the press of a button no longer than this."""
WANTED = (Update.MESSAGE, Update.EDITED_MESSAGE, Update.CALLBACK_QUERY, Update.MY_CHAT_MEMBER)
_Id = Annotated[int, Field(gt=-(2**63), lt=2**63)]
_Moment = Annotated[int, Field(ge=0, lt=2**35)]
_Text = Annotated[str, AfterValidator(lambda text: text.encode("utf-8", "replace").decode())]
"""Half of an emoji cannot be stored."""


def address_of(chat: int) -> Address:
    """A private chat has the id of its person."""
    return Address(CHANNEL, str(chat))


class _Party(BaseModel):
    """A chat or a person."""

    id: _Id
    title: _Text = ""
    first_name: _Text = ""
    last_name: _Text = ""

    @property
    def name(self) -> str:
        return self.title or f"{self.first_name} {self.last_name}".strip()


class _Place(BaseModel):
    chat: _Party
    message_thread_id: _Id | None = None
    is_topic_message: bool = False

    @property
    def topic(self) -> str | None:
        """Replies in an ordinary group have a thread too, which is no place to send to."""
        return (
            str(self.message_thread_id)
            if self.is_topic_message and self.message_thread_id and self.chat.id < 0
            else None
        )


class _Message(_Place):
    model_config = ConfigDict(extra="allow")

    message_id: _Id
    date: _Moment
    edit_date: _Moment | None = None
    sender: _Party | None = Field(None, alias="from")
    sender_chat: _Party | None = None
    text: _Text = ""
    caption: _Text = ""
    migrate_to_chat_id: _Id | None = None
    migrate_from_chat_id: _Id | None = None


class _Press(BaseModel):
    id: _Text
    sender: _Party = Field(alias="from")
    message: _Place | None = None
    data: _Text = ""


class _Membership(BaseModel):
    status: str
    is_member: bool = True


class _MembershipChange(BaseModel):
    chat: _Party
    date: _Moment
    sender: _Party = Field(alias="from")
    new_chat_member: _Membership


class _Update(BaseModel):
    update_id: int
    message: _Message | None = None
    edited_message: _Message | None = None
    callback_query: _Press | None = None
    my_chat_member: _MembershipChange | None = None


class _Unread(BaseModel):
    """The least that it takes to tell a sender that their message was not read."""

    update_id: int
    message: _Place


def press_of(raw: Any) -> str | None:
    """The id by which a button's spinner is ended."""
    try:
        press = _Update.model_validate(raw).callback_query
    except ValidationError:
        return None
    return press.id if press else None


def incoming_from(raw: Any, bot: int, username: str, now: float) -> Incoming | None:
    """The update as the bot reads it, or None if it needs no answer.

    Update ids start anew after a quiet week, so they are no key by themselves.
    """
    try:
        update = _Update.model_validate(raw)
    except ValidationError:
        log.warning("An update from Telegram cannot be read, and is passed over.")
        return _unread(raw, bot, now)
    if press := update.callback_query:
        key, place = f"{bot}:{update.update_id}:{press.id}", press.message or _Place(chat=press.sender)
        return Incoming(
            key, address_of(place.chat.id), address_of(press.sender.id), now, key, action=press.data, thread=place.topic
        )
    if change := update.my_chat_member:
        member, key = change.new_chat_member, f"{bot}:{update.update_id}:{change.date}"
        # A group that mutes the bot is still there, and no update says when its rights return.
        present = member.status not in ("left", "kicked") and member.is_member
        return Incoming(key, address_of(change.chat.id), address_of(change.sender.id), now, present=present)
    message = update.message or update.edited_message
    return _written(message, update, bot, username) if message else None


def _written(message: _Message, update: _Update, bot: int, username: str) -> Incoming | None:
    chat, origin = message.chat.id, f"{bot}:{message.chat.id}:{message.message_id}"
    key = f"{origin}:{update.update_id}"
    if message.migrate_to_chat_id or message.migrate_from_chat_id:
        old, new = message.migrate_from_chat_id or chat, message.migrate_to_chat_id or chat
        return Incoming(key, address_of(old), address_of(old), message.date, moved_to=address_of(new))
    text = message.text or message.caption
    addressee = text.split()[0].partition("@")[2] if text.startswith("/") else ""
    sender = message.sender or (message.chat if chat > 0 else None)
    if sender is None or addressee.lower() not in ("", username.lower()):
        return None
    has_attachment = any(kind in (message.model_extra or {}) for kind in MessageAttachmentType)
    if not text and (update.edited_message or not has_attachment):
        return None
    edited_at = (message.edit_date or message.date) if update.edited_message else None
    name, anonymous = message.chat.title or sender.name, bool(message.sender_chat and message.sender_chat.id == chat)
    return Incoming(
        key,
        address_of(chat),
        address_of(sender.id),
        message.date,
        origin,
        name,
        text,
        edited_at,
        thread=message.topic,
        anonymous=anonymous,
    )


def _unread(raw: Any, bot: int, now: float) -> Incoming | None:
    """In a private chat it passes for a message without text, so that its sender hears that nothing was stored."""
    try:
        update = _Unread.model_validate(raw)
    except ValidationError:
        return None
    key, chat = f"{bot}:{update.message.chat.id}:unread:{update.update_id}", update.message.chat.id
    return Incoming(key, address_of(chat), address_of(chat), now, key) if chat > 0 else None
