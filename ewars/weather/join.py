"""Adds fetched weather to the weekly table."""

from pathlib import Path

from ewars.project import Project
from ewars.table import WeeklyTable


def with_weather(table: WeeklyTable, project: Project) -> WeeklyTable:
    return table


def fetched_indicators(project: Project, district: str) -> frozenset[str]:
    """The indicators that nobody in the district needs to report."""
    return frozenset()


def weather_files(project: Project) -> list[Path]:
    """The files whose change alters the joined weather. Some may not exist yet."""
    return [project.state / "weather.sqlite"]


def weather_hint(project: Project, indicator: str) -> str:
    """What to do about an indicator that the data lacks, if fetching would supply it; otherwise nothing."""
    if indicator not in project.settings.weather.names.columns:
        return ""
    return "To fetch it, give the districts a `station`, or `latitude` and `longitude`, and run `ewars weather fetch`."
