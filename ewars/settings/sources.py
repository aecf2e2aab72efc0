"""The settings under `sources:` and `indicators:`."""

import re
from typing import Annotated, Any, Literal, Self, TypeAlias, get_args

from pydantic import (
    AfterValidator,
    BeforeValidator,
    Field,
    NonNegativeInt,
    PlainValidator,
    ValidationInfo,
    field_validator,
    model_validator,
)
from rapidfuzz import fuzz

from ewars.core.indicators import KINDS, Kind, KindName, kind_of
from ewars.core.weeks import FIRST_YEAR, LAST_YEAR, Week
from ewars.settings.base import BadSetting, Many, Name, SettingsBlock, not_among, week_setting
from ewars.settings.dhis2 import Dhis2Settings

Role: TypeAlias = Literal[
    "disease",
    "district",
    "code",
    "parent",
    "year",
    "month",
    "day",
    "week",
    "date",
    "start",
    "end",
    "onset",
    "report",
    "id",
    "age",
    "sex",
    "imported",
    "outcome",
    "deleted",
    "cases",
    "population",
]
ROLES: tuple[str, ...] = get_args(Role)
"""The keys of `columns:`. Any other key but `deaths` names an indicator."""
SURROUNDINGS = ("sheet", "title", "file")
CELL = re.compile(r"([A-Z]{1,3})([1-9]\d{0,6})")


def _surrounding(given: str) -> str:
    if given not in SURROUNDINGS and not CELL.fullmatch(given):
        raise ValueError(f"`{given}` is not a place. Give `sheet`, `title`, `file`, or a cell such as `B2`.")
    return given


def _several_shapes(given: Any) -> Any:
    return [given] if isinstance(given, list) and all(isinstance(part, str) for part in given) else given


def _week_or_rule(given: Any, info: ValidationInfo) -> Week | str:
    if given in ("saved", "last-row"):
        return given
    try:
        return week_setting(given, info)
    except ValueError as error:
        raise ValueError(f"{error} Or give `saved` or `last-row`.") from None


class Source(SettingsBlock):
    file: Name = ""
    dhis2: Dhis2Settings | None = None
    sheet: Many[Name] = ()
    ignore_sheets: Many[Name] = ()
    header: Many[NonNegativeInt] = ()
    """The numbers of the header's rows. Zero means that there is no header."""
    named_in: dict[
        Literal["year", "week", "disease", "district"], Many[Annotated[str, AfterValidator(_surrounding)]]
    ] = {}
    disease: Name | None = None
    district: Name | None = None
    year: int | None = Field(None, ge=FIRST_YEAR, le=LAST_YEAR)
    first_year: int | None = Field(None, ge=FIRST_YEAR, lt=LAST_YEAR)
    """For weeks that run over a new year, the year of the first."""
    columns: dict[Name, Many[Name]] = {}
    ignore: Many[Name] = ()
    where: dict[Name, Many[str]] = {}
    unless: dict[Name, Many[str]] = {}
    add_up: Many[Name] = ()
    latest: Name | None = None
    rows: Literal["cases", "counts"] | None = None
    across: Literal["districts", "diseases", "indicators"] | None = None
    values: Name | None = None
    blank: Literal["missing", "zero"] = "missing"
    blank_deaths: Literal["missing", "zero"] | None = None
    died: Many[Name] = ()
    """The outcomes of a line list that mean a death."""
    dash: Literal["missing", "zero"] | None = None
    absent: Literal["missing", "zero"] = "missing"
    duplicates: Literal["refuse", "sum", "last"] = "refuse"
    cumulative: bool | None = None
    week_53: Literal["refuse", "merge"] = "refuse"
    longer_periods: Literal["skip", "keep"] | None = None
    suppressed: Many[Name] = ()
    suppressed_below: int = Field(5, ge=2, le=1000)
    missing: Many[Name] = ()
    totals: Many[Name] = ()
    not_totals: Many[Name] = ()
    namesakes: Literal["apart", "same"] | None = None
    severities: Literal["merge", "apart"] | None = None
    date_order: Literal["dmy", "mdy", "ymd"] | None = None
    decimal: Literal["point", "comma"] | None = None
    encoding: Name | None = None
    complete_until: Annotated[Week | Literal["saved", "last-row"] | None, PlainValidator(_week_or_rule)] = None
    """How far the source is known to be complete. By default the date of its file decides, where that is credible."""
    shape: Annotated[tuple[tuple[Name, ...], ...], BeforeValidator(_several_shapes)] = ()
    """What each kind of table held when `ewars init` read it. With it, a table that differs is refused."""

    @model_validator(mode="after")
    def _a_file_or_a_server(self) -> Self:
        if not (self.file or self.dhis2):
            raise ValueError("`file` is missing. A source needs it, or `dhis2`.")
        if self.dhis2 and (others := sorted(self.model_fields_set - {"dhis2"})):
            raise BadSetting(f"`{others[0]}` is for files, and cannot stand beside `dhis2`.", others[0])
        return self

    @property
    def side_columns(self) -> list[str]:
        """The columns that are named without a role: those to leave out, and those that choose among the rows."""
        return [*self.ignore, *self.where, *self.unless, *self.add_up, *filter(None, [self.latest])]

    @field_validator("columns")
    @classmethod
    def _no_misspelt_role(cls, columns: dict[str, tuple[str, ...]]) -> dict[str, tuple[str, ...]]:
        for key, headings in columns.items():
            if key not in (*ROLES, *headings) and any(fuzz.ratio(key.lower(), role) >= 82 for role in ROLES):
                raise not_among(key, "a kind of column", list(ROLES), key)
        return columns

    @field_validator("encoding")
    @classmethod
    def _encoding_exists(cls, name: str) -> str:
        try:
            "a".encode(name)
        except (LookupError, ValueError):
            raise ValueError(f"`{name}` is not an encoding. Try utf-8, cp1252, cp1251 or cp850.") from None
        return name


class IndicatorSettings(SettingsBlock):
    """Settings for an indicator whose column name does not say enough."""

    name: Name | None = None
    kind: KindName | None = None
    min: float | None = None
    max: float | None = None

    def measures(self, column: str) -> Kind:
        return KINDS[self.kind] if self.kind else kind_of(column)

    def possible(self, column: str) -> tuple[float, float]:
        kind = self.measures(column)
        return (kind.lowest if self.min is None else self.min, kind.highest if self.max is None else self.max)
