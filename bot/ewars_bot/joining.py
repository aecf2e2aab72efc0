"""Joining and leaving, and a group's following of what one of its people has joined."""

import re

from ewars.core.language import msg
from ewars.store.codes import Code, Codes, TooManyGuesses
from ewars.store.members import Members, Scope
from ewars_bot import form, queries
from ewars_bot.queries import HOW_TO_JOIN
from ewars_bot.reading.tokens import name_of, plain
from ewars_bot.turn import Turn

_CODE = r"([0-9]{4})[ -]?([0-9]{4})"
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
    candidates = [code for code in Codes(turn.database).valid() if place in _names(turn, code.scope)]
    _try(turn, " ".join(place), candidates, found[2] + found[3])


def _names(turn: Turn, scope: Scope) -> list[tuple[str, ...]]:
    if scope.reach == "country":
        return [(word,) for word in _COUNTRY]
    # A printed slip still has the name under which its code was issued.
    former = turn.database.names.of_whole(scope.place)
    return [*map(name_of, former), name_of(turn.view.project.district_name(scope.place))]


def _named_scopes(turn: Turn, text: str) -> list[Scope]:
    """All the person's own, unless the text names one."""
    return [scope for scope in turn.scopes if not text or name_of(text) in _names(turn, scope)]


def _try(turn: Turn, place: str, candidates: list[Code], digits: str) -> None:
    incoming = turn.incoming
    try:
        scope = Codes(turn.database).check(incoming.account, place, candidates, digits, turn.now)
    except TooManyGuesses:
        turn.say(msg("There have been too many wrong codes. Try again in an hour."))
        return
    if scope is None:
        turn.say(msg("That district and code do not match."), HOW_TO_JOIN)
        return
    Members(turn.database).add(incoming.chat, incoming.account, incoming.name, scope, turn.now)
    turn.say(msg("You have joined: {place}.", place=turn.words.scope(scope)), "", queries.help_text(turn))


def follow(turn: Turn, text: str) -> None:
    """The group gets the alerts of the sender's places, or of the one named, for as long as the sender is a member."""
    incoming = turn.incoming
    if not incoming.in_group:
        turn.say(msg("Add me to a group and send /follow there, and the group will get your alerts."))
        return
    scopes = _named_scopes(turn, text)
    for scope in scopes:
        Members(turn.database).add(incoming.chat, incoming.account, incoming.name, scope, turn.now)
    if scopes:
        turn.say(msg("This group now gets the alerts of: {places}.", places=[*map(turn.words.scope, scopes)]))
    else:
        turn.say(msg("You have not joined that district."))


def leave(turn: Turn, text: str) -> None:
    members, scopes = Members(turn.database), _named_scopes(turn, text)
    leaving = [member for member in members.in_chat(turn.incoming.chat) if member.scope in scopes]
    if not turn.incoming.in_group:
        form.finish(turn)
    members.end(leaving, turn.now)
    if leaving:
        places = [turn.words.scope(member.scope) for member in leaving]
        turn.say(msg("You have left: {places}. The reports are kept.", places=places))
    else:
        turn.say(msg("You have not joined that district."))
