"""Takes reports: a typed one, its edits, and the zero report. It stores what is certain, and asks about the rest."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from ewars.core.language import Message, msg
from ewars.core.places import Place
from ewars.store.pending import Asks, Certainty, Pending, PendingFigure, Receipt, WeekGiven, figures_of
from ewars.store.reports import Figure, Item
from ewars_bot import questions
from ewars_bot.plausibility import doubts, from_colleagues, is_single_case, may_be_new_cases, refuse_impossible
from ewars_bot.questions import NO, NOT_YET_CHOSEN, YES
from ewars_bot.reading.message import Reading
from ewars_bot.reading.tokens import Unreadable, measurement, plain, tokens, whole_number
from ewars_bot.turn import MOST_BUTTONS, Turn, short

EXPIRED = msg("That button is no longer valid.")
NOTHING_STORED = msg("✖ Nothing was stored.")
_NO_CHANGE = msg("The edit changes no number.")
AS_GIVEN = Certainty(is_total=True)
"""For a number whose district, week and disease the bot itself had named."""


def may_report(turn: Turn) -> bool:
    if not turn.own_places:
        turn.say(msg("Only district staff can send reports. To report for a district, /join it with its code."))
    return bool(turn.own_places)


def example(turn: Turn) -> str:
    view, district = turn.view, next(iter(turn.own_places), None)
    items = view.counts_asked(district) if district else [Item("cases", key) for key in view.vocabulary.diseases]
    parts = [f"{view.vocabulary.word_for(item)} {count}" for item, count in zip(items, (12, 0), strict=False)]
    for item in view.indicators_asked(district) if district else ():
        kind = view.project.settings.indicator(item.name).measures(item.name).name
        parts.append(f"{view.vocabulary.word_for(item)} {turn.words.say(27.3 if kind == 'temperature' else 40.5)}")
    return " ".join(parts)


def refuse(turn: Turn, why: Message) -> None:
    """It ends with the question that a yes would now answer."""
    example_line = msg("For example: {example}", example=example(turn))
    if turn.incoming.edited_at and turn.view.reports.of_message(turn.incoming.origin):
        turn.say(msg("✖ The edit was not stored. The earlier numbers still hold."), why, example_line)
    elif waiting := questions.open_questions(turn):
        turn.say(NOTHING_STORED, why)
        questions.put(turn, waiting[0])
    else:
        buttons = [[turn.words.button(YES, "report"), turn.words.button(NO, "help")]]
        turn.say(NOTHING_STORED, why, example_line, msg("Shall I ask you for each number?"), buttons=buttons)


def one_line(turn: Turn, text: str, instead_of: Figure | None = None) -> None:
    """A correction of the questioned figure `instead_of` keeps its district and week, unless it names others."""
    if not may_report(turn):
        return
    own, origin, reports = turn.reportable, turn.incoming.origin, turn.view.reports
    # Telegram also sends an edit when somebody only reacts, which must not bring back what was undone or moved.
    if turn.incoming.edited_at and reports.text_of(origin) == text:
        turn.say(_NO_CHANGE)
        return
    earlier = reports.of_message(origin) if turn.incoming.edited_at else []
    if (
        len(earlier) == 1
        and earlier[0].district in own
        and (value := lone_number(turn, text, earlier[0].item)) is not None
    ):
        readings = [Reading(earlier[0].district, earlier[0].week, "dated", {earlier[0].item: value})]
    else:
        readings = turn.reader(own).read_each(text)
    parts = [_understood(turn, reading, earlier, instead_of) for reading in readings]
    if readings[0].no_cases and len(readings) == 1:
        _no_cases(turn, parts[0].district, parts[0].week, text, parts[0].certainty)
        return
    for figure in (figure for part in parts for figure in part.figures):
        refuse_impossible(turn, figure)
    for question in Pending(turn.database).questions.of(turn.chat.person):
        if any(entry.origin == origin for entry in question.content.entries):
            Pending(turn.database).questions.remove(question)
    changed = False
    for part in parts:
        # What an edit no longer says of any district is taken back with its first part.
        elsewhere = {other.district for other in parts if other is not part}
        before = [
            one
            for one in earlier
            if one.district == part.district or (part is parts[0] and one.district not in elsewhere)
        ]
        changed |= _submit_changes(turn, part.figures, before, text, part.certainty)
    if not changed:
        turn.say(_NO_CHANGE)
    if unused := [name for reading in readings for name in reading.unused]:
        turn.say(msg("Not stored, because no forecast here uses it: {names}.", names=unused))


class _Part(NamedTuple):
    """What a message reports for one district."""

    district: str
    week: int
    figures: list[Figure]
    certainty: Certainty


def _understood(turn: Turn, reading: Reading, earlier: Sequence[Figure], instead_of: Figure | None) -> _Part:
    own, origin = turn.own_places, turn.incoming.origin
    if reading.further and not earlier and (last := turn.view.reports.last_from(turn.sender, turn.reportable)):
        # Further cases belong to the district and the week of the report that they follow.
        instead_of = instead_of or (last.figures[0] if last.figures[0].week >= turn.week else None)
    if instead_of:
        reading.district = reading.district or instead_of.district
        if reading.week_given == "unnamed" and instead_of.week != turn.week:
            reading.week, reading.week_given = instead_of.week, "numbered"
            reading.guessed |= not reading.further
    edited = [one.district for one in earlier if one.district in turn.reportable]
    usual = edited[0] if edited else own[0] if len(own) == 1 else NOT_YET_CHOSEN
    district, (week, given) = reading.district or usual, _week_of(turn, reading, earlier)
    values = reading.values
    if reading.no_cases and district:
        sent = (one.item for one in earlier if one.subject[:2] == (district, week) and one.item.kind == "cases")
        values = dict.fromkeys([*turn.view.counts_without_cases(district, week), *sent], 0)
    figures = [Figure(district, week, item, value, origin) for item, value in values.items()]
    # Where there is nothing to add them to, further cases may not be the whole count.
    unfounded = reading.further and not any(turn.view.value(*one.subject) for one in figures)
    certainty = Certainty(
        week=given,
        guessed=reading.guessed or unfounded,
        unsure=tuple(reading.unsure),
        is_total=bool(earlier),
        further=reading.further,
    )
    return _Part(district, week, figures, certainty)


def _week_of(turn: Turn, reading: Reading, earlier: Sequence[Figure]) -> tuple[int, WeekGiven]:
    if reading.week is not None:
        return reading.week, reading.week_given
    if reading.week_given == "today":
        # Beside other counts, "today" may be only the day on which last week's report is sent.
        figures = [Figure("", turn.week, item, value, "") for item, value in reading.values.items()]
        cases = [figure for figure in figures if figure.item.kind != "deaths"]
        if len(cases) == 1 and cases[0].value and is_single_case(turn.view, cases[0]):
            return turn.week + 1, "today"
        return turn.week, "unclear"
    if reading.week_given == "unnamed" and earlier:
        # An answer may have moved the message to the running week.
        return turn.week, "unclear" if any(one.week > turn.week for one in earlier) else "chosen"
    return turn.week, reading.week_given


def _submit_changes(
    turn: Turn, figures: Sequence[Figure], earlier: Sequence[Figure], text: str, certainty: Certainty
) -> bool:
    """An edit stores only what it changed, if anything: a later message may have corrected its other numbers."""
    if certainty.week == "unclear":
        changed, kept = figures, set()
    else:
        changed, kept = [figure for figure in figures if figure not in earlier], {one.subject for one in figures}
    dropped = [
        one._replace(value=None) for one in earlier if one.subject not in kept and one.district in turn.reportable
    ]
    if changed or dropped:
        submit(turn, [*changed, *dropped], text, turn.incoming.edited_at or turn.incoming.sent_at, certainty)
    return bool(changed or dropped)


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
    own = turn.own_places
    reading, rest = turn.reader(turn.reportable).heading(text)
    week = turn.week if reading.week is None else reading.week
    if rest:
        raise Unreadable(msg("After this command, name only a district or a week."))
    if reading.district or len(own) == 1:
        zero_for(turn, reading.district or own[0], week)
    else:
        ask_district(turn, "zero", week)


def _no_cases(turn: Turn, district: str, week: int, text: str, certainty: Certainty) -> None:
    """The zeros are shown with their week before they are stored. With several districts, the choice is the yes."""
    if district == NOT_YET_CHOSEN:
        turn.say(msg("Not stored yet."), turn.words.week(week), msg("Report zero cases"))
        ask_district(turn, "zero", week)
    else:
        zero_for(turn, district, week, text, certainty.but(week="dated"))


def ask_district(turn: Turn, action: str, week: int) -> None:
    name, own = turn.view.project.calendar.week(week), turn.own_places[:MOST_BUTTONS]
    buttons = [[turn.words.button(turn.words.district(code), action, name, short(code))] for code in own]
    turn.say(msg("For which district?"), buttons=buttons)


def zero_for(turn: Turn, district: str, week: int, text: str = "/zero", certainty: Certainty = AS_GIVEN) -> None:
    """Reports zero for each disease that has no count yet. A count that was sent is never overwritten by one tap."""
    view, origin = turn.view, turn.incoming.origin
    if week == turn.running_week:
        raise Unreadable(msg("{week} has not ended yet.", week=turn.words.week(week)))
    waiting = {
        figure.subject
        for question in questions.open_questions(turn)
        for figure in figures_of(question.content.entries, view.project.calendar)
        if figure.value
    }
    earlier = view.reports.of_message(origin)
    items = [item for item in view.counts_without_cases(district, week) if (district, week, item) not in waiting]
    items += [one.item for one in earlier if one.subject[:2] == (district, week) and one.item.kind == "cases"]
    figures = [Figure(district, week, item, 0, origin) for item in items]
    for figure in figures:
        refuse_impossible(turn, figure)
    if figures:
        if not _submit_changes(turn, figures, earlier, text, certainty):
            turn.say(_NO_CHANGE)
    elif missing := view.missing_counts(district, week):
        turn.say(NOTHING_STORED, turn.words.week(week), msg("Still to send: {names}.", names=turn.words.items(missing)))
    else:
        turn.say(turn.words.week(week), msg("Every disease has its count already. To change one, send it again."))


def submit(turn: Turn, figures: Sequence[Figure], text: str, sent_at: float, certainty: Certainty = AS_GIVEN) -> None:
    """Stores what is certain at once, and asks about the rest. Sending a doubted number a second time confirms it."""
    repeated = {(one.subject, one.value) for one in questions.drop_replaced(turn, figures)}
    if asks := _open_for_all(figures, certainty):
        questions.ask(turn, asks, figures, text, sent_at, certainty)
        return
    # A part of a week's rain would pass for the whole, as no indicator is marked as unfinished.
    running = turn.view.timeline.at(sent_at).running
    too_early = [one for one in figures if one.week == running and not one.item.is_count]
    misplaced = [one for one in figures if Place.of(one.district).scope == "facility" and not one.item.is_count]
    figures = [figure for figure in figures if figure not in too_early and figure not in misplaced]
    asked: dict[tuple[str, int, Item], Asks] = {}
    for figure in (figure for figure in figures if figure.value is not None):
        if asks := may_be_new_cases(turn, figure, figures, certainty, sent_at):
            asked[figure.subject] = asks
        elif not (certainty.confirmed or (figure.subject, figure.value) in repeated):
            asked |= {figure.subject: "confirm"} if doubts(turn.view, figure, figures, certainty) else {}
    groups: dict[Asks | None, list[Figure]] = defaultdict(list)
    for figure in figures:
        # Deaths wait with their cases, and what an edit takes back waits with what replaces it.
        with_cases = (figure.district, figure.week, Item("cases", figure.item.name))
        asks = asked.get(with_cases) if figure.item.kind == "deaths" else None
        groups[next(iter(asked.values()), None) if figure.value is None else asks or asked.get(figure.subject)].append(
            figure
        )
    _store(turn, groups.pop(None, []), text, sent_at)
    for asks, group in groups.items():
        questions.ask(turn, asks or "confirm", group, text, sent_at, certainty)
    if misplaced:
        names = turn.words.items(one.item for one in misplaced)
        turn.say(msg("Not stored, because only a whole district reports it: {names}.", names=names))
    elif too_early:
        names = turn.words.items(one.item for one in too_early)
        turn.say(msg("Not stored, because the week has not ended: {names}.", names=names))


def _open_for_all(figures: Sequence[Figure], certainty: Certainty) -> Asks | None:
    """What must be asked before any part of the report can be stored."""
    if any(figure.district == NOT_YET_CHOSEN for figure in figures):
        return "district"
    if any(figure.item.is_count and figure.item.name == NOT_YET_CHOSEN for figure in figures):
        return "disease"
    if certainty.week == "unclear":
        return "week"
    return "confirm" if certainty.guessed else None


def _store(turn: Turn, figures: Sequence[Figure], text: str, sent_at: float) -> None:
    if figures:
        view = turn.view
        entries = [PendingFigure.of(figure, view.project.calendar, view.value(*figure.subject)) for figure in figures]
        for figure, entry in zip(figures, entries, strict=True):
            entry.colleagues = tuple(version.sender for version in from_colleagues(turn, figure))
        view.reports.add(figures, turn.sender, text, sent_at, turn.now)
        Pending(turn.database).receipts.add(
            turn.chat.person, Receipt(entries=entries, address=turn.chat.address), turn.now
        )
