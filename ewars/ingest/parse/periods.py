"""Finds the days that each row stands for, and leaves out the months and years that stand among weeks."""

from bisect import bisect
from collections.abc import Sequence
from datetime import date, timedelta
from itertools import accumulate, pairwise
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from ewars.core.arrays import Mask
from ewars.core.language import msg
from ewars.ingest.books import Reason
from ewars.ingest.context import Context, quoted
from ewars.ingest.files.grid import Codes, combinations
from ewars.ingest.layout.periods import read_period
from ewars.ingest.layout.roles import TIME_ROLES
from ewars.ingest.layout.table_layout import NOT_WEEKLY
from ewars.ingest.parse.dates import Dates, spacing
from ewars.ingest.parse.records import Records
from ewars.ingest.questions import Answer, NoTable, Question

LONGEST_WEEK = 9
_LONGEST_SPREAD = 21
"""Unless the settings ask, a longer period is left out: its even shares would pass for calm weeks."""
_DAY = timedelta(days=1)
Span: TypeAlias = tuple[date, date]


def weeks_of(days: ArrayLike) -> Codes:
    """How many weeks a period of so many days is counted in."""
    return np.maximum(np.rint(np.asarray(days) / 7), 1).astype(np.int32)


def days_in(span: Span) -> int:
    return (span[1] - span[0]).days + 1


def stated_spans(records: Records, role: str, dates: Dates) -> tuple[np.ndarray, list[Span | None]]:
    """The distinct periods that the rows name, as a range or by a first and a last day; and which each row has."""
    if role in ("week", "start") and records.keys.keys() >= {"start", "end"}:
        starts, ends = records.keys["start"], records.keys["end"]
        numbers, rows = combinations([starts, ends])
        first, last = dates.first_days("start"), dates.first_days("end")
        pairs = ((first[starts.codes[row]], last[ends.codes[row]]) for row in rows.tolist())
        return numbers, [(start, end) if start and end and start <= end else None for start, end in pairs]
    spans = (dates.span(read_period(text, True)) for text in records.keys[role].names)
    return records.keys[role].codes, [span if span and span[0] < span[1] else None for span in spans]


def in_a_row(spans: Sequence[Span | None]) -> dict[Span, Span]:
    """The periods that overlap no other, as a mistyped one would. A last day that begins the next is that one's."""
    distinct = sorted(set(filter(None, spans)))
    shared = sum(one[1] == other[0] for one, other in pairwise(distinct)) > (len(distinct) - 1) / 2
    own = [(first, max(last - shared * _DAY, first)) for first, last in distinct]
    reach = [date.min, *accumulate((last for _, last in own), max)]
    following = [*(first for first, _ in own[1:]), date.max]
    return {
        span: days
        for span, days, before, after in zip(distinct, own, reach, following, strict=False)
        if before < days[0] and days[1] < after
    }


def without_longer_periods(records: Records, context: Context) -> Records:
    roles = [role for role in TIME_ROLES if role in records.keys]
    try:
        dates = Dates.of(records, [role for role in roles if role != "report"] or roles, context)
    except Question:
        # It is asked later, if the weeks depend on it.
        return records
    rule, labels = context.source.longer_periods, records.keys[roles[0]]
    numbers, spans = stated_spans(records, roles[0], dates)
    periods = (read_period(text, True) for text in labels.names)
    longer = labels.each(bool(period and (period.longer or period.is_year)) for period in periods)
    if any(spans):
        longer |= np.array([bool(span and _is_long(*span)) for span in spans])[numbers]
    if longer.all() and len(longer):
        raise NoTable(records.table.place, NOT_WEEKLY)
    if longer.any() and rule != "skip" and (roles[0] == "start" or len(roles) == 1):
        whole = in_a_row(spans)
        spread = [span in whole and (rule == "spread" or days_in(whole[span]) <= _LONGEST_SPREAD) for span in spans]
        longer &= ~np.array(spread)[numbers]
    if (
        len(roles) == 1
        and not any(spans)
        and rule != "keep"
        and (suspected := _off_the_weeks(records, roles[0], dates)).any()
    ):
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
    return records.without(longer, Reason.LONGER, context)


def _is_long(first: date, last: date) -> bool:
    """A mistyped last day seldom makes whole weeks or months."""
    days = (last - first).days + 1
    return days > LONGEST_WEEK and (days % 7 == 0 or (last + _DAY).day == first.day)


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
