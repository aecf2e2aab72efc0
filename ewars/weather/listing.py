"""The table of a search, as the terminal and the page both show it."""

from ewars.core.language import UNKNOWN, language
from ewars.weather.search import StationSearch, StationSeries

HEADER = ("Station", "km", "Elevation, m", "Last date", "Temperature", "Rain", "Humidity")
MODEL = "Open-Meteo (modelled)"


def station_rows(search: StationSearch) -> list[list[str]]:
    rows = [
        _row(f"{nearby.station.id} {nearby.station.name}", nearby.distance, nearby.station.elevation, nearby.series)
        for nearby in search.examined
    ]
    return [*rows, _row(MODEL, None, search.model_elevation, search.model)] if search.model else rows


def _row(name: str, distance: float | None, elevation: float | None, series: StationSeries | None) -> list[str]:
    say = language("en").say
    place = [name.strip(), say(distance, ".1"), say(elevation, ".0")]
    if series is None:
        return [*place, "not read", *[UNKNOWN] * 3]
    return [*place, str(series.last_date or UNKNOWN), *(say(share, "%") for share in series.complete)]
