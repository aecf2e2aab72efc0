"""The settings under `weather:`."""

from typing import Literal, Self, TypeAlias

from pydantic import Field, model_validator

from ewars.settings.base import BadSetting, Many, Name, SettingsBlock, WebAddress

Measure: TypeAlias = Literal["temperature", "rainfall", "humidity"]
MEASURES: tuple[Measure, ...] = ("temperature", "rainfall", "humidity")
_TAKEN = ("disease", "district", "year", "week", "cases", "population")


class WeatherNames(SettingsBlock):
    """The column of the weekly table that each measure fills."""

    temperature: Name = "temperature"
    rainfall: Name = "rainfall"
    humidity: Name = "humidity"

    @model_validator(mode="after")
    def _each_has_its_own(self) -> Self:
        for measure, name in zip(MEASURES, self.columns, strict=True):
            if measure in self.model_fields_set and (name.lower() in _TAKEN or self.columns.count(name) > 1):
                raise BadSetting(f"`{name}` is already the name of another column. Choose a different one.", measure)
        return self

    @property
    def columns(self) -> tuple[str, ...]:
        """The indicators' names, in the order of `MEASURES`."""
        return self.temperature, self.rainfall, self.humidity


class WeatherSettings(SettingsBlock):
    ghcn_url: WebAddress = "https://www.ncei.noaa.gov/pub/data/ghcn/daily"
    open_meteo_url: WebAddress = "https://archive-api.open-meteo.com"
    open_meteo_model: Name | None = None
    names: WeatherNames = WeatherNames()
    modelled: Many[Measure] = ()
    """Taken from Open-Meteo even in a district that has a station."""
    files: Many[Name] = ()
    min_days: int = Field(5, ge=1, le=7)
    min_rain_days: int = Field(7, ge=1, le=7)
    timeout: float = Field(20, gt=0, le=3600)
    throttle: bool = True
    automatic: bool | None = None
