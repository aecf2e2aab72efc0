"""`weather:`"""

from ewars.settings.base import Section, WebAddress


class WeatherSettings(Section):
    ghcn_url: WebAddress = "https://www.ncei.noaa.gov/pub/data/ghcn/daily"
    open_meteo_url: WebAddress = "https://archive-api.open-meteo.com"
