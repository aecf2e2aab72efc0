"""Finds the rows for a month or a whole year that stand among weekly ones, and would be counted as one week."""

from bisect import bisect
from datetime import date, timedelta

import numpy as np

from ewars.core.arrays import Mask
from ewars.core.language import msg
from ewars.ingest.context import Context, quoted
from ewars.ingest.files.grid import combinations
from ewars.ingest.layout.periods import read_period
from ewars.ingest.layout.roles import TIME_ROLES
from ewars.ingest.layout.table_layout import NOT_WEEKLY
from ewars.ingest.parse.dates import Dates, spacing
from ewars.ingest.parse.records import Records
from ewars.ingest.questions import Answer, NoTable, Question

_LONGEST_WEEK = 9
_DAY = timedelta(days=1)


def without_longer_periods(records: Records, context: Context) -> Records:
    roles = [role for role in TIME_ROLES if role in records.keys]
    try:
        dates = Dates.of(records, [role for role in roles if role != "report"] or roles, context)
    except Question:
        # It is asked later, if the weeks depend on it.
        return records
    longer, rule = _stated(records, roles, dates), context.source.longer_periods
    if longer.all() and len(longer):
        raise NoTable(records.table.place, NOT_WEEKLY)
    if len(roles) == 1 and rule != "keep" and (suspected := _off_the_weeks(records, roles[0], dates)).any():
        if rule is None:
            answers = [
                Answer("they are months or years, and are left out", {"longer_periods": "skip"}),
                Answer("they are weeks", {"longer_periods": "keep"}),
            ]
            typed = quoted(records.keys[roles[0]][suspected].used(), 4)
            text = f"The dates are a week apart, except for {typed}. Are those rows for a whole month or year?"
            context.doubt(Question(records.place(suspected), text, answers), "mixed-periods")
        else:
            longer = longer | suspected
    if longer.any() and (longer := longer & records.has_numbers()).any():
        what = msg("A row is for more than a week, and is left out.")
        context.report.add("longer-period", what, records.place(longer), count=longer.sum(), note=rule == "skip")
    return records[~longer]


def _stated(records: Records, roles: list[str], dates: Dates) -> Mask:
    """The rows whose own cells say that they are longer. A mistyped last day seldom makes whole weeks or months."""
    labels = records.keys[roles[0]]
    periods = [read_period(text, True) for text in labels.names]
    flags = [
        bool(period and (period.longer or period.is_year or ((span := dates.span(period)) and _is_long(*span))))
        for period in periods
    ]
    longer = labels.each(flags)
    if {"start", "end"} <= set(roles) and roles[0] in ("week", "start"):
        starts, ends = records.keys["start"], records.keys["end"]
        numbers, rows = combinations([starts, ends])
        first, last = dates.first_days("start"), dates.first_days("end")
        spans = [(first[starts.codes[row]], last[ends.codes[row]]) for row in rows.tolist()]
        longer |= np.array([bool(start and end and _is_long(start, end)) for start, end in spans], dtype=bool)[numbers]
    return longer


def _is_long(first: date, last: date) -> bool:
    days = (last - first).days + 1
    return days > _LONGEST_WEEK and (days % 7 == 0 or (last + _DAY).day == first.day)


def _off_the_weeks(records: Records, role: str, dates: Dates) -> Mask:
    """The rows dated on a month's first or last day, where that does not fit the weeks of all the other dates."""
    days = dates.first_days(role)
    edges = {day for day in days if day and 1 in (day.day, (day + _DAY).day)}
    weekly = sorted(set(filter(None, days)) - edges)
    odd: set[date] = set()
    if len(weekly) > 3 and spacing(weekly) == "week":
        for day in edges:
            at = bisect(weekly, day)
            gaps = [(day - near).days for near in weekly[max(at - 1, 0) : at + 1]]
            # The last week of a year of 52 ends a day or two late.
            if all(gap % 7 for gap in gaps) and not (day.month == 12 and gaps[0] in (8, 9)):
                odd.add(day)
        if len(odd) > 1:
            odd |= {day for day in edges if not weekly[0] - 7 * _DAY <= day <= weekly[-1] + 7 * _DAY}
    return records.keys[role].each(day in odd for day in days)
