"""Finds the stations around a place, and measures how complete their weeks are (guide, section 3.2)."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from functools import partial
from typing import TypeVar

import numpy as np

from ewars.core.arrays import Floats, Ints
from ewars.core.errors import InputError
from ewars.core.progress import Progress
from ewars.settings.project import Project
from ewars.weather.cache import Cache, open_cache
from ewars.weather.clients.ghcn import Ghcn
from ewars.weather.clients.ghcn_days import StationDays, read_station
from ewars.weather.clients.ghcn_lists import INVENTORY, STATIONS, Station, read_inventory, read_stations
from ewars.weather.clients.open_meteo import FIRST_DAY, LONGEST_REQUEST, OpenMeteo, read_reply
from ewars.weather.clients.web import Absent, Failure, LimitReached, Outage
from ewars.weather.daily import Daily, Weeks
from ewars.weather.files import downloaded, read_file
from ewars.weather.globe import distances_km
from ewars.weather.period import Days
from ewars.weather.places import Point

T = TypeVar("T")

_LIST_GOOD_FOR = 30
"""A list of stations is good for this many days. A station's own file is good for the day."""
_OUTAGES_IN_A_ROW = 2


@dataclass(frozen=True)
class Query:
    latitude: float
    longitude: float
    radius: float
    days: Days
    limit: int
    """The number of stations to examine."""
    district: str | None = None
    offline: bool = False
    with_model: bool = False


@dataclass(frozen=True, eq=False)
class StationSeries:
    """One station's weather, by measure and week of the period."""

    values: Floats
    days_observed: Ints
    last_date: date | None

    @classmethod
    def of(cls, daily: Daily, weeks: Weeks) -> "StationSeries":
        return cls(weeks.values(daily), weeks.days_observed(daily), daily.last_observed)

    @property
    def complete(self) -> list[float]:
        """For each measure, the share of the weeks that have enough days to get a value."""
        return (~np.isnan(self.values)).mean(axis=1).tolist()


@dataclass(eq=False)
class Nearby:
    station: Station
    distance: float
    series: StationSeries | None = None
    examined: bool = False


@dataclass(eq=False)
class StationSearch:
    query: Query
    weeks: Weeks
    stations: list[Nearby]
    """All that are in range, the nearest first."""
    nearest_beyond: Nearby | None = None
    model: StationSeries | None = None
    model_elevation: float | None = None
    outages: list[str] = field(default_factory=list)

    @property
    def examined(self) -> list[Nearby]:
        return [nearby for nearby in self.stations if nearby.examined]


def search_stations(project: Project, query: Query, progress: Progress) -> StationSearch:
    """A search never changes the weather of the weekly table."""
    calendar, (first, last) = project.calendar, query.days
    span = calendar.containing(date.fromordinal(first - 1)) + 1, calendar.last_complete(date.fromordinal(last + 1))
    if span[0] > span[1]:
        raise InputError(
            f"No whole week lies between {date.fromordinal(first)} and {date.fromordinal(last)}. Widen --from and --to."
        )
    search = StationSearch(query, Weeks(calendar, *span, project.settings.weather), [])
    with open_cache(project, create=True) as cache, Ghcn(project.settings.weather, progress) as ghcn:
        searcher = _Searcher(project, search, cache, ghcn, progress)
        searcher.locate()
        searcher.examine()
        if query.with_model and not query.offline:
            searcher.add_model()
    return search


class _Searcher:
    def __init__(self, project: Project, search: StationSearch, cache: Cache, ghcn: Ghcn, progress: Progress) -> None:
        self._project, self._search, self._query = project, search, search.query
        self._cache, self._ghcn, self._progress = cache, ghcn, progress
        self._files, self._today = downloaded(project), project.today().toordinal()
        self._outages = 0

    def locate(self) -> None:
        try:
            stations = self._list(STATIONS, read_stations)
        except Failure as failure:
            raise InputError(
                f"{failure} Try again later, or download {STATIONS} and name it under `weather:`, in `files`."
            ) from None
        places = np.array([(station.latitude, station.longitude) for station in stations]).reshape(-1, 2)
        distances = distances_km(self._query.latitude, self._query.longitude, *places.T)
        for at in np.argsort(distances, kind="stable").tolist():
            nearby = Nearby(stations[at], float(distances[at]))
            if nearby.distance > self._query.radius:
                self._search.nearest_beyond = nearby
                break
            self._search.stations.append(nearby)

    def examine(self) -> None:
        chosen = self._worth_examining()
        for nearby in self._progress.track(chosen, "Reading stations", len(chosen)) if chosen else ():
            nearby.examined = True
            if days := self._station(nearby.station.id):
                nearby.series = StationSeries.of(days.daily, self._search.weeks)

    def add_model(self) -> None:
        settings, (first, last) = self._project.settings.weather, self._query.days
        point, daily = Point.at(self._query.latitude, self._query.longitude, self._project), None
        with OpenMeteo(settings, self._cache, self._progress) as service:
            for start in range(max(first, FIRST_DAY), last + 1, LONGEST_REQUEST):
                end = min(start + LONGEST_REQUEST - 1, last)
                name = f"{service.name} {point.key} {start} {end}"
                try:
                    kept = self._cache.download(name, self._today)
                    reply = (
                        read_reply(kept, start, end) if kept else service.days(point, start, end, self._keeper(name))
                    )
                except Failure as failure:
                    self._progress.warn(f"{failure} The comparison goes without it.")
                    return
                daily = reply.daily.over(daily) if daily else reply.daily
                self._search.model_elevation = reply.elevation
        if daily:
            # The model goes on to the present, however early the period ends.
            self._search.model = replace(StationSeries.of(daily, self._search.weeks), last_date=None)

    def _worth_examining(self) -> Sequence[Nearby]:
        """The nearest; but where there are too many, those that were open in the period come first."""
        stations, limit = self._search.stations, self._query.limit
        if len(stations) <= limit:
            return stations
        try:
            years = self._list(INVENTORY, read_inventory)
        except Failure:
            years = {}
        first, last = (date.fromordinal(day).year for day in self._query.days)

        def rank(nearby: Nearby) -> tuple[bool, bool]:
            opened, closed = years.get(nearby.station.id, (0, 0))
            return nearby.station.id not in self._files.stations, not (opened <= last and closed >= first)

        return sorted(stations, key=rank)[:limit]

    def _list(self, name: str, read: Callable[[bytes], T]) -> T:
        if name in self._files.lists:
            return read_file(self._files.lists[name], read)
        key = f"{self._ghcn.name} {name}"
        if kept := self._cache.download(key, None if self._query.offline else self._today):
            return read(kept)
        if self._query.offline:
            raise Absent(f"With --offline, {name} cannot be fetched.")

        def read_and_keep(content: bytes) -> T:
            listed = read(content)
            self._keeper(key, _LIST_GOOD_FOR)(content)
            return listed

        self._progress.say(f"Downloading {name} …")
        try:
            return self._ghcn.get(name, read_and_keep)
        except Failure as failure:
            if not (kept := self._cache.download(key, None)):
                raise
            self._progress.warn(f"{failure} An older copy of {name} is used.")
            return read(kept)

    def _station(self, station: str) -> StationDays | None:
        if own := self._files.station(station):
            return own
        key = f"{self._ghcn.name} {station}"
        if kept := self._cache.download(key, None if self._query.offline else self._today):
            return read_station(kept)
        if self._query.offline or self._outages >= _OUTAGES_IN_A_ROW:
            return None
        try:
            days = self._ghcn.station(station, self._keeper(key))
        except Outage as outage:
            self._outages += _OUTAGES_IN_A_ROW if isinstance(outage, LimitReached) else 1
            self._search.outages.append(str(outage))
        except Failure as failure:
            self._progress.warn(failure)
        else:
            self._outages = 0
            return days
        return None

    def _keeper(self, name: str, days: int = 1) -> Callable[[bytes], None]:
        return partial(self._cache.keep_download, name, self._today, days)
