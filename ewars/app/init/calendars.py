"""Tells from the data which calendar its weeks follow."""

import re
from collections import Counter
from collections.abc import Sequence

import numpy as np

from ewars.core.table import WeeklyTable
from ewars.core.weeks import Calendar, CalendarName
from ewars.ingest.layout.periods import read_period
from ewars.ingest.layout.roles import words_of
from ewars.ingest.layout.summary import Summary

NAMES: tuple[CalendarName, ...] = ("iso", "mmwr", "fixed52")
BY_WEEK_53 = "the data has a week 53 that only this calendar has"
_SINAN = ("DT_SIN_PRI", "DT_NOTIFIC")


def told_by(summaries: Sequence[Summary], table: WeeklyTable) -> tuple[CalendarName, str] | None:
    """The calendar that the data shows, and the reason."""
    told = (
        _from_numbered_dates(summaries)
        or _from_headings(summaries)
        or _from_dates(summaries)
        or _from_origin(summaries)
    )
    if told is None and _lacks_week_53(table):
        return "fixed52", "no year in the data has a week 53"
    if told is None and not any(any(own.dates.values()) for own in summaries):
        for panel in table.panels.values():
            years = panel.years[(panel.week_numbers == 53) & ~np.isnan(panel.national_cases())]
            if not Calendar("mmwr").exists(years, 53).all():
                return "iso", BY_WEEK_53
    return told


def _from_numbered_dates(summaries: Sequence[Summary]) -> tuple[CalendarName, str] | None:
    """The one calendar that best gives the week numbers that stand beside the dates."""
    votes: Counter[CalendarName] = Counter()
    for pairs in (pairs for summary in summaries for pairs in summary.dated_weeks):
        periods = [(read_period(day), read_period(week)) for day, week in set(pairs)]
        known = [(day.days, week.week) for day, week in periods if day and day.days and week]
        fits = {
            name: sum(
                any(
                    1900 < span[0].year < 2199 and own.week(own.containing(span[0])).week == week
                    for span in days
                    if span
                )
                for days, week in known
            )
            for name in NAMES
            for own in [Calendar(name)]
        }
        # A date of onset and a week of report fit no calendar.
        votes.update(fits if max(fits.values()) >= 0.9 * len(known) else {})
    ranked = votes.most_common(2)
    return (
        (ranked[0][0], "it gives the weeks that stand beside the dates")
        if ranked and ranked[0][1] > ranked[1][1]
        else None
    )


def _from_dates(summaries: Sequence[Summary]) -> tuple[CalendarName, str] | None:
    """The calendar whose weeks begin, or end, on nearly all the dates; and the reason."""
    votes: Counter[CalendarName] = Counter()
    dated = [(role, text) for summary in summaries for role, texts in summary.dates.items() for text in set(texts)]
    for role, text in dated:
        period = read_period(text, True)
        spans = [span for span in period.days if span] if period else []
        for name in NAMES:
            calendar = Calendar(name)
            edge = calendar.end if role == "end" else calendar.start
            votes[name] += any(1900 < day.year < 2199 and edge(calendar.containing(day)) == day for day, _ in spans)
    if best := [name for name in NAMES if dated and votes[name] >= 0.9 * len(dated)]:
        return best[0], "the dates in the data mark such weeks"
    saturdays = [
        text
        for role, text in dated
        if role != "start"
        and (period := read_period(text, True))
        and any(span and span[0].weekday() == 5 for span in period.days)
    ]
    return ("mmwr", "the dates in the data end such weeks") if len(saturdays) >= max(0.9 * len(dated), 3) else None


def _from_headings(summaries: Sequence[Summary]) -> tuple[CalendarName, str] | None:
    headings = " ".join(words_of(label) for summary in summaries for own in summary.headings for label in own)
    named = [name for name in NAMES if re.search(rf"\b{name} ?(week|wk|year)", headings)]
    return (named[0], "a heading names it") if len(named) == 1 else None


def _from_origin(summaries: Sequence[Summary]) -> tuple[CalendarName, str] | None:
    if any(
        "SINAN" in title.upper() or "Agravos de Notifica" in title for summary in summaries for title in summary.titles
    ) or any(own[-1].upper() in _SINAN for summary in summaries for own in summary.headings if own):
        return "mmwr", "Brazil's SINAN counts weeks from Sunday"
    return None


def _lacks_week_53(table: WeeklyTable) -> bool:
    """Whether every year that should have one goes straight from week 52 to week 1."""
    skipped = []
    for panel in table.panels.values():
        counted = np.asarray(~np.isnan(panel.cases).all(axis=0))
        for at in np.flatnonzero(panel.week_numbers[1:-1] == 53) + 1:
            if counted[at - 1] and counted[at + 1]:
                skipped.append(not counted[at])
    return bool(skipped) and all(skipped)
