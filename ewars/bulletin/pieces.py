"""What the parts of a bulletin hand to one another."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from ewars.core.language import Message


@dataclass(frozen=True)
class Link:
    title: Message | str
    path: str
    """The path from the site's root."""


@dataclass(frozen=True)
class Download:
    path: str
    about: Message

    @property
    def name(self) -> str:
        return self.path.rpartition("/")[2]


@dataclass(frozen=True)
class PageSection:
    """A piece that a part adds to a page which it does not own."""

    template: str
    context: Mapping[str, object] = field(default_factory=dict)
    early: bool = False
    """An early section goes before the details of the alerts on the front page."""


@dataclass(frozen=True)
class MarkdownPage:
    path: str
    text: str

    def write(self, docs: Path) -> None:
        (file := docs / self.path).parent.mkdir(parents=True, exist_ok=True)
        file.write_text(self.text, encoding="utf-8", newline="\n")
