"""The settings of `method: farrington` and `method: ears`."""

from typing import Annotated, Any, Self

from pydantic import Field, field_validator, model_validator

from ewars.core.levels import Level
from ewars.core.weeks import WEEKS_A_YEAR
from ewars.methods.aberrations.ears import Variant
from ewars.methods.aberrations.farrington import FEWEST_YEARS, Parameters
from ewars.methods.aberrations.levels import MIN_CASES
from ewars.settings.base import BadSetting, Many, SpanSetting
from ewars.settings.disease import DiseaseSettings
from ewars.settings.schema import forms


class AberrationSettings(DiseaseSettings):
    levels = (Level.NO_DATA, Level.NONE, Level.WARNING, Level.EPIDEMIC)
    steps = ("verify", "investigate")

    min_cases: int = Field(MIN_CASES, ge=0)
    """No level is raised with fewer cases than this in the last four weeks."""
    exclude: Many[SpanSetting] = ()
    """Years or weeks to leave out of every baseline, such as a past epidemic."""

    @property
    def raises_surges(self) -> bool:
        return True


class FarringtonSettings(AberrationSettings):
    uses_measures = True

    years: int = Field(5, ge=FEWEST_YEARS, le=30)
    """How many years back the baseline goes."""
    window: int = Field(Parameters.window, ge=1, le=12)
    """How many weeks on either side of the same date count as the same season."""
    periods: int = Field(Parameters.periods, ge=1)
    """Into how many periods the year is divided. With 1, only the windows are used."""
    skip_weeks: int = Field(Parameters.skip_weeks, ge=0, le=39)
    """How many of the latest weeks are left out, so that an outbreak does not lift its own threshold."""
    alpha: float = Field(Parameters.alpha, ge=1e-6, lt=0.5)
    """The chance that an ordinary week is above the upper bound. A smaller value gives fewer alarms."""
    trend: bool = Parameters.trend
    """Whether the expected count may rise or fall over the years."""
    outbreak_residual: float = Field(Parameters.outbreak_residual, ge=1)
    """A past week whose Anscombe residual is above this is taken for an outbreak, and weighs less."""
    population_offset: bool = False
    """Whether cases are expected in proportion to the population."""

    @model_validator(mode="after")
    def _periods_fit_in_a_year(self) -> Self:
        if self.periods > (most := WEEKS_A_YEAR - 2 * self.window):
            raise BadSetting(f"beside a `window` of {self.window}, a year has room for {most} periods.", "periods")
        return self

    @property
    def parameters(self) -> Parameters:
        return Parameters(self.window, self.periods, self.skip_weeks, self.alpha, self.trend, self.outbreak_residual)


class EarsSettings(AberrationSettings):
    variant: Annotated[Variant, forms.IN_ANY_CASE] = "C2"
    """C1 compares a week with the seven before it. C2 leaves a gap of two weeks. C3 adds up three weeks' excesses."""
    alpha: float | None = Field(None, ge=1e-6, lt=0.5)
    """A smaller value gives fewer alarms. By default it is 0.001 for C1 and C2, and 0.025 for C3."""

    @field_validator("variant", mode="before")
    @classmethod
    def _in_capitals(cls, given: Any) -> Any:
        return given.upper() if isinstance(given, str) else given
