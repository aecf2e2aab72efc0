"""Clinics and hospitals. They report, and the district that they are in is assessed on their sum."""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ewars.core.arrays import Ints, Mask
from ewars.core.places import Place


class Stay(NamedTuple):
    """The weeks in which a facility reports for one district. An end that is not known is None."""

    district: str
    first: int | None = None
    last: int | None = None

    def covers(self, week: int) -> bool:
        return (self.first is None or self.first <= week) and (self.last is None or week <= self.last)


@dataclass(frozen=True)
class Facility:
    key: str
    """Its code. One that only a file names has its district in front, since many districts have a "Hospital"."""
    name: str
    stays: tuple[Stay, ...]
    """In the order of time. One that has moved, or has opened again, has several."""

    @property
    def place(self) -> Place:
        return Place("facility", self.key)

    def is_open(self, week: int) -> bool:
        return any(stay.covers(week) for stay in self.stays)

    def district(self, week: int) -> str:
        """Outside its stays, a count belongs to the district that it was last in, or else to its first."""
        begun = (stay for stay in reversed(self.stays) if stay.first is None or stay.first <= week)
        return next(begun, self.stays[0]).district


def homes(facilities: Collection[Facility], weeks: Ints, row_of: Callable[[str], int]) -> tuple[Ints, Mask]:
    """For each facility and each of the consecutive weeks, its district's row, and whether it was open."""
    into = np.zeros((len(facilities), len(weeks)), dtype=np.int64)
    is_open, begin = np.zeros(into.shape, dtype=bool), int(weeks[0])
    for at, own in enumerate(facilities):
        for number, (district, first, last) in enumerate(own.stays):
            start = 0 if first is None else max(first - begin, 0)
            into[at, start if number else 0 :] = row_of(district)
            is_open[at, start : None if last is None else max(last + 1 - begin, 0)] = True
    return into, is_open
