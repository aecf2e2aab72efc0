"""Every short history of one district, without a database: what people have heard is what is so."""

from dataclasses import dataclass, replace
from functools import cache

import numpy as np
import pytest

from ewars.alerts.news import history, news
from ewars.analysis.belief import Course, belief
from ewars.core.levels import Level
from ewars.core.table import Panel
from ewars.core.timeline import NewsWeeks
from ewars.core.weeks import Calendar
from ewars.detectors.assessment import DiseaseAssessment
from ewars.detectors.single_case import SingleCaseDetector
from ewars.settings.methods.percentile import PercentileSettings, SingleCaseSettings

FIRST = 2000
CALM, RAISED, HIGHER = 0, 12, 30
STEPS = ("calm", "raised", "higher", "missing", "incomplete", "corrected", "corrected before", "undone")
NEXT = {None: RAISED, CALM: HIGHER, HIGHER: RAISED, RAISED: CALM}


def after(weeks, step):
    """A week is the counts that were sent for it, each with whether it was complete. The last of them holds."""
    new = {"calm": (CALM, True), "raised": (RAISED, True), "higher": (HIGHER, True), "incomplete": (CALM, False)}
    if step in new or step == "missing":
        return (*weeks, (new[step],) if step in new else ())
    if step == "undone":
        at = max((at for at, sent in enumerate(weeks) if sent), default=0)
        return (*weeks[:at], weeks[at][:-1], *weeks[at + 1 :])
    at = max(len(weeks) - 1 - (step == "corrected before"), 0)
    return (*weeks[:at], (*weeks[at], (NEXT[counts_of(weeks)[at][0]], True)), *weeks[at + 1 :])


def counts_of(weeks):
    return tuple(sent[-1] if sent else (None, False) for sent in weeks)


def own_level(count, single):
    if single:
        return Level.ALERT if count else Level.NONE
    return Level.EPIDEMIC if count >= 20 else Level.WARNING if count >= 10 else Level.NONE


def standing(counts, single):
    """The manual's rule, week by week: only a complete count lowers a level."""
    levels = [Level.NONE]
    for count, complete in counts:
        own = Level.NONE if count is None else own_level(count, single)
        levels.append(own if complete else max(own, levels[-1]))
    return levels[1:]


@cache
def believed(counts, single):
    cases = np.array([[np.nan if count is None else count for count, _ in counts]], dtype=float)
    panel = replace(Panel.blank("x", Calendar("iso"), ["a"], FIRST, FIRST + len(counts) - 1), cases=cases)
    panel = panel.with_incomplete(np.array([[not complete for _, complete in counts]]))
    if single:
        assessed = SingleCaseDetector().assess(panel, ["a"], SingleCaseSettings(method="single-case"), ())
    else:
        levels = [[Level.NO_DATA if count is None else own_level(count, single) for count, _ in counts]]
        settings = PercentileSettings(method="percentile")
        assessed = DiseaseAssessment(panel, settings, np.array(levels, dtype=np.int8), np.full(cases.shape, 10.0))
    weeks = NewsWeeks(FIRST - 1, panel.last - 3, panel.last + 1)
    return belief(Course.of(assessed.with_levels_held(), "a"), weeks, single_cases=single)


@dataclass(frozen=True)
class Person:
    """What somebody makes of the messages. The ledger is the product's; the rest is not."""

    ledger: frozenset = frozenset()
    level: Level = Level.NONE
    alerted: frozenset = frozenset()
    """The weeks and levels that they have heard of as raised, and that were not withdrawn."""

    def reviewed(self, counts, single):
        held, levels = believed(counts, single), standing(counts, single)
        ledger, level, alerted = dict(self.ledger), self.level, set(self.alerted)
        for change in (changes := news(ledger, held)):
            ledger |= change.heard(0)
            shown = {(week, held.weeks[week].level) for week in (change.week, *change.also)}
            if change.event in ("raised", "passed"):
                assert dict(shown)[change.week].raised
                assert not (single and (change.week, Level.ALERT) in alerted), "a case is told twice"
            if change.event == "ended":
                assert level > levels[-1] and any(complete for _, complete in counts), "nothing has ended"
            if change.event == "withdrawn":
                alerted -= {(week, own) for week, own in alerted if own > dict(shown).get(week, own)}
                assert own_level(counts[change.week - FIRST][0] or 0, single) < change.was.level, "it was right"
            # A message about an earlier week goes on to the one that the level now rests on.
            shown |= {(held.now.week, held.now.level)} if held.now.week > change.week and not single else set()
            alerted |= {(week, own) for week, own in shown if own.raised}
            if change.event in ("raised", "resumed", "ended", "withdrawn"):
                level = max(held.now.level, Level.NONE)
        assert level == levels[-1], "the last word is not what is so"
        assert not changes or news(ledger, held) == [], "a second review has something to say"
        assert len(changes) <= 3
        return Person(frozenset(ledger.items()), level, frozenset(alerted))

    def check_heard_of_every_rise(self, counts, single):
        levels = standing(counts, single)
        for at, (count, _) in list(enumerate(counts))[0 if single else -4 :]:
            if count and single:
                assert (FIRST + at, Level.ALERT) in self.alerted, "a case was never told"
            elif count:
                calm = [other for other, level in enumerate(levels) if not level.raised]
                start = max((other for other in calm if other < at), default=-1)
                stop = min((other for other in calm if other > at), default=len(counts))
                peaks = (level for week, level in self.alerted if start <= week - FIRST <= stop)
                assert max(peaks, default=Level.NONE) >= own_level(count, single), "a rise was never told"


def explore(depth, single):
    """One person hears after every step, and one after every second and the last. Returns the number of histories."""
    seen = {}

    @cache
    def hears(person, counts):
        (person := person.reviewed(counts, single)).check_heard_of_every_rise(counts, single)
        return person

    def go_on(weeks, people, path):
        if (key := (weeks, len(path), people)) not in seen:
            seen[key] = 1 + sum(step_from(weeks, people, (*path, step)) for step in STEPS if len(path) < depth)
        return seen[key]

    def step_from(weeks, people, path):
        counts = counts_of(weeks := after(weeks, path[-1]))
        try:
            hearing = [hears(one, counts) for one in people[: 1 + (len(path) % 2 == 0 or len(path) == depth)]]
            check_a_newcomer(counts, single)
        except AssertionError as error:
            error.add_note(f"After {path}, the weeks are {counts}.")
            raise
        return go_on(weeks, (*hearing, *people[len(hearing) :]), path)

    return go_on((((CALM, True),),), (Person(), Person()), ()) - 1


@cache
def check_a_newcomer(counts, single):
    held = believed(counts, single)
    spared = history({}, held, 0)
    assert [change.event for change in news(spared, held)] == ["raised"] * standing(counts, single)[-1].raised
    Person(frozenset(spared.items())).reviewed(counts, single)


@pytest.mark.parametrize("single", [False, True])
def test_after_any_five_steps_the_last_word_is_the_belief_and_nothing_is_left_to_tell(single):
    assert explore(5, single) == sum(len(STEPS) ** length for length in range(1, 6))
