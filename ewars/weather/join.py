"""Adds fetched weather to the weekly table. Nothing here uses the network."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from ewars.core.errors import InputError
from ewars.core.findings import Finding
from ewars.core.language import msg
from ewars.core.table import WeeklyTable
from ewars.settings.project import Project
from ewars.settings.weather import MEASURES
from ewars.weather import credits
from ewars.weather.cache import cache_path, open_cache
from ewars.weather.daily import still_measured
from ewars.weather.files import downloaded, downloaded_paths
from ewars.weather.places import Gauge, origins
from ewars.weather.splices import SpliceFindings
from ewars.weather.weekly import weekly_weather


def with_weather(table: WeeklyTable, project: Project, week: int | None = None) -> WeeklyTable:
    """Fetched values fill the weeks for which the user gave none. Gaps are looked for in `week`, or in the last."""
    if not table.panels or not _has_weather(project):
        return table
    first = min(panel.first for panel in table.panels.values())
    weather = weekly_weather(project, table.districts, first, max(panel.last for panel in table.panels.values()))
    row_of = {code: row for row, code in enumerate(table.districts)}
    names, splices, panels = project.settings.weather.names.columns, SpliceFindings(project), {}
    used = np.zeros(weather.supplied.shape, dtype=bool)
    for key, panel in table.panels.items():
        rows = np.array([row_of[code] for code in panel.districts], dtype=np.int64)
        # With a slice, diseases that have every district share one copy of the weather.
        chosen = slice(None) if np.array_equal(rows, np.arange(len(row_of))) else rows
        indicators = dict(panel.indicators)
        for measure in np.flatnonzero(weather.supplied.any(axis=1)).tolist():
            name = names[measure]
            fetched = weather.values[measure][chosen, panel.first - first : panel.last - first + 1]
            taken = ~np.isnan(fetched)
            if name in indicators:
                fetched = splices.in_own_units(panel, name, measure, fetched)
                splices.compare(panel, name, measure, fetched)
                taken &= np.isnan(indicators[name])
                fetched = np.where(taken, fetched, indicators[name])
            indicators[name] = fetched
            used[measure, rows] |= taken.any(axis=1)
            splices.check_week(panel, panel.last if week is None else week, name, fetched, weather.expected[rows])
        panels[key] = replace(panel, indicators=indicators)
    findings, named = splices.findings(), []
    if (used & ~weather.modelled).any():
        named.append(credits.NOAA)
    if modelled := [name for name, rows in zip(names, used & weather.modelled, strict=True) if rows.any()]:
        named.append(credits.OPEN_METEO)
        what = msg(
            "Values of {indicators} from Open-Meteo are modelled, not measured at a station.", indicators=modelled
        )
        findings.append(Finding("weather-modelled", what, severity="note"))
    return replace(table, panels=panels, findings=(*table.findings, *findings), credits=(*table.credits, *named))


def fetched_indicators(project: Project, district: str) -> frozenset[str]:
    """The indicators that nobody in the district needs to report: those that its origin has lately supplied."""
    if not _has_weather(project):
        return frozenset()
    settings = project.settings.weather
    supplied: set[int] = set()
    try:
        with open_cache(project) as cache:
            for origin, measures in origins(project, district).items():
                if isinstance(origin, Gauge) and (own := downloaded(project).station(origin.station)):
                    supplied |= still_measured(own.daily, own.daily.last, project.calendar, settings) & set(measures)
                else:
                    supplied |= cache.supplies(origin.key) & set(measures)
    except (InputError, OSError):
        # A damaged file must not stop a report. The next build names it.
        return frozenset()
    return frozenset(settings.names.columns[measure] for measure in supplied)


def weather_files(project: Project) -> list[Path]:
    """The files whose change alters the joined weather. The cache may not exist yet."""
    return [cache_path(project), *downloaded_paths(project, must_exist=False)]


def weather_hint(project: Project, indicator: str) -> str:
    """What to do about an indicator that the data lacks, if fetching would supply it; otherwise nothing."""
    columns = project.settings.weather.names.columns
    if indicator not in columns:
        return ""
    measure = columns.index(indicator)
    wanted = {
        origin
        for code in project.settings.districts
        for origin, rows in origins(project, code).items()
        if measure in rows
    }
    if not wanted:
        return (
            "To fetch it, give the districts a `station`, or `latitude` and `longitude`, and run `ewars weather fetch`."
        )
    files = downloaded(project)
    with open_cache(project) as cache:
        if all(isinstance(one, Gauge) and (one.station in files.stations or cache.record(one.key)) for one in wanted):
            return f"The chosen stations have no values of it. {use_the_model(measure)}, and run `ewars weather fetch`."
    return "To fetch it, run `ewars weather fetch`."


def use_the_model(measure: int) -> str:
    return (
        f"To take it from Open-Meteo, set `modelled: [{MEASURES[measure]}]` under `weather:`, with `latitude` and "
        "`longitude` for each district"
    )


def _has_weather(project: Project) -> bool:
    return bool(project.settings.weather.files) or cache_path(project).exists()
