"""Takes reports: one line, its edits, the zero report, and the questions that a report may raise."""

import hashlib
from collections.abc import Sequence
from dataclasses import replace

from ewars.core.language import Message, msg
from ewars.store.drafts import Draft
from ewars.store.pending import Pending, PendingFigure, Question, Receipt, figures_of
from ewars.store.reports import Figure, Item
from ewars_bot.plausibility import doubt, refuse_impossible
from ewars_bot.reading.tokens import Unreadable, measurement, plain, tokens, whole_number
from ewars_bot.turn import Turn

NOT_YET_CHOSEN = ""
MOST_BUTTONS = 90
EXPIRED = msg("That button is no longer valid.")
YES, NO = msg("Yes"), msg("No")


def may_report(turn: Turn) -> bool:
    if not turn.own_districts:
        turn.say(msg("Only district staff can send reports. To report for a district, /join it with its code."))
    return bool(turn.own_districts)


def example(turn: Turn) -> str:
    view, district = turn.view, next(iter(turn.own_districts), None)
    items = view.counts_asked(district) if district else [Item("cases", key) for key in view.vocabulary.diseases]
    parts = [f"{view.vocabulary.word_for(item)} {count}" for item, count in zip(items, (12, 0), strict=False)]
    for item in view.indicators_asked(district) if district else ():
        kind = view.project.settings.indicator(item.name).measures(item.name).name
        parts.append(f"{view.vocabulary.word_for(item)} {turn.words.say(27.3 if kind == 'temperature' else 40.5)}")
    return " ".join(parts)


def refuse(turn: Turn, why: Message) -> None:
    kept = turn.incoming.edited_at and turn.view.reports.of_message(turn.incoming.origin)
    line = example(turn)
    turn.say(
        msg("✖ The edit was not stored. The earlier numbers still hold.") if kept else msg("✖ Nothing was stored."),
        why,
        "",
        msg("For example: {example}", example=line),
        msg("For another week: {example}", example=f"{line} {turn.view.project.calendar.week(turn.week - 1)}"),
        msg("Or send /report, and I will ask for each number."),
    )


def one_line(turn: Turn, text: str) -> None:
    if not may_report(turn):
        return
    own, origin = turn.own_districts, turn.incoming.origin
    earlier = turn.view.reports.of_message(origin) if turn.incoming.edited_at else []
    reader = turn.reader(own)
    if (
        len(earlier) == 1
        and earlier[0].district in own
        and (value := lone_number(turn, text, earlier[0].item)) is not None
    ):
        figures, unused = [earlier[0]._replace(value=value)], []
    else:
        reading = reader.read(text)
        usual = (
            own[0] if len(own) == 1 else next((one.district for one in earlier if one.district in own), NOT_YET_CHOSEN)
        )
        district, week = reading.district or usual, turn.week if reading.week is None else reading.week
        figures = [Figure(district, week, item, value, origin) for item, value in reading.values.items()]
        unused = reading.unused
    for figure in figures:
        refuse_impossible(turn, figure, reader.running_week)
    _drop_questions_of(turn, origin)
    if figures[0].district == NOT_YET_CHOSEN:
        _ask(turn, figures, text, turn.incoming.sent_at)
    else:
        _submit_changes(turn, figures, earlier, text)
    if unused:
        turn.say(msg("Not stored, because no forecast here uses it: {names}.", names=unused))


def _submit_changes(turn: Turn, figures: Sequence[Figure], earlier: Sequence[Figure], text: str) -> None:
    """An edit stores only what it changed: its other numbers may have been corrected by a later message."""
    said, own = {figure.subject for figure in figures}, turn.own_districts
    dropped = [one._replace(value=None) for one in earlier if one.subject not in said and one.district in own]
    if changes := [*(figure for figure in figures if figure not in earlier), *dropped]:
        submit(turn, changes, text, turn.incoming.edited_at or turn.incoming.sent_at)
    else:
        turn.say(msg("The edit changes no number."))


def lone_number(turn: Turn, text: str, item: Item) -> float | None:
    """The value of a message that is one number and no more."""
    if len(found := tokens(plain(text))) != 1 or found[0].text != plain(text).strip(" .%°\n"):
        return None
    try:
        return (
            measurement(found[0].text, turn.words.language) if item.kind == "indicator" else whole_number(found[0].text)
        )
    except Unreadable:
        if found[0].is_number:
            raise
        return None


def zero(turn: Turn, text: str) -> None:
    if not may_report(turn):
        return
    own = turn.own_districts
    reading, rest = turn.reader(own).heading(text)
    week = turn.week if reading.week is None else reading.week
    if rest:
        raise Unreadable(msg("After this command, name only a district or a week."))
    if reading.district or len(own) == 1:
        zero_for(turn, reading.district or own[0], week)
    else:
        ask_district(turn, "zero", week)


def ask_district(turn: Turn, action: str, week: int) -> None:
    name, own = turn.view.project.calendar.week(week), turn.own_districts[:MOST_BUTTONS]
    buttons = [[turn.words.button(turn.words.district(code), action, name, short(code))] for code in own]
    turn.say(msg("For which district?"), buttons=buttons)


def short(district: str) -> str:
    """Stands for a district in a button, which holds too few bytes for some names."""
    return hashlib.sha256(district.encode()).hexdigest()[:16]


def zero_for(turn: Turn, district: str, week: int) -> None:
    """Reports zero for each disease that has no count yet. A count that was sent is never overwritten by one tap."""
    figures = [
        Figure(district, week, item, 0, turn.incoming.origin) for item in turn.view.missing_counts(district, week)
    ]
    waiting = {
        figure.subject
        for question in Pending(turn.database).questions.in_chat(turn.incoming.chat)
        for figure in figures_of(question.content.entries, turn.view.project.calendar)
    }
    earlier = turn.view.reports.of_message(turn.incoming.origin)
    figures = [figure for figure in figures if figure.subject not in waiting]
    figures += [
        one._replace(value=0) for one in earlier if one.subject[:2] == (district, week) and one.item.kind == "cases"
    ]
    for figure in figures:
        refuse_impossible(turn, figure, turn.week + 1)
    if figures:
        _submit_changes(turn, figures, earlier, "/zero")
    else:
        turn.say(turn.words.week(week), msg("Every disease has its count already. To change one, send it again."))


def submit(turn: Turn, figures: Sequence[Figure], text: str, sent_at: float) -> None:
    """Stores what is plausible at once, and asks about the rest. Sending a number a second time confirms it."""
    questions, calendar = Pending(turn.database).questions, turn.view.project.calendar
    repeated, subjects = set(), {figure.subject for figure in figures}
    for question in questions.in_chat(turn.incoming.chat):
        asked = figures_of(question.content.entries, calendar)
        repeated |= {(figure.subject, figure.value) for figure in asked}
        if all(figure.subject in subjects for figure in asked):
            questions.remove(question)
    doubtful = [
        figure
        for figure in figures
        if figure.value is not None and (figure.subject, figure.value) not in repeated and doubt(turn.view, figure)
    ]
    _store(turn, [figure for figure in figures if figure not in doubtful], text, sent_at)
    if doubtful:
        _ask(turn, doubtful, text, sent_at)


def _store(turn: Turn, figures: Sequence[Figure], text: str, sent_at: float) -> None:
    if figures:
        view = turn.view
        entries = [PendingFigure.of(figure, view.project.calendar, view.value(*figure.subject)) for figure in figures]
        view.reports.add(figures, turn.incoming.account, text, sent_at, turn.now)
        Pending(turn.database).receipts.add(turn.incoming.chat, Receipt(entries=entries), turn.now)


def _drop_questions_of(turn: Turn, origin: str) -> None:
    questions = Pending(turn.database).questions
    for question in questions.in_chat(turn.incoming.chat):
        if any(entry.origin == origin for entry in question.content.entries):
            questions.remove(question)


def _ask(turn: Turn, figures: Sequence[Figure], text: str, sent_at: float) -> None:
    entries = [PendingFigure.of(figure, turn.view.project.calendar) for figure in figures]
    content = Question(entries=entries, text=text, sent_at=sent_at, mark=turn.view.reports.mark())
    put_question(turn, Pending(turn.database).questions.add(turn.incoming.chat, content, turn.now))


def still_open(turn: Turn, question: Question) -> list[Figure]:
    """Its figures that the person may still report, and that nobody has sent since."""
    figures = figures_of(question.entries, turn.view.project.calendar)
    newer = {one.figure.subject for one in turn.view.reports.since(question.mark, figures[0].district)}
    allowed = [*turn.own_districts, NOT_YET_CHOSEN] if turn.own_districts else []
    return [figure for figure in figures if figure.subject not in newer and figure.district in allowed]


def put_question(turn: Turn, question: Draft[Question]) -> None:
    words, figures = turn.words, still_open(turn, question.content)
    if not figures:
        return
    cancel = words.button(NO, "reply", question.id, "no")
    lines = [f"{words.say(words.item(figure.item))}: {words.say(figure.value)}" for figure in figures]
    if figures[0].district == NOT_YET_CHOSEN:
        own = turn.own_districts[:MOST_BUTTONS]
        buttons = [[words.button(words.district(code), "reply", question.id, short(code))] for code in own]
        turn.say(msg("Not stored yet."), *lines, msg("For which district?"), buttons=buttons)
        return
    lines = [
        f"{line}. {words.say(doubt(turn.view, figure) or '')}" for line, figure in zip(lines, figures, strict=True)
    ]
    turn.say(
        msg("Not stored yet."),
        words.district(figures[0].district),
        words.week(figures[0].week),
        *lines,
        msg("Please confirm: is this right?"),
        buttons=[[words.button(YES, "reply", question.id, "yes"), cancel]],
    )


def reply(turn: Turn, number: int | None, choice: str) -> bool:
    """Answers the question `number`, or the latest. False if there is none."""
    questions = Pending(turn.database).questions
    question = next((one for one in reversed(questions.in_chat(turn.incoming.chat)) if number in (None, one.id)), None)
    if question is None or not (figures := still_open(turn, question.content)):
        return False
    content = question.content
    district = next((code for code in turn.own_districts if short(code) == choice), None)
    if choice == "no":
        turn.say(msg("✖ Nothing was stored."), msg("Send the right number when you have it."))
    elif figures[0].district != NOT_YET_CHOSEN:
        _store(turn, figures, content.text, content.sent_at)
    elif district:
        figures = [figure._replace(district=district) for figure in figures]
        for figure in figures:
            refuse_impossible(turn, figure, turn.week + 1)
        submit(turn, figures, content.text, content.sent_at)
    else:
        put_question(turn, question)
        return True
    questions.remove(question)
    return True


def ask_again(turn: Turn, question: Draft[Question]) -> None:
    put_question(turn, question)
    content = question.content.model_copy(update={"asked_again": True})
    Pending(turn.database).questions.rewrite(replace(question, content=content))
