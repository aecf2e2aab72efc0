"""What is so of one disease in one place: the level now and its size, and each recent week's level and counts.

It follows from the assessment alone, and knows nothing of what anybody was told.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from ewars.core.arrays import Floats, Mask, whole
from ewars.core.facts import Fact
from ewars.core.levels import Level
from ewars.core.table import UNPLACED, Panel
from ewars.core.timeline import NewsWeeks
from ewars.detectors.assessment import DiseaseAssessment
from ewars.detectors.dispute import Dispute
from ewars.methods.holding import Levels, ceilings, in_force, lapsed, standing_levels


@dataclass(frozen=True)
class Belief:
    """By default it is that of a place or a disease which is no longer watched."""

    now: Fact
    """The level that stands, with the week that it rests on and that week's cases. After months of silence, no data."""
    weeks: Mapping[int, Fact] = field(default_factory=dict)
    """The weeks of which anything is still news. Where each case is an alert, a week has only its own level."""
    standing: Mapping[int, Level] = field(default_factory=dict)
    """The level that stood in each of those weeks."""
    reached: Sequence[int] = ()
    """The weeks whose own data raised their level, as far back as that is news."""
    fatal: Sequence[int] = ()
    """The weeks in which every death is news."""
    outbreaks: Sequence[range] = ()
    """The runs of weeks in which a raised level stood, the latest last."""
    last_complete: int = 0
    """The last week whose complete count was judged."""
    first_news: int = 0
    """A level of an earlier week is history."""
    single_cases: bool = False
    unusual: bool = False
    """Whether the cases of `now` reach their threshold. A level may also come from a forecast, or from deaths."""
    dispute: Fact | None = None

    @property
    def current_outbreak(self) -> range:
        return self.outbreaks[-1] if self.now.level.raised else range(0)

    def outbreak_of(self, week: int) -> range:
        """A week outside any outbreak stands for itself."""
        return next((weeks for weeks in self.outbreaks if week in weeks), range(week, week + 1))


@dataclass(frozen=True, eq=False)
class Course:
    """One place, week after week."""

    first: int
    level: Levels
    standing: Levels
    own: Mask
    """The weeks whose level comes from their own data."""
    complete: Mask
    cases: Floats
    threshold: Floats
    deaths: Floats
    fatal: Mask

    @classmethod
    def of(cls, assessed: DiseaseAssessment, place: str) -> "Course":
        panel, row = assessed.panel, assessed.panel.row_of[place]
        level, cases, nowhere = assessed.level[row], panel.cases[row], np.zeros(len(panel.weeks), dtype=bool)
        own = level > Level.NONE if assessed.held is None else (level > Level.NONE) & ~assessed.held[row]
        complete = (level != Level.NO_DATA) & ~np.isnan(cases) & ~panel.is_incomplete[row]
        if assessed.settings.each_case_is_news:
            cases = _new_cases(assessed, place, cases, level)
            own = (cases > 0) | (nowhere if assessed.by_deaths is None else assessed.by_deaths[row])
        fatal = nowhere if assessed.fatal is None else assessed.fatal[row]
        standing, threshold, deaths = assessed.in_force[row], assessed.threshold[row], panel.reported_deaths[row]
        return cls(panel.first, level, standing, own, complete, cases, threshold, deaths, fatal)

    @classmethod
    def of_unplaced(cls, assessed: DiseaseAssessment, all_districts: Panel) -> "Course":
        """The cases of unknown district. A table has no row for them in a week without any."""
        panel = all_districts.with_span(assessed.panel.first, assessed.panel.last)
        level = np.where(np.isnan(panel.national_cases()), Level.NO_DATA, Level.NONE).astype(np.int8)
        notified = (week for code, week in panel.notified if code == UNPLACED and panel.first <= week <= panel.last)
        for week in {*panel.weeks[panel.unplaced > 0].tolist(), *notified}:
            level[week - panel.first] = assessed.unplaced_level(week)
        complete = (level != Level.NO_DATA) & (panel.weeks != assessed.running_week)
        standing = in_force(standing_levels(level, ceilings(level, ~complete)), level)
        cases, unknown = _new_cases(assessed, UNPLACED, panel.unplaced, level), np.full(len(level), np.nan)
        return cls(panel.first, level, standing, cases > 0, complete, cases, unknown, unknown, np.zeros_like(complete))


def _new_cases(assessed: DiseaseAssessment, place: str, counted: Floats, level: Levels) -> Floats:
    cases = counted.copy()
    for column in np.flatnonzero(level > Level.NONE).tolist():
        cases[column] = assessed.new_cases(place, assessed.panel.first + column)
    return cases


def belief(course: Course, news: NewsWeeks, *, single_cases: bool = False, dispute: Dispute | None = None) -> Belief:
    """The course is read up to `news.last`. If it ends before that, its last level goes on standing."""
    first, end = course.first, min(len(course.level), news.last - course.first + 1)
    if end <= 0:
        return Belief(Fact(news.last, Level.NO_DATA))
    stood = course.standing[:end]
    standing = {
        week: Level(int(stood[min(week - first, end - 1)])) if week >= first else Level.NO_DATA
        for week in range(news.late_from, news.last + 1)
    }
    weeks = {week: Fact(week, Level.NO_DATA if single_cases else level) for week, level in standing.items()}
    counted = range(max(news.late_from, first), first + end)
    for week in counted:
        at, level = week - first, standing[week]
        if single_cases and not course.own[at]:
            level = min(Level(int(course.level[at])), Level.NONE)
        weeks[week] = Fact(week, level, whole(course.cases[at]), whole(course.deaths[at]))
    edges = first + np.flatnonzero(np.diff(np.r_[False, stood > Level.NONE, False]))
    outbreaks = [range(start, stop) for start, stop in edges.reshape(-1, 2).tolist()]
    if stood[-1] > Level.NONE:
        outbreaks[-1] = range(outbreaks[-1].start, news.last + 1)
    at = _resting_on(course, end, single_cases=single_cases)
    first_news = news.late_from if single_cases else news.first
    is_known = course.level[:end].any() and not lapsed(course.level[:end])[-1]
    return Belief(
        Fact(
            first + at,
            max(Level(int(stood[-1])), Level.NONE) if is_known else Level.NO_DATA,
            whole(course.cases[at]),
        ),
        weeks,
        standing,
        reached=[week for week in counted if week >= first_news and course.own[week - first]],
        fatal=[week for week in counted if single_cases or course.fatal[week - first]],
        outbreaks=[one for one in outbreaks if one.stop >= news.late_from],
        last_complete=first + int(np.flatnonzero(course.complete[:end]).max(initial=-1)),
        first_news=first_news,
        single_cases=single_cases,
        unusual=not course.cases[at] < course.threshold[at],
        dispute=Fact(dispute.week, dispute.level, dispute.reported, filed=dispute.filed)
        if dispute and dispute.week >= news.late_from
        else None,
    )


def _resting_on(course: Course, end: int, *, single_cases: bool) -> int:
    """The column that the last level rests on: the latest that gave it or, for a calm one, the last complete count.

    An unfinished week's few cases so far do not stand for an outbreak's size while the week before has more.
    """
    level, columns = course.standing[end - 1], np.arange(end)
    last_complete = int(columns[course.complete[:end]].max(initial=-1))
    if level <= Level.NONE:
        return last_complete if last_complete >= 0 else end - 1
    spell = columns[columns > columns[course.standing[:end] != level].max(initial=-1)]
    own = spell[course.own[spell] & (course.level[spell] == level)]
    if not own.size:
        return int(spell[course.level[spell] == level].max(initial=spell[0]))
    if single_cases or own[-1] <= last_complete:
        return int(own[-1])
    return max(own[own >= last_complete].tolist(), key=lambda at: (np.nan_to_num(course.cases[at]), at))
