"""Adds fetched weather to the weekly table."""

from ewars.project import Project
from ewars.table import WeeklyTable


def with_weather(table: WeeklyTable, project: Project) -> WeeklyTable:
    return table


def fetched_indicators(project: Project, district: str) -> frozenset[str]:
    """The indicators that nobody in the district needs to report."""
    return frozenset()
