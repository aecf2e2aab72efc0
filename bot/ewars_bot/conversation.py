"""Decides what a message or a button means, and who may use it."""

import re
from collections.abc import Callable
from functools import partial

from ewars.alerts.wording import Wording, languages_of
from ewars.core.language import msg
from ewars.core.weeks import Week
from ewars.store.outbox import Outbox
from ewars.store.people import People
from ewars_bot import acknowledging, answers, form, joining, queries, questions, reporting
from ewars_bot.menu import FOR_REPORTERS
from ewars_bot.reading.phrases import COURTESY, without
from ewars_bot.reading.tokens import Unreadable, name_of
from ewars_bot.turn import Incoming, Turn, short

_READING = ("status", "chart", "history", "missing")
_EDITABLE = ("", "join", "report", "zero", "population", *_READING)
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
            People(turn.database).move(incoming.chat, incoming.moved_to)
        elif incoming.present is not None:
            joining.note_presence(turn)
        elif incoming.action is not None:
            _press(turn, incoming.action)
        elif incoming.edited_at and command not in _EDITABLE:
            return
        elif incoming.in_group:
            _in_group(turn, command, text)
        elif not command and (action := _button_named(turn, text)):
            _press(turn, action)
        elif command in _FOR_ANYONE:
            _FOR_ANYONE[command](turn, text)
        elif not turn.places:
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
    elif (command in _FOR_GROUPS and (turn.places or turn.incoming.anonymous)) or (
        command in acknowledging.COMMANDS and turn.places
    ):
        (_FOR_ANYONE | _FOR_MEMBERS)[command](turn, text)
    elif not command and (action := _button_named(turn, text)):
        _press(turn, action)
    elif command or (turn.own_places and turn.reads_as_report(text, surely=True)):
        turn.say(_PRIVATELY)


def _button_named(turn: Turn, text: str) -> str | None:
    """The action of the latest button with this label. Typing serves where a press was lost, and in the console."""
    said, shown = name_of(text), Outbox(turn.database).buttons_shown(turn.chat.person)
    if turn.incoming.edited_at or not (said and shown) or answers.yes_or_no(turn, text):
        return None
    # A number is an answer in itself, unless it is a district's code. The label of a district has its name too.
    labels = [] if all(map(str.isdigit, said)) else [said]
    for code in turn.own_places:
        if said in (name_of(code), name_of(turn.view.project.district_name(code))):
            labels.append(name_of(turn.words.say(turn.words.district(code))))
    return next((action for label, action in shown if name_of(label) in labels), None)


def _typed(turn: Turn, text: str) -> None:
    if not text:
        raise Unreadable(msg("I can only read text."))
    draft, waiting = form.open_form(turn), questions.open_questions(turn)
    # A number belongs to whatever was asked last.
    form_first = draft and not (waiting and waiting[0].id > draft.id)
    if draft and form_first and form.typed(turn, draft, text):
        return
    if turn.incoming.edited_at:
        if not answers.yes_or_no(turn, text):
            reporting.one_line(turn, text)
    elif answers.typed(turn, text):
        return
    elif draft and not turn.reads_as_report(text, surely=True):
        turn.say(reporting.NOTHING_STORED, msg("Send only the number, or /cancel."))
        form.ask_again(turn)
    elif choice := answers.yes_or_no(turn, text):
        label = turn.words.say(questions.YES if choice == "yes" else questions.NO)
        action = dict(Outbox(turn.database).buttons_shown(turn.chat.person)).get(label, "")
        if action in ("report", "help"):
            _press(turn, action)
        else:
            turn.say(form.NO_QUESTION)
    elif name_of(text) and not without(COURTESY, name_of(text)) and not waiting:
        turn.say(msg("Send /report to report, or /help for more."))
    else:
        # A report in one line ends the form.
        if draft:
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
    People(turn.database).set_language(turn.chat.person, chosen)
    turn.words = Wording(project, chosen)
    turn.say(msg("I will write in this language from now on: {language}.", language=names[chosen]))


def _press(turn: Turn, action: str) -> None:
    if not _pressed(turn, action.split(":")):
        turn.say(reporting.EXPIRED)


def _pressed(turn: Turn, action: list[str]) -> bool:
    """What a button sends back can be forged, so it is checked like typed text."""
    match action:
        case ["answer", alert, answer, *revision] if all(map(_is_id, (alert, *revision))):
            return acknowledging.pressed(turn, int(alert), int(revision[0]) if revision else 0, answer)
        case ["language", code] if turn.places or not turn.incoming.in_group:
            _language(turn, code)
        case ["follow", key]:
            return joining.follow_as_requested(turn, key)
        case _ if turn.incoming.in_group or not turn.places:
            return False
        case ["reply", number, choice] if _is_id(number):
            return answers.pressed(turn, int(number), choice)
        case ["form", number, choice] if _is_id(number):
            return form.pressed(turn, int(number), choice)
        case ["cancel" | "report" | "help" as command]:
            (_FOR_ANYONE | _FOR_MEMBERS)[command](turn, "")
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
        (code,) = (code for code in turn.reportable if short(code) == district)
    except ValueError:
        return False
    (reporting.zero_for if command == "zero" else form.start)(turn, code, index)
    return True


def _zero(turn: Turn, text: str) -> None:
    """In a form, it is the button "Zero for all the rest"."""
    draft = form.open_form(turn)
    if text or turn.incoming.edited_at or not (draft and form.pressed(turn, draft.id, "rest")):
        reporting.zero(turn, text)


_FOR_GROUPS = ("follow", "leave", "language")
_FOR_ANYONE: dict[str, Callable[[Turn, str], None]] = {
    "start": joining.start,
    "join": joining.join,
    "language": _language,
    "help": queries.help_,
}
_FOR_MEMBERS: dict[str, Callable[[Turn, str], None]] = {
    "report": form.command,
    "cancel": form.cancel,
    "skip": form.skip,
    "zero": _zero,
    "undo": answers.undo,
    "population": _population,
    "status": queries.status,
    "chart": queries.chart,
    "history": queries.history,
    "missing": queries.missing,
    "follow": joining.follow,
    "leave": joining.leave,
    **{command: partial(acknowledging.typed, command) for command in acknowledging.COMMANDS},
}
