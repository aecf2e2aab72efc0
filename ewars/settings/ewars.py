"""The settings of `method: ewars`."""

from typing import Literal, Self

from pydantic import Field, model_validator

from ewars.levels import Level
from ewars.settings.base import BadSetting, Many, Name, SpanSetting, WeekSetting, not_among
from ewars.settings.disease import DiseaseSettings


class EwarsSettings(DiseaseSettings):
    levels = (Level.NO_DATA, Level.NONE, Level.INITIAL, Level.EARLY, Level.EMERGENCY)

    model: Literal["classic", "pooled", "best"] = "classic"
    indicators: Many[Name] = ()
    run_in_end: WeekSetting | None = None
    exclude: Many[SpanSetting] = ()
    z: float = Field(1.25, ge=0, le=10)
    min_cases: int = Field(1, ge=1)
    outbreak_period: int = Field(3, ge=1, le=26)
    alarm_window: int = Field(3, ge=1, le=52)
    outbreak_window: int = Field(4, ge=1, le=26)
    prediction_distance: int = Field(2, ge=0, le=26)
    outbreak_cutoff: float = Field(0.75, gt=0, le=1)
    alarm_threshold: float = Field(0.12, gt=0, lt=1)
    season_length: int = Field(52, ge=1, le=52)
    spline: Many[Name] = ()
    dashboard_compatible: bool = False

    @model_validator(mode="after")
    def _indicators_agree(self) -> Self:
        if len(set(self.indicators)) < len(self.indicators):
            raise BadSetting("`indicators` names one of them twice.", "indicators")
        for name in self.spline:
            if name not in self.indicators:
                raise not_among(name, "among the `indicators`", list(self.indicators), "spline")
        return self

    def indicators_used(self) -> tuple[str, ...]:
        return self.indicators
