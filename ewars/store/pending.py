"""What the bot keeps between two messages. These shapes are stored as JSON, and are part of the file's format."""

from collections.abc import Iterable

from pydantic import BaseModel

from ewars.core.weeks import Calendar
from ewars.settings.base import WeekSetting
from ewars.store.alerts import index_of
from ewars.store.database import Database
from ewars.store.drafts import Content, Drafts
from ewars.store.reports import Figure, Item, Kind
from ewars.store.stored_names import StoredNames

PATIENCE_SECONDS = 1800
"""After this, an unfinished `/report` is stored as far as it got, and an open question is asked once more."""


class PendingFigure(BaseModel):
    district: str
    week: WeekSetting
    kind: Kind
    name: str
    value: float | None
    origin: str
    was: float | None = None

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
        return Figure(self.district, index_of(calendar, self.week), self.item, self.value, self.origin)


def figures_of(entries: Iterable[PendingFigure], calendar: Calendar) -> list[Figure]:
    return [entry.figure(calendar) for entry in entries]


class _WithEntries(Content):
    entries: list[PendingFigure] = []

    def follow(self, names: StoredNames) -> None:
        for entry in self.entries:
            entry.district = names.district(entry.district)
            entry.name = names.disease(entry.name) if entry.kind == "cases" else entry.name


class Receipt(_WithEntries):
    """Figures that are stored, but not yet assessed and answered."""

    then: list[tuple[str, list[list[tuple[str, str]]]]] = []
    """The texts, with their buttons, that follow the receipt."""


class Question(_WithEntries):
    """Figures that wait for a yes or, while their district is empty, for a district."""

    text: str
    sent_at: float
    mark: int
    """A figure stored after this one overtakes the question."""
    asked_again: bool = False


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


class Pending:
    def __init__(self, database: Database) -> None:
        self.receipts = Drafts(database, "receipt", Receipt)
        self.questions = Drafts(database, "question", Question)
        self.forms = Drafts(database, "form", Form)
