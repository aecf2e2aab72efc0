"""Rows that have no week to be counted in: each is refused, or left out and accounted for."""

from collections.abc import Callable
from dataclasses import replace
from enum import IntEnum
from typing import TypeAlias

import numpy as np

from ewars.core.arrays import Mask
from ewars.core.language import msg
from ewars.core.weeks import Week
from ewars.ingest.books import Reason
from ewars.ingest.context import Context, first_problems
from ewars.ingest.files.grid import Codes, combinations
from ewars.ingest.layout.periods import read_period
from ewars.ingest.layout.vocabulary import is_total
from ewars.ingest.parse.records import Records, report_notes
from ewars.ingest.parse.week_53 import no_such_week
from ewars.ingest.questions import Answer, Question


class Odd(IntEnum):
    """Stands in the place of a week's index."""

    TOTAL = -1
    UNKNOWN = -2
    UNREADABLE = -3
    NO_SUCH_WEEK = -4
    LATER = -5
    FUTURE = -6
    SKIPPED = -7


_REASONS = {Odd.LATER: Reason.LATER, Odd.FUTURE: Reason.STRAY_DATE, Odd.UNKNOWN: Reason.NO_DATE}
"""Whatever else is left out here has numbers only as a total."""
NamedWeek: TypeAlias = Callable[[Records, int], Week]
"""The week that a row names, although the calendar may not have it."""


def leave_out_odd(records: Records, week: Codes, role: str, named_week: NamedWeek, context: Context) -> Mask:
    """Returns the rows that stay. `role` is that of the column which gives the week."""
    report, calendar = context.report, context.calendar
    odd = (week < 0) & (week != Odd.LATER)
    some, kinds = records[odd], week[odd]
    numbered, nonzero = some.has_numbers(), some.has_numbers(zeros=False)
    totalled = np.zeros(len(kinds), dtype=bool)
    for labels in some.keys.values():
        totalled |= labels.each(map(is_total, labels.names))
    # A form with 53 columns has zeros in the last, in the years without such a week.
    absent = (kinds == Odd.NO_SUCH_WEEK) & (nonzero if records.across else numbered)
    unreadable = (kinds == Odd.UNREADABLE) & numbered & ~totalled
    if absent.any() or unreadable.any():
        _refuse(some[absent | unreadable], absent[absent | unreadable], role, named_week, context)
    if (text := (kinds == Odd.UNREADABLE) & ~numbered).any() and not records.across:
        report_notes(some.place(text), int(text.sum()), context)
    if (spare := (kinds == Odd.NO_SUCH_WEEK) & numbered).any():
        what = msg("A week 53 that the calendar does not have holds only zeros, and is left out.")
        report.add("spare-week", what, some.place(spare), note=True)
    if (lost := (kinds == Odd.UNKNOWN) & nonzero & ~totalled).any():
        report.add("no-week", msg("Numbers without a week are left out."), some.place(lost), count=lost.sum())
    if (future := (kinds == Odd.FUTURE) & numbered).any():
        what = msg(
            "Numbers for weeks after {week} lie in the future, and are left out.",
            week=str(calendar.week(context.timeline.running)),
        )
        report.add("future", what, some.place(future), count=future.sum())
    if (week == Odd.LATER).any() and "cases" in records.cells:
        later = records[week == Odd.LATER]
        report.cut |= bool(replace(later, cells={"cases": later.cells["cases"]}).has_numbers().any())
    kept = week >= (Odd.UNKNOWN if context.until is None else 0)
    for kind in np.unique(week[~kept]).tolist():
        context.books.leave(_REASONS.get(kind, Reason.TOTALS), records[week == kind].cases())
    return kept


def _refuse(wrong: Records, absent: Mask, main: str, named_week: NamedWeek, context: Context) -> None:
    labels, years, grid = wrong.keys[main], wrong.keys.get("year"), wrong.table.grid
    first = combinations([labels, *([years] if years else [])])[1]
    if absent.any():
        lacking = [(grid.place(wrong.rows[row]), named_week(wrong, row)) for row in first[absent[first]]]
        raise no_such_week(lacking, context)
    problems, unless = [], dict[str, list[str]]()
    for row in first[:20].tolist():
        period = read_period(labels.at(row), True)
        role = "year" if period and period.week and not period.days and years else main
        text = wrong.keys[role].at(row)
        fault = "a year." if role == "year" else "a week or a date. Write it like 5, 2023-W05 or 2023-01-30."
        problems.append(f"{grid.place(wrong.rows[row])}: `{text}` is not {fault}")
        if heading := wrong.headings.get(role):
            unless[heading] = list(dict.fromkeys([*unless.get(heading, []), text]))
    answers = [Answer("they are left out", {"unless": unless})] * (bool(unless) and len(first) <= 20)
    evidence = first_problems(problems, len(first))
    raise Question(
        wrong.place(~absent),
        "Correct those rows, unless they hold no week's counts.",
        answers,
        evidence=evidence,
        or_correct=True,
    )
