"""The settings of `method: percentile` and `method: single-case`."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, PlainSerializer, PlainValidator, model_validator

from ewars.core.levels import Level
from ewars.core.weeks import WEEKS_A_YEAR
from ewars.settings.base import BadSetting, Many, SpanSetting
from ewars.settings.disease import DiseaseSettings


def _fixed_value(given: Any) -> int | str:
    if given in ("rejected", "too-few"):
        return str(given)
    if str(given).isdecimal() and int(given) >= 1:
        return int(given)
    raise ValueError(f"give a number of cases from 1 up, or `rejected` or `too-few` for no value; not `{given}`.")


FixedValue = Annotated[
    int | Literal["rejected", "too-few"], PlainValidator(_fixed_value), PlainSerializer(lambda value: value)
]


class PercentileSettings(DiseaseSettings):
    levels = (Level.NO_DATA, Level.NONE, Level.WARNING, Level.EPIDEMIC)
    steps = ("verify", "investigate")
    display_only = DiseaseSettings.display_only | {"surge"}

    baseline: SpanSetting | None = None
    exclude: Many[SpanSetting] = ()
    min_weeks: int = Field(WEEKS_A_YEAR, ge=19)
    """Below 19 weeks, the 95th percentile lies past the largest count."""
    min_completeness: float = Field(0.75, ge=0, le=1)
    warning_value: FixedValue | None = None
    epidemic_value: FixedValue | None = None
    min_cases: int = Field(1, ge=1)
    """No value that is worked out from the baseline is below this."""
    surge: bool = True

    @property
    def raises_surges(self) -> bool:
        return self.surge

    @model_validator(mode="after")
    def _warning_comes_first(self) -> Self:
        warning, epidemic = self.warning_value, self.epidemic_value
        if isinstance(warning, int) and isinstance(epidemic, int) and warning > epidemic:
            raise BadSetting(
                f"the warning value ({warning}) is above the epidemic value ({epidemic}).", "warning_value"
            )
        return self


class SingleCaseSettings(DiseaseSettings):
    levels = (Level.NO_DATA, Level.NONE, Level.ALERT)
    each_case_is_news = True
