"""Joins a cache of simulated weather to a national table, and reads a real station file."""

import argparse
import tempfile
import time
from collections.abc import Callable
from datetime import date
from pathlib import Path

import numpy as np
import psutil

from ewars.core.table import Panel, WeeklyTable
from ewars.settings.districts import District
from ewars.settings.document import Document
from ewars.settings.project import Project
from ewars.settings.root import Settings
from ewars.weather.cache import cache_path, open_cache
from ewars.weather.clients.ghcn_days import read_station
from ewars.weather.daily import Daily
from ewars.weather.join import fetched_indicators, with_weather
from ewars.weather.places import origins
from ewars.weather.record import FetchRecord

FIRST_YEAR = 2010


def fill_cache(project: Project, years: int) -> None:
    first = date(FIRST_YEAR, 1, 1).toordinal()
    days, random = date(FIRST_YEAR + years, 1, 8).toordinal() - first, np.random.default_rng(1)
    with open_cache(project, create=True) as cache:
        for code in project.settings.districts:
            values = [random.normal(25, 3, days), random.gamma(0.4, 12, days), random.integers(50, 100, days)]
            record = FetchRecord(Daily(first, np.round(values, 1)), np.full(days, first + days))
            cache.save(next(iter(origins(project, code))).key, record, range(3))


def timed(task: str, work: Callable[[], object]) -> None:
    start = time.process_time()
    work()
    print(f"{task}: {(time.process_time() - start) * 1000:,.1f} CPU ms")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--districts", type=int, default=5570)
    parser.add_argument("--years", type=int, default=15)
    parser.add_argument("--data", type=Path, default=Path("../shared/data"))
    options = parser.parse_args()
    districts = {str(at): District(latitude=at // 100 / 4, longitude=at % 100 / 4) for at in range(options.districts)}
    with tempfile.TemporaryDirectory() as folder:
        project = Project(Path(folder) / "ewars.yaml", Settings(districts=districts), Document("ewars.yaml"))
        calendar = project.calendar
        span = calendar.year_span(FIRST_YEAR)[0], calendar.year_span(FIRST_YEAR + options.years - 1)[1]
        table = WeeklyTable(calendar, {"dengue": Panel.blank("dengue", calendar, list(districts), *span)})
        timed("Join without a cache", lambda: with_weather(table, project))
        fill_cache(project, options.years)
        print(f"Cache of simulated weather: {cache_path(project).stat().st_size / 1e6:,.0f} MB")
        kept, before = [], psutil.Process().memory_info().rss
        timed("Join", lambda: kept.append(with_weather(table, project)))
        print(f"Memory added by the join: {(psutil.Process().memory_info().rss - before) / 1e6:,.0f} MB")
        timed("What the bot need not ask in one district", lambda: fetched_indicators(project, "0"))
    if (sample := options.data / "weather" / "CA006105978.dly").is_file():
        timed(f"Reading {sample.name}", lambda: read_station(sample.read_bytes()))


if __name__ == "__main__":
    main()
