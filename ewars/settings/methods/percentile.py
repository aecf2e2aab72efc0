"""The settings of `method: percentile` and `method: single-case`."""

from typing import Annotated, Any, Literal, Self, TypeAlias

from pydantic import Field, PlainSerializer, PlainValidator, PositiveInt, model_validator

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


_Fixed: TypeAlias = PositiveInt | Literal["rejected", "too-few"]
FixedValue = Annotated[
    _Fixed, PlainValidator(_fixed_value, json_schema_input_type=_Fixed), PlainSerializer(lambda value: value)
]


class PercentileSettings(DiseaseSettings):
    levels = (Level.NO_DATA, Level.NONE, Level.WARNING, Level.EPIDEMIC)
    steps = ("verify", "investigate")
    display_only = DiseaseSettings.display_only | {"surge"}

    baseline: SpanSetting | None = None
    """The years or weeks that the values are worked out from. By default they are the latest 208 weeks."""
    exclude: Many[SpanSetting] = ()
    """Years or weeks to leave out of the baseline, such as a past epidemic."""
    min_weeks: int = Field(WEEKS_A_YEAR, ge=19)
    """A district with fewer reported weeks gets no value. Below 19, the 95th percentile is past the largest count."""
    min_completeness: float = Field(0.75, ge=0, le=1)
    """A district that reported a smaller share of the baseline's weeks gets no value."""
    warning_value: FixedValue | None = None
    """Fixes the warning value by hand: a number of cases, or `rejected` or `too-few` for none."""
    epidemic_value: FixedValue | None = None
    """Fixes the epidemic value by hand: a number of cases, or `rejected` or `too-few` for none."""
    min_cases: int = Field(1, ge=1)
    """No value that is worked out from the baseline is below this."""
    surge: bool = True
    """Whether a count far above the past ones gives a warning where there is no value."""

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
