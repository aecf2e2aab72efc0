"""Opens a project. That may mean reading files, since the districts can come from a table or from DHIS2."""

from pathlib import Path

from ewars.ingest.district_list import read_districts
from ewars.ingest.facilities.listing import read_facilities
from ewars.ingest.pulled.districts import with_pulled_districts
from ewars.settings.project import Project


def open_project(file: Path) -> Project:
    return with_pulled_districts(open_settings(file))


def open_settings(file: Path) -> Project:
    """The project without what was pulled, which a pull must be able to mend."""
    return Project.load(file, read_districts, read_facilities)
