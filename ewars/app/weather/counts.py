"""The project's own counts, which set the days that weather is wanted for."""

from ewars.core.table import WeeklyTable
from ewars.gather import TableBuilder
from ewars.settings.project import Project
from ewars.store.database import opened_if_used


def own_table(project: Project) -> WeeklyTable:
    """The weekly table as it is without fetched weather."""
    builder = TableBuilder(project, project.timeline())
    with opened_if_used(project, builder.identities) as database:
        return builder.build(database, weather=False)
