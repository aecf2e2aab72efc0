"""The settings that `ewars init` has worked out so far, and their text."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined, Template

from ewars.core.resources import shipped
from ewars.core.weeks import Calendar, CalendarName
from ewars.ingest.questions import UNPRINTABLE, as_yaml
from ewars.settings.document import parse_document
from ewars.settings.problems import validate
from ewars.settings.project import Project
from ewars.settings.root import Settings

_METHODS = {
    "ewars": "Outbreak forecasts",
    "farrington": "More cases than expected",
    "single-case": "One case is an alert",
}


@dataclass
class SourceDraft:
    file: str
    settings: dict[str, Any] = field(default_factory=dict)
    """The source's settings, under the keys of `Source`."""
    remarks: dict[str, str] = field(default_factory=dict)
    """For each setting, why it has its value."""


@dataclass(frozen=True)
class DiseaseDraft:
    key: str
    method: str
    reason: str
    name: str | None = None
    aliases: tuple[str, ...] = ()
    indicators: tuple[str, ...] = ()
    has_deaths: bool = False


@dataclass
class SettingsDraft:
    file: Path
    sources: list[SourceDraft]
    calendar: CalendarName = "iso"
    calendar_reason: str = "nothing in the data says"
    language: str = "en"
    timezone: str | None = None
    is_line_list: bool = False
    diseases: list[DiseaseDraft] = field(default_factory=list)
    map: str | None = None
    alert_on_death: bool | None = None
    """For the diseases that have deaths. None until the user has said."""
    taken: list[str] = field(default_factory=list)
    """The questions that had only one answer, each with that answer."""

    def methods_in_words(self) -> Iterator[str]:
        for method, reason in dict.fromkeys((disease.method, disease.reason) for disease in self.diseases):
            keys = [own.key for own in self.diseases if (own.method, own.reason) == (method, reason)]
            yield f"{_METHODS[method]} (`method: {method}`): {', '.join(keys)}. Why: {reason}."

    def text(self) -> str:
        return _template().render(draft=self)

    def project(self) -> Project:
        """The project, loaded from the very text that would be saved."""
        document = parse_document(self.text(), self.file.name)
        settings = validate(Settings, document.content, document, calendar=Calendar(self.calendar))
        return Project(self.file.absolute(), settings, document)


@cache
def _template() -> Template:
    environment = Environment(
        loader=FileSystemLoader(shipped("templates") / "init"),
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters.update(yaml=as_yaml, comment=lambda text: UNPRINTABLE.sub(" ", text))
    return environment.get_template("ewars.yaml")
