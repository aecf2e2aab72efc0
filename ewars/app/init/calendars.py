"""Tells from the data which calendar its weeks follow."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from ewars.core.table import WeeklyTable
from ewars.core.weeks import Calendar, CalendarName
from ewars.ingest.layout.periods import read_period
from ewars.ingest.layout.summary import Summary

NAMES: tuple[CalendarName, ...] = ("iso", "mmwr", "fixed52")


def from_dates(summaries: Sequence[Summary]) -> tuple[CalendarName, str] | None:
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
        for _, text in dated
        if (period := read_period(text, True)) and any(span and span[0].weekday() == 5 for span in period.days)
    ]
    return ("mmwr", "the dates in the data end such weeks") if len(saturdays) >= max(0.9 * len(dated), 3) else None


def from_origin(summaries: Sequence[Summary]) -> tuple[CalendarName, str] | None:
    if any(
        "SINAN" in title.upper() or "Agravos de Notifica" in title for summary in summaries for title in summary.titles
    ) or any(name.upper() == "DT_SIN_PRI" for summary in summaries for name in summary.columns.values()):
        return "mmwr", "Brazil's SINAN counts weeks from Sunday"
    return None


def lacks_week_53(table: WeeklyTable) -> bool:
    """Whether every year that should have one goes straight from week 52 to week 1."""
    skipped = []
    for panel in table.panels.values():
        counted = np.asarray(~np.isnan(panel.cases).all(axis=0))
        for at in np.flatnonzero(panel.week_numbers[1:-1] == 53) + 1:
            if counted[at - 1] and counted[at + 1]:
                skipped.append(not counted[at])
    return bool(skipped) and all(skipped)
