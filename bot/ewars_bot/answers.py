"""Takes the answer to a question about a report, pressed or typed, and `/undo`."""

import re
from collections.abc import Sequence

from ewars.core.language import msg
from ewars.store.drafts import Draft
from ewars.store.outbox import Outbox
from ewars.store.pending import Pending, Question
from ewars.store.reports import Figure
from ewars_bot import form, questions, reporting
from ewars_bot.plausibility import refuse_impossible
from ewars_bot.reading import phrases
from ewars_bot.reading.tokens import Unreadable, name_of, plain, tokens
from ewars_bot.reading.weeks import YESTERDAY
from ewars_bot.turn import Turn, short

UNDO_UNASKED_SECONDS = 86400
_POLITE = phrases.COURTESY - phrases.YES_WORDS


def pressed(turn: Turn, number: int, choice: str) -> bool:
    """False if that question is no longer open."""
    question = next((one for one in questions.open_questions(turn) if one.id == number), None)
    if question and not _answer(turn, question, choice):
        questions.put(turn, question)
    return question is not None


def typed(turn: Turn, text: str) -> bool:
    """False if the text answers no open question. Of several that it could answer, it answers the latest."""
    waiting = questions.open_questions(turn)
    for question in waiting:
        if (choice := _choice(turn, question.content, text)) is not None:
            if (choice == "yes" and _is_buried(turn, question)) or not _answer(turn, question, choice):
                questions.put(turn, question)
            return True
    return bool(waiting) and _corrects(turn, waiting[0], text)


def _is_buried(turn: Turn, question: Draft[Question]) -> bool:
    """A yes that follows a later report may be meant for that report, so the question is shown again first."""
    shown = {button.action for button in Outbox(turn.database).buttons_shown(turn.chat.person)}
    later = turn.view.reports.since(question.content.mark, question.content.entries[0].district)
    return bool(later) and f"reply:{question.id}:yes" not in shown


def yes_or_no(turn: Turn, text: str) -> str | None:
    """Whether the text is a yes or a no, and nothing else."""
    said = phrases.without(_POLITE, name_of(text))
    for choice, known, label in (("yes", phrases.YES_WORDS, questions.YES), ("no", phrases.NO_WORDS, questions.NO)):
        if said and "?" not in text and not phrases.without(known | {name_of(turn.words.say(label))}, said):
            return choice
    return None


def _choice(turn: Turn, question: Question, text: str) -> str | None:
    """The button that the text stands for."""
    said = phrases.without(phrases.COURTESY, name_of(text))
    if choice := yes_or_no(turn, text):
        return choice
    if question.asks == "sum" and said in phrases.TOTAL_WORDS | phrases.ADD_WORDS:
        return "total" if said in phrases.TOTAL_WORDS else "add"
    if question.asks == "disease":
        item = turn.view.vocabulary.find(said) if said and turn.view.vocabulary.exact(said) == len(said) else None
        return short(item.name) if item and item.kind == "cases" else None
    # As in "no, week 50".
    first, comma, second = text.partition(",")
    text = second if comma and yes_or_no(turn, first) == "no" else text
    try:
        reading, rest = turn.reader(turn.reportable).heading(text)
    except Unreadable:
        return None
    if any(phrases.ROLES.get((token.bare,)) is not phrases.Role.FILLER for token in rest):
        return None
    if question.asks == "district":
        return short(reading.district) if reading.district else None
    due = turn.view.timeline.at(question.sent_at).due
    if reading.week_given in ("today", "unclear"):
        # On a week's first day, yesterday was last week.
        return None if YESTERDAY.search(plain(text)) else "this"
    return "last" if reading.week_given == "chosen" else {due: "last", due + 1: "this"}.get(reading.week or 0)


def _answer(turn: Turn, question: Draft[Question], choice: str) -> bool:
    """False if the choice does not answer the question."""
    content, view = question.content, turn.view
    figures, certainty, due = (
        questions.still_open(turn, content),
        content.certainty,
        view.timeline.at(content.sent_at).due,
    )
    said, dropped = ([one for one in figures if (one.value is None) == void] for void in (False, True))
    match content.asks, choice:
        case _, "no":
            Pending(turn.database).questions.remove(question)
            _decline(turn, said)
            return True
        case "confirm", "yes":
            certainty = certainty.but(guessed=False, unsure=(), confirmed=True)
        case "week" | "confirm" | "sum", "last" | "this" if said:
            said = [figure._replace(week=due + (choice == "this")) for figure in said]
            certainty = certainty.but(week="chosen")
        case "sum", "total" | "add":
            if choice == "add":
                said = [one._replace(value=(one.value or 0) + (view.value(*one.subject) or 0)) for one in said]
            certainty = certainty.but(sum_settled=True)
        case "district", _ if code := next((code for code in turn.reportable if short(code) == choice), None):
            said = [figure._replace(district=code) for figure in said]
        case "disease", _ if key := next((key for key in view.vocabulary.diseases if short(key) == choice), None):
            said = [one._replace(item=one.item._replace(name=key)) if _lacks_disease(one) else one for one in said]
        case _:
            return False
    for figure in said:
        refuse_impossible(turn, figure)
    Pending(turn.database).questions.remove(question)
    dropped = [one for one in dropped if one.subject not in {figure.subject for figure in said}]
    reporting.submit(turn, [*said, *dropped], content.text, content.sent_at, certainty)
    return True


def _decline(turn: Turn, figures: Sequence[Figure]) -> None:
    if not figures:
        turn.say(msg("The report is kept."))
        return
    only = msg("✖ Not stored: {names}.", names=turn.words.items(figure.item for figure in figures))
    rest_is_stored = turn.view.reports.of_message(figures[0].origin)
    turn.say(only if rest_is_stored else reporting.NOTHING_STORED, msg("Send the right number when you have it."))


def _lacks_disease(figure: Figure) -> bool:
    return figure.item.is_count and not figure.item.name


def _corrects(turn: Turn, question: Draft[Question], text: str) -> bool:
    """Takes "no, 40", "no, dengue 40", "yes, 400" or a lone "40" as being about the question."""
    content, figures = question.content, questions.still_open(turn, question.content)
    start = re.match(r"\W*([^\W\d]+)\s*([,.:;!]*)", plain(text))
    answer = yes_or_no(turn, start[1]) if start else None
    rest = plain(text)[start.end() if start and answer else 0 :]
    words = phrases.without(phrases.CORRECTION_WORDS | phrases.COURTESY, tuple(one.text for one in tokens(rest)))
    numbers = [one for one in figures if one.value is not None and (one.item.kind != "deaths" or len(figures) == 1)]
    alone = len(numbers) == len(words) == 1 and not re.search(r"[?+<>~]", rest)
    if alone and (value := reporting.lone_number(turn, words[0], numbers[0].item)) is not None:
        if value == numbers[0].value and answer == "yes":
            return _answer(turn, question, "yes")
        corrected = numbers[0]._replace(value=value)
        refuse_impossible(turn, corrected)
        Pending(turn.database).questions.remove(question)
        # Without a no, the number may be meant for something else.
        certainty = content.certainty.but(guessed=content.certainty.guessed or answer != "no", confirmed=False)
        changed = [corrected if figure == numbers[0] else figure for figure in figures]
        reporting.submit(turn, changed, content.text, content.sent_at, certainty)
        return True
    # "No measles" is a report, and "no, measles 4" a correction.
    if not start or answer != "no" or (not start[2] and turn.reads_as_report(text)):
        return False
    Pending(turn.database).questions.remove(question)
    reporting.one_line(turn, rest, instead_of=numbers[0] if numbers else None)
    return True


def undo(turn: Turn, text: str) -> None:
    """Takes back the last thing that the person began, be it a form, an open question or a stored report.

    An old report, or a second one in a row, is shown first: `/undo` is easily sent twice.
    """
    if not reporting.may_report(turn):
        return
    if text:
        turn.say(msg("/undo takes back your last report, and takes no words. To correct another, send it again."))
        return
    last = turn.view.reports.last_from(turn.sender, turn.reportable)
    origins = {figure.origin for figure in last.figures} if last else set()
    waiting = [one for one in questions.open_questions(turn) if not last or one.at >= last.stored_at]
    for question in waiting:
        Pending(turn.database).questions.remove(question)
    unstored = any(one.value is None or one.origin not in origins for own in waiting for one in own.content.entries)
    if unstored or form.open_form(turn):
        form.cancel(turn)
    elif last is None:
        turn.say(msg("There is no report of yours to take back."))
    else:
        sure = last.is_latest and turn.incoming.sent_at - last.stored_at < UNDO_UNASKED_SECONDS
        figures = [figure._replace(value=None) for figure in last.figures]
        reporting.submit(turn, figures, "/undo", turn.incoming.sent_at, reporting.AS_GIVEN.but(guessed=not sure))
