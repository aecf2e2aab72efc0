"""Reads and writes `season.json`, the saved fits. A later format must still read this one."""

from collections.abc import Mapping
from datetime import date
from pathlib import Path
from typing import Self

from pydantic import BaseModel, ConfigDict, Field, JsonValue, model_validator
from pydantic_core import from_json

from ewars.analysis.season.geography import Nearness
from ewars.core.atomic import write_text
from ewars.core.errors import InputError
from ewars.core.weeks import Calendar, CalendarName
from ewars.methods.season.joint.shared import SharedFit
from ewars.methods.season.summary import PlaceFit, Verdict
from ewars.settings.base import WeekSetting
from ewars.settings.project import Project

FORMAT = 2
"""Format 1 is the same without `joint`."""


class Damaged(InputError):
    """The file holds nothing that could be kept."""


class JointFit(BaseModel):
    model_config = ConfigDict(frozen=True, allow_inf_nan=False)

    places: dict[str, PlaceFit]
    """The places with enough years and cases. The whole country is not among them."""
    nearness: Nearness
    covariates: dict[str, dict[str, float]]
    """The values that the fit used, for each covariate that describes a place."""
    shared: SharedFit

    @property
    def verdict(self) -> Verdict:
        """That of the effects and the nation's years, which mean nothing where no place has a season."""
        if all(fit.verdict == "no-season" for fit in self.places.values()):
            return "no-season"
        return "ok" if self.shared.diagnosis.converged else "not-converged"


class DiseaseFit(BaseModel):
    model_config = ConfigDict(frozen=True, allow_inf_nan=False)

    made: date
    calendar: CalendarName
    settings: dict[str, JsonValue]
    starts_week: int = Field(ge=1, le=52)
    first: WeekSetting
    last: WeekSetting
    """The last week of the fit. The curves run from `first` to here."""
    through: WeekSetting
    """The latest week that anything in it depends on: with a line list, that of the last report."""
    places: dict[str, PlaceFit | None]
    """The separate fits. The whole country has the empty name. None where there were too few years or cases."""
    joint: JointFit | None = None

    def result(self, name: str) -> PlaceFit | None:
        """The place's joint fit if it has one, and otherwise the separate one."""
        return (self.joint and self.joint.places.get(name)) or self.places.get(name)

    @property
    def span(self) -> tuple[int, int]:
        calendar = Calendar(self.calendar)
        return calendar.index(self.first), calendar.index(self.last)

    @property
    def years(self) -> range:
        """The calendar year in which each season-year began."""
        first, last = (week.year - (week.week < self.starts_week) for week in (self.first, self.last))
        return range(first, last + 1)

    @model_validator(mode="after")
    def _lengths_agree(self) -> Self:
        weeks, years = self.span[1] - self.span[0] + 1, len(self.years)
        if self.joint and (len(self.joint.shared.years) != years or self.joint.places.keys() - self.places.keys()):
            raise ValueError("the joint fit has other years or places than the separate ones")
        for fit in filter(None, [*self.places.values(), *map(self.result, self.places)]):
            lists = (fit.curve.value, fit.curve.low, fit.curve.high, fit.years, fit.base, fit.yearly_sds)
            if [*map(len, lists)] != [weeks, weeks, weeks, years, years + 1, 3]:
                raise ValueError("a fit does not cover the weeks from `first` to `last`")
        return self


class _SavedSeasons(BaseModel):
    format: int
    diseases: dict[str, DiseaseFit]


def fits_path(project: Project) -> Path:
    return project.state / "season.json"


def save_fits(fits: Mapping[str, DiseaseFit], path: Path) -> None:
    write_text(path, _SavedSeasons(format=FORMAT, diseases=dict(fits)).model_dump_json() + "\n")


def load_fits(path: Path) -> dict[str, DiseaseFit]:
    if not path.exists():
        return {}
    try:
        content = from_json(path.read_bytes().removeprefix(b"\xef\xbb\xbf"))
        if content["format"] > FORMAT:
            raise InputError(f"{path} was saved by a newer version of ewars. Upgrade ewars to use it.")
        return _SavedSeasons.model_validate(content).diseases
    except (ValueError, KeyError, TypeError):
        raise Damaged(f"{path} is damaged. `ewars season` makes a new one.") from None
