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
from ewars.settings.schema import forms

Role: TypeAlias = Literal[
    "disease",
    "district",
    "code",
    "parent",
    "facility",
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
"""The keys of `columns:`. Any other key but `deaths` and `consultations` names an indicator."""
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
    """The file's name, relative to the settings file. With *, it stands for several files."""
    dhis2: Dhis2Settings | None = None
    """A DHIS2 server to fetch the counts from, in the place of a file."""
    sheet: Many[Name] = ()
    """The sheets to read, by name or position. By default all that are visible are read."""
    ignore_sheets: Many[Name] = ()
    """The sheets to leave out."""
    ignore_files: Many[Name] = ()
    """The files to leave out, among those that `file` stands for."""
    header: Many[NonNegativeInt] = ()
    """The numbers of the header's rows. Zero means that there is no header."""
    named_in: dict[
        Literal["year", "week", "disease", "district"], Many[Annotated[str, AfterValidator(_surrounding)]]
    ] = {}
    """Where a year, week, disease or district without a column is named: `sheet`, `title`, `file`, or a cell."""
    disease: Name | None = None
    """The disease, for a table that does not name it. In a table of several diseases, it picks one."""
    district: Name | None = None
    """The district, for a table about one place."""
    year: int | None = Field(None, ge=FIRST_YEAR, le=LAST_YEAR)
    """The year, for a table of weeks without one."""
    first_year: int | None = Field(None, ge=FIRST_YEAR, lt=LAST_YEAR)
    """For weeks that run over a new year without naming their years, the year of the first week."""
    first_week: Annotated[Week | None, PlainValidator(week_setting), forms.Only(forms.WEEK)] = None
    """For a table whose columns of counts are one week after another, and are not headed so, the first one's week."""
    columns: Annotated[dict[Name, Many[Name]], forms.offering(*ROLES, "deaths", "consultations")] = {}
    """The heading of each kind of column, as in {district: Municipio}. A key of your own names an indicator."""
    ignore: Many[Name] = ()
    """The columns to leave out."""
    where: dict[Name, Many[str]] = {}
    """Keeps only the rows that have these values in these columns."""
    unless: dict[Name, Many[str]] = {}
    """Leaves out the rows that have these values in these columns."""
    add_up: Many[Name] = ()
    """Columns, such as the health facility, whose rows are all added up."""
    latest: Name | None = None
    """A column of dates or numbers that tells versions of one count apart. The latest version is used."""
    rows: Literal["cases", "counts"] | None = None
    """`cases` if each row is one patient, and `counts` if the rows hold numbers of cases."""
    across: Literal["districts", "diseases", "indicators"] | None = None
    """What the columns stand for whose headings ewars does not recognise."""
    values: Name | None = None
    """What the numbers of a wide table are, if not cases: deaths, population, or an indicator's name."""
    blank: Literal["missing", "zero"] = "missing"
    """Whether an empty count means no report or no cases."""
    blank_deaths: Literal["missing", "zero"] | None = None
    """Whether an empty count of deaths means no report or no deaths. By default it follows `blank`."""
    died: Many[Name] = ()
    """The outcomes of a line list that mean a death."""
    dash: Literal["missing", "zero"] | None = None
    """Whether a dash means no report or no cases."""
    absent: Literal["missing", "zero"] = "missing"
    """Whether a district and week without a row means no report or no cases."""
    duplicates: Literal["refuse", "sum", "last", "largest"] = "refuse"
    """With several counts for one district and week: stop, add them up, or take the last or the largest."""
    cumulative: bool | None = None
    """Whether the counts are running totals."""
    week_53: Literal["refuse", "merge"] = "refuse"
    """What to do with a week 53 that the calendar lacks: stop, or add it to week 52."""
    longer_periods: Literal["skip", "keep", "spread"] | None = None
    """Rows for more than a week among weekly ones are left out, kept as one week, or spread over their weeks."""
    suppressed: Many[Name] = ()
    """The marks that stand for a small count, such as an asterisk."""
    suppressed_below: int = Field(5, ge=2, le=1000)
    """The number that a suppressed count is under."""
    missing: Many[Name] = ()
    """The marks that stand for no report, such as 9999."""
    totals: Many[Name] = ()
    """The places that are the sum of others, and must not be counted again."""
    not_totals: Many[Name] = ()
    """The places that look like a total, but are districts."""
    unknown_places: Many[Name] = ()
    """The names that stand for cases of unknown district."""
    code_digits: int | None = Field(None, ge=2, le=20)
    """How many digits of a district's code count, where some rows add a check digit."""
    namesakes: Literal["apart", "same"] | None = None
    """Whether a name that moves to another region or code is the same district, or two that stay apart."""
    severities: Literal["merge", "apart"] | None = None
    """Whether names such as "Dengue" and "Severe dengue" are one disease or two."""
    date_order: Literal["dmy", "mdy", "ymd"] | None = None
    """The order of day, month and year, where no date shows it."""
    dates: Literal["gregorian", "ethiopian", "nepali", "buddhist", "swapped"] | None = None
    """The calendar of the dates; or `swapped`, if a spreadsheet has exchanged day and month up to the 12th."""
    week_dates: Literal["start", "end"] | None = None
    """Whether a date that stands for a week is its first day or its last."""
    decimal: Literal["point", "comma"] | None = None
    """The decimal mark, where no number shows it."""
    encoding: Name | None = None
    """The encoding of a text file that is not UTF-8, such as cp1251."""
    accept: Many[Literal["multiples", "losses", "repeats", "codes", "places"]] = ()
    """What looks wrong in this source, and is right. `places` lets a line list bring new districts by itself."""
    complete_until: Annotated[
        Week | Literal["saved", "last-row"] | None,
        PlainValidator(_week_or_rule),
        forms.Only(forms.either({"enum": ["saved", "last-row"]}, forms.WEEK)),
    ] = None
    """How far the source is known to be complete. By default the date of its file decides, where that is credible."""
    shape: Annotated[
        tuple[tuple[Name, ...], ...],
        BeforeValidator(_several_shapes),
        forms.also({"type": "array", "items": forms.TEXT}),
    ] = ()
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
    """The name that readers see."""
    kind: KindName | None = None
    """What the column measures, where its heading does not say."""
    min: float | None = None
    """The lowest possible value. A lower one is taken as missing."""
    max: float | None = None
    """The highest possible value. A higher one is taken as missing."""

    def measures(self, column: str) -> Kind:
        return KINDS[self.kind] if self.kind else kind_of(column)

    def possible(self, column: str) -> tuple[float, float]:
        kind = self.measures(column)
        return (kind.lowest if self.min is None else self.min, kind.highest if self.max is None else self.max)
