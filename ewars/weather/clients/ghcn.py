"""Downloads a station from NOAA GHCN-Daily or a mirror, in whichever form the server has."""

from collections.abc import Callable
from functools import partial

from ewars.core.progress import Progress
from ewars.settings.weather import WeatherSettings
from ewars.weather.clients.ghcn_days import StationDays, is_station_id, read_station
from ewars.weather.clients.ghcn_text import UnreadableFile
from ewars.weather.clients.web import Absent, Failure, Forbidden, Garbled, WebService


class Ghcn(WebService):
    def __init__(self, settings: WeatherSettings, progress: Progress) -> None:
        super().__init__("NOAA GHCN-Daily", settings.ghcn_url, settings.timeout, progress)
        self._forms = ["by_station/{}.csv.gz", "csv/by_station/{}.csv", "all/{}.dly", "by_station/{}.csv"]

    def station(self, station: str, keep: Callable[[bytes], None] = lambda _: None) -> StationDays:
        """`keep` is given the file, once it has proved readable."""
        if not is_station_id(station):
            raise ValueError(f"{station!r} is not a station id")
        failure: Failure = Absent(f"{self.name} has no station {station} (not found).")
        for form in self._forms:
            try:
                days = self.get(form.format(station), partial(_read, station, keep))
            except Absent:
                continue
            except (Garbled, Forbidden) as fault:
                # Amazon's mirror answers 403 for a form that it does not have, so the others are still tried.
                failure = failure if isinstance(failure, Garbled) else fault
                continue
            # The next station is most likely found in the same form.
            self._forms.sort(key=form.__ne__)
            return days
        raise failure


def _read(station: str, keep: Callable[[bytes], None], content: bytes) -> StationDays:
    days = read_station(content)
    if days.station != station:
        raise UnreadableFile("holds another station")
    keep(content)
    return days
