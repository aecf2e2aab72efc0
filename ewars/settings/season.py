"""The settings under a disease's `season:`."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, JsonValue, model_validator

from ewars.core.names import folded
from ewars.settings.base import BadSetting, Many, Name, SettingsBlock, SpanSetting
from ewars.settings.schema import forms

_YES = ("true", "yes", "on")


class Outbreak(SettingsBlock):
    """Weeks of a known outbreak, in some districts or in all."""

    weeks: SpanSetting
    """The weeks of the outbreak."""
    district: Many[Name] = ()
    """The districts that it struck. By default it struck all."""


def _weeks_alone(given: Any) -> Any:
    """`2014-W20` and `{from: …, to: …}` stand for an outbreak everywhere."""
    if isinstance(given, dict) and "weeks" not in given and (ends := given.keys() & {"from", "to"}):
        return {"weeks": {end: given[end] for end in ends}} | {key: given[key] for key in given.keys() - ends}
    return {"weeks": given} if isinstance(given, str) else given


class SeasonSettings(SettingsBlock):
    shorthand = forms.either({"const": True}, forms.words(*_YES, what="true, or a block of settings"))

    starts_week: int | None = Field(None, ge=1, le=52)
    """The first week of the season-year. By default it is the country's quietest week."""
    by: Literal["district", "region"] = "district"
    """Whether each district or each region is analysed. The whole country always is."""
    period: SpanSetting | None = None
    """The years or weeks to analyse. By default they are all."""
    exclude: Many[SpanSetting] = ()
    """Years or weeks to leave out, such as a pandemic."""
    outbreaks: Many[Annotated[Outbreak, BeforeValidator(_weeks_alone), forms.OR_ITS_WEEKS]] = ()
    """Known outbreaks. Their weeks get the mean of the nearest reported week on either side."""
    population: Name | None = None
    """A file of the population by age and sex, for rates by age and sex."""
    distribution: Literal["negative-binomial", "poisson"] = "negative-binomial"
    """How the counts vary around the season. `poisson` gives too narrow intervals for noisy counts."""
    draws: int = Field(2000, ge=100, le=100_000)
    """How many draws of the Bayesian fit are kept."""
    seed: int = Field(1, ge=0)
    """Starts the random draws. The same seed and data give the same fit."""
    joint: bool = False
    """Also fits all places together, which helps those with few cases."""
    covariates: Many[Name] = ()
    """What the season may vary with, such as latitude. It needs `joint: true`."""

    @model_validator(mode="before")
    @classmethod
    def _yes_is_the_defaults(cls, given: Any) -> Any:
        return {} if isinstance(given, str) and given.lower() in _YES else given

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
