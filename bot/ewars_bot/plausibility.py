"""Which figures are refused, and which are asked about before they are stored."""

import math
from collections.abc import Sequence

from ewars.core.language import Message, msg
from ewars.core.timeline import RECENT_WEEKS
from ewars.core.weeks import WEEKS_A_YEAR
from ewars.store.pending import Asks, Certainty
from ewars.store.reports import POPULATION, Figure, Item, Kind, Version
from ewars_bot.reading.tokens import Unreadable
from ewars_bot.turn import Turn
from ewars_bot.view import ProjectView

TIMES_THE_HIGHEST, ALWAYS_PLAUSIBLE, PLAUSIBLE_WITHOUT_HISTORY = 4, 50, 1000
POPULATION_CHANGE = 0.25
ENOUGH_VALUES = 26
HOTTEST_CELSIUS = 60
OLDEST_YEARS = 20
_COUNTS: tuple[Kind, Kind] = ("cases", "deaths")
CORRECTION_SECONDS = 12 * 3600
"""A lower count that follows within this time is taken for a correction."""


def refuse_impossible(turn: Turn, figure: Figure) -> None:
    project, words, (district, week, item, value, _) = turn.view.project, turn.words, figure
    assert value is not None
    if week > turn.running_week:
        raise Unreadable(msg("{week} has not begun yet.", week=words.week(week)))
    chosen = project.disease(item.name).select if item.is_count and item.name else None
    if chosen and district and turn.view.district_of(district, week) not in chosen:
        raise Unreadable(
            msg("{name} is not reported in {district}.", name=words.item(item), district=words.district(district))
        )
    low, high = project.settings.indicator(item.name).possible(item.name)
    if (item.kind == "indicator" and not low <= value <= high) or (item == POPULATION and value < 1):
        raise Unreadable(msg("{name} cannot be {value}.", name=words.item(item), value=value))


def is_single_case(view: ProjectView, figure: Figure) -> bool:
    kind, name = figure.item
    return kind == "cases" and bool(name) and view.project.disease(name).each_case_is_news


def is_alarming(view: ProjectView, figure: Figure) -> bool:
    """Whether managers must hear of a count even before it is confirmed."""
    district, week, item, value, _ = figure
    if not (value and item.is_count and item.name in view.diseases_of(district)):
        return False
    if item.kind == "deaths" or is_single_case(view, figure) or _size_doubt(view, figure):
        return True
    district = view.district_of(district, week)
    return value >= (view.assess(item.name, [district], week).status(district, week).threshold or math.inf)


def from_colleagues(turn: Turn, figure: Figure) -> list[Version]:
    return turn.view.reports.from_colleagues(figure, turn.sender) if figure.item.is_count else []


def may_be_new_cases(
    turn: Turn, figure: Figure, report: Sequence[Figure], certainty: Certainty, sent_at: float
) -> Asks | None:
    """What to ask about a count that would replace another, but may be meant as further cases."""
    if certainty.sum_settled or not figure.item.is_count or (known := turn.view.value(*figure.subject)) is None:
        return None
    if known and (certainty.further or _replaces_a_colleagues(turn, figure, known, sent_at)):
        return "sum"
    return _may_be_later_cases(turn.view, figure, known, report, certainty, sent_at)


def _replaces_a_colleagues(turn: Turn, figure: Figure, known: float, sent_at: float) -> bool:
    """The same number is taken for a repeat, unless it may be another single case."""
    if figure.value == known and not is_single_case(turn.view, figure):
        return False
    # The week's final count is expected to take in what was sent while it ran.
    ended = turn.view.timeline.end_of(figure.week)
    takes_in = sent_at >= ended and (figure.value or 0) >= known
    return any(one.figure.value for one in from_colleagues(turn, figure) if not (takes_in and one.sent_at < ended))


def _may_be_later_cases(
    view: ProjectView, figure: Figure, known: float, report: Sequence[Figure], certainty: Certainty, sent_at: float
) -> Asks | None:
    if figure.item.kind != "cases" or not figure.value:
        return None
    if figure.week == (timeline := view.timeline.at(sent_at)).running:
        rises = certainty.week in ("dated", "numbered") and figure.value > known
        return "sum" if known and not (certainty.is_total or rises) else None
    if certainty.week != "unnamed":
        return None
    sent = view.reports.current(*figure.subject)
    if sent and sent.sent_at < timeline.end_of(figure.week):
        # The week's final count is expected, and is at least what was sent while it ran.
        unclear = figure.value < known
    elif not is_single_case(view, figure):
        unclear = sent is not None and figure.value < known and sent_at - sent.sent_at > CORRECTION_SECONDS
    elif figure.value == known:
        unclear = sent is not None and sum(one.item.kind == "cases" for one in report) == 1
    else:
        # A first report that only outranks a file's zero loses nothing, and its alert must not wait.
        unclear = sent is not None or known > 0
    return "week" if unclear else None


def doubts(view: ProjectView, figure: Figure, report: Sequence[Figure], certainty: Certainty) -> list[Message]:
    """Why the figure may be a slip of the finger."""
    found = _week_doubt(view, figure, certainty), _deaths_doubt(view, figure, report) or _size_doubt(view, figure)
    return [doubt for doubt in found if doubt]


def may_be_wrong_week(figure: Figure, certainty: Certainty, due: int) -> bool:
    """A number without a year that names an old week is more often a slip, as 5 is for 50."""
    return certainty.week == "numbered" and figure.week < due - RECENT_WEEKS


def _week_doubt(view: ProjectView, figure: Figure, certainty: Certainty) -> Message | None:
    # A population is known for every week, since each holds until the next.
    is_history = figure.week < view.table.news_weeks.first - 1 and figure.item != POPULATION
    if is_history and (known := view.value(*figure.subject)) not in (None, figure.value):
        return msg("That week is long ago, and has {value}.", value=known)
    yearless = may_be_wrong_week(figure, certainty, view.timeline.due)
    return msg("That week is long ago.") if yearless or _is_far_back(view, figure) else None


def _deaths_doubt(view: ProjectView, figure: Figure, report: Sequence[Figure]) -> Message | None:
    """Deaths can exceed a week's cases, since people die of what they caught earlier. But that is rare."""
    if not figure.item.is_count:
        return None
    said = {one.subject: one.value for one in report}
    subjects = [(figure.district, figure.week, Item(kind, figure.item.name)) for kind in _COUNTS]
    cases, deaths = (said[subject] if subject in said else view.value(*subject) for subject in subjects)
    if not deaths or deaths <= (cases or 0):
        return None
    if figure.item.kind == "cases":
        return None if subjects[1] in said else msg("That is fewer than the deaths: {value}.", value=deaths)
    return (
        msg("That week has no count of cases.")
        if cases is None
        else msg("That is more than the cases: {value}.", value=cases)
    )


def _size_doubt(view: ProjectView, figure: Figure) -> Message | None:
    district, _, item, value, _ = figure
    if value is None or item.kind == "deaths":
        return None
    past = view.past(district, item)
    if item == POPULATION:
        if past.size and abs(value - past[-1]) > POPULATION_CHANGE * past[-1]:
            return msg("It was {value} before.", value=past[-1])
        return None
    if item.kind == "cases":
        most = max(TIMES_THE_HIGHEST * past.max(), ALWAYS_PLAUSIBLE) if past.size else PLAUSIBLE_WITHOUT_HISTORY
        people = view.past(district, POPULATION)
        unusual = value > most or bool(people.size and value > people[-1])
    elif past.size >= ENOUGH_VALUES:
        spread = max(past.max() - past.min(), 0.1 * abs(past).max())
        unusual = not past.min() - spread <= value <= past.max() + spread
    else:
        kind = view.project.settings.indicator(item.name).measures(item.name).name
        unusual = kind == "temperature" and value > HOTTEST_CELSIUS and not (past > HOTTEST_CELSIUS).any()
    if not unusual:
        return None
    if not past.size:
        return msg("That is unusually high.")
    return msg("So far it has been from {low} to {high} here.", low=past.min().round(1), high=past.max().round(1))


def _is_far_back(view: ProjectView, figure: Figure) -> bool:
    """A mistyped year would overwrite the history that thresholds are made from."""
    filed = view.files.panels.get(figure.item.name) if figure.item.kind == "cases" else None
    if filed and filed.counted_span and figure.week < filed.counted_span[1] - WEEKS_A_YEAR:
        return True
    return view.timeline.today.year - view.project.calendar.week(figure.week).year > OLDEST_YEARS
