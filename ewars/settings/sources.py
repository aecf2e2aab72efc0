"""The settings under `sources:` and `indicators:`."""

from typing import Annotated, Any, Literal, TypeAlias, get_args

from pydantic import Field, PlainValidator, ValidationInfo, field_validator
from rapidfuzz import fuzz

from ewars.core.indicators import KINDS, Kind, KindName, kind_of
from ewars.core.weeks import FIRST_YEAR, LAST_YEAR, Week
from ewars.settings.base import Many, Name, SettingsBlock, not_among, week_setting

Role: TypeAlias = Literal[
    "disease",
    "district",
    "parent",
    "year",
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
    "cases",
    "population",
]
ROLES: tuple[str, ...] = get_args(Role)
"""The keys of `columns:`. Any other key names an indicator."""


def _week_or_rule(given: Any, info: ValidationInfo) -> Week | str:
    if given in ("saved", "last-row"):
        return given
    try:
        return week_setting(given, info)
    except ValueError as error:
        raise ValueError(f"{error} Or give `saved` or `last-row`.") from None


class Source(SettingsBlock):
    file: Name
    sheet: Many[Name] = ()
    disease: Name | None = None
    district: Name | None = None
    year: int | None = Field(None, ge=FIRST_YEAR, le=LAST_YEAR)
    columns: dict[Name, Many[Name]] = {}
    ignore: Many[Name] = ()
    where: dict[Name, Many[str]] = {}
    rows: Literal["cases", "counts"] | None = None
    across: Literal["districts", "diseases", "indicators"] | None = None
    values: Name | None = None
    blank: Literal["missing", "zero"] = "missing"
    dash: Literal["missing", "zero"] | None = None
    absent: Literal["missing", "zero"] = "missing"
    duplicates: Literal["refuse", "sum", "last"] = "refuse"
    date_order: Literal["dmy", "mdy", "ymd"] | None = None
    decimal: Literal["point", "comma"] | None = None
    encoding: Name | None = None
    complete_until: Annotated[Week | Literal["saved", "last-row"] | None, PlainValidator(_week_or_rule)] = None
    """How far the source is known to be complete. By default the date of its file decides, where that is credible."""

    @field_validator("columns")
    @classmethod
    def _no_misspelt_role(cls, columns: dict[str, tuple[str, ...]]) -> dict[str, tuple[str, ...]]:
        for key in columns:
            if key not in ROLES and any(fuzz.ratio(key.lower(), role) >= 82 for role in ROLES):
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
