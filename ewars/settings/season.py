"""The settings under a disease's `season:`."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, JsonValue, model_validator

from ewars.core.names import folded
from ewars.settings.base import BadSetting, Many, Name, SettingsBlock, SpanSetting


class Outbreak(SettingsBlock):
    """Weeks of a known outbreak, in some districts or in all."""

    weeks: SpanSetting
    district: Many[Name] = ()


def _weeks_alone(given: Any) -> Any:
    """`2014-W20` and `{from: …, to: …}` stand for an outbreak everywhere."""
    if isinstance(given, dict) and "weeks" not in given and (ends := given.keys() & {"from", "to"}):
        return {"weeks": {end: given[end] for end in ends}} | {key: given[key] for key in given.keys() - ends}
    return {"weeks": given} if isinstance(given, str) else given


class SeasonSettings(SettingsBlock):
    starts_week: int | None = Field(None, ge=1, le=52)
    """The first week of the season-year. By default it is the country's quietest week."""
    by: Literal["district", "region"] = "district"
    period: SpanSetting | None = None
    exclude: Many[SpanSetting] = ()
    outbreaks: Many[Annotated[Outbreak, BeforeValidator(_weeks_alone)]] = ()
    population: Name | None = None
    """A file of the population by age and sex."""
    distribution: Literal["negative-binomial", "poisson"] = "negative-binomial"
    draws: int = Field(2000, ge=100, le=100_000)
    seed: int = Field(1, ge=0)
    joint: bool = False
    """Also fit the places together."""
    covariates: Many[Name] = ()

    @model_validator(mode="before")
    @classmethod
    def _yes_is_the_defaults(cls, given: Any) -> Any:
        return {} if isinstance(given, str) and given.lower() in ("true", "yes", "on") else given

    @model_validator(mode="after")
    def _covariates_can_be_fitted(self) -> Self:
        if self.covariates and not self.joint:
            raise BadSetting("only the joint model has `covariates`. Add `joint: true`.", "covariates")
        if len(set(map(folded, self.covariates))) < len(self.covariates):
            raise BadSetting("`covariates` names one of them twice.", "covariates")
        return self

    @property
    def negative_binomial(self) -> bool:
        return self.distribution == "negative-binomial"

    def for_fit(self) -> dict[str, JsonValue]:
        """What a fit depends on. Defaults are left out, so that a setting added later does not outdate saved fits."""
        return self.model_dump(mode="json", exclude_defaults=True, exclude={"population"})
