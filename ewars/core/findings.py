"""What was wrong with the data, or was changed in it."""

from dataclasses import dataclass, replace
from typing import Literal

from ewars.core.language import Message, msg, plural


@dataclass(frozen=True)
class Place:
    """Where a value came from. `file` is a name as the settings give it, without folders: the site shows it."""

    file: str
    sheet: str | None = None
    row: int | None = None

    def describe(self) -> Message:
        if self.sheet is None:
            if self.row is None:
                return msg("file {file}", file=self.file)
            return msg("{file}, row {row:plain}", file=self.file, row=self.row)
        if self.row is None:
            return msg('{file}, sheet "{sheet}"', file=self.file, sheet=self.sheet)
        return msg('{file}, sheet "{sheet}", row {row:plain}', file=self.file, sheet=self.sheet, row=self.row)

    def __str__(self) -> str:
        return str(self.describe())


@dataclass(frozen=True)
class Finding:
    """One kind of fault: `what` describes the first instance, and `count` says how many there are."""

    kind: str
    what: Message
    places: tuple[Place, ...] = ()
    count: int = 1
    severity: Literal["warning", "note"] = "warning"
    detail: str = ""
    """What the terminal alone adds, in English: the cells as they were typed, and the setting that mends them."""
    of_cases: bool = False
    """`count` is a number of cases, so the small-count rule applies to it."""
    personal: bool = False
    """Its rows are those of a line list."""
    urgent: bool = False
    """It may hide an alert, so it goes on the front page."""

    def public(self, hide_below: int) -> Message:
        """The finding as the site may show it, with nothing that points at one person."""
        places = (
            tuple(dict.fromkeys(replace(place, row=None) for place in self.places)) if self.personal else self.places
        )
        hidden = self.of_cases and self.count < hide_below
        return replace(self, places=places, count=1 if hidden else self.count).describe()

    def describe(self) -> Message:
        text = self.what
        if self.places:
            text = msg("{place}: {what}", place=[place.describe() for place in self.places], what=text)
        if self.count > 1:
            text = plural(
                "{what} There is {n} more like it.", "{what} There are {n} more like it.", self.count - 1, what=text
            )
        return text

    def __str__(self) -> str:
        return f"{self.describe()} {self.detail}".rstrip()
