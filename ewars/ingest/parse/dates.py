"""Reads the columns of dates in a table. They share one order of day and month."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np

from ewars.ingest.context import Context
from ewars.ingest.layout.periods import ORDERS, Period, read_period
from ewars.ingest.parse.records import Records
from ewars.ingest.questions import Answer, Question

_TYPOS = 0.01
"""The share of dates that may go against the order of all the others."""
_ANSWERS = [
    Answer(f"the {first} comes first", {"date_order": order})
    for first, order in zip(("day", "month", "year"), ORDERS, strict=True)
]


@dataclass(frozen=True)
class Dates:
    records: Records
    order: int

    @classmethod
    def of(cls, records: Records, roles: Iterable[str], context: Context, *, personal: bool = False) -> "Dates":
        """Asks, unless the dates or the settings say which comes first. A `personal` date is not quoted."""
        dated = [
            (role, code, period.days)
            for role in roles
            if role in records.keys
            for code, text in enumerate(records.keys[role].names)
            if (period := read_period(text, True)) and len(set(period.days)) > 1
        ]
        stated = ORDERS.index(context.source.date_order) if context.source.date_order else None
        if not dated:
            return cls(records, stated or 0)
        failures = [sum(days[order] is None for *_, days in dated) for order in range(len(ORDERS))]
        if stated is not None:
            if context.source.shape and failures[stated] > min(failures) + max(_TYPOS * len(dated), 1):
                text = f"the dates no longer fit `date_order: {ORDERS[stated]}`. Which order have they now?"
                raise Question(records.table.place, text, [_ANSWERS[failures.index(min(failures))]], or_correct=True)
            return cls(records, stated)
        best = [order for order, count in enumerate(failures) if count == min(failures)]
        torn = [one for one in dated if len({one[2][order] for order in best}) > 1]
        rivals = sorted(failures)[1]
        mixed = min(failures) > _TYPOS * len(dated) or 0 < rivals < 10 * min(failures)
        if not torn and not mixed:
            context.guesses.append({"date_order": ORDERS[best[0]]})
            return cls(records, best[0])
        role, code, _ = torn[0] if torn else next(one for one in dated if one[2][best[0]] is None)
        where = f"under `{records.headings[role]}`" if personal else f"`{records.keys[role].names[code]}`"
        question = (
            f"In the date {where}, day and month go the other way round than in other rows. Which order is right?"
            if mixed and not torn
            else f"In the date {where}, the day and the month could be either way round. Which comes first?"
        )
        answers = [_ANSWERS[order] for order in best] if torn else _ANSWERS[:2]
        raise Question(records.place(records.keys[role].codes == code), question, answers)

    def span(self, period: Period | None) -> tuple[date, date] | None:
        return period.days[self.order] if period and period.days else None

    def first_days(self, role: str) -> list[date | None]:
        """The first day of each of the column's distinct texts."""
        spans = (self.span(read_period(text, True)) for text in self.records.keys[role].names)
        return [span[0] if span else None for span in spans]


def spacing(days: Sequence[date]) -> str:
    """Whether the dates stand for a `day`, a `week`, or something `longer`."""
    distinct = sorted(set(days))
    gaps = np.diff(np.array(distinct, dtype="datetime64[D]")).astype(int)
    monthly = len({day.day for day in distinct}) == 1 or all(day.day >= 28 for day in distinct)
    if (len(gaps) > 1 and monthly and gaps.min() >= 28) or (len(gaps) > 5 and (gaps == 14).all()):
        return "longer"
    # The last week of a year of 52 has eight or nine days.
    long_week = np.isin(gaps, (8, 9)) & np.array([day.month in (1, 12) for day in distinct[1:]], dtype=bool)
    return "week" if not len(gaps) or ((gaps % 7 == 0) | long_week).mean() >= 0.8 else "day"
