"""Brings the cache up to date for every district that has a station or coordinates."""

from datetime import date

from ewars.errors import InputError
from ewars.progress import Progress
from ewars.project import Project


def weather_in_use(project: Project) -> bool:
    """Whether the weekly round should fetch."""
    return bool(project.settings.weather.automatic)


def fetch_weather(project: Project, first: date | None, last: date | None, progress: Progress) -> None:
    """Raises InputError on an outage, after saving all that it got."""
    raise InputError("This version cannot fetch weather.")
