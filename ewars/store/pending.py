"""What the bot keeps between two messages. These shapes are stored as JSON, and are part of the file's format."""

import math
from collections.abc import Iterable
from typing import Literal, NamedTuple, Self, TypeAlias

from pydantic import BaseModel, model_validator

from ewars.core.weeks import Calendar
from ewars.settings.base import WeekSetting
from ewars.store.database import Database
from ewars.store.drafts import Content, Draft, Drafts
from ewars.store.reports import Figure, Item, Kind, Reports
from ewars.store.stored_names import StoredNames

PATIENCE_SECONDS = 1800
"""After this, an unfinished `/report` is stored as far as it got, and an open question is asked once more."""

WeekGiven: TypeAlias = Literal["dated", "numbered", "chosen", "today", "unclear", "unnamed"]
"""With its year; by its number alone; as "last week" or in an answer; as "today"; as "this week"; or not at all."""
Asks: TypeAlias = Literal["district", "disease", "week", "sum", "confirm"]


class PendingFigure(BaseModel):
    district: str
    week: WeekSetting
    kind: Kind
    name: str
    value: float | None
    origin: str
    was: float | None = None
    colleagues: tuple[int, ...] = ()
    """The other people whose report it changes."""

    @classmethod
    def of(cls, figure: Figure, calendar: Calendar, was: float | None = None) -> "PendingFigure":
        district, week, (kind, name), value, origin = figure
        return cls(
            district=district, week=calendar.week(week), kind=kind, name=name, value=value, origin=origin, was=was
        )

    @property
    def item(self) -> Item:
        return Item(self.kind, self.name)

    def figure(self, calendar: Calendar) -> Figure:
        return Figure(self.district, calendar.stored_index(self.week), self.item, self.value, self.origin)


def figures_of(entries: Iterable[PendingFigure], calendar: Calendar) -> list[Figure]:
    return [entry.figure(calendar) for entry in entries]


class _WithEntries(Content):
    entries: list[PendingFigure] = []

    def follow(self, names: StoredNames) -> None:
        for entry in self.entries:
            entry.district = names.district(entry.district)
            entry.name = names.disease(entry.name) if entry.item.is_count and entry.name else entry.name


class Receipt(_WithEntries):
    """Figures that are stored, but not yet assessed and answered."""

    then: list[tuple[str, list[list[tuple[str, str]]]]] = []
    """The texts, with their buttons, that follow the receipt."""
    address: int | None = None
    """Where the report came from. By default it is the person's first address."""


class Certainty(BaseModel, frozen=True):
    """How far a report's meaning is settled. Each answer settles one more part."""

    week: WeekGiven = "dated"
    guessed: bool = False
    unsure: tuple[str, ...] = ()
    """The words that were not understood, or were guessed at."""
    is_total: bool = False
    """A count for the running week is known to be all its cases so far, and not only the new ones."""
    confirmed: bool = False
    further: bool = False
    """Its wording suggests further cases, as "and 2 dengue" does."""
    sum_settled: bool = False
    """The sender has said whether to add it to the count before."""

    def but(self, **settled: object) -> Self:
        return self.model_copy(update=settled)


class Question(_WithEntries):
    """Figures that wait for an answer. A district or a disease that has yet to be chosen is empty."""

    text: str
    sent_at: float
    mark: int
    """A figure stored after this one overtakes the question."""
    asked_again: bool = False
    alarming: tuple[str, ...] = ()
    """The diseases whose counts the managers are to hear of, now that it has gone unanswered."""
    asks: Asks = "confirm"
    certainty: Certainty = Certainty()

    @model_validator(mode="after")
    def _from_version_1(self) -> Self:
        if self.entries and not self.entries[0].district:
            self.asks = "district"
        return self

    def not_overtaken(self, reports: Reports, calendar: Calendar) -> list[Figure]:
        """Its figures that nobody has sent since. While their week is open, no report can be said to replace them."""
        figures = figures_of(self.entries, calendar)
        since = () if self.asks == "week" else reports.since(self.mark, figures[0].district)
        newer = {one.figure.subject for one in since}
        return [figure for figure in figures if figure.subject not in newer]


class Form(_WithEntries):
    """A `/report` that is under way."""

    district: str
    week: WeekSetting
    to_ask: list[tuple[Kind, str]]
    sent_at: float
    mark: int

    def follow(self, names: StoredNames) -> None:
        super().follow(names)
        self.district = names.district(self.district)
        self.to_ask = [(kind, names.disease(name) if kind == "cases" else name) for kind, name in self.to_ask]


class FollowRequest(Content):
    """A `/follow` from a group's anonymous admin, which waits for a member to put their name to it."""

    key: str
    title: str
    topic: int | str | None
    """The thread that it was written in."""


class Pending:
    def __init__(self, database: Database) -> None:
        self.receipts = Drafts(database, "receipt", Receipt)
        self.questions = Drafts(database, "question", Question)
        self.forms = Drafts(database, "form", Form)
        self.follow_requests = Drafts(database, "follow", FollowRequest)


class Unconfirmed(NamedTuple):
    """Cases or deaths that the bot has asked about, and that nobody has confirmed or sent anew."""

    figure: Figure
    """Its district or its disease may be empty."""
    question: Draft[Question]


def unconfirmed_counts(database: Database, calendar: Calendar) -> list[Unconfirmed]:
    reports = Reports(database, calendar)
    return [
        Unconfirmed(figure, question)
        for question in Pending(database).questions.until(math.inf)
        for figure in question.content.not_overtaken(reports, calendar)
        if figure.item.is_count and figure.value is not None
    ]
