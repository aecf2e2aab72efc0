"""Fetches the days that are due from each service, and saves every reply as it arrives."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import TypeVar

import numpy as np

from ewars.core.arrays import Mask
from ewars.core.progress import Progress
from ewars.settings.project import Project
from ewars.weather.cache import Cache
from ewars.weather.clients.ghcn import Ghcn
from ewars.weather.clients.ghcn_days import StationDays
from ewars.weather.clients.open_meteo import FIRST_DAY, LONGEST_REQUEST, OpenMeteo, calls_counted
from ewars.weather.clients.web import Absent, Failure, LimitReached
from ewars.weather.daily import Daily, still_measured, window
from ewars.weather.period import Days
from ewars.weather.places import Gauge, Origin, Point
from ewars.weather.record import FetchRecord

T = TypeVar("T")

_STATION_REVISED_FOR, _MODEL_REVISED_FOR = 60, 7
"""Days for which a service's first values may still be replaced."""
_BRIDGED_DAYS = 46
"""Two requests with fewer days than this between them cost no less than one."""
_FAILURES_IN_A_ROW = 3


@dataclass
class Outcome:
    fetched: set[Origin] = field(default_factory=set)
    unfinished: set[Origin] = field(default_factory=set)
    failures: list[tuple[Origin, Failure]] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)


@dataclass
class Refresh:
    project: Project
    cache: Cache
    spans: Sequence[Days]
    last_counted_day: int | None
    again: bool
    """Whether to fetch the days that are cached too."""
    progress: Progress
    outcome: Outcome = field(default_factory=Outcome)

    def __post_init__(self) -> None:
        self._today = self.project.today().toordinal()
        self._first, self._last = self.spans[0][0], self.spans[-1][1]
        self._wanted = np.zeros(self._last - self._first + 1, dtype=bool)
        for first, last in self.spans:
            self._wanted[first - self._first : last - self._first + 1] = True

    def stations(self, gauges: Sequence[Gauge]) -> None:
        """A station's history comes as one file, so that is downloaded if any day is due."""
        due = [(gauge, gauge) for gauge in gauges if self._due(gauge, _STATION_REVISED_FOR).any()]
        with Ghcn(self.project.settings.weather, self.progress) as ghcn:
            self._each(due, "Fetching stations", lambda gauge: self._save_station(gauge, ghcn.station(gauge.station)))

    def points(self, points: Sequence[Point], *, wait: bool) -> None:
        """Short requests go first, the stalest of them foremost, so a backfill never takes this week's allowance."""
        requests = [(point, days) for point in points for days in self._requests(point)]
        requests.sort(key=lambda request: (calls_counted(request[1][1] - request[1][0] + 1) > 1, request[1]))
        with OpenMeteo(self.project.settings.weather, self.cache, self.progress, wait=wait) as service:

            def fetch(request: tuple[Point, Days]) -> None:
                point, (first, last) = request
                reply = service.days(point, first, last)
                if not reply.answered.any():
                    raise Absent(
                        f"{service.name} sent no day from {date.fromordinal(first)} to {date.fromordinal(last)}."
                    )
                self._save(point, self._record(point).updated(reply.daily, reply.answered, self._today))

            self._each([(request[0], request) for request in requests], "Fetching from Open-Meteo", fetch)

    def _each(self, tasks: Sequence[tuple[Origin, T]], title: str, fetch: Callable[[T], None]) -> None:
        """One failure does not hold up the others, but a service that keeps failing is left alone."""
        in_a_row = 0
        for done, (origin, task) in enumerate(self.progress.track(tasks, title, len(tasks)) if tasks else ()):
            try:
                fetch(task)
            except Failure as failure:
                self.outcome.failures.append((origin, failure))
                self.outcome.unfinished.add(origin)
                in_a_row += not isinstance(failure, Absent)
                if isinstance(failure, LimitReached) or in_a_row == _FAILURES_IN_A_ROW:
                    self.outcome.unfinished.update(origin for origin, _ in tasks[done:])
                    return
            else:
                self.outcome.fetched.add(origin)
                in_a_row = 0

    def _record(self, origin: Origin) -> FetchRecord:
        return self.cache.record(origin.key) or FetchRecord.blank(self._last)

    def _due(self, origin: Origin, revised_for: int) -> Mask:
        if self.again:
            return self._wanted
        return self._wanted & self._record(origin).due(self._first, self._last, self._today, revised_for)

    def _requests(self, point: Point) -> Iterator[Days]:
        days = self._first + np.flatnonzero(self._due(point, _MODEL_REVISED_FOR))
        days = days[days >= FIRST_DAY]
        for run in np.split(days, np.flatnonzero(np.diff(days) > _BRIDGED_DAYS) + 1) if days.size else ():
            for first in range(run[0], run[-1] + 1, LONGEST_REQUEST):
                yield first, min(first + LONGEST_REQUEST - 1, int(run[-1]))

    def _save_station(self, gauge: Gauge, days: StationDays) -> None:
        """The days of earlier fetches are renewed too, since NOAA's checks may have rejected some of them since."""
        record = self._record(gauge)
        first, last = min(self._first, record.daily.first), max(self._last, record.daily.last)
        taken = record.fetched(first, last) | window(self._wanted, self._first, first, last, False)
        rejected = window(days.rejected, days.daily.first, first, last, False)
        self._save(gauge, record.updated(Daily(first, days.daily.between(first, last)), taken, self._today, rejected))
        self.outcome.remarks += days.remarks(self.spans)

    def _save(self, origin: Origin, record: FetchRecord) -> None:
        last = record.last_fetched(self.last_counted_day or self._today)
        supplies = still_measured(record.daily, last, self.project.calendar, self.project.settings.weather)
        self.cache.save(origin.key, record, supplies)
