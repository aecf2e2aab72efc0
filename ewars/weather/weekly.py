"""The weekly weather of many districts, from the cache and from downloaded files."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ewars.core.arrays import Floats, Mask
from ewars.settings.project import Project
from ewars.settings.weather import MEASURES
from ewars.weather.cache import Cache, open_cache
from ewars.weather.daily import Daily, Weeks
from ewars.weather.files import Downloaded, downloaded
from ewars.weather.places import Gauge, Origin, Point, origins


@dataclass(frozen=True, eq=False)
class WeeklyWeather:
    values: Floats
    """The weekly values, by measure, district and week."""
    supplied: Mask
    """By measure and district, whether its origin has some value of it, in these weeks or in others."""
    modelled: Mask
    """By measure and district, whether the values come from a weather model."""
    expected: Mask
    """By district, whether it has an origin, fetched or not."""


def weekly_weather(project: Project, districts: Sequence[str], first: int, last: int) -> WeeklyWeather:
    users: dict[Origin, list[tuple[int, list[int]]]] = defaultdict(list)
    expected = np.zeros(len(districts), dtype=bool)
    for row, code in enumerate(districts):
        for origin, measures in origins(project, code).items():
            users[origin].append((row, measures))
            expected[row] = True
    weeks, files = Weeks(project.calendar, first, last, project.settings.weather), downloaded(project)
    values = np.full((len(MEASURES), len(districts), last - first + 1), np.nan)
    supplied, modelled = np.zeros(values.shape[:2], dtype=bool), np.zeros(values.shape[:2], dtype=bool)
    with open_cache(project) as cache:
        for origin, uses in users.items():
            if (daily := _daily(origin, cache, files)) is None:
                continue
            weekly, measured = weeks.values(daily), daily.measured
            for row, measures in uses:
                values[measures, row], supplied[measures, row] = weekly[measures], measured[measures]
                modelled[measures, row] = isinstance(origin, Point)
    for grid, name in zip(values, project.settings.weather.names.columns, strict=True):
        low, high = project.settings.indicator(name).possible(name)
        grid[(grid < low) | (grid > high)] = np.nan
    return WeeklyWeather(values, supplied, modelled, expected)


def _daily(origin: Origin, cache: Cache, files: Downloaded) -> Daily | None:
    record = cache.record(origin.key)
    if isinstance(origin, Gauge) and (own := files.station(origin.station)):
        return own.daily.over(record.daily, own.rejected) if record else own.daily
    return record.daily if record else None
