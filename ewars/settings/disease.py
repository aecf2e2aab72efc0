"""The settings that every disease has, whatever its method."""

import re
from functools import cached_property
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import BeforeValidator, Field, JsonValue, ValidationInfo, field_validator, model_validator

from ewars.core.levels import Level
from ewars.core.weeks import Span
from ewars.settings.base import BadSetting, Many, Name, SettingsBlock, WeekSetting, not_among
from ewars.settings.forecast import ForecastSettings
from ewars.settings.schema import forms
from ewars.settings.season import SeasonSettings


def _share(given: Any) -> Any:
    """A bare 1 could be 1% or all, so it is refused."""
    text = str(given).strip()
    if re.fullmatch(r"[0-9]+(\.[0-9]+)? ?%", text):
        return float(text.removesuffix("%")) / 100
    if given is not None and not re.fullmatch(r"0?\.[0-9]+|[0-9.]+e-[0-9]+", text):
        raise ValueError(f"give a percentage with its sign, such as 1%, or a share such as 0.01; not `{given}`.")
    return given


class DiseaseSettings(SettingsBlock):
    """A detection method adds its own settings in a subclass."""

    levels: ClassVar[tuple[Level, ...]] = (Level.NO_DATA, Level.NONE)
    steps: ClassVar[tuple[str, ...]] = ()
    """The keys that `actions` may have beside the levels."""
    whole_disease: ClassVar[tuple[str, ...]] = (
        "method",
        "name",
        "aliases",
        "select",
        "by_district",
        "season",
        "forecast",
        "also_watch",
        "retired",
    )
    """The settings that describe the disease, and so cannot differ by district."""
    display_only: ClassVar[frozenset[str]] = frozenset(
        {*whole_disease, "actions", "short_baseline", "alert_on_death", "fatality_limit"}
    )
    """The settings whose change needs no new calibration."""
    each_case_is_news: ClassVar[bool] = False
    """One case raises the level, so it matters in which week it was reported."""
    uses_measures: ClassVar[bool] = False
    """A new population or indicator can change the level, as well as a count."""

    method: str
    """How unusual counts are found. If it is left out, the `preset` decides, or else it is `ewars`."""
    name: Name | None = None
    """The name that readers see."""
    aliases: Many[Name] = ()
    """Other names that your files and the bot's users may give the disease."""
    select: Many[Name] = ()
    """The codes of the districts to include. The others are left out."""
    actions: dict[str, Name] = {}
    """What to do at each level, in your own words."""
    season: SeasonSettings | None = None
    """Asks for the analysis of the disease's season. `true` takes the defaults."""
    forecast: ForecastSettings | None = None
    """Asks for a forecast of the coming weeks' cases. `rules: graded` has one unless this is `false`."""
    also_watch: Many[Literal["region", "country"]] = ()
    """Also looks for unusual counts in the sum of each region, or of the whole country."""
    short_baseline: bool = True
    """Whether a count with too little history for the method is compared with the weeks just before it."""
    alert_on_death: bool = False
    """Whether any death raises the method's lowest level."""
    fatality_limit: Annotated[float | None, BeforeValidator(_share), forms.also(forms.PERCENTAGE)] = Field(
        None, gt=0, lt=1
    )
    """A death raises a level if the last four weeks' deaths are above this share of their cases, such as 1%."""
    retired: WeekSetting | None = None
    """The first week for which the disease is no longer reported."""
    by_district: dict[Name, dict[str, Any]] = {}
    """Settings that differ in some districts, under each district's code."""

    @model_validator(mode="before")
    @classmethod
    def _empty_is_unset(cls, given: Any) -> Any:
        """But for a bare `season:` or `forecast:`, which asks for it with its defaults."""
        if isinstance(given, dict):
            given = given | {key: {} for key in ("season", "forecast") if given.get(key, ...) is None}
        return cls._without_empty(given)

    @field_validator("actions")
    @classmethod
    def _actions_are_for_levels(cls, actions: dict[str, str], info: ValidationInfo) -> dict[str, str]:
        levels = [*(level.key for level in cls.levels), *cls.steps]
        for key in actions.keys() - levels:
            raise not_among(key, "a level of this method", levels, key)
        return actions

    @model_validator(mode="after")
    def _deaths_need_a_level(self) -> Self:
        if (self.alert_on_death or self.fatality_limit) and not max(self.levels).raised:
            key = "alert_on_death" if self.alert_on_death else "fatality_limit"
            raise BadSetting(f"`method: {self.method}` raises no alerts. Choose another, or leave out `{key}`.", key)
        return self

    @property
    def rules_name(self) -> str:
        """What a backtest calls these levels."""
        return self.method

    @property
    def raises_surges(self) -> bool:
        """Whether a count far beyond any threshold raises the lowest level at once."""
        return False

    @property
    def checks_short_series(self) -> bool:
        """Whether a week that has too little history for the method is compared with the weeks just before it."""
        return self.short_baseline

    @property
    def highest_fatality(self) -> float:
        """The case fatality above which deaths raise an alert; NaN if none do."""
        return 0 if self.alert_on_death else self.fatality_limit or float("nan")

    @property
    def forecast_weeks(self) -> int:
        """How many weeks ahead the cases are forecast; zero for none."""
        return self.forecast.weeks if self.forecast else 0

    def overridden(self, district: str) -> dict[str, Any]:
        """The disease's settings with the district's own laid over them, not yet validated."""
        own = self.by_district[district]
        shared = self.model_dump(mode="json", exclude_unset=True, exclude={"by_district"})
        if isinstance(own.get("actions"), dict):
            own = own | {"actions": self.actions | own["actions"]}
        return shared | own

    def for_district(self, district: str) -> Self:
        return self._by_district.get(district, self)

    @cached_property
    def _by_district(self) -> dict[str, Self]:
        return {district: self.model_validate(self.overridden(district)) for district in self.by_district}

    def for_calibration(self, *, as_typed: bool) -> dict[str, JsonValue]:
        """The settings that a calibration depends on: those the user typed, or all with their defaults."""
        return self.model_dump(mode="json", exclude_unset=as_typed, exclude=set(self.display_only))

    def indicators_used(self) -> tuple[str, ...]:
        """The columns of the weekly table that these settings need, beyond cases and population."""
        return ()

    def excluded(self) -> tuple[Span, ...]:
        """The weeks that `exclude` keeps out of the baseline, for a method that has that setting."""
        return getattr(self, "exclude", ())
