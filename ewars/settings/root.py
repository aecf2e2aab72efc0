"""The top level of the settings file."""

import zoneinfo
from typing import Annotated, Any, Self

from pydantic import Field, PlainValidator, ValidationInfo, field_validator, model_validator

from ewars.core.weeks import CalendarName
from ewars.settings.base import BadSetting, Many, Name, SettingsBlock, WebAddress, not_among
from ewars.settings.bot import BotSettings
from ewars.settings.disease import DiseaseSettings
from ewars.settings.districts import District
from ewars.settings.facilities import FacilitySettings
from ewars.settings.methods import DEFAULT_METHOD, METHODS
from ewars.settings.presets import Preset
from ewars.settings.publishing import MapSettings, PublishSettings
from ewars.settings.schema import forms
from ewars.settings.sources import IndicatorSettings, Source
from ewars.settings.weather import WeatherSettings


def _disease(given: Any, info: ValidationInfo) -> DiseaseSettings:
    """Validates a disease's block as its method defines it."""
    if isinstance(given, DiseaseSettings):
        return given
    if not isinstance(given, dict):
        raise ValueError("give a block of settings here, starting with `method:`.")
    method = given.get("method") or DEFAULT_METHOD
    if not isinstance(method, str):
        raise BadSetting("give one method.", "method")
    if method not in METHODS:
        raise not_among(method, "a method", list(METHODS), "method")
    return METHODS[method].model_validate(given | {"method": method}, context=info.context)


_NO_SETTINGS = IndicatorSettings()


class Settings(SettingsBlock):
    title: Name | None = None
    """The name of the bulletin."""
    publisher: Name | None = None
    """Who publishes the bulletin. It is shown in the footer, on paper and in the feed."""
    url: WebAddress | None = None
    """The bulletin's public address, for links from the bot and the feed."""
    calendar: CalendarName = "iso"
    """Weeks start on Monday in `iso` and on Sunday in `mmwr`. In `fixed52`, week 1 starts on 1 January."""
    language: Name = "en"
    """The language of the bulletin and the bot: en, es, fr or pt, or a regional code such as pt_BR."""
    timezone: Name = "UTC"
    """Your time zone, such as America/Bogota. It decides when a week has ended."""
    simulated: bool = False
    """Says on every page that the data is simulated."""
    hide_counts_below: int = Field(0, ge=0)
    """Hides small counts on the site. With 5, the counts from 1 to 4 are shown as "<5"."""
    state: Name | None = None
    """The folder in which ewars keeps what must last. For ewars.yaml it is ewars-state by default."""
    cluster: Name | None = None
    """The address of a Dask scheduler, to share the work among several computers."""
    templates: Name = "templates"
    """The folder of your own templates and translations."""
    sources: Many[Source] = ()
    """The files and DHIS2 servers that the data comes from. Where two have a count, the later one is used."""
    indicators: dict[Name, IndicatorSettings] = {}
    """Names and limits for columns such as rainfall, under each column's name."""
    districts: Annotated[dict[Name, District], forms.also(forms.TEXT)] = {}
    """Each district's name, region and population under its code, or the name of a table that lists them."""
    facilities: Annotated[dict[Name, FacilitySettings], forms.also(forms.TEXT)] = {}
    """Each clinic's or hospital's name and district under its code, or the name of a table that lists them."""
    reporting_target: float = Field(0.8, gt=0, le=1)
    """The share of the facilities' reports that should come, and come on time. 0.8 is 80%."""
    show_facility_counts: bool = False
    """Publishes each facility's counts of the last weeks. Otherwise the site only says whether it has reported."""
    preset: Preset | None = None
    """Gives diseases a method by their names: `bih`, or the name of a file of your own."""
    diseases: dict[Name, Annotated[DiseaseSettings, PlainValidator(_disease)]] = {}
    """The diseases to watch, each with its method."""
    map: MapSettings | None = None
    """The districts' boundaries. The name of a GeoJSON file is enough."""
    publish: PublishSettings = PublishSettings()
    """Where `ewars publish` sends the bulletin."""
    comments: Name = "comments"
    """The folder of your weekly comments, which are named like 2026-W50.md."""
    bot: BotSettings = BotSettings()
    """The Telegram bot's name, deadline and reminders."""
    weather: WeatherSettings = WeatherSettings()
    """How weather is fetched, and how its days are joined into weeks."""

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
        return self.indicators.get(column, _NO_SETTINGS)
