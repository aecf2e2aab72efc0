"""The settings of `method: ewars`."""

from dataclasses import dataclass
from typing import Annotated, Any, Literal, Self

from pydantic import Field, JsonValue, PlainSerializer, PlainValidator, TypeAdapter, model_validator

from ewars.core.levels import Level
from ewars.methods.channel.limits import DEFAULT_Z
from ewars.settings.base import BadSetting, Many, Name, SettingsBlock, SpanSetting, WeekSetting, not_among
from ewars.settings.disease import DiseaseSettings
from ewars.settings.forecast import ForecastSettings
from ewars.settings.schema import forms


@dataclass(frozen=True)
class Range:
    """The values that a search may try, both ends included."""

    low: float
    high: float

    def nearest(self, value: float) -> float:
        return min(max(value, self.low), self.high)


SEARCHED = {
    "z": Range(1.05, 2.0),
    "outbreak_period": Range(1, 10),
    "alarm_window": Range(1, 10),
    "outbreak_window": Range(1, 10),
    "prediction_distance": Range(0, 10),
    "outbreak_cutoff": Range(0.55, 0.75),
    "alarm_threshold": Range(0.03, 0.5),
}
"""The guide's seven settings, and where `--auto` looks for one that is left out."""


def _or_range(kind: type, **limits: Any) -> PlainValidator:
    limited: Any = Annotated[kind, Field(**limits)]
    one: TypeAdapter[float] = TypeAdapter(limited, config={"allow_inf_nan": False})

    def validate(given: Any) -> float | Range:
        if isinstance(given, Range):
            return given
        if isinstance(given, dict):
            for key in given.keys() - {"from", "to"}:
                raise not_among(key, "a setting here", ["from", "to"], key)
            given = [given.get("from"), given.get("to")]
        if not isinstance(given, list | tuple):
            return one.validate_python(given)
        if len(given) != 2 or None in given:
            raise ValueError("give one value, or both ends of a range, as in {from: …, to: …}.")
        low, high = map(one.validate_python, given)
        if low > high:
            raise ValueError(f"`from` ({low}) is above `to` ({high}).")
        return low if low == high else Range(low, high)

    return PlainValidator(validate, json_schema_input_type=Annotated[limited, forms.OR_RANGE])


_PLAIN = PlainSerializer(lambda value: {"from": value.low, "to": value.high} if isinstance(value, Range) else value)


class SearchSettings(SettingsBlock):
    """The settings of `ewars calibrate --auto`."""

    tries: int = Field(600, ge=1, le=100_000)
    """How many combinations of settings to try."""
    seed: int = Field(1, ge=0)
    """Starts the random choices. The same seed and data give the same result."""
    keep: Many[Name] = ()
    """The indicators that every try uses."""


class SizeSettings(SettingsBlock):
    """The least that a graded level takes in a week. A bare number is `cases`."""

    shorthand = forms.NUMBER

    cases: float | None = Field(None, ge=0, allow_inf_nan=False)
    """The fewest cases in a week."""
    per_100000: float | None = Field(None, ge=0, allow_inf_nan=False)
    """The lowest weekly rate per 100,000 people."""
    times: float | None = Field(None, ge=1, allow_inf_nan=False)
    """The lowest multiple of the usual count."""

    @model_validator(mode="before")
    @classmethod
    def _number_is_cases(cls, given: Any) -> Any:
        return {"cases": given} if isinstance(given, str | int | float) else given


class LevelSizes(SettingsBlock):
    initial: SizeSettings = SizeSettings()
    """The least that the initial response takes. A bare number is a count of cases."""
    early: SizeSettings = SizeSettings()
    """The least that the early response takes. A bare number is a count of cases."""
    emergency: SizeSettings = SizeSettings()
    """The least that the emergency response takes. A bare number is a count of cases."""


class EwarsSettings(DiseaseSettings):
    levels = (Level.NO_DATA, Level.NONE, Level.INITIAL, Level.EARLY, Level.EMERGENCY)
    steps = ("watch",)
    uses_measures = True
    whole_disease = (*DiseaseSettings.whole_disease, "rules")
    display_only = DiseaseSettings.display_only | {"sizes", "surge"}

    rules: Literal["guide", "graded"] = "guide"
    """`guide` has the levels of WHO's guide. `graded` has levels in proportion to the size of the outbreak."""
    sizes: LevelSizes = LevelSizes()
    """How large an outbreak must be for each level, under `rules: graded`."""
    new_normal: WeekSetting | None = None
    """Under `rules: graded`, the first week of a lasting change in the counts. Earlier years are scaled to match."""
    surge: bool = True
    """Whether a count far above the threshold raises a level at once."""
    model: Literal["classic", "pooled", "best"] = "classic"
    """`classic` forecasts outbreaks from the indicators, `pooled` from the case forecast; `best` takes the better."""
    indicators: Many[Name] = ()
    """The columns of the data that may warn of an outbreak, such as rainfall and temperature."""
    run_in_end: WeekSetting | None = None
    """The last week that the model learns from. Later weeks test it. By default about a third of the years do."""
    exclude: Many[SpanSetting] = ()
    """Years or weeks to leave out of the baseline and the model, such as a past epidemic."""
    z: Annotated[float | Range, _or_range(float, ge=0, le=10), _PLAIN] = DEFAULT_Z
    """The width of the endemic channel, in standard deviations. A larger value gives a higher threshold."""
    min_cases: int = Field(1, ge=1)
    """The fewest cases that make an outbreak week."""
    outbreak_period: Annotated[int | Range, _or_range(int, ge=1, le=26), _PLAIN] = 3
    """How many outbreak weeks in a row start an outbreak period, and how many other weeks end it."""
    alarm_window: Annotated[int | Range, _or_range(int, ge=1, le=52), _PLAIN] = 3
    """Over how many weeks each indicator is averaged."""
    outbreak_window: Annotated[int | Range, _or_range(int, ge=1, le=26), _PLAIN] = 4
    """How many weeks the outbreak probability is about."""
    prediction_distance: Annotated[int | Range, _or_range(int, ge=0, le=26), _PLAIN] = 2
    """How many weeks ahead the outbreak window starts. With 0 it starts this week."""
    outbreak_cutoff: Annotated[float | Range, _or_range(float, gt=0, le=1), _PLAIN] = 0.75
    """The least share of the outbreak window that must lie in an outbreak period."""
    alarm_threshold: Annotated[float | Range, _or_range(float, gt=0, lt=1), _PLAIN] = 0.12
    """The outbreak probability that raises an alarm."""
    season_length: int = Field(52, ge=1, le=52)
    """How many weeks of the year share one set of coefficients in the classic model."""
    spline: Many[Name] = ()
    """The indicators whose effect may rise and fall, and not follow a straight line."""
    search: SearchSettings = SearchSettings()
    """How `ewars calibrate --auto` looks for the best settings."""
    dashboard_compatible: bool = False
    """Repeats the numbers of WHO's R dashboard. Use it to compare, and not to publish."""

    @model_validator(mode="after")
    def _settings_agree(self) -> Self:
        if len(set(self.indicators)) < len(self.indicators):
            raise BadSetting("`indicators` names one of them twice.", "indicators")
        for names, keys in ((self.spline, ["spline"]), (self.search.keep, ["search", "keep"])):
            for name in names:
                if name not in self.indicators:
                    raise not_among(name, "among the `indicators`", list(self.indicators), *keys)
        if self.dashboard_compatible and self.model == "pooled":
            raise BadSetting(
                "WHO's dashboard has no pooled model. Use `model: classic`, or leave out `dashboard_compatible`.",
                "model",
            )
        if self.dashboard_compatible and self.graded:
            raise BadSetting(
                "WHO's dashboard has no graded levels. Use `rules: guide`, or leave out `dashboard_compatible`.",
                "rules",
            )
        if self.sizes != LevelSizes() and not self.graded:
            raise BadSetting("the guide's levels have no sizes. Set `rules: graded`, or leave out `sizes`.", "sizes")
        if self.new_normal and not self.graded:
            raise BadSetting(
                "the guide's channel has no new normal. Set `rules: graded`, or `exclude` the weeks before the change.",
                "new_normal",
            )
        return self

    @property
    def graded(self) -> bool:
        return self.rules == "graded"

    @property
    def rules_name(self) -> str:
        return self.rules

    @property
    def raises_surges(self) -> bool:
        return self.surge and not self.dashboard_compatible

    @property
    def checks_short_series(self) -> bool:
        return self.short_baseline and not self.dashboard_compatible

    @property
    def forecast_weeks(self) -> int:
        return ForecastSettings().weeks if self.graded and self.forecast is None else super().forecast_weeks

    def under_other_rules(self) -> Self:
        """The same settings under the graded rules or, if they are graded, under the guide's as published."""

        def shared(block: dict[str, Any]) -> dict[str, Any]:
            own = ("sizes", "new_normal", "surge", "dashboard_compatible")
            return {key: value for key, value in block.items() if key not in own}

        other = {"rules": "guide", "surge": False, "short_baseline": False} if self.graded else {"rules": "graded"}
        by_district = {code: shared(block) for code, block in self.by_district.items()}
        return self.model_validate(
            shared(self.model_dump(mode="json", exclude_unset=True)) | other | {"by_district": by_district}
        )

    def indicators_used(self) -> tuple[str, ...]:
        return self.indicators

    def given(self, name: str) -> bool:
        return name in self.model_fields_set

    def value(self, name: str) -> Any:
        """A setting's value without a search: for a range, the one nearest to the default."""
        value = getattr(self, name)
        return value.nearest(type(self).model_fields[name].default) if isinstance(value, Range) else value

    def bounds(self, name: str) -> Range | None:
        """What the user allows for one of the seven; None if it is left out."""
        value = getattr(self, name)
        if not self.given(name):
            return None
        return value if isinstance(value, Range) else Range(value, value)

    @property
    def pooled_threshold(self) -> Range:
        """Where the pooled model may have its threshold. Under `model: classic`, a given one is not meant for it."""
        return (self.model != "classic" and self.bounds("alarm_threshold")) or Range(0, 1)

    def for_calibration(self, *, as_typed: bool) -> dict[str, JsonValue]:
        found = super().for_calibration(as_typed=as_typed)
        if not as_typed:
            del found["search"]
            if self.model != "classic" and not self.given("alarm_threshold"):
                found["alarm_threshold"] = None
        return found
