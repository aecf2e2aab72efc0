"""Which figures are refused, and which are asked about before they are stored."""

from ewars.core.language import Message, msg
from ewars.core.weeks import WEEKS_A_YEAR
from ewars.store.reports import POPULATION, Figure
from ewars_bot.reading.tokens import Unreadable
from ewars_bot.turn import Turn
from ewars_bot.view import ProjectView

TIMES_THE_HIGHEST, ALWAYS_PLAUSIBLE, PLAUSIBLE_WITHOUT_HISTORY = 4, 50, 1000
POPULATION_CHANGE = 0.25
ENOUGH_VALUES = 26
HOTTEST_CELSIUS = 60
OLDEST_YEARS = 20


def refuse_impossible(turn: Turn, figure: Figure, running_week: int) -> None:
    project, words, (district, week, item, value, _) = turn.view.project, turn.words, figure
    assert value is not None
    if week > running_week:
        raise Unreadable(msg("{week} has not begun yet.", week=words.week(week)))
    # Part of a week's count would pass for a calm week. A single case cannot wait, nor can its correction.
    if week == running_week and not (is_single_case(turn.view, figure) and (value or turn.view.value(*figure.subject))):
        raise Unreadable(msg("{week} has not ended yet.", week=words.week(week)))
    if item.kind == "cases" and (chosen := project.disease(item.name).select) and district and district not in chosen:
        raise Unreadable(
            msg("{name} is not reported in {district}.", name=words.item(item), district=words.district(district))
        )
    low, high = project.settings.indicator(item.name).possible(item.name)
    if (item.kind == "indicator" and not low <= value <= high) or (item == POPULATION and value < 1):
        raise Unreadable(msg("{name} cannot be {value}.", name=words.item(item), value=value))


def is_single_case(view: ProjectView, figure: Figure) -> bool:
    return figure.item.kind == "cases" and view.project.disease(figure.item.name).each_case_is_news


def doubt(view: ProjectView, figure: Figure) -> Message | None:
    """Why the figure may be a slip of the finger."""
    district, _, item, value, _ = figure
    assert value is not None
    if _is_far_back(view, figure):
        return msg("That week is long ago.")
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
