"""What can be so of one disease in one place. The belief and the ledger are both made of these facts."""

from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias

from ewars.core.levels import Level


class Subject(NamedTuple):
    disease: str
    place: str
    """A `Place.code`, or `UNPLACED`."""


class Topic(NamedTuple):
    """What a fact is about. A later fact replaces an earlier one on the same topic."""

    kind: Literal["level", "week", "dispute", "unconfirmed"]
    week: int | None = None


LEVEL, DISPUTE = Topic("level"), Topic("dispute")


@dataclass(frozen=True)
class Fact:
    """The level that stands and the week that it rests on; or one week's level and counts; or a disputed count."""

    week: int
    level: Level = Level.NONE
    cases: int | None = None
    deaths: int | None = None
    filed: int | None = None
    """What the files have, where they dispute the `cases`."""


How: TypeAlias = Literal["alert", "update", "history"]
"""In a message that never waits; in one that may; or in none, since it was over when the person joined."""


class Heard(NamedTuple):
    """A line of the ledger."""

    fact: Fact
    how: How
    at: float
