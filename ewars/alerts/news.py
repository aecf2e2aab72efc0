"""News is the belief minus the ledger: what differs enough to be worth a message. Nothing here is stored or sent.

Once a person has heard the changes, there is no news left, so it does not matter who looks, or how often.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Literal, TypeAlias

from ewars.analysis.belief import Belief
from ewars.core.facts import DISPUTE, LEVEL, Fact, Heard, How, Topic
from ewars.core.levels import Level

ABOUT_DOUBLE, FEWEST_MORE_CASES = 1.8, 5
"""An outbreak has grown when its cases are this many times those last heard of, and this many more."""

Event: TypeAlias = Literal[
    "raised", "resumed", "ended", "withdrawn", "closed", "passed", "cases", "deaths", "disputed", "unsaid"
]
"""Ways to word a difference. An `unsaid` one only puts the ledger right."""
Told: TypeAlias = Mapping[Topic, Heard]


@dataclass(frozen=True)
class Change:
    event: Event
    week: int
    was: Fact
    """What the person had heard."""
    facts: Mapping[Topic, Fact]
    """What they know afterwards."""
    also: tuple[int, ...] = ()
    """Other weeks whose figures the message gives."""
    grew: bool = False
    """There are more cases or deaths than before."""
    may_wait: bool = False

    def heard(self, now: float) -> dict[Topic, Heard]:
        """Its lines of the ledger."""
        how: How = "update" if self.event in ("cases", "deaths") else "history" if self.event == "unsaid" else "alert"
        return {topic: Heard(fact, how, now) for topic, fact in self.facts.items()}


def news(told: Told, held: Belief) -> list[Change]:
    """The changes in the order in which they are told."""
    changes: list[Change] = []
    while change := _next_change(told, held):
        told = {**told, **change.heard(0)}
        alert = next((one for one in changes if one.event == "raised"), None)
        if alert and _goes_with(change, alert, held):
            also = tuple(sorted({*alert.also, change.week, *change.also} - {alert.week}))
            changes[changes.index(alert)] = replace(alert, facts={**alert.facts, **change.facts}, also=also)
        else:
            changes.append(change)
    return changes


def _next_change(told: Told, held: Belief) -> Change | None:
    """Each makes some line of the ledger agree with the belief, so they run out."""
    rules = (_new_level, _withdrawals, _unheard_weeks, _new_figures, _new_dispute)
    return next((change for rule in rules for change in rule(told, held)), None)


def history(told: Told, held: Belief, now: float) -> dict[Topic, Heard]:
    """What a newcomer is spared: the levels and deaths of outbreaks that are over."""
    return {
        topic: Heard(fact, "history", now)
        for week, fact in held.weeks.items()
        if week not in held.current_outbreak
        and (fact.level.raised or fact.deaths)
        and (topic := Topic("week", week)) not in told
    }


def next_update(told: Told, pause: float) -> float:
    """The moment from which a change that may wait is told."""
    return max((heard.at + pause for heard in told.values() if heard.how == "update"), default=0)


def _goes_with(change: Change, alert: Change, held: Belief) -> bool:
    """A new alert gives the figures of its whole outbreak, which then need no message of their own."""
    return change.event in ("passed", "cases", "deaths") and change.week in held.outbreak_of(alert.week)


def _new_level(told: Told, held: Belief) -> Iterator[Change]:
    was, now = _level_heard(told, held), held.now
    facts = {LEVEL: now} | (_weeks(held, now.week) if now.level.raised and not held.single_cases else {})
    if was.level.raised and now.level < was.level:
        if _has_passed(was, told, held):
            yield Change("closed" if now.level is Level.NO_DATA else "ended", now.week, was, facts)
    elif now.level.raised and not any(week in held.current_outbreak for week in _unheard_cases(told, held)):
        # The same level is a new alert if it has ended, unheard of, in between.
        raised = (heard.fact.week for topic, heard in told.items() if topic.kind == "week" and heard.fact.level.raised)
        is_another = held.current_outbreak.start > max([was.week, *raised]) + 1 and not held.single_cases
        if now.level > was.level or is_another:
            yield Change("resumed" if _stands_again(was, told, held) else "raised", now.week, was, facts)


def _has_passed(was: Fact, told: Told, held: Belief) -> bool:
    """Whether a level that no longer stands was real, so that it has ended, and is not withdrawn."""
    if was.week not in held.standing:
        return True
    if any(level >= was.level for week, level in held.standing.items() if week >= was.week):
        return True
    before = range(held.outbreak_of(was.week - 1).start, was.week)
    return held.standing.get(was.week - 1, Level.NONE) >= was.level and _peak_heard(told, before) >= was.level


def _stands_again(was: Fact, told: Told, held: Belief) -> bool:
    """The person had heard of this level and of its end, and the count that ended it is gone."""
    heard = (one.fact for one in told.values() if one.how != "history" and one.fact.level >= held.now.level)
    earlier = held.now.week < was.week
    return any(fact.week == held.now.week or (earlier and fact.week in held.current_outbreak) for fact in heard)


def _withdrawals(told: Told, held: Belief) -> Iterator[Change]:
    """Levels that were heard of, and that corrected figures or thresholds no longer give."""
    was, wrong = _level_heard(told, held), []
    for topic, (fact, how, _) in told.items():
        if topic.kind == "week" and fact.level.raised and not _is_borne_out(fact, held):
            if how == "history":
                yield Change("unsaid", fact.week, fact, _weeks(held, fact.week))
            else:
                wrong.append(fact)
    fell = was.level.raised and held.now.level < was.level
    if not (fell or wrong):
        return
    main = was if fell else max(wrong, key=lambda fact: (fact.level, fact.week))
    weeks = {main.week, *(fact.week for fact in wrong)}
    facts = _weeks(held, *weeks)
    if was.week in weeks and held.now.level <= was.level:
        facts |= {LEVEL: held.now} | ({} if held.single_cases else _weeks(held, held.now.week))
    yield Change("withdrawn", main.week, main, facts, tuple(sorted(weeks - {main.week})))


def _is_borne_out(fact: Fact, held: Belief) -> bool:
    """A correction that only moves a level by a week, or later within its outbreak, is not worth a message."""
    if fact.week < held.first_news or fact.week not in held.weeks:
        return True
    if held.single_cases:
        return fact.week in held.reached
    near = range(fact.week - 1, held.outbreak_of(fact.week + 1).stop)
    return any(held.standing.get(week, Level.NONE) >= fact.level for week in near)


def _unheard_weeks(told: Told, held: Belief) -> Iterator[Change]:
    """Each week's single cases; or else a peak that came and went unheard of, as when weeks arrive together."""
    if not held.single_cases:
        for outbreak in held.outbreaks:
            reached = (held.weeks[week] for week in held.reached if week in outbreak)
            peak = max(reached, key=lambda fact: (fact.level, fact.cases or 0), default=None)
            if peak and peak.level > _peak_heard(told, range(outbreak.start - 1, outbreak.stop + 1)):
                yield Change("passed", peak.week, peak, _weeks(held, peak.week))
    elif weeks := _unheard_cases(told, held):
        facts = _weeks(held, *weeks) | ({LEVEL: held.now} if weeks[-1] in held.current_outbreak else {})
        yield Change("raised", weeks[-1], Fact(weeks[-1]), facts, tuple(weeks[:-1]))


def _unheard_cases(told: Told, held: Belief) -> list[int]:
    return [week for week in held.reached if held.single_cases and not _week_heard(told, week).level.raised]


def _new_figures(told: Told, held: Belief) -> Iterator[Change]:
    """One update, with all the weeks whose cases or deaths are not what the person heard."""
    deaths, cases = _new_deaths(told, held), _new_cases(told, held)
    if not (deaths or cases):
        return
    week, shown = max(deaths or cases), {*deaths, *cases}
    facts = _weeks(held, *shown) | ({LEVEL: held.now} if held.now.week in shown or cases else {})
    more_deaths = [one for one in deaths if _deaths(held.weeks[one]) > _deaths(_week_heard(told, one))]
    first_deaths = any(not _deaths_heard(told, held.outbreak_of(one)) for one in more_deaths)
    yield Change(
        "deaths" if deaths else "cases",
        week,
        _week_heard(told, week) if deaths else cases[week],
        facts,
        tuple(sorted(shown - {week})),
        grew=bool(more_deaths) or any(_cases(held.weeks[one]) > _cases(was) for one, was in cases.items()),
        may_wait=not first_deaths and all(held.weeks[one].deaths for one in deaths),
    )


def _new_cases(told: Told, held: Belief) -> dict[int, Fact]:
    """The weeks whose cases are news, each with the count that was last heard."""
    if held.single_cases:
        heard = {week: _week_heard(told, week) for week in held.reached}
        return {week: was for week, was in heard.items() if _cases(was) != _cases(held.weeks[week])}
    was, now = _level_heard(told, held), held.now
    if now.level.raised and now.week in held.weeks and held.unusual and _about_double(_cases(now), _cases(was)):
        return {now.week: was}
    if now.level.raised and was.week in held.weeks and _about_double(_cases(was), _cases(held.weeks[was.week])):
        return {was.week: was}
    return {}


def _about_double(cases: int, before: int) -> bool:
    return cases >= max(ABOUT_DOUBLE * before, before + FEWEST_MORE_CASES)


def _new_deaths(told: Told, held: Belief) -> list[int]:
    """Deaths that call for an alert, and any change to those heard of; or else an outbreak's, once doubled."""
    weeks = []
    for week, fact in held.weeks.items():
        if _deaths(fact) == (heard := _deaths(_week_heard(told, week))):
            continue
        outbreak = held.outbreak_of(week)
        died = sum(_deaths(held.weeks[one]) for one in outbreak if one in held.weeks)
        recent = range(max(outbreak.start, min(held.weeks)), outbreak.stop)
        if heard or week in held.fatal or (fact.level.raised and died >= ABOUT_DOUBLE * _deaths_heard(told, recent)):
            weeks.append(week)
    return weeks


def _new_dispute(told: Told, held: Belief) -> Iterator[Change]:
    """A dispute is told again only if it has moved to another week, or one of its counts has about doubled."""
    was, now = told[DISPUTE].fact if DISPUTE in told else Fact(0), held.dispute
    if now is None:
        if was.filed is not None:
            yield Change("unsaid", was.week, was, {DISPUTE: Fact(was.week)})
        return
    pairs = (_cases(was), _cases(now)), (was.filed or 0, now.filed or 0)
    if was.filed is None or was.week != now.week or any(_about_double(max(pair), min(pair)) for pair in pairs):
        yield Change("disputed", now.week, was, {DISPUTE: now})


def _level_heard(told: Told, held: Belief) -> Fact:
    return told[LEVEL].fact if LEVEL in told else Fact(held.now.week)


def _week_heard(told: Told, week: int) -> Fact:
    return heard.fact if (heard := told.get(Topic("week", week))) else Fact(week)


def _peak_heard(told: Told, weeks: range) -> Level:
    facts = (heard.fact for topic, heard in told.items() if topic != DISPUTE)
    return max((fact.level for fact in facts if fact.week in weeks), default=Level.NONE)


def _deaths_heard(told: Told, weeks: range) -> int:
    return sum(_deaths(_week_heard(told, week)) for week in weeks)


def _weeks(held: Belief, *weeks: int) -> dict[Topic, Fact]:
    """A message shows a week without any figure as one without data, whatever level stands through it."""
    facts = (held.weeks[week] for week in weeks if week in held.weeks)
    return {
        Topic("week", fact.week): fact
        if fact.cases is not None or fact.deaths or fact.week in held.reached
        else replace(fact, level=Level.NO_DATA)
        for fact in facts
    }


def _cases(fact: Fact) -> int:
    return fact.cases or 0


def _deaths(fact: Fact) -> int:
    return fact.deaths or 0
