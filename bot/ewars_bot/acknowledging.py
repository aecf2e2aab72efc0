"""Records what people answer to an alert, with its buttons or with `/verified`, `/responding` and `/error`."""

from ewars.alerts.wording import ANSWERS
from ewars.core.language import msg
from ewars.core.places import Place
from ewars.store.alerts import Alert, Alerts, Answer
from ewars_bot import queries
from ewars_bot.turn import Turn

COMMANDS: dict[str, Answer] = {"verified": "verified", "responding": "responding", "error": "data-error"}
MOST_LISTED = 10


def pressed(turn: Turn, number: int, revision: int, given: str) -> bool:
    """A button answers the figures of the message that it came with."""
    alert = Alerts(turn.database, turn.view.project.calendar).get(number)
    answer = next((answer for answer in ANSWERS if answer == given), None)
    if not (alert and answer and alert.state != "withdrawn" and _may_answer(turn, alert)):
        return False
    _record(turn, alert, min(revision, alert.revision), answer)
    return True


def typed(command: str, turn: Turn, text: str) -> None:
    """Answers the one alert that fits what follows the command. Of several, it lists the command for each."""
    project, request = turn.view.project, queries.read_request(turn, text)
    # An alert that is no one district's is answered by naming none.
    named = set(request.districts) if request.named else None
    alerts = [
        alert
        for alert in Alerts(turn.database, project.calendar).live(turn.now)
        if (named is None or alert.district in named)
        and request.disease in (None, alert.disease)
        and (request.week is None or project.calendar.week(request.week) == alert.week)
        and _may_answer(turn, alert)
    ]
    if len(alerts) == 1:
        _record(turn, alerts[0], alerts[0].revision, COMMANDS[command])
    elif alerts:
        alerts.sort(key=lambda alert: (alert.answer is not None, -alert.id))
        own = {one.id: one.district if one.district in turn.view.districts else "" for one in alerts}
        lines = [" ".join(f"/{command} {own[one.id]} {one.disease} {one.week}".split()) for one in alerts[:MOST_LISTED]]
        turn.say(msg("For which alert?"), *lines)
    else:
        turn.say(msg("There is no such alert to answer."))


def _may_answer(turn: Turn, alert: Alert) -> bool:
    return not set(turn.places).isdisjoint(turn.view.table.tree.upwards(Place.of(alert.district)))


def _record(turn: Turn, alert: Alert, revision: int, answer: Answer) -> None:
    project, words = turn.view.project, turn.words
    Alerts(turn.database, project.calendar).answer(alert.id, revision, turn.sender, answer, turn.now)
    recorded = msg(
        "Recorded for {disease} in {district}, {week}: {answer}.",
        disease=project.disease_name(alert.disease),
        district=words.district(alert.district),
        week=alert.week,
        answer=words.answer(answer),
    )
    mend = [msg("The level stays until the district sends the right numbers.")] if answer == "data-error" else []
    if revision < alert.revision:
        stale = msg("The outbreak has grown since that message. /status shows the latest figures. Please answer again.")
        turn.say(recorded, *mend, stale, buttons=words.answer_buttons(alert.id, alert.revision))
    else:
        turn.say(recorded, *mend)
