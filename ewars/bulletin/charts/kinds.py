"""The kinds of chart, each with what its plot depends on. Texts are the titles of axes, in the reader's language."""

from dataclasses import dataclass
from typing import NamedTuple

YEAR_EDGES = (0.5, 52.5)
"""The ends of an axis over the weeks of the year."""


class Kind:
    """`plots` has a function for each subclass."""


class Drawn(NamedTuple):
    column: str
    colour: str
    dashed: bool = False


@dataclass(frozen=True)
class WeeklyCases(Kind):
    """A place's cases, with whatever its method sets beside them."""

    cases: str
    usual_range: Drawn | None
    marked: Drawn | None
    shaded: Drawn | None
    lines: tuple[Drawn, ...]
    probability: str | None
    """With a title, the outbreak probability gets a panel of its own."""
    level: str | None
    """Likewise the strip of levels."""
    fan: bool
    hidden: bool
    incomplete: bool
    dense: bool
    in_rates: bool


@dataclass(frozen=True)
class Probability(Kind):
    probability: str


@dataclass(frozen=True)
class Response(Kind):
    levels: tuple[tuple[int, str], ...]
    """The number and the word of each, from the top."""


@dataclass(frozen=True)
class Nowcast(Kind):
    cases: str


@dataclass(frozen=True)
class Ages(Kind):
    age: str
    cases: str
    by_sex: bool


@dataclass(frozen=True)
class Delays(Kind):
    days: str
    share: str


@dataclass(frozen=True)
class ShareReported(Kind):
    share: str


@dataclass(frozen=True)
class Reliability(Kind):
    forecast: str
    observed: str


@dataclass(frozen=True)
class SmallCurve(Kind):
    pass


@dataclass(frozen=True)
class HeatMap(Kind):
    colours: tuple[str, ...]


@dataclass(frozen=True)
class UsualYear(Kind):
    week: str
    cases: str


@dataclass(frozen=True)
class SeasonsCompared(Kind):
    week: str


@dataclass(frozen=True)
class FittedCurve(Kind):
    cases: str
