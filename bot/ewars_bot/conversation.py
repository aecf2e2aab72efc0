"""Decides what a message or a button means, and who may use it."""

import re
from collections.abc import Callable

from ewars.alerts.wording import ANSWERS, Wording, languages_of
from ewars.core.language import msg
from ewars.core.weeks import Week
from ewars.store.alerts import Alerts
from ewars.store.chats import Chats
from ewars.store.members import scopes_over
from ewars_bot import form, joining, queries, reporting
from ewars_bot.menu import FOR_REPORTERS
from ewars_bot.reading.tokens import Unreadable, name_of
from ewars_bot.turn import Incoming, Turn

_YES = frozenset({"yes", "confirm", "si", "sim", "oui"})
_NO = frozenset({"no", "nao", "non"})
_READING = ("status", "chart", "history", "missing")
_EDITABLE = ("", "join", *FOR_REPORTERS, *_READING)
"""Telegram also sends an edit when somebody only reacts to an old message, which must not run `/leave` again."""
_PRIVATELY = msg("Write to me in a private chat. In a group I take no reports and no codes.")


def command_of(text: str) -> tuple[str, str]:
    """The command, or nothing, and the rest of the text."""
    found = re.fullmatch(r"/([A-Za-z_]+)(?:@\w+)?(.*)", text.strip(), re.DOTALL)
    return (found[1].lower(), found[2].strip()) if found else ("", text.strip())


def only_reads(incoming: Incoming) -> bool:
    """These may take a while, and must not keep other writers waiting."""
    return (incoming.action or "").partition(":")[0] in _READING or command_of(incoming.text)[0] in _READING


def converse(turn: Turn) -> None:
    incoming, (command, text) = turn.incoming, command_of(turn.incoming.text)
    try:
        if incoming.moved_to is not None:
            Chats(turn.database).move(incoming.chat, incoming.moved_to)
        elif incoming.action is not None:
            if not _pressed(turn, incoming.action.split(":")):
                turn.say(reporting.EXPIRED)
        elif incoming.edited_at and command not in _EDITABLE:
            return
        elif incoming.in_group:
            _in_group(turn, command, text)
        elif command in _FOR_ANYONE:
            _FOR_ANYONE[command](turn, text)
        elif not turn.scopes:
            queries.help_(turn, text)
        elif command:
            _FOR_MEMBERS.get(command, queries.help_)(turn, text)
        else:
            _typed(turn, text)
    except Unreadable as error:
        if command in ("", *FOR_REPORTERS):
            reporting.refuse(turn, error.why)
        else:
            turn.say(error.why)


def _in_group(turn: Turn, command: str, text: str) -> None:
    if command in ("join", "start", "follow") and joining.holds_code(text):
        turn.say(_PRIVATELY, msg("Others have now seen this code. Ask the national team for a new one."))
    elif command in ("follow", "leave", "language") and turn.scopes:
        (_FOR_ANYONE | _FOR_MEMBERS)[command](turn, text)
    elif command or (turn.own_districts and _is_report(turn, text)):
        turn.say(_PRIVATELY)


def _is_report(turn: Turn, text: str) -> bool:
    try:
        turn.reader(turn.own_districts).read(text)
    except Unreadable:
        return False
    return True


def _typed(turn: Turn, text: str) -> None:
    said = () if turn.incoming.edited_at else name_of(text)
    for choice, words, label in (("yes", _YES, reporting.YES), ("no", _NO, reporting.NO)):
        if (" ".join(said) in words or said == name_of(turn.words.say(label))) and reporting.reply(turn, None, choice):
            return
    if not text:
        raise Unreadable(msg("I can only read text."))
    if (draft := form.open_form(turn)) and form.typed(turn, draft, text):
        return
    if draft and not turn.incoming.edited_at:
        # A report in one line ends the form; anything else leaves it open.
        try:
            turn.reader(turn.own_districts).read(text)
        except Unreadable as error:
            form.ask_again(turn, draft, error)
            return
        form.finish(turn)
    reporting.one_line(turn, text)


def _population(turn: Turn, text: str) -> None:
    if text:
        reporting.one_line(turn, f"population {text}")
    elif reporting.may_report(turn):
        turn.say(msg("For example: {example}", example="/population 125000"))


def _language(turn: Turn, text: str) -> None:
    project = turn.view.project
    names = {code: Wording(project, code).language.locale.display_name or code for code in languages_of(project)}
    chosen = next((code for code, name in names.items() if name_of(text) in (name_of(code), name_of(name))), None)
    if chosen is None:
        buttons = [[turn.words.button(name, "language", code)] for code, name in names.items()]
        turn.say(msg("Choose your language"), buttons=buttons)
        return
    Chats(turn.database).set_language(turn.incoming.chat, chosen)
    turn.words = Wording(project, chosen)
    turn.say(msg("I will write in this language from now on: {language}.", language=names[chosen]))


def _pressed(turn: Turn, action: list[str]) -> bool:
    """What a button sends back can be forged, so it is checked like typed text."""
    match action:
        case ["answer", alert, answer] if _is_id(alert):
            return _acknowledge(turn, int(alert), answer)
        case ["language", code] if turn.scopes or not turn.incoming.in_group:
            _language(turn, code)
        case _ if turn.incoming.in_group or not turn.scopes:
            return False
        case ["reply", number, choice] if _is_id(number):
            return reporting.reply(turn, int(number), choice)
        case ["form", number, choice] if _is_id(number):
            return form.pressed(turn, int(number), choice)
        case ["cancel"]:
            form.cancel(turn)
        case ["chart" | "history" as command, district, disease]:
            return queries.pressed(turn, command, district, disease)
        case ["zero" | "report" as command, week, district]:
            return _begin(turn, command, week, district)
        case _:
            return False
    return True


def _is_id(text: str) -> bool:
    return re.fullmatch(r"[0-9]{1,15}", text) is not None


def _begin(turn: Turn, command: str, week: str, district: str) -> bool:
    try:
        index = turn.view.project.calendar.index(Week.parse(week))
        (code,) = (code for code in turn.own_districts if reporting.short(code) == district)
    except ValueError:
        return False
    (reporting.zero_for if command == "zero" else form.start)(turn, code, index)
    return True


def _acknowledge(turn: Turn, number: int, given: str) -> bool:
    project, words = turn.view.project, turn.words
    alerts = Alerts(turn.database, project.calendar)
    alert, answer = alerts.get(number), next((answer for answer in ANSWERS if answer == given), None)
    if (
        not (alert and answer)
        or alert.state == "withdrawn"
        or set(turn.scopes).isdisjoint(scopes_over(project, alert.district))
    ):
        return False
    alerts.answer(number, turn.incoming.account, answer, turn.now)
    recorded = msg(
        "Recorded for {disease} in {district}, {week}: {answer}.",
        disease=project.disease_name(alert.disease),
        district=words.district(alert.district),
        week=alert.week,
        answer=words.answer(answer),
    )
    mend = [msg("The level stays until the district sends the right numbers.")] if answer == "data-error" else []
    turn.say(recorded, *mend)
    return True


_FOR_ANYONE: dict[str, Callable[[Turn, str], None]] = {
    "start": joining.start,
    "join": joining.join,
    "language": _language,
    "help": queries.help_,
}
_FOR_MEMBERS: dict[str, Callable[[Turn, str], None]] = {
    "report": form.command,
    "cancel": form.cancel,
    "zero": reporting.zero,
    "population": _population,
    "status": queries.status,
    "chart": queries.chart,
    "history": queries.history,
    "missing": queries.missing,
    "follow": joining.follow,
    "leave": joining.leave,
}
