"""The settings of `method: farrington` and `method: ears`."""

from typing import Any, Self

from pydantic import Field, field_validator, model_validator

from ewars.core.levels import Level
from ewars.core.weeks import WEEKS_A_YEAR
from ewars.methods.aberrations.ears import Variant
from ewars.methods.aberrations.farrington import FEWEST_YEARS, Parameters
from ewars.methods.aberrations.levels import MIN_CASES
from ewars.settings.base import BadSetting, Many, SpanSetting
from ewars.settings.disease import DiseaseSettings


class AberrationSettings(DiseaseSettings):
    levels = (Level.NO_DATA, Level.NONE, Level.WARNING, Level.EPIDEMIC)
    steps = ("verify", "investigate")

    min_cases: int = Field(MIN_CASES, ge=0)
    """In the last four weeks."""
    exclude: Many[SpanSetting] = ()

    @property
    def raises_surges(self) -> bool:
        return True


class FarringtonSettings(AberrationSettings):
    uses_measures = True

    years: int = Field(5, ge=FEWEST_YEARS, le=30)
    window: int = Field(Parameters.window, ge=1, le=12)
    periods: int = Field(Parameters.periods, ge=1)
    skip_weeks: int = Field(Parameters.skip_weeks, ge=0, le=39)
    alpha: float = Field(Parameters.alpha, ge=1e-6, lt=0.5)
    trend: bool = Parameters.trend
    outbreak_residual: float = Field(Parameters.outbreak_residual, ge=1)
    population_offset: bool = False

    @model_validator(mode="after")
    def _periods_fit_in_a_year(self) -> Self:
        if self.periods > (most := WEEKS_A_YEAR - 2 * self.window):
            raise BadSetting(f"beside a `window` of {self.window}, a year has room for {most} periods.", "periods")
        return self

    @property
    def parameters(self) -> Parameters:
        return Parameters(self.window, self.periods, self.skip_weeks, self.alpha, self.trend, self.outbreak_residual)


class EarsSettings(AberrationSettings):
    variant: Variant = "C2"
    alpha: float | None = Field(None, ge=1e-6, lt=0.5)
    """By default, CDC's for the variant."""

    @field_validator("variant", mode="before")
    @classmethod
    def _in_capitals(cls, given: Any) -> Any:
        return given.upper() if isinstance(given, str) else given
