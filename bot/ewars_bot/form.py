"""`/report`: asks for one number at a time."""

from ewars.core.language import msg
from ewars.core.privacy import SmallCounts
from ewars.store.drafts import Draft
from ewars.store.pending import Form, Pending, PendingFigure, figures_of
from ewars.store.reports import Figure, Item
from ewars_bot import reporting
from ewars_bot.plausibility import is_single_case, refuse_impossible
from ewars_bot.reading.tokens import Unreadable
from ewars_bot.turn import Turn, short

WEEKS_OFFERED = 4
NO_QUESTION = msg("No question is open. /status shows what is stored.")


def open_form(turn: Turn) -> Draft[Form] | None:
    forms = Pending(turn.database).forms.of(turn.chat.person)
    return next((form for form in forms if form.content.district in turn.reportable), None)


def command(turn: Turn, text: str) -> None:
    """Starts the form. With numbers after it, it is a one-line report."""
    if not reporting.may_report(turn):
        return
    own = turn.own_places
    reading, rest = turn.reader(turn.reportable).heading(text)
    week = turn.week if reading.week is None else reading.week
    if rest:
        finish(turn)
        reporting.one_line(turn, text)
    elif reading.district or len(own) == 1:
        start(turn, reading.district or own[0], week)
    else:
        reporting.ask_district(turn, "report", week)


def start(turn: Turn, district: str, week: int) -> None:
    view = turn.view
    items = [*view.counts_asked(district), *(view.indicators_asked(district) if week <= turn.week else ())]
    refuse_impossible(turn, Figure(district, week, items[0], 0, ""))
    finish(turn)
    name = view.project.calendar.week(week)
    _go_on(turn, Form(district=district, week=name, to_ask=[*items], sent_at=turn.now, mark=view.reports.mark()))


def typed(turn: Turn, draft: Draft[Form], text: str) -> bool:
    """Takes typed text as an answer to the form. False if the text is no answer to the form, nor an edit of one."""
    form, incoming = draft.content, turn.incoming
    edited = next((entry for entry in form.entries if entry.origin == incoming.origin), None)
    if incoming.edited_at and edited is None and turn.view.reports.of_message(incoming.origin):
        return False
    item = edited.item if edited else Item(*form.to_ask[0])
    try:
        if (value := reporting.lone_number(turn, text, item)) is None:
            return False
        if edited or not incoming.edited_at:
            _take(turn, form, item, value)
    except Unreadable as error:
        turn.say(error.why)
    _go_on(turn, form)
    return True


def ask_again(turn: Turn) -> None:
    if draft := open_form(turn):
        _go_on(turn, draft.content)


def pressed(turn: Turn, number: int, choice: str) -> bool:
    if (draft := open_form(turn)) is None or draft.id != number:
        return False
    form, words = draft.content, turn.words
    week = turn.view.project.calendar.stored_index(form.week)
    if choice == "week":
        weeks = range(turn.week, turn.week - WEEKS_OFFERED, -1)
        name, district = turn.view.project.calendar.week, short(form.district)
        buttons = [[words.button(words.week(one), "report", name(one), district)] for one in weeks]
        turn.say(msg("For which week?"), buttons=buttons)
        return True
    if choice == "zero":
        _take(turn, form, Item(*form.to_ask[0]), 0)
    elif choice == "rest":
        for item in turn.view.counts_without_cases(form.district, week):
            if item in form.to_ask:
                _take(turn, form, item, 0)
        form.to_ask = [item for item in form.to_ask if item[0] != "cases"]
    else:
        del form.to_ask[0]
    _go_on(turn, form)
    return True


def skip(turn: Turn, text: str) -> None:
    if not ((draft := open_form(turn)) and pressed(turn, draft.id, "skip")):
        turn.say(NO_QUESTION)


def cancel(turn: Turn, text: str = "") -> None:
    pending = Pending(turn.database)
    for form in pending.forms.of(turn.chat.person):
        pending.forms.remove(form)
    for question in pending.questions.of(turn.chat.person):
        pending.questions.remove(question)
    turn.say(msg("Cancelled. What I had already read back as stored is kept."))


def finish(turn: Turn) -> None:
    """Stores what an open form has so far: a count is not lost because the last question went unanswered."""
    draft, forms = open_form(turn), Pending(turn.database).forms
    for form in forms.of(turn.chat.person):
        forms.remove(form)
    if draft:
        _submit(turn, draft.content)


def _take(turn: Turn, form: Form, item: Item, value: float) -> None:
    calendar = turn.view.project.calendar
    figure = Figure(form.district, calendar.stored_index(form.week), item, value, turn.incoming.origin)
    refuse_impossible(turn, figure)
    form.to_ask = [other for other in form.to_ask if other != item]
    form.entries = [entry for entry in form.entries if entry.item != item]
    form.sent_at = turn.incoming.sent_at
    if value and is_single_case(turn.view, figure):
        reporting.submit(turn, [figure], "/report", form.sent_at)
    else:
        form.entries.append(PendingFigure.of(figure, calendar))


def _submit(turn: Turn, form: Form) -> None:
    """Leaves out what a colleague has sent since the form was last touched."""
    newer = {one.figure.subject for one in turn.view.reports.since(form.mark, form.district)}
    figures = [one for one in figures_of(form.entries, turn.view.project.calendar) if one.subject not in newer]
    reporting.submit(turn, figures, "/report", form.sent_at)


def _go_on(turn: Turn, form: Form) -> None:
    forms, words = Pending(turn.database).forms, turn.words
    earlier = forms.of(turn.chat.person)
    for old in earlier:
        forms.remove(old)
    form.mark = turn.view.reports.mark()
    if not form.to_ask:
        _submit(turn, form)
        if not form.entries:
            turn.say(msg("There is nothing more to store."))
        return
    number, item = forms.add(turn.chat.person, form, turn.now).id, Item(*form.to_ask[0])
    week = turn.view.project.calendar.stored_index(form.week)
    buttons = [[words.button(msg("Skip"), "form", number, "skip"), words.button(msg("Cancel"), "cancel")]]
    if item.kind == "cases":
        buttons[0].insert(0, words.button("0", "form", number, "zero"))
        if sum(kind == "cases" for kind, _ in form.to_ask) > 1:
            buttons.append([words.button(msg("Zero for all the rest"), "form", number, "rest")])
        question = msg("{name}: how many cases?", name=words.item(item))
    else:
        question = msg("{name}: what was the week's value?", name=words.item(item))
    if not earlier:
        buttons.append([words.button(msg("Another week"), "form", number, "week")])
    known = turn.view.value(form.district, week, item)
    shown = SmallCounts(turn.view.panel(item.name).suppressed_below).show(known) if item.kind == "cases" else known
    so_far = [] if known is None else [msg("I have {value} for it. Skip to keep that.", value=shown)]
    turn.say(words.district(form.district), words.week(week), question, *so_far, buttons=buttons)
