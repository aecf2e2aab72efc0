"""`sources:` and `indicators:`"""

from typing import Literal

from pydantic import Field

from ewars.indicators import KINDS, Kind, KindName, kind_of
from ewars.settings.base import Name, Section
from ewars.weeks import FIRST_YEAR, LAST_YEAR


class Source(Section):
    file: Name
    sheet: Name | None = None
    disease: Name | None = None
    district: Name | None = None
    year: int | None = Field(None, ge=FIRST_YEAR, le=LAST_YEAR)
    columns: dict[Name, Name] = {}
    blank: Literal["missing", "zero"] = "missing"


class IndicatorSettings(Section):
    """For an indicator whose column name does not say enough."""

    name: Name | None = None
    kind: KindName | None = None
    min: float | None = None
    max: float | None = None

    def measures(self, column: str) -> Kind:
        return KINDS[self.kind] if self.kind else kind_of(column)

    def possible(self, column: str) -> tuple[float, float]:
        kind = self.measures(column)
        return (kind.lowest if self.min is None else self.min, kind.highest if self.max is None else self.max)
