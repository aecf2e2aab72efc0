"""The top level of the settings file."""

import zoneinfo
from typing import Annotated, Any, Self

from pydantic import Field, PlainValidator, ValidationInfo, field_validator, model_validator

from ewars.core.weeks import CalendarName
from ewars.settings.base import BadSetting, Many, Name, SettingsBlock, WebAddress, not_among
from ewars.settings.bot import BotSettings
from ewars.settings.disease import DiseaseSettings
from ewars.settings.districts import District
from ewars.settings.methods import METHODS
from ewars.settings.presets import Preset
from ewars.settings.publishing import MapSettings, PublishSettings
from ewars.settings.sources import IndicatorSettings, Source
from ewars.settings.weather import WeatherSettings


def _disease(given: Any, info: ValidationInfo) -> DiseaseSettings:
    """Validates a disease's block as its method defines it."""
    if isinstance(given, DiseaseSettings):
        return given
    if not isinstance(given, dict):
        raise ValueError("give a block of settings here, starting with `method:`.")
    method = given.get("method") or "ewars"
    if not isinstance(method, str):
        raise BadSetting("give one method.", "method")
    if method not in METHODS:
        raise not_among(method, "a method", list(METHODS), "method")
    return METHODS[method].model_validate(given | {"method": method}, context=info.context)


class Settings(SettingsBlock):
    title: Name | None = None
    publisher: Name | None = None
    url: WebAddress | None = None
    calendar: CalendarName = "iso"
    language: Name = "en"
    timezone: Name = "UTC"
    simulated: bool = False
    hide_counts_below: int = Field(0, ge=0)
    state: Name | None = None
    cluster: Name | None = None
    templates: Name = "templates"
    sources: Many[Source] = ()
    indicators: dict[Name, IndicatorSettings] = {}
    districts: dict[Name, District] = {}
    preset: Preset | None = None
    diseases: dict[Name, Annotated[DiseaseSettings, PlainValidator(_disease)]] = {}
    map: MapSettings | None = None
    publish: PublishSettings = PublishSettings()
    comments: Name = "comments"
    bot: BotSettings = BotSettings()
    weather: WeatherSettings = WeatherSettings()

    @field_validator("timezone")
    @classmethod
    def _timezone_exists(cls, name: str) -> str:
        try:
            zoneinfo.ZoneInfo(name)
        except (zoneinfo.ZoneInfoNotFoundError, ValueError, OSError):
            raise not_among(name, "a time zone", sorted(zoneinfo.available_timezones())) from None
        return name

    @field_validator("language")
    @classmethod
    def _one_spelling(cls, code: str) -> str:
        first, _, region = code.replace("-", "_").partition("_")
        return f"{first.lower()}_{region.upper()}" if region else first.lower()

    @model_validator(mode="after")
    def _successors_lead_somewhere(self) -> Self:
        for code, district in self.districts.items():
            if len(district.into) > 1 and (unlisted := [one for one in district.into if one not in self.districts]):
                text = f"`{unlisted[0]}` is not under `districts:`. List the parts of a split, with their populations."
                raise BadSetting(text, "districts", code, "into")
            later, seen = list(district.into), set()
            while later:
                if (successor := later.pop()) == code:
                    text = f"`{code}` cannot follow itself. If a part keeps the name, give that part a new code."
                    raise BadSetting(text, "districts", code, "into")
                if successor in self.districts and successor not in seen:
                    seen.add(successor)
                    later += self.districts[successor].into
        return self

    @model_validator(mode="after")
    def _each_pulled_source_has_its_own_copy(self) -> Self:
        names = [source.dhis2 and source.dhis2.copy_name for source in self.sources]
        for at, name in enumerate(names):
            if name and name in names[:at]:
                raise BadSetting("an earlier source has this data set too. List all its diseases there.", "sources", at)
        return self

    def indicator(self, column: str) -> IndicatorSettings:
        return self.indicators.get(column) or IndicatorSettings()
