"""The archive: what each published bulletin said. A file is written once and never changed."""

import re
from collections.abc import Iterator, Mapping, Sequence
from datetime import date, datetime
from pathlib import Path
from typing import Self

import numpy as np
from pydantic import BaseModel, ConfigDict, ValidationError, model_validator
from pydantic_core import from_json

from ewars.core.arrays import Floats, known
from ewars.core.atomic import write_text
from ewars.core.errors import InputError
from ewars.core.language import Message
from ewars.core.levels import Level
from ewars.core.places import Place, Scope
from ewars.core.privacy import SmallCounts
from ewars.core.weeks import Calendar, Week
from ewars.methods.forecast.priors import MOST_WEEKS
from ewars.methods.scoring.intervals import QUANTILES
from ewars.settings.base import WeekSetting
from ewars.settings.project import Project

FORMAT = 2
CONTENTS = "archive/contents.json"
"""The file of a built site that holds its `Contents`."""
EDITION_FILE = re.compile(r"(?P<week>[0-9]{4}-W[0-9]{2})\.(?P<number>[0-9]+)\.json")


class ArchivedForecast(BaseModel):
    """For each scope and place, the five quantiles of the first week ahead, then those of the second, and so on."""

    model_config = ConfigDict(frozen=True)

    quantiles: dict[Scope, dict[str, list[int | None]]]
    """One that was hidden is None."""

    @model_validator(mode="after")
    def _whole(self) -> Self:
        lengths = {len(own) for places in self.quantiles.values() for own in places.values()}
        if not lengths <= {weeks * len(QUANTILES) for weeks in range(1, MOST_WEEKS + 1)}:
            raise ValueError("a forecast lacks quantiles")
        return self

    @classmethod
    def of(cls, by_place: Mapping[Place, Floats]) -> Self:
        quantiles: dict[Scope, dict[str, list[int | None]]] = {}
        for (scope, name), own in by_place.items():
            quantiles.setdefault(scope, {})[name] = [int(one) if one == one else None for one in own.ravel().tolist()]
        return cls(quantiles=quantiles)

    def by_place(self) -> dict[Place, Floats]:
        """Each has a row for each week ahead."""
        return {
            Place(scope, name): np.array(own, dtype=float).reshape(-1, len(QUANTILES))
            for scope, places in self.quantiles.items()
            for name, own in places.items()
        }

    def under(self, small: SmallCounts) -> Self:
        return self.of({place: small.mask(small.blurred(own)) for place, own in self.by_place().items()})


class ArchivedDisease(BaseModel):
    """One disease: lists of equal length, with an item for each district."""

    model_config = ConfigDict(frozen=True)

    name: str
    districts: list[str]
    district_names: list[str]
    levels: list[str]
    levels_before: list[str]
    cases: list[int | None]
    """The count, or None where there was no report, or where it was `hidden`."""
    hidden: list[bool]
    incomplete: list[bool]
    watch: list[bool]
    thresholds: list[int | None]
    probabilities: list[float | None]
    unreliable: list[bool]
    watched: bool
    deaths: dict[str, int | None] = {}
    """For the districts that reported on deaths. One that was hidden is None."""
    short_baseline: tuple[str, ...] = ()
    """The districts that had only the short-baseline check."""
    forecast: ArchivedForecast | None = None

    @model_validator(mode="after")
    def _whole(self) -> Self:
        if len({len(value) for _, value in self if isinstance(value, list)}) != 1:
            raise ValueError("the lists differ in length")
        if not {*self.levels, *self.levels_before} <= {level.key for level in Level}:
            raise ValueError("a level is unknown")
        return self

    def under(self, small: SmallCounts) -> "ArchivedDisease":
        hidden = (small.hidden(np.array(self.cases, dtype=float)) | self.hidden).tolist()
        rough = small.rough(np.array(self.probabilities, dtype=float)).tolist()
        return self.model_copy(
            update={
                "hidden": hidden,
                "deaths": {code: None if small.hidden(own or 0) else own for code, own in self.deaths.items()},
                "forecast": self.forecast and self.forecast.under(small),
                "cases": [None if hide else count for count, hide in zip(self.cases, hidden, strict=True)],
                "probabilities": [None if hide else known(one) for one, hide in zip(rough, hidden, strict=True)],
                "watch": [flag and not hide for flag, hide in zip(self.watch, hidden, strict=True)],
            }
        )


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
    diseases: dict[str, ArchivedDisease]
    sums: dict[str, ArchivedDisease] = {}
    """The watched regions and the country, each under its `Place.code` in the place of a district."""

    @property
    def name(self) -> str:
        return f"{self.week}.{self.number}"

    def index_in(self, calendar: Calendar) -> int | None:
        """Its week; None if it was published under a calendar in which that week has other days."""
        index = calendar.containing(self.first_day)
        return index if (calendar.week(index), calendar.start(index)) == (self.week, self.first_day) else None

    def under(self, small: SmallCounts) -> "Edition":
        """The edition as it may be shown today: what was hidden then stays hidden, and today's rule applies on top."""
        if not small.active:
            return self
        diseases, sums = ({key: own.under(small) for key, own in part.items()} for part in (self.diseases, self.sums))
        return self.model_copy(
            update={"diseases": diseases, "sums": sums, "hidden_below": max(self.hidden_below, small.below)}
        )

    def says_the_same(self, other: "Edition") -> bool:
        """Names and wording may differ, as they do after a change of language."""
        words = {"name", "district_names", "levels_before"}
        mine, theirs = (
            [{key: own.model_dump(exclude=words) for key, own in part.items()} for part in (one.diseases, one.sums)]
            for one in (self, other)
        )
        return (self.comment, mine) == (other.comment, theirs)


class Contents(BaseModel):
    """Which editions a built site shows, so that `publish` can archive the new one and lose none of the old."""

    format: int = FORMAT
    archived: list[str]
    """The names of the site's other editions."""
    current: Edition
    hidden_below: int
    reports: int = 0
    """How many figures the bot's database held when the site was built."""
    fingerprint: str | None = None
    """Tells those figures from as many in another database."""
    asked: WeekSetting | None = None
    """The `--week` that the site was built with."""


def is_published_week(name: str) -> bool:
    """Whether a file of a site, named from any folder above it, belongs to a week in the archive."""
    return re.search(r"(^|/)archive/[0-9]{4}-W[0-9]{2}\.[^/]*$", name) is not None


def archive_folder(project: Project) -> Path:
    return project.state / "archive"


def edition_path(project: Project, edition: Edition) -> Path:
    return archive_folder(project) / f"{edition.name}.json"


def read_archive(project: Project) -> Sequence[Edition]:
    """Reads the archived editions, from the oldest to the newest."""
    return sorted(map(_read_edition, _paths(project)), key=lambda edition: (edition.week, edition.number))


def latest_editions(project: Project, until: Week, weeks: int) -> Sequence[Edition]:
    """The last edition of each of the latest published `weeks` up to `until`, the oldest first."""
    named = (found for path in _paths(project) if (found := EDITION_FILE.fullmatch(path.name)))
    files = {
        found["week"]: found[0] for found in sorted(named, key=lambda found: (found["week"], int(found["number"])))
    }
    names = [name for week, name in files.items() if week <= str(until)][-weeks:]
    return [_read_edition(archive_folder(project) / name) for name in names]


def save_edition(project: Project, edition: Edition) -> None:
    write_text(edition_path(project, edition), edition.model_dump_json() + "\n")


def _paths(project: Project) -> Iterator[Path]:
    return archive_folder(project).glob("[0-9]*.json")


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
