"""Clinics and hospitals. They report, and the district that they are in is assessed on their sum."""

from dataclasses import dataclass
from typing import NamedTuple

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
