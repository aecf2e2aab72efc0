"""The local copy of a DHIS2 source: what the server said, as plain numbers. It never holds the token."""

import json
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import NamedTuple, Self, TypeVar

from pydantic import AwareDatetime, BaseModel, ConfigDict, model_validator

from ewars.core.atomic import write_text
from ewars.core.errors import InputError
from ewars.core.weeks import CalendarName
from ewars.settings.base import WeekSetting
from ewars.settings.dhis2 import Dhis2Settings
from ewars.settings.project import Project

FORMAT = 1


class Damaged(InputError):
    """The file holds nothing that could be kept."""


class _Saved(BaseModel):
    model_config = ConfigDict(frozen=True, allow_inf_nan=False)

    format: int = FORMAT


class Unit(BaseModel):
    """An organisation unit."""

    name: str
    code: str | None = None
    parent: str | None = None
    """The parent's name, unless that is the country."""
    opened: date | None = None
    closed: date | None = None


class Units(_Saved):
    units: dict[str, Unit]


class Counts(_Saved):
    url: str
    calendar: CalendarName
    first: WeekSetting
    as_of: AwareDatetime
    """When the server built the analytics tables. Nothing that was entered later is here."""
    units: list[str]
    values: dict[str, list[list[int | float | None]]]
    """For each data item, units by weeks. None where the server gave no row."""

    @model_validator(mode="after")
    def _is_a_table(self) -> Self:
        lengths = {len(row) for rows in self.values.values() for row in rows}
        if len(lengths) != 1 or any(len(rows) != len(self.units) for rows in self.values.values()):
            raise ValueError("the rows differ in length")
        return self


class Asking(BaseModel):
    """A form that asks for an item, so that a completed report without a value for it means zero."""

    form: str
    until: WeekSetting | None = None
    """If the item has left the form, the last week for which the form is known to have had it."""


class Forms(_Saved):
    asking: dict[str, list[Asking]]
    withheld: list[str] = []
    """The forms whose values the token's user sees only once they are approved."""

    @property
    def ids(self) -> list[str]:
        return list(dict.fromkeys(one.form for own in self.asking.values() for one in own))


class FormRows(NamedTuple):
    """The keys of `Counts.values` that are about a form."""

    completed: str
    expected: str
    shown: str
    """For a withheld form, 1 where any of its values can be seen. The other two are named as in analytics."""

    @classmethod
    def of(cls, form: str) -> "FormRows":
        return cls(f"{form}.ACTUAL_REPORTS", f"{form}.EXPECTED_REPORTS", f"{form}.SHOWN")


class Failure(_Saved):
    """The last pull came to nothing."""

    day: date


S = TypeVar("S", bound=_Saved)
_FILES: dict[type[_Saved], str] = {
    Units: "districts.json",
    Counts: "counts.json",
    Forms: "forms.json",
    Failure: "failed.json",
}


@dataclass(frozen=True)
class LocalCopy:
    folder: Path

    @classmethod
    def of(cls, project: Project, settings: Dhis2Settings) -> "LocalCopy":
        return cls(project.state / "dhis2" / settings.copy_name)

    @property
    def boundaries(self) -> Path:
        return self.folder / "boundaries.geojson"

    @property
    def files(self) -> list[Path]:
        return [path for name in _FILES.values() if (path := self.folder / name).is_file()]

    def load(self, kind: type[S]) -> S | None:
        if not (path := self.folder / _FILES[kind]).is_file():
            return None
        try:
            if (content := json.loads(path.read_bytes()))["format"] > FORMAT:
                raise InputError(f"{path} was made by a newer version of ewars. Upgrade ewars to use it.")
            return kind.model_validate(content)
        except (ValueError, KeyError, TypeError):
            raise Damaged(f"{path} is damaged. `ewars pull` fetches it anew.") from None

    def save(self, saved: _Saved) -> None:
        self.folder.mkdir(parents=True, exist_ok=True)
        write_text(self.folder / _FILES[type(saved)], saved.model_dump_json())

    def forget(self, kind: type[_Saved]) -> None:
        (self.folder / _FILES[kind]).unlink(missing_ok=True)


def local_copies(project: Project) -> list[LocalCopy]:
    return [LocalCopy.of(project, source.dhis2) for source in project.settings.sources if source.dhis2]
