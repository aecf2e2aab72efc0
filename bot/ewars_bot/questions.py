"""The one short question that stands between an uncertain report and the database."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from ewars.core.language import Message, msg
from ewars.store.drafts import Draft
from ewars.store.outbox import Button
from ewars.store.pending import Asks, Certainty, Pending, PendingFigure, Question, figures_of
from ewars.store.reports import Figure, Item
from ewars_bot.plausibility import doubts, from_colleagues, is_alarming, may_be_wrong_week
from ewars_bot.turn import MOST_BUTTONS, Turn, short

NOT_YET_CHOSEN = ""
YES, NO = msg("Yes"), msg("No")
LAST_WEEK, THIS_WEEK = msg("Last week"), msg("This week")


def ask(turn: Turn, asks: Asks, figures: Sequence[Figure], text: str, sent_at: float, certainty: Certainty) -> None:
    entries = [PendingFigure.of(figure, turn.view.project.calendar) for figure in figures]
    content = Question(
        entries=entries, text=text, sent_at=sent_at, mark=turn.view.reports.mark(), asks=asks, certainty=certainty
    )
    put(turn, Pending(turn.database).questions.add(turn.chat.person, content, turn.now))


def open_questions(turn: Turn) -> list[Draft[Question]]:
    """Those that can still be answered, the latest first."""
    asked = Pending(turn.database).questions.of(turn.chat.person)
    return [question for question in reversed(asked) if still_open(turn, question.content)]


def still_open(turn: Turn, question: Question) -> list[Figure]:
    """Its figures that the person may still report, and that nobody has sent since."""
    allowed = [*turn.reportable, NOT_YET_CHOSEN] if turn.own_places else []
    figures = question.not_overtaken(turn.view.reports, turn.view.project.calendar)
    return [figure for figure in figures if figure.district in allowed]


def drop_replaced(turn: Turn, figures: Sequence[Figure]) -> list[Figure]:
    """Drops the questions that a new report replaces. Returns the figures that were waiting for a yes."""
    questions, waiting = Pending(turn.database).questions, []
    for question in questions.of(turn.chat.person):
        content = question.content
        asked = figures_of(content.entries, turn.view.project.calendar)
        waiting += asked if content.asks == "confirm" else []
        replaced = [any(_replaces(new, old, content) for new in figures) for old in asked]
        if all(replaced) or (content.certainty.guessed and any(replaced)):
            questions.remove(question)
    return waiting


def _replaces(new: Figure, old: Figure, question: Question) -> bool:
    """The same number replaces a question about where it belongs. Another number may be another report."""
    if question.asks == "confirm" and new.subject == old.subject:
        return True
    same = new.value == old.value and old.district in (new.district, NOT_YET_CHOSEN)
    same &= new.item.kind == old.item.kind and old.item.name in (new.item.name, NOT_YET_CHOSEN)
    if question.asks == "confirm":
        return same and may_be_wrong_week(old, question.certainty, new.week)
    return same or (question.asks == "sum" and new.subject == old.subject)


def put(turn: Turn, question: Draft[Question]) -> None:
    """Says what is waiting, and asks what is missing."""
    words, content = turn.words, question.content
    if not (figures := still_open(turn, content)):
        return

    def button(label: Message | str, choice: str) -> Button:
        return words.button(label, "reply", question.id, choice)

    said = [figure for figure in figures if figure.value is not None]
    district, week = (said or figures)[0].subject[:2]
    due, cancel = turn.view.timeline.at(content.sent_at).due, [button(msg("Cancel"), "no")]
    weeks, yes_or_no = [button(LAST_WEEK, "last"), button(THIS_WEEK, "this")], [button(YES, "yes"), button(NO, "no")]
    lines: list[Message | str] = [msg("Not stored yet."), *([words.district(district)] if district else [])]
    lines += [words.week(week)] if content.asks != "week" and content.certainty.week != "unclear" else []
    # What the same message has just stored is not in the table yet.
    stored = [
        one for origin in dict.fromkeys(one.origin for one in figures) for one in turn.view.reports.of_message(origin)
    ]
    lines += [_line(turn, figure, [*stored, *figures], content) for figure in said]
    if content.certainty.unsure:
        lines.append(msg("I am not sure about: {words}.", words=[f"“{text}”" for text in content.certainty.unsure[:3]]))
    if not said:
        lines = [*lines[1:], *_by_district(turn, stored, district), msg("Take this report back?")]
        buttons = [yes_or_no]
    elif content.asks == "district":
        lines.append(msg("For which district?"))
        buttons = [*([button(words.district(code), short(code))] for code in turn.own_places[:MOST_BUTTONS]), cancel]
    elif content.asks == "disease":
        lines.append(msg("For which disease?"))
        missing = turn.view.missing_counts(district, week)
        keys = sorted(turn.view.diseases_of(district), key=lambda key: Item("cases", key) not in missing)
        named = [button(turn.view.project.disease_name(key), short(key)) for key in keys[:MOST_BUTTONS]]
        buttons = [*(named[at : at + 2] for at in range(0, len(named), 2)), cancel]
    elif content.asks == "week":
        lines += [msg("Is this for last week, or for this week?")]
        lines += [
            f"{words.say(label)}: {words.say(words.days(due + at))}" for at, label in enumerate((LAST_WEEK, THIS_WEEK))
        ]
        buttons = [weeks, cancel]
    elif content.asks == "sum":
        if any(one.figure.value for figure in said for one in from_colleagues(turn, figure)):
            lines.append(msg("A colleague has already reported that week. Shall I add yours, or replace the count?"))
            choices = [button(msg("Add"), "add"), button(msg("Replace"), "total")]
        else:
            lines.append(msg("Is this the week's total so far, or shall I add it?"))
            choices = [button(msg("Total"), "total"), button(msg("Add"), "add")]
        # Without a week, the cases may be new ones of the running week.
        buttons = [choices, *([weeks[1:]] if content.certainty.week == "unnamed" else []), cancel]
    else:
        lines.append(msg("Please confirm: is this right?"))
        buttons = [yes_or_no, *([weeks] if may_be_wrong_week(said[0], content.certainty, due) else [])]
    turn.say(*lines, buttons=buttons)


def _by_district(turn: Turn, figures: Sequence[Figure], named: str) -> Iterator[Message | str]:
    for figure in figures:
        if figure.district != named:
            yield turn.words.district(named := figure.district)
        yield _line(turn, figure, (), None)


def _line(turn: Turn, figure: Figure, others: Sequence[Figure], question: Question | None) -> str:
    words, known, notes = turn.words, turn.view.value(*figure.subject), list[Message]()
    if question and question.asks == "confirm":
        notes = doubts(turn.view, figure, others, question.certainty)
    if question and known is not None and not notes:
        if question.asks == "week":
            notes = [msg("For last week I have {value}.", value=known)]
        elif question.asks == "sum" or (question.asks == "confirm" and known != figure.value):
            notes = [msg("So far I have {value}.", value=known)]
    line = f"{words.say(words.item(figure.item))}: {words.say(figure.value)}"
    return f"{line}. {words.language.sentences(notes)}" if notes else line


def ask_again(turn: Turn, question: Draft[Question]) -> None:
    """Asks once more. A count that cannot wait is also passed on to the managers, as unconfirmed."""
    put(turn, question)
    alarming = (
        figure.item.name
        for figure in still_open(turn, question.content)
        for district in ([figure.district] if figure.district else turn.own_places)
        if is_alarming(turn.view, figure._replace(district=district))
    )
    content = question.content.model_copy(update={"asked_again": True, "alarming": tuple(dict.fromkeys(alarming))})
    Pending(turn.database).questions.rewrite(replace(question, content=content))
