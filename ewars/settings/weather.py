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
    """The column that the fetched temperature fills."""
    rainfall: Name = "rainfall"
    """The column that the fetched rainfall fills."""
    humidity: Name = "humidity"
    """The column that the fetched humidity fills."""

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
    """The address of NOAA's GHCN-Daily files, or of a mirror."""
    open_meteo_url: WebAddress = "https://archive-api.open-meteo.com"
    """The address of Open-Meteo's archive."""
    open_meteo_model: Name | None = None
    """One of Open-Meteo's models, such as era5. By default its blend of models is used."""
    names: WeatherNames = WeatherNames()
    """The columns to fill, if fetched weather is to continue columns of your own."""
    modelled: Many[Measure] = ()
    """The measures that are taken from Open-Meteo even in a district that has a station."""
    files: Many[Name] = ()
    """Station files that you have downloaded from NOAA: files, folders or patterns."""
    min_days: int = Field(5, ge=1, le=7)
    """How many days of a week need a value for a mean temperature or humidity."""
    min_rain_days: int = Field(7, ge=1, le=7)
    """How many days of a week need a value for a total of rain."""
    timeout: float = Field(20, gt=0, le=3600)
    """After how many seconds of silence a request fails."""
    throttle: bool = True
    """Whether to keep to the limits of Open-Meteo's free service."""
    automatic: bool | None = None
    """Whether `ewars weekly` fetches weather. By default it does once you have set weather up or fetched it."""
