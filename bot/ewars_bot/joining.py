"""Joining and leaving, and a group's following of what one of its people has joined."""

import re
import secrets

from ewars.core.language import msg
from ewars.core.places import Place
from ewars.store.codes import Code, Codes, TooManyGuesses
from ewars.store.members import Members
from ewars.store.outbox import Outbox
from ewars.store.pending import FollowRequest, Pending
from ewars_bot import form, queries
from ewars_bot.queries import HOW_TO_JOIN
from ewars_bot.reading.tokens import name_of, plain
from ewars_bot.turn import Turn

_CODE = r"([0-9]{4})[ -]?([0-9]{4})"
FOLLOW_REQUEST_SECONDS = 86400
_COUNTRY = ("country", "all", "pais", "pays")


def holds_code(text: str) -> bool:
    return re.search(rf"(?<![0-9]){_CODE}(?![0-9])", plain(text)) is not None


def start(turn: Turn, payload: str) -> None:
    """An invitation link sends the number of its code, and the digits."""
    if found := re.fullmatch(r"([0-9]{1,9})-([0-9]{8})", payload):
        candidates = [code for code in Codes(turn.database).valid() if code.id == int(found[1])]
        _try(turn, f"#{found[1]}", candidates, found[2])
    elif holds_code(payload):
        join(turn, payload)
    else:
        queries.help_(turn, "")


def join(turn: Turn, text: str) -> None:
    if not (found := re.fullmatch(rf"(.+?)[\s,:;]+{_CODE}\W*", plain(text).strip(), re.DOTALL)):
        turn.say(HOW_TO_JOIN)
        return
    place = name_of(found[1])
    candidates = [code for code in Codes(turn.database).valid() if place in _names(turn, code.place)]
    _try(turn, " ".join(place), candidates, found[2] + found[3])


def _names(turn: Turn, place: Place) -> list[tuple[str, ...]]:
    if place.scope == "country":
        return [(word,) for word in _COUNTRY]
    if place.scope == "facility":
        keys = (Place.of(code).name for code in turn.database.names.of_whole(place.code))
        return [*map(name_of, keys), name_of(turn.view.project.district_name(place.code))]
    # A printed slip still has the name under which its code was issued.
    former = turn.database.names.of_whole(place.name)
    return [*map(name_of, former), name_of(turn.view.project.district_name(place.name))]


def _named_places(turn: Turn, text: str) -> list[Place]:
    """All the person's own, unless the text names one."""
    return [place for place in turn.places if _is_named(turn, place, text)]


def _is_named(turn: Turn, place: Place, text: str) -> bool:
    return not text or name_of(text) in _names(turn, place)


def _try(turn: Turn, typed: str, candidates: list[Code], digits: str) -> None:
    incoming = turn.incoming
    try:
        place = Codes(turn.database).check(turn.sender, typed, candidates, digits, turn.now)
    except TooManyGuesses:
        turn.say(msg("There have been too many wrong codes. Try again in an hour."))
        return
    if place is None:
        turn.say(msg("That district and code do not match."), HOW_TO_JOIN)
        return
    Members(turn.database).add(turn.chat.person, turn.sender, incoming.name, place, turn.now)
    turn.say(msg("You have joined: {place}.", place=turn.words.scope(place)), "", queries.help_text(turn))


def follow(turn: Turn, text: str) -> None:
    """The group gets the alerts of the sender's places, or of the one named, for as long as the sender is a member."""
    incoming, (key, _, place) = turn.incoming, text.partition(" ")
    if incoming.anonymous:
        _ask_for_a_member(turn)
    elif incoming.in_group:
        _follow(turn, turn.chat.person, incoming.name, incoming.thread, text)
    elif not (key and follow_as_requested(turn, key.lower(), place)):
        command = _addressed(turn, "follow")
        turn.say(
            msg("Add me to a group and send {command} there, and the group will get your alerts.", command=command)
        )


def _addressed(turn: Turn, command: str) -> str:
    """In a group, Telegram passes a command on to the bot for certain only if it carries the bot's name."""
    name = turn.database.fact("username") or turn.view.project.settings.bot.username
    return f"/{command}@{name}" if name else f"/{command}"


def _ask_for_a_member(turn: Turn) -> None:
    """Telegram hides who an anonymous admin is in a message, but not in the press of a button."""
    incoming, key = turn.incoming, secrets.token_hex(5)
    request = FollowRequest(key=key, title=incoming.name, topic=incoming.thread)
    Pending(turn.database).follow_requests.add(turn.chat.person, request, turn.now)
    turn.say(
        msg(
            "I cannot see who you are. Press the button, or send me this in a private chat: {command}",
            command=f"/follow {key}",
        ),
        buttons=[[turn.words.button(msg("Send my alerts here"), "follow", key)]],
    )


def follow_as_requested(turn: Turn, key: str, typed: str = "") -> bool:
    """False if no group has lately been given that key."""
    requests = Pending(turn.database).follow_requests
    for request in requests.until(turn.now):
        if request.content.key == key and turn.now - request.at < FOLLOW_REQUEST_SECONDS:
            if _follow(turn, request.person, request.content.title, request.content.topic, typed):
                requests.remove(request)
            return True
    return False


def _follow(turn: Turn, group: int, title: str, thread: int | str | None, typed: str) -> bool:
    places = _named_places(turn, typed)
    for place in places:
        Members(turn.database).add(group, turn.sender, title, place, turn.now, None if thread is None else str(thread))
    if places:
        turn.say(msg("This group now gets the alerts of: {places}.", places=[*map(turn.words.scope, places)]))
    else:
        turn.say(msg("You have not joined that district."))
    return bool(places)


def note_presence(turn: Turn) -> None:
    """The bot was added to a chat, or was removed or blocked. A group that takes it back is followed as before."""
    incoming = turn.incoming
    if not incoming.present:
        Outbox(turn.database).give_up_address(turn.chat.address, "the bot was removed or blocked", turn.now)
    elif incoming.in_group and not Members(turn.database).of(turn.chat.person):
        turn.say(
            msg("For alerts in this group, someone who has joined sends: {command}", command=_addressed(turn, "follow"))
        )


def leave(turn: Turn, text: str) -> None:
    """A group's anonymous admin may end whatever the group follows."""
    members = Members(turn.database)
    leaving = [
        member
        for member in members.of(turn.chat.person)
        if (turn.incoming.anonymous or member.place in turn.places) and _is_named(turn, member.place, text)
    ]
    if not turn.incoming.in_group:
        form.finish(turn)
    members.end(leaving, turn.now)
    if leaving:
        places = [turn.words.scope(member.place) for member in leaving]
        turn.say(msg("You have left: {places}. The reports are kept.", places=places))
    else:
        turn.say(msg("You have not joined that district."))
