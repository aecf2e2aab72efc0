"""Lays the bot's reports over the table from the files."""

from ewars.project import Project
from ewars.table import WeeklyTable


def with_reports(table: WeeklyTable, project: Project, until: int | None) -> WeeklyTable:
    return table
