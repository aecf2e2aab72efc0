"""Accounts for every case of a source: the files' own sum is what was kept, and what was left out for a reason."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from copy import copy
from dataclasses import dataclass, field
from enum import Enum
from typing import Protocol, Self, TypeVar

import numpy as np

from ewars.core.arrays import Floats, Mask
from ewars.core.findings import Place
from ewars.ingest.files.grid import Codes, Labels
from ewars.ingest.questions import NoTable, Question

MOST_CASES = 100_000_000
_NAMED = 5
_FEWEST_LOST, _MOST_LOST = 10, 0.25


class Reason(Enum):
    TOTALS = "totals of other rows or columns"
    RUNNING = "earlier cases that running totals repeat"
    LONE_TOTAL = "running totals with none in the weeks around them"
    REPEATS = "rows that are there more than once, or earlier versions"
    RULED_OUT = "rows that the settings rule out, deleted rows and averages"
    NOTES = "numbers in notes and headings"
    OTHER_MEASURES = "deaths, rates and other numbers that are no new cases"
    OTHER_DISEASES = "other diseases than the source's"
    NO_DISEASE = "no known disease"
    NO_DATE = "no week or date"
    LONGER = "rows for a month or a year"
    LATER = "after the week that was asked for"
    MARKS = "marks that stand for no report"
    IMPOSSIBLE = "negative or fractional counts"
    HIDDEN = "estimates for the counts that the file hides"
    BAD_DATE = "dates that cannot be read"
    STRAY_DATE = "dates in the future, or far from all others"


_LOSSES = (Reason.BAD_DATE, Reason.STRAY_DATE)
"""Many of these are a sign that the file is misread."""


class Counted(Protocol):
    """What the books need of the readings, which belong to a later stage."""

    @property
    def variable(self) -> str: ...
    @property
    def disease(self) -> Labels: ...
    @property
    def district(self) -> Labels: ...
    @property
    def week(self) -> Codes: ...
    @property
    def value(self) -> Floats: ...
    def __getitem__(self, kept: Mask) -> Self: ...


C = TypeVar("C", bound=Counted)


def sum_of(values: Floats) -> float:
    """The sum of what could be counts. A telephone number among them would drown the rest."""
    return float(np.sum(values, where=np.abs(values) <= MOST_CASES))


@dataclass
class Books:
    """`found` and `kept` are each summed by themselves, so that a step which loses cases in silence shows."""

    found: float = 0
    """The sum of the cells under the cases, or the rows of a line list."""
    kept: float = 0
    left_out: dict[Reason, float] = field(default_factory=lambda: defaultdict(float))
    unread: list[Place] = field(default_factory=list)
    """The files and sheets that are not in the sum."""
    totals: list[Counted] = field(default_factory=list)
    """The rows that were left out as regions, to hold what is kept against."""
    faults: list[Question] = field(default_factory=list)
    """Why the books do not balance."""

    def leave(self, reason: Reason, cases: float) -> None:
        self.left_out[reason] += float(cases)

    def step(self, reason: Reason, before: C, after: C) -> C:
        """Books what a step has taken out, and returns its result."""
        if before.variable == "cases" and after.value is not before.value:
            self.leave(reason, sum_of(before.value) - sum_of(after.value))
        return after

    @contextmanager
    def unless_skipped(self) -> Iterator[None]:
        """Takes back what was booked of a table that turns out to have no weekly counts."""
        found, left_out = self.found, copy(self.left_out)
        try:
            yield
        except NoTable:
            self.found, self.left_out = found, left_out
            raise

    @property
    def unexplained(self) -> float:
        return round(self.found - self.kept - sum(self.left_out.values()))

    @property
    def lost(self) -> float:
        return abs(self.unexplained) + sum(self.left_out.get(reason, 0) for reason in _LOSSES)

    @property
    def much_is_lost(self) -> bool:
        return self.lost >= max(_FEWEST_LOST, _MOST_LOST * (self.kept + self.lost))

    def lines(self, name: str) -> Iterator[str]:
        parts = [(cases, reason.value) for reason, cases in self.left_out.items()]
        parts = [part for part in (*parts, (self.unexplained, "unexplained")) if round(part[0])]
        if parts:
            yield f"{name} adds up to {self.found:,.0f}, and {self.kept:,.0f} cases are kept."
        elif self.found:
            yield f"{name} adds up to {self.found:,.0f}, and every case is kept."
        for cases, why in sorted(parts, key=lambda part: -abs(part[0])):
            yield f"  {abs(cases):,.0f} {'left out' if cases > 0 else 'added'}: {why}."
        if self.unread:
            more = f", and {len(self.unread) - _NAMED:,} more" * (len(self.unread) > _NAMED)
            yield f"  Not read: {'; '.join(map(str, self.unread[:_NAMED]))}{more}."
