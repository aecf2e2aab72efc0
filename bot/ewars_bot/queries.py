"""The commands that only read: `/status`, `/history`, `/chart`, `/missing` and `/help`."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from ewars.alerts.telling import cases_by_facility
from ewars.analysis.situation import Situation
from ewars.core.language import msg
from ewars.core.places import Place
from ewars.detectors.assessment import DiseaseAssessment
from ewars.detectors.status import Status
from ewars.settings.deadlines import deadline
from ewars.store.outbox import OutgoingMessage
from ewars.store.reports import Item
from ewars_bot.digest import Digest, Returns
from ewars_bot.menu import commands_for
from ewars_bot.reading.tokens import Unreadable
from ewars_bot.reporting import example
from ewars_bot.turn import MOST_BUTTONS, Turn, short

HOW_TO_JOIN = msg(
    "To join, send /join, your district and its 8-digit code, like this: /join 15 12345678. "
    "The national surveillance team has the code."
)
HISTORY_WEEKS = 8
MOST_AT_ONCE = 3
"""With more diseases than this, `/chart` and `/history` ask which."""


@dataclass(frozen=True)
class Request:
    districts: Sequence[str]
    disease: str | None = None
    week: int | None = None
    named: bool = False
    """Whether a district was named. If not, `districts` are all that the person may see."""


def read_request(turn: Turn, text: str) -> Request:
    """Another's district gets the same reply as one that does not exist."""
    visible = turn.view.districts_in(turn.places)
    reading, rest = turn.reader(visible).heading(text)
    disease = None
    if rest:
        size = turn.view.vocabulary.exact([token.bare for token in rest])
        if 0 < size < len(rest) and reading.district is None:
            later, extra = turn.reader(visible).heading(" ".join(token.text for token in rest[size:]))
            reading.district, rest = later.district, rest[:size] + extra
        try:
            item = turn.view.vocabulary.find(tuple(token.bare for token in rest))
        except Unreadable:
            item = None
        if item is None or item.kind != "cases":
            raise Unreadable(msg("That is neither a district of yours nor a disease that I know."))
        disease = item.name
    if reading.week is not None and reading.week > turn.week + 1:
        raise Unreadable(msg("{week} has not begun yet.", week=turn.words.week(reading.week)))
    return Request([reading.district] if reading.district else visible, disease, reading.week, bool(reading.district))


def _diseases(turn: Turn, district: str, request: Request) -> list[str]:
    return [key for key in turn.view.diseases_of(district) if request.disease in (None, key)]


def status(turn: Turn, text: str) -> None:
    request, view = read_request(turn, text), turn.view
    week = turn.week if request.week is None else request.week
    if len(request.districts) != 1:
        digest = Digest(view, turn.database, request.districts, week, running=request.week is None)
        turn.say(digest.text(turn.words, request.districts))
        return
    (district,), diseases = request.districts, _diseases(turn, request.districts[0], request)
    assessment = view.assessment([district], week, running=request.week is None)
    statuses = [assessment.status(key, district, week) for key in diseases]
    this_week = [status for status in Situation(assessment).running if status.disease in diseases]
    returns = Returns.of(view, turn.database, [district], week)
    outlooks = {key: own for key in diseases if (own := view.outlook(assessment.diseases[key], district, week))}
    turn.say(
        turn.words.render(
            "status.txt",
            district=district,
            week=week,
            statuses=statuses,
            running=this_week,
            outlooks=outlooks,
            waiting=returns.waiting,
            silent=returns.silent,
            by_facility={key: cases_by_facility(assessment, key, district, week) for key in diseases},
            outdated=view.outdated,
        )
    )


def _oversees(turn: Turn) -> bool:
    """Managers do, and the staff of a district that has facilities."""
    return any(place.is_managed or turn.view.facilities_of(place.code) for place in turn.places)


def missing(turn: Turn, text: str) -> None:
    if not _oversees(turn):
        turn.say(msg("This command is for managers. Send /status for your own district."))
        return
    request = read_request(turn, text)
    week = turn.week if request.week is None else request.week
    turn.say(
        turn.words.render(
            "missing.txt", week=week, **vars(Returns.of(turn.view, turn.database, request.districts, week))
        )
    )


def history(turn: Turn, text: str) -> None:
    look(turn, "history", read_request(turn, text))


def chart(turn: Turn, text: str) -> None:
    look(turn, "chart", read_request(turn, text))


def pressed(turn: Turn, command: str, district: str, disease: str) -> bool:
    districts = [code for code in turn.view.districts_in(turn.places) if short(code) == district]
    if districts:
        chosen = next((key for key in turn.view.vocabulary.diseases if short(key) == disease), None)
        look(turn, command, Request(districts, chosen))
    return bool(districts)


def look(turn: Turn, command: str, request: Request) -> None:
    words = turn.words
    if len(request.districts) != 1:
        few = request.districts if len(request.districts) <= MOST_BUTTONS // 3 else ()
        buttons = [
            [words.button(words.district(code), command, short(code), short(request.disease or ""))] for code in few
        ]
        hint = f"/{command} {next(iter(request.districts), '')}"
        turn.say(msg("For which district?"), msg("For example: {example}", example=hint), buttons=buttons)
        return
    district = request.districts[0]
    diseases = _diseases(turn, district, request)
    if not diseases:
        turn.say(
            msg(
                "{name} is not reported in {district}.",
                name=words.item(Item("cases", request.disease or "")),
                district=words.district(district),
            )
        )
    elif len(diseases) > MOST_AT_ONCE:
        names = {key: turn.view.project.disease_name(key) for key in diseases[:MOST_BUTTONS]}
        buttons = [[words.button(name, command, short(district), short(key))] for key, name in names.items()]
        turn.say(msg("For which disease?"), buttons=buttons)
    else:
        for key in diseases:
            running = command == "history" and turn.view.has_running_count(key, district)
            week = turn.week + running if request.week is None else request.week
            assessed = turn.view.assess(key, [district], week)
            last = assessed.last_report(district, week)
            # After a long silence, the weeks around the last count say more than a run of blanks.
            until = last if request.week is None and last is not None and last <= week - HISTORY_WEEKS else week
            (_history if command == "history" else _chart)(turn, assessed, assessed.status(district, week), until)


def _history(turn: Turn, assessed: DiseaseAssessment, now: Status, until: int) -> None:
    weeks = range(until, max(until - HISTORY_WEEKS, assessed.panel.first - 1), -1)
    cases, deaths = (defaultdict[int, list[float | None]](list) for _ in range(2))
    for figure in (one.figure for one in turn.view.reports.versions(weeks[-1], now.district)):
        if figure.item.is_count and figure.item.name == now.disease:
            (cases if figure.item.kind == "cases" else deaths)[figure.week].append(figure.value)
    rows = [(assessed.status(now.district, week), cases[week][:-1]) for week in dict.fromkeys([now.week, *weeks])]
    turn.say(turn.words.render("history.txt", now=now, rows=rows, deaths=deaths))


def _chart(turn: Turn, assessed: DiseaseAssessment, now: Status, until: int) -> None:
    # Altair takes a second to import, and most days nobody asks for a chart.
    from ewars_bot.picture import picture

    forecast = turn.view.forecast(now.disease, until)
    image = picture(
        assessed, now.district, until, turn.words.language, forecast.of(Place.of(now.district)) if forecast else None
    )
    caption = turn.words.render("chart.txt", status=now, outlook=turn.view.outlook(assessed, now.district, until))
    turn.replies.append(OutgoingMessage(caption, picture=image))


def help_(turn: Turn, text: str) -> None:
    turn.say(help_text(turn))


def help_text(turn: Turn) -> str:
    if not turn.places:
        return "\n".join(map(turn.words.say, (HOW_TO_JOIN, "/language")))
    reports = bool(turn.own_places)
    return turn.words.render(
        "help.txt",
        example=example(turn) if reports else None,
        with_deaths=msg(
            "{name} 12 deaths 1", name=turn.view.vocabulary.word_for(Item("cases", turn.view.vocabulary.diseases[0]))
        ),
        other_week=turn.view.project.calendar.week(turn.week - 1),
        week=turn.week,
        due=turn.words.moment(deadline(turn.view.project, turn.week)),
        commands=commands_for(reports=reports, manages=_oversees(turn)),
    )
