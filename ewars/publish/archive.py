"""The archive: what each published bulletin said. A file is written once and never changed."""

from collections.abc import Sequence
from datetime import date, datetime
from pathlib import Path
from typing import Self

from pydantic import BaseModel, ConfigDict, ValidationError, model_validator
from pydantic_core import from_json

from ewars.errors import InputError
from ewars.language import Message
from ewars.levels import Level
from ewars.project import Project
from ewars.settings.base import WeekSetting

FORMAT = 1
CONTENTS = "archive/contents.json"
"""In a built site: a `Contents`."""


class Numbers(BaseModel):
    """One disease: lists of equal length, with an item for each district."""

    model_config = ConfigDict(frozen=True)

    name: str
    districts: list[str]
    district_names: list[str]
    levels: list[str]
    levels_before: list[str]
    cases: list[int | None]
    """None where there was no report, or where the count was `hidden`."""
    hidden: list[bool]
    incomplete: list[bool]
    watch: list[bool]
    thresholds: list[int | None]
    probabilities: list[float | None]
    unreliable: list[bool]
    watched: bool

    @model_validator(mode="after")
    def _whole(self) -> Self:
        if len({len(value) for _, value in self if isinstance(value, list)}) != 1:
            raise ValueError("the lists differ in length")
        if not {*self.levels, *self.levels_before} <= {level.key for level in Level}:
            raise ValueError("a level is unknown")
        return self


class Headline(BaseModel):
    """Kept as its English text and its numbers, so that it follows the bulletin into another language."""

    model_config = ConfigDict(frozen=True)

    template: str
    values: dict[str, int]
    many: str | None

    @property
    def message(self) -> Message:
        return Message(self.template, self.values, self.many)


class Edition(BaseModel):
    """A week as it was published. Publishing it again with other numbers, or another comment, makes a new edition."""

    model_config = ConfigDict(frozen=True)

    format: int = FORMAT
    week: WeekSetting
    number: int
    first_day: date
    last_day: date
    made: datetime
    hidden_below: int
    headline: Headline
    comment: str
    diseases: dict[str, Numbers]

    @property
    def name(self) -> str:
        return f"{self.week}.{self.number}"

    def says_the_same(self, other: "Edition") -> bool:
        """Names and wording may differ, as they do after a change of language."""
        words = {"name", "district_names", "levels_before"}
        mine, theirs = ({k: v.model_dump(exclude=words) for k, v in e.diseases.items()} for e in (self, other))
        return (self.comment, mine) == (other.comment, theirs)


class Contents(BaseModel):
    """Which editions a built site shows, so that `publish` can archive the new one and lose none of the old."""

    format: int = FORMAT
    archived: list[str]
    """The names of the others."""
    current: Edition
    hidden_below: int


def archive_folder(project: Project) -> Path:
    return project.state / "archive"


def edition_path(project: Project, edition: Edition) -> Path:
    return archive_folder(project) / f"{edition.name}.json"


def read_archive(project: Project) -> Sequence[Edition]:
    """From the oldest to the newest."""
    editions = [_read_edition(path) for path in archive_folder(project).glob("[0-9]*.json")]
    return sorted(editions, key=lambda edition: (edition.week, edition.number))


def _read_edition(path: Path) -> Edition:
    try:
        content = from_json(path.read_bytes())
        if content["format"] > FORMAT:
            raise InputError(f"{path} was saved by a newer version of ewars. Upgrade ewars to use it.")
        return Edition.model_validate(content)
    except (ValidationError, ValueError, KeyError, TypeError):
        raise InputError(
            f"{path} is damaged. Restore it from a backup; if you move it away, its page is lost."
        ) from None
