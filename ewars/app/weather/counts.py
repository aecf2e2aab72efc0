"""The project's own counts, which set the days that weather is wanted for."""

from ewars.core.table import WeeklyTable
from ewars.gather import TableBuilder
from ewars.settings.project import Project


def own_table(project: Project) -> WeeklyTable:
    """The weekly table as it is without fetched weather."""
    return TableBuilder(project, project.timeline()).build(weather=False)
